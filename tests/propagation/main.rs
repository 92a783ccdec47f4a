//! Propagation on one box, what is built on it without a heap, and random models in every search.

mod abreast;
mod any;
mod compiled;
mod contract;
mod explanation;
mod fixed_search;
mod incremental;
mod paper;
#[path = "../planted/mod.rs"]
mod planted;
mod soundness;

/// The seeds of a property test. `ICSP_SEEDS=100` runs a hundred times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let factor = std::env::var("ICSP_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    0..count * factor
}

//! Propagation on one box, what is built on it without a heap, and random models in every search.

mod any;
mod compiled;
mod contract;
mod explanation;
mod fixed_search;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod float_mode;
mod incremental;
mod packed;
mod paper;
#[path = "../planted/mod.rs"]
mod planted;
mod range_ends;
mod soundness;

use planted::seeds;

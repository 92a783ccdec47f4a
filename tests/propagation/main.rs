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

use planted::seeds;

//! The searches of icsp. Use them through the `icsp` crate.

#![no_std]
#![cfg_attr(not(feature = "jobs"), allow(dead_code, unused_imports))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod batch;
mod contractor;
pub mod convexity;
pub mod derivative;
pub mod jobs;
mod limits;
mod newton;
mod numeric;
mod problem;
pub mod propagate;
mod quantifier;
pub mod relaxation;
mod search;
pub mod tables;
pub mod taylor;
#[cfg(test)]
mod tests;
mod tuning;

#[cfg(feature = "jobs")]
pub use jobs::{
    Cover, Finding, Found, Outcome,
    optimize::{BoundProof, Ending, Optimum},
};
pub use limits::Stop;
pub use problem::{Boxes, Options, Progress, Strategy};
pub use tuning::Tuning;

//! The searches of icsp. Use them through the `icsp` crate.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod batch;
mod contractor;
pub mod derivative;
pub mod jobs;
mod limits;
mod newton;
mod numeric;
mod problem;
pub mod propagate;
pub mod relaxation;
mod search;
pub mod tables;
mod tuning;

pub use jobs::optimize::{BoundProof, Ending, Optimum};
pub use jobs::{Cover, Outcome};
pub use limits::Stop;
pub use problem::{Boxes, Options, Progress, Strategy};
pub use tuning::Tuning;

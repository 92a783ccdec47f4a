//! The searches of icsp. Use them through the `icsp` crate.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod batch;
pub mod contract;
mod limits;
pub mod optimize;
pub mod propagate;
pub mod search;

pub use limits::Stop;
pub use optimize::{BoundProof, Ending, Optimum};
pub use search::{Cover, Options, Progress, Strategy};

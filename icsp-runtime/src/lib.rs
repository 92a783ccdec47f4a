//! What a controller links of icsp: arithmetic, tables, propagation, and types that need no heap.
//!
//! Use it through the `icsp` crate. The modules are the layers of van Emden and Moa's architecture.
//! Only icsp's own crates may rely on them.

#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

pub mod compiled;
pub mod generated;
pub mod heapless;
pub mod interval;
mod kind;
pub mod primitive;
pub mod printable;
pub mod propagate;
pub mod rounding;
pub mod tables;

pub use heapless::{Conflict, FixedSearch, Outliers, Propagator, Snapshot};
pub use interval::{Interval, IntervalError};
pub use kind::{Kind, Piece};
#[cfg(feature = "inari")]
pub use primitive::Inari;
pub use primitive::{Backend, Native};
pub use propagate::{Propagation, Verdict};
pub use tables::Cause;

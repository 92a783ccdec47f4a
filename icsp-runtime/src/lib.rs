//! The runtime of icsp: everything that runs after a model is compiled.
//!
//! Use it through the `icsp` crate. The modules are the layers of van Emden and Moa's architecture,
//! each built on those before it. They are hidden here because only generated code and icsp's own
//! crates may rely on them.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "alloc")]
#[doc(hidden)]
pub mod contract;
#[cfg(feature = "std")]
mod deadline;
#[doc(hidden)]
pub mod generated;
mod heapless;
#[doc(hidden)]
pub mod interval;
#[cfg(feature = "alloc")]
mod limits;
#[doc(hidden)]
pub mod model;
#[cfg(feature = "alloc")]
#[doc(hidden)]
pub mod optimize;
#[cfg(feature = "plot")]
mod plot;
#[doc(hidden)]
pub mod primitive;
#[cfg(feature = "alloc")]
#[doc(hidden)]
pub mod printable;
#[doc(hidden)]
pub mod propagate;
#[doc(hidden)]
pub mod rounding;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod tables;

pub use heapless::{Conflict, FixedSearch, Propagator, Snapshot};
pub use interval::{Interval, IntervalError};
pub use model::Model;
#[cfg(feature = "plot")]
pub use plot::Plot;
#[cfg(feature = "inari")]
pub use primitive::Inari;
pub use primitive::{Backend, Native};
pub use propagate::{Propagation, Verdict};
pub use search::{Kind, Piece};
pub use tables::Cause;
#[cfg(feature = "alloc")]
pub use {
    limits::Stop,
    optimize::{BoundProof, Ending, Optimum},
    search::{Cover, Options, Progress, Strategy},
};

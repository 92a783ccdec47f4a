//! Interval constraint solving.

#![no_std]

mod macros;

#[cfg(feature = "load")]
pub use icsp_compiler::file::{LoadError, LoadedModel, UnknownName};
#[cfg(feature = "inari")]
pub use icsp_runtime::Inari;
#[cfg(feature = "plot")]
pub use icsp_runtime::Plot;
pub use icsp_runtime::{
    Backend, Cause, Conflict, FixedSearch, Interval, IntervalError, Kind, Model, Native, Piece,
    Propagation, Propagator, Snapshot, Verdict,
};
#[cfg(feature = "alloc")]
pub use icsp_runtime::{BoundProof, Cover, Ending, Optimum, Options, Progress, Stop, Strategy};

/// The macros, the [`Model`] trait and the types of their calls.
pub mod prelude {
    #[cfg(feature = "alloc")]
    pub use crate::{BoundProof, Ending, Options, Strategy};
    pub use crate::{
        FixedSearch, Interval, Kind, Model, Propagation, Propagator, Snapshot, Verdict,
    };
    pub use crate::{icsp, include_model};
}

#[doc(hidden)]
pub use icsp_macros as __macros;
#[doc(hidden)]
pub use icsp_runtime as __runtime;

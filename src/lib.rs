//! Interval constraint solving.

#![no_std]

pub use icsp_runtime::{Interval, IntervalError, Model, Propagation, Verdict};

/// The macros, the [`Model`] trait and the types of their calls.
pub mod prelude {
    pub use crate::{Interval, Model, Propagation, Verdict};
}

#[doc(hidden)]
pub use icsp_runtime as __runtime;

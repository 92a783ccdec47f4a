//! Interval constraint solving.

#![no_std]

pub use icsp_runtime::{Interval, IntervalError, Model};

/// The macros, the [`Model`] trait and the types of their calls.
pub mod prelude {
    pub use crate::{Interval, Model};
}

#[doc(hidden)]
pub use icsp_runtime as __runtime;

//! Intervals: the public [`Interval`], and [`Bounds`] for arithmetic on lanes.

mod bounds;
mod convert;
mod decimal;
mod measurement;
mod numeral;
mod raw;
mod scalar;
#[cfg(feature = "serde")]
mod serial;
pub mod split;
mod text;

pub use bounds::Bounds;
pub use numeral::{Notation, Numeral};
pub use raw::Raw;
pub use scalar::{Interval, IntervalError};

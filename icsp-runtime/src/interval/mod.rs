//! Intervals: the public [`Interval`], and [`Bounds`] for arithmetic on lanes.

mod bounds;
mod column;
mod convert;
mod decimal;
mod measurement;
mod scalar;
#[cfg(feature = "serde")]
mod serial;
pub mod split;
mod text;

pub use bounds::Bounds;
pub use column::Column;
pub use scalar::{Interval, IntervalError};

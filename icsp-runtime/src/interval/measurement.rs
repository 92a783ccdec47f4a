//! Intervals from the readings of sensors.

use super::{Interval, IntervalError};
use crate::rounding::mode::{adding, in_default_mode};
use crate::rounding::software::is_below;
use crate::rounding::{Lanes, Portable};

impl Interval {
    /// `value ± error`, rounded outward, from `f32` or `f64`.
    ///
    /// Each argument stands for the exact number that its float holds.
    ///
    /// ```
    /// # use icsp_runtime::Interval;
    /// let range = Interval::plus_minus(12.5_f32, 0.25_f32)?;
    /// assert_eq!((range.lo(), range.hi()), (12.25, 12.75));
    /// assert!(Interval::plus_minus(f32::NAN, 0.25).is_err());
    /// # Ok::<(), icsp_runtime::IntervalError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If either is NaN or infinite, or the error is negative.
    pub fn plus_minus(value: impl Into<f64>, error: impl Into<f64>) -> Result<Self, IntervalError> {
        widened(value, error)
            .and_then(|(value, error)| adding(|| Self::around(value, error)))
            .unwrap_or(Ok(Self::ENTIRE))
    }

    fn around(value: f64, error: f64) -> Result<Self, IntervalError> {
        if value.is_nan() || error.is_nan() {
            Err(IntervalError::NotANumber)
        } else if value.is_infinite() || error.is_infinite() {
            Err(IntervalError::Unbounded)
        } else if is_below(error, 0.0) {
            Err(IntervalError::NegativeError)
        } else {
            let (value, error) = (Portable(value), Portable(error));
            let (lo, hi) = (value.sub_down(error), value.add_up(error));
            Ok(Self::from_bounds(lo.0, hi.0))
        }
    }

    /// The numbers from `lo` to `hi`, from `f32` or `f64`. Unlike [`new`](Self::new) it refuses an
    /// infinite bound, which from a sensor means a fault.
    ///
    /// # Errors
    ///
    /// If a bound is NaN or infinite, or if `lo > hi`.
    pub fn bounded(lo: impl Into<f64>, hi: impl Into<f64>) -> Result<Self, IntervalError> {
        let Some((lo, hi)) = widened(lo, hi) else {
            return Ok(Self::ENTIRE);
        };
        if lo.is_infinite() || hi.is_infinite() {
            return Err(IntervalError::Unbounded);
        }
        Self::new(lo, hi)
    }
}

/// Even the conversion from `f32` depends on the floating-point mode.
#[inline(always)]
fn widened(a: impl Into<f64>, b: impl Into<f64>) -> Option<(f64, f64)> {
    in_default_mode(|| (a.into(), b.into()))
}

//! Conversions to and from [`Interval`].

use core::ops::RangeInclusive;

use super::{Interval, IntervalError};

impl TryFrom<f64> for Interval {
    type Error = IntervalError;

    fn try_from(x: f64) -> Result<Self, IntervalError> {
        Self::point(x)
    }
}

impl TryFrom<(f64, f64)> for Interval {
    type Error = IntervalError;

    fn try_from((lo, hi): (f64, f64)) -> Result<Self, IntervalError> {
        Self::new(lo, hi)
    }
}

impl TryFrom<RangeInclusive<f64>> for Interval {
    type Error = IntervalError;

    fn try_from(range: RangeInclusive<f64>) -> Result<Self, IntervalError> {
        range.into_inner().try_into()
    }
}

impl From<i32> for Interval {
    fn from(n: i32) -> Self {
        Self::from_bounds(f64::from(n), f64::from(n))
    }
}

/// The same set.
#[cfg(feature = "inari")]
impl From<inari::Interval> for Interval {
    fn from(x: inari::Interval) -> Self {
        super::Raw::or_empty(x.inf(), x.sup())
    }
}

/// The same set.
#[cfg(feature = "inari")]
impl From<Interval> for inari::Interval {
    fn from(x: Interval) -> Self {
        Self::try_from((x.lo, x.hi)).unwrap_or(Self::EMPTY)
    }
}

//! An interval as icsp's own crates see it.

use super::{Bounds, Interval};
use crate::rounding::Portable;

/// What is quicker than the public methods, for code that runs in the default floating-point mode.
/// It is a trait so that no program that uses `icsp` has these names in scope.
pub trait Raw {
    /// The interval between two bounds, which is empty if they are reversed or NaN.
    fn or_empty(lo: f64, hi: f64) -> Self;

    /// The lower and the upper bound as they are stored. Either may be `-0.0`.
    fn ends(&self) -> (f64, f64);

    /// The lower of [`Raw::ends`].
    #[inline(always)]
    fn inf(&self) -> f64 {
        self.ends().0
    }

    /// The upper of [`Raw::ends`].
    #[inline(always)]
    fn sup(&self) -> f64 {
        self.ends().1
    }

    /// The interval on one lane.
    #[inline(always)]
    fn bounds(&self) -> Bounds<Portable> {
        Bounds::splat(Interval::from_bounds(self.inf(), self.sup()))
    }
}

impl Raw for Interval {
    #[inline(always)]
    fn or_empty(lo: f64, hi: f64) -> Self {
        if lo <= hi {
            Self { lo, hi }
        } else {
            Self::EMPTY
        }
    }

    #[inline(always)]
    fn ends(&self) -> (f64, f64) {
        (self.lo, self.hi)
    }
}

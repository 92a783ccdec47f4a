//! The interval type that users see.

use core::fmt;

use crate::interval::Raw;
use crate::rounding::mode::{adding, in_default_mode};
use crate::rounding::software::is_below;
use crate::rounding::{Lanes, Portable};

/// A closed set of real numbers between two `f64` bounds. It may be unbounded, or empty.
///
/// Arithmetic rounds outward, so a result holds every value that the operands can give. Division
/// ignores a divisor's zero. An `f64` operand stands for exactly its own value, so `0.1` is not one
/// tenth: parse `"0.1"` for that. One that is NaN or infinite stands for any number.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    // The empty set is always `[inf, -inf]`. Either zero may be a bound.
    pub(crate) lo: f64,
    pub(crate) hi: f64,
}

/// Why some numbers make no interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IntervalError {
    /// A bound is NaN.
    NotANumber,
    /// The lower bound is above the upper one.
    Reversed,
    /// Both bounds are the same infinity, which is no real number.
    Infinite,
    /// A measurement is infinite.
    Unbounded,
    /// The error of a measurement is below zero.
    NegativeError,
    /// The text is neither a number nor `[lo, hi]`.
    Syntax,
}

impl fmt::Display for IntervalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotANumber => "a bound of the interval is NaN",
            Self::Syntax => "an interval is written as one number, or as `[lo, hi]`",
            Self::Reversed => "the interval's lower bound is above its upper bound",
            Self::Infinite => "the interval is an infinite point, and holds no real number",
            Self::Unbounded => "the measurement is infinite",
            Self::NegativeError => "the measurement's error is negative",
        })
    }
}

impl core::error::Error for IntervalError {}

impl Interval {
    /// The empty set.
    pub const EMPTY: Self = Self::from_bounds(f64::INFINITY, f64::NEG_INFINITY);
    /// The whole real line.
    pub const ENTIRE: Self = Self::from_bounds(f64::NEG_INFINITY, f64::INFINITY);
    /// Zero alone.
    pub const ZERO: Self = Self::from_bounds(0.0, 0.0);
    /// One alone.
    pub const ONE: Self = Self::from_bounds(1.0, 1.0);
    /// The smallest interval around e.
    pub const E: Self = Self::from_bounds(core::f64::consts::E, core::f64::consts::E.next_up());
    /// The smallest interval around π.
    pub const PI: Self = Self::from_bounds(core::f64::consts::PI, core::f64::consts::PI.next_up());

    /// The numbers from `lo` to `hi`.
    ///
    /// # Errors
    ///
    /// If a bound is NaN, if `lo > hi`, or if both are the same infinity.
    pub const fn new(lo: f64, hi: f64) -> Result<Self, IntervalError> {
        if lo.is_nan() || hi.is_nan() {
            Err(IntervalError::NotANumber)
        } else if is_below(hi, lo) {
            Err(IntervalError::Reversed)
        } else if lo == f64::INFINITY || hi == f64::NEG_INFINITY {
            Err(IntervalError::Infinite)
        } else {
            Ok(Self { lo, hi })
        }
    }

    /// One number.
    ///
    /// # Errors
    ///
    /// If it is NaN or infinite.
    pub const fn point(x: f64) -> Result<Self, IntervalError> {
        Self::new(x, x)
    }

    /// Bounds that are known to be valid, or those of [`Self::EMPTY`].
    #[doc(hidden)]
    #[inline(always)]
    pub const fn from_bounds(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    /// The same from the bounds' bits, which is how generated code writes them.
    #[doc(hidden)]
    pub const fn from_bits(lo: u64, hi: u64) -> Self {
        Self::from_bounds(f64::from_bits(lo), f64::from_bits(hi))
    }

    /// The lower bound: `inf` if the interval is empty. It is never `-0.0`.
    #[inline]
    pub const fn lo(self) -> f64 {
        unsigned_zero(self.lo)
    }

    /// The upper bound: `-inf` if the interval is empty. It is never `-0.0`.
    #[inline]
    pub const fn hi(self) -> f64 {
        unsigned_zero(self.hi)
    }

    /// Whether it holds no number.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    /// Whether it is the whole line.
    #[inline]
    pub const fn is_entire(self) -> bool {
        self.lo == f64::NEG_INFINITY && self.hi == f64::INFINITY
    }

    /// Whether it holds exactly one number.
    #[inline]
    pub const fn is_point(self) -> bool {
        self.lo().to_bits() == self.hi().to_bits()
    }

    /// Whether it is empty or both its bounds are finite.
    #[inline]
    pub const fn is_bounded(self) -> bool {
        self.lo > f64::NEG_INFINITY && self.hi < f64::INFINITY
    }

    /// Whether it holds `x`. No interval holds NaN or an infinity.
    #[inline]
    pub const fn contains(self, x: f64) -> bool {
        !is_below(x, self.lo) && !is_below(self.hi, x) && x.is_finite()
    }

    /// Whether `other` holds all that it holds.
    #[inline]
    pub const fn is_subset(self, other: Self) -> bool {
        !is_below(self.lo, other.lo) && !is_below(other.hi, self.hi)
    }

    /// Whether no number is in both.
    #[inline]
    pub fn is_disjoint(self, other: Self) -> bool {
        self.intersection(other).is_empty()
    }

    /// `hi - lo`, rounded up. It is zero if the interval is empty.
    #[inline]
    pub fn width(self) -> f64 {
        if self.is_empty() {
            0.0
        } else {
            adding(move || Portable(self.hi).sub_up(Portable(self.lo)).0).unwrap_or(f64::INFINITY)
        }
    }

    /// The midpoint, rounded to nearest: zero for the whole line, the largest finite number on the
    /// open side of a ray, and NaN if the interval is empty.
    #[inline]
    pub fn mid(self) -> f64 {
        let mid = move || {
            let sum = self.lo + self.hi;
            if sum.is_finite() {
                0.5 * sum
            } else if self.is_empty() {
                f64::NAN
            } else if self == Self::ENTIRE {
                0.0
            } else {
                (0.5 * self.lo + 0.5 * self.hi).clamp(f64::MIN, f64::MAX)
            }
        };
        in_default_mode(mid).unwrap_or_else(|| lesser(self.hi, greater(self.lo, mid())))
    }

    /// The least `r` for which `mid ± r` holds the interval. It is zero if the interval is empty.
    #[inline]
    pub fn radius(self) -> f64 {
        if self.is_empty() {
            return 0.0;
        }
        let mid = self.mid();
        greater(
            Self::from_bounds(self.lo, mid).width(),
            Self::from_bounds(mid, self.hi).width(),
        )
    }

    /// The largest magnitude of a member. It is zero if the interval is empty.
    #[inline]
    pub fn mag(self) -> f64 {
        greater(greater(-self.lo, self.hi), 0.0)
    }

    /// The smallest magnitude of a member. It is `inf` if the interval is empty.
    #[inline]
    pub fn mig(self) -> f64 {
        greater(greater(self.lo, -self.hi), 0.0)
    }

    /// The numbers that both hold.
    #[inline]
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        let (lo, hi) = (greater(other.lo, self.lo), lesser(other.hi, self.hi));
        if is_below(hi, lo) {
            Self::EMPTY
        } else {
            Self { lo, hi }
        }
    }

    /// The smallest interval that holds both.
    #[inline]
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        Self::from_bounds(lesser(other.lo, self.lo), greater(other.hi, self.hi))
    }

    /// The squares of its members, which is tighter than `self * self`.
    #[must_use]
    pub fn sqr(self) -> Self {
        if self.is_empty() {
            self
        } else {
            Self::enclosing(move || self.bounds().sqr().first())
        }
    }

    /// The reciprocals of its members other than zero.
    #[must_use]
    pub fn recip(self) -> Self {
        Self::ONE / self
    }

    /// What some work gives in the default floating-point mode, and else the whole line.
    #[inline(always)]
    pub(crate) fn enclosing(work: impl FnOnce() -> Self) -> Self {
        in_default_mode(work).unwrap_or(Self::ENTIRE)
    }
}

/// It tests for minus zero alone, since the compiler turns a test for either zero into the
/// processor's comparison, which may take a subnormal number for one.
#[inline(always)]
const fn unsigned_zero(x: f64) -> f64 {
    let bits = x.to_bits();
    f64::from_bits(if bits == 1 << 63 { 0 } else { bits })
}

/// The choice is made on the bits, since the processor's own may flush what it chooses.
#[inline(always)]
const fn lesser(a: f64, b: f64) -> f64 {
    f64::from_bits(if is_below(a, b) {
        a.to_bits()
    } else {
        b.to_bits()
    })
}

#[inline(always)]
const fn greater(a: f64, b: f64) -> f64 {
    f64::from_bits(if is_below(b, a) {
        a.to_bits()
    } else {
        b.to_bits()
    })
}

impl core::ops::Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::from_bounds(-self.hi, -self.lo)
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident $assign_trait:ident $assign:ident $guard:ident;)*) => {$(
        impl core::ops::$trait for Interval {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                if self.is_empty() || other.is_empty() {
                    return Self::EMPTY;
                }
                $guard(move || self.bounds().$method(other.bounds()).first()).unwrap_or(Self::ENTIRE)
            }
        }

        impl core::ops::$trait<f64> for Interval {
            type Output = Self;

            #[inline]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::point(other).unwrap_or(Self::ENTIRE))
            }
        }

        impl core::ops::$trait<Interval> for f64 {
            type Output = Interval;

            #[inline]
            fn $method(self, other: Interval) -> Interval {
                Interval::point(self).unwrap_or(Interval::ENTIRE).$method(other)
            }
        }

        impl<T> core::ops::$assign_trait<T> for Interval
        where
            Self: core::ops::$trait<T, Output = Self>,
        {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = core::ops::$trait::$method(*self, other);
            }
        }
    )*};
}

arithmetic! {
    Add add AddAssign add_assign adding;
    Sub sub SubAssign sub_assign adding;
    Mul mul MulAssign mul_assign in_default_mode;
    Div div DivAssign div_assign in_default_mode;
}

impl core::iter::Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}

impl core::iter::Product for Interval {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, |product, factor| product * factor)
    }
}

// No bound is NaN.
impl Eq for Interval {}

impl core::hash::Hash for Interval {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        (self.lo().to_bits(), self.hi().to_bits()).hash(state);
    }
}

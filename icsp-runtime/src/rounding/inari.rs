//! One lane, rounded by `inari`.

use inari::{Interval, interval};

use super::{BATCH, Lanes, Portable, operators};

/// One float, whose directed operations are bounds of `inari`'s interval operations.
#[derive(Clone, Copy)]
pub(crate) struct InariLane(Portable);

operators! { InariLane:
    Add add |a, b| a + b;
    Sub sub |a, b| a - b;
    Mul mul |a, b| a * b;
    Div div |a, b| a / b;
}

impl core::ops::Neg for InariLane {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl InariLane {
    /// The number as an interval, which is empty if it is not finite.
    #[inline(always)]
    fn point(self) -> Interval {
        interval!(self.first(), self.first()).unwrap_or(Interval::EMPTY)
    }

    /// A bound of a result. If the result is empty, then `nearest` is exact, infinite or NaN.
    #[inline(always)]
    fn bound(result: Interval, end: fn(Interval) -> f64, nearest: Self) -> Self {
        if result.is_empty() {
            nearest
        } else {
            Self::splat(end(result))
        }
    }
}

/// Leaves to the portable path the methods that round nothing in a direction.
macro_rules! portable {
    ($($method:ident($($argument:ident: $type:ty => $passed:expr)?);)*) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: $type)?) -> Self {
            Self(self.0.$method($($passed)?))
        }
    )*};
}

impl Lanes for InariLane {
    const WIDTH: usize = 1;
    const IS_INARI: bool = true;
    type Mask = bool;

    #[inline(always)]
    fn vectorize<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn outline<R>(work: impl FnOnce() -> R) -> R {
        Portable::outline(work)
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(Portable(value))
    }

    #[inline(always)]
    fn load(from: &[f64; BATCH], group: usize) -> Self {
        Self(Portable::load(from, group))
    }

    #[inline(always)]
    fn store(self, to: &mut [f64; BATCH], group: usize) {
        self.0.store(to, group);
    }

    #[inline(always)]
    fn first(self) -> f64 {
        self.0.0
    }

    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self.0.lt(other.0)
    }

    #[inline(always)]
    fn le(self, other: Self) -> bool {
        self.0.le(other.0)
    }

    #[inline(always)]
    fn eq(self, other: Self) -> bool {
        self.0.eq(other.0)
    }

    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        Self(Portable::select(mask, yes.0, no.0))
    }

    portable! {
        min(other: Self => other.0);
        max(other: Self => other.0);
        abs();
        floor();
        sqrt();
        and_bits(bits: u64 => bits);
        or_bits(bits: u64 => bits);
        bits_to_exponent();
        exponent_to_bits();
    }

    #[inline]
    fn add_up(self, other: Self) -> Self {
        Self::bound(self.point() + other.point(), Interval::sup, self + other)
    }

    #[inline]
    fn mul_up(self, other: Self) -> Self {
        Self::bound(self.point() * other.point(), Interval::sup, self * other)
    }

    #[inline]
    fn div_up(self, other: Self) -> Self {
        Self::bound(self.point() / other.point(), Interval::sup, self / other)
    }

    #[inline]
    fn sqrt_up(self) -> Self {
        Self::bound(self.point().sqrt(), Interval::sup, self.sqrt())
    }

    #[inline]
    fn sqrt_down(self) -> Self {
        Self::bound(self.point().sqrt(), Interval::inf, self.sqrt())
    }
}

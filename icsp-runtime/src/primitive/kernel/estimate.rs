//! Values to more than a float's precision, each with a bound on its error.

use super::series::Series;
use crate::interval::Bounds;
use crate::rounding::{Lanes, UNITS};

/// The relative error of one rounding to nearest.
pub(super) const U: f64 = two_to(-53);

/// A power of two that is a normal float.
pub(super) const fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The same on lanes.
#[inline(always)]
pub(super) fn power_of_two<L: Lanes>(exponent: L) -> L {
    (exponent + L::splat(UNITS + 1023.0)).bits_to_exponent()
}

/// The `e` and the `m` in `[1, 2)` for which a finite `x` above zero is `2ᵉ·m`.
#[inline(always)]
pub(super) fn exponent_and_significand<L: Lanes>(x: L) -> (L, L) {
    let subnormal = x.lt(L::splat(f64::MIN_POSITIVE));
    let x = x * L::select(subnormal, L::splat(two_to(54)), L::splat(1.0));
    let (scaled, usual) = (L::splat(UNITS + 1077.0), L::splat(UNITS + 1023.0));
    let bias = L::select(subnormal, scaled, usual);
    (
        x.exponent_to_bits().or_bits(UNITS.to_bits()) - bias,
        x.and_bits((1 << 52) - 1).or_bits(1f64.to_bits()),
    )
}

/// The leading bits of a significand. The product of two of 26 bits is exact.
#[inline(always)]
pub(super) fn leading<L: Lanes>(x: L, bits: u32) -> L {
    x.and_bits(u64::MAX << (53 - bits))
}

/// The rounded sum and what the rounding lost, exactly if `a` is a multiple of the last place of
/// `b`: so if `|a| >= |b|`, or `a` is zero.
#[inline(always)]
pub(super) fn exact_sum<L: Lanes>(a: L, b: L) -> (L, L) {
    let sum = a + b;
    (sum, b - (sum - a))
}

/// A bound on what four roundings lose to underflow, in terms that vanish with `x`. At the least
/// float it allows for two, where the terms are far smaller than that.
#[inline(always)]
pub(super) fn underflow<L: Lanes>(x: L) -> L {
    x.abs().min(L::splat(f64::from_bits(2)))
}

/// The value at `x` of an odd function, from its value at `|x|`.
#[inline(always)]
pub(super) fn with_sign_of<L: Lanes>(x: L, value: Bounds<L>) -> Bounds<L> {
    Bounds::select(x.lt(L::splat(0.0)), -value, value)
}

/// The limit where a function grows without bound.
#[inline(always)]
pub(super) fn beyond_floats<L: Lanes>() -> Bounds<L> {
    Bounds::new(L::splat(f64::MAX), L::splat(f64::INFINITY))
}

/// A real number that is within `error` of `head + tail`, with `u·|tail|` to spare.
#[derive(Clone, Copy)]
pub(super) struct Estimate<L> {
    pub head: L,
    pub tail: L,
    pub error: L,
}

impl<L: Lanes> Estimate<L> {
    /// `x + x·z·P(z)`, where `z` is `x²` but for one rounding.
    ///
    /// The tail is off by `u` for `z`, `2u` for its products and `3u` for `P`. One is to spare.
    #[inline(always)]
    pub fn odd(series: &Series, x: L, z: L) -> Self {
        let tail = x * z * series.at(z);
        Self {
            head: x,
            tail,
            error: tail.abs() * L::splat(7.5 * U) + underflow(x),
        }
    }

    /// The floats around it. What the error has to spare covers the rounding of `tail ± error`.
    #[inline(always)]
    pub fn bounds(self) -> Bounds<L> {
        Bounds {
            lo: self.head.add_down(self.tail - self.error),
            hi: self.head.add_up(self.tail + self.error),
        }
    }

    /// Its product with a small power of two, of either sign.
    #[inline(always)]
    pub fn scaled(self, factor: L) -> Self {
        Self {
            head: self.head * factor,
            tail: self.tail * factor,
            error: self.error * factor.abs(),
        }
    }

    /// Its product with `y + y_low`, where `|y_low| <= u·|y|`. Underflow is the caller's to bound.
    ///
    /// The new head is exact. The new tail is under 2⁻²³ of it, and is rounded at most five times.
    #[inline(always)]
    pub fn times(self, y: L, y_low: L) -> Self {
        let (x, x_low) = exact_sum(self.head, self.tail);
        let (x_high, y_high) = (leading(x, 26), leading(y, 26));
        let head = x_high * y_high;
        Self {
            head,
            tail: (x - x_high + x_low) * y + x_high * (y - y_high + y_low),
            error: self.error * y.abs() * L::splat(1.01) + head.abs() * L::splat(two_to(-73)),
        }
    }

    /// Its quotient by a whole number up to 2³², where nothing underflows.
    ///
    /// The new head times `n` is exact, and so is its difference from `x`. The new tail is under
    /// 2⁻¹⁹ of the head, and is rounded twice.
    #[inline(always)]
    pub fn over(self, n: L) -> Self {
        let (x, x_low) = exact_sum(self.head, self.tail);
        let head = leading(x / n, 21);
        Self {
            head,
            tail: (x - head * n + x_low) / n,
            error: self.error / n * L::splat(1.01) + head.abs() * L::splat(two_to(-70)),
        }
    }
}

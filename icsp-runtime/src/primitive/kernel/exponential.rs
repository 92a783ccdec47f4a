//! The exponential.

use core::f64::consts::LOG2_E;

use super::estimate::{Estimate, U, exact_sum, power_of_two, two_to, underflow};
use super::series;
use crate::interval::Bounds;
use crate::rounding::Lanes;

/// `ln 2` to 42 bits, so that its product with an exponent is exact.
pub(super) const LN_2_HIGH: f64 = 0.6931471805598903;
/// The rest of `ln 2`, within 2⁻¹⁰².
pub(super) const LN_2_LOW: f64 = 5.497923018708371e-14;

kernel! {
    /// `2ˢʰⁱᶠᵗ·exp(x)`, for a shift of 0 or -1, where the tail and the error of `x` are under
    /// 2⁻²² of its head or else negligible.
    ///
    /// With `x = k·ln 2 + a + d`, `exp(a + d) = 1 + a + d + q`, where `q = r²·P(r)` and `r` is
    /// `a + d`. `a` is exact. `q` is off by `3u` for `r²`, `2u` for `P` and `u` for their product.
    /// Two sums and the spare add `3u` of `q` and of `d`, and `2u` of `lost`. `d` is also off by `u`
    /// of itself and by `|k|·2⁻⁹⁶`. An error in `x` grows by `exp(r)`, which is under 1.5.
    pub(super) fn shifted_exp(x: Estimate<L>, shift: f64) -> Bounds<L> {
        let zero = L::splat(0.0);
        // Past these ends the bounds are those at the ends: 0 and the least float, or the ray.
        let head = x.head.max(L::splat(-746.0)).min(L::splat(711.0));
        let inside = head.eq(x.head);
        let k = (head * L::splat(LOG2_E)).round();
        let a = head - k * L::splat(LN_2_HIGH);
        let d = L::select(inside, x.tail, zero) - k * L::splat(LN_2_LOW);
        let r = a + d;
        let q = r * r * series::EXP.at(r);
        let (sum, lost) = exact_sum(L::splat(1.0), a);
        let inherited = L::select(inside, x.error, zero) * L::splat(1.5);
        let reduction = k.abs() * L::splat(two_to(-95)) + underflow(head) + inherited;
        let near_one = Estimate {
            head: sum,
            tail: lost + (d + q),
            error: (q + (lost.abs() + d.abs())) * L::splat(9.5 * U) + reduction,
        }
        .bounds();
        // 2ᵏ may be no float, so it comes in two halves. Only the second product can round.
        let k = k + L::splat(shift);
        let half = (k * L::splat(0.5)).round();
        let (first, second) = (power_of_two(half), power_of_two(k - half));
        Bounds {
            lo: (near_one.lo * first).mul_down(second),
            hi: (near_one.hi * first).mul_up(second),
        }
    }
}

/// `exp(x)`
#[inline(always)]
pub fn exp<L: Lanes>(x: L) -> Bounds<L> {
    shifted_exp(exactly(x), 0.0)
}

/// `exp(x) / 2`, which overflows later than `exp(x)`.
#[inline(always)]
pub(super) fn half_exp<L: Lanes>(x: L) -> Bounds<L> {
    shifted_exp(exactly(x), -1.0)
}

#[inline(always)]
fn exactly<L: Lanes>(x: L) -> Estimate<L> {
    Estimate {
        head: x,
        tail: L::splat(0.0),
        error: L::splat(0.0),
    }
}

//! The logarithms.

use core::f64::consts::{LOG2_E, LOG10_E, SQRT_2};

use super::estimate::{
    Estimate, U, beyond_floats, exact_sum, exponent_and_significand, leading, two_to, underflow,
};
use super::exponential::{LN_2_HIGH, LN_2_LOW};
use super::series;
use super::whole_power::whole_power;
use crate::interval::Bounds;
use crate::rounding::{Lanes, Mask};

kernel! {
    /// `ln(2ˢʰⁱᶠᵗ·x)` for a finite `x` above zero and a shift of 0 or 1, within `u/8` of itself.
    ///
    /// With `2ˢʰⁱᶠᵗ·x = 2ᵏ·m` and `s = (m - 1) / (m + 1)`, it is `k·ln 2 + 2s + t`, where
    /// `t = s³·P(s²)`. The quotient is `s_high + s_low` within `2⁻⁷⁵·|s|`: the residual of `s_high`
    /// is exact but for terms of `2⁻²⁴·|s|`. `t` is off by `3u` for the rounding of `s`, `3u` for
    /// its products and `2.1u` for `P`. Its sum and the spare add `2u`. All the other roundings
    /// come to less than 2⁻⁷² of the head.
    pub(super) fn shifted_ln(x: L, shift: L) -> Estimate<L> {
        let one = L::splat(1.0);
        let (k, m) = exponent_and_significand(x);
        let high = m.gt(L::splat(SQRT_2));
        let k = L::select(high, k + one, k) + shift;
        let m = L::select(high, m * L::splat(0.5), m);
        let (above, below) = (m - one, m + one);
        let reciprocal = one / below;
        let s_high = leading(above * reciprocal, 26);
        let below_high = leading(below, 26);
        let below_low = m - (below_high - one);
        let s_low = (above - s_high * below_high - s_high * below_low) * reciprocal;
        let s = s_high + s_low;
        let z = s * s;
        let t = s * z * series::LN.at(z);
        let (head, lost) = exact_sum(k * L::splat(LN_2_HIGH), s_high + s_high);
        Estimate {
            head,
            tail: lost + k * L::splat(LN_2_LOW) + (s_low + s_low) + t,
            error: t.abs() * L::splat(10.5 * U) + head.abs() * L::splat(two_to(-72)),
        }
    }
}

/// `value`, or a logarithm's limit where `x` is zero or infinite.
#[inline(always)]
pub(super) fn with_limits<L: Lanes>(x: L, value: Bounds<L>) -> Bounds<L> {
    let value = Bounds::select(x.eq(L::splat(0.0)), -beyond_floats(), value);
    Bounds::select(x.eq(L::splat(f64::INFINITY)), beyond_floats(), value)
}

/// `ln(x)`
#[inline(always)]
pub fn ln<L: Lanes>(x: L) -> Bounds<L> {
    with_limits(x, shifted_ln(x, L::splat(0.0)).bounds())
}

kernel! {
    /// `ln(2ˢʰⁱᶠᵗ·(1 + x))` for a finite `x` from 0 up.
    ///
    /// `1 + x` is `sum·(1 + e)` with `|e| <= u`, and `ln(1 + e)` is `e` within `u·|e|/2`. The
    /// quotient, the sum and the spare add `3u` of `e`, and the sum `u` of the tail.
    pub(super) fn shifted_ln_1p(x: L, shift: L) -> Bounds<L> {
        let one = L::splat(1.0);
        let (sum, lost) = exact_sum(x.max(one), x.min(one));
        let (ln, e) = (shifted_ln(sum, shift), lost / sum);
        let added = (e.abs() * L::splat(4.0) + ln.tail.abs() * L::splat(1.5)) * L::splat(U);
        Estimate { head: ln.head, tail: ln.tail + e, error: ln.error + added + underflow(x) }.bounds()
    }
}

kernel! {
    /// `log2(x)`, exactly at a power of two.
    pub fn log2(x: L) -> Bounds<L> {
        const LOG2_E_LOW: f64 = 2.0355273740931033e-17;
        let value = shifted_ln(x, L::splat(0.0)).times(L::splat(LOG2_E), L::splat(LOG2_E_LOW));
        let (exponent, significand) = exponent_and_significand(x);
        let exact = significand.eq(L::splat(1.0));
        with_limits(x, Bounds::select(exact, Bounds::point(exponent), value.bounds()))
    }
}

kernel! {
    /// `log10(x)`, exactly at a power of ten.
    pub fn log10(x: L) -> Bounds<L> {
        const LOG10_E_LOW: f64 = 1.098319650216765e-17;
        let zero = L::splat(0.0);
        let mut value = shifted_ln(x, zero).times(L::splat(LOG10_E), L::splat(LOG10_E_LOW)).bounds();
        let n = value.hi.round();
        let candidate = Bounds::point(n).is_within(value) & n.gt(zero) & n.le(L::splat(22.0));
        if candidate.any() {
            let power = whole_power(Bounds::constant(10.0), L::select(candidate, n, zero));
            let exact = candidate & power.is_within(Bounds::point(x));
            value = Bounds::select(exact, Bounds::point(n), value);
        }
        with_limits(x, value)
    }
}

//! The hyperbolic functions and their inverses, from formulas that do not cancel.

use super::estimate::{Estimate, U, two_to, with_sign_of};
use super::exponential::{exp, half_exp};
use super::logarithm::{shifted_ln_1p, with_limits};
use super::series;
use crate::interval::Bounds;
use crate::rounding::Lanes;

/// `exp(x) / 2` and `exp(-x) / 2`.
#[inline(always)]
fn halves<L: Lanes>(x: L) -> (Bounds<L>, Bounds<L>) {
    let half = half_exp(x);
    (half, Bounds::constant(0.25).div_positive(half))
}

kernel! {
    /// `sinh(x)`
    pub fn sinh(x: L) -> Bounds<L> {
        let (rising, falling) = halves(x.abs());
        let near_zero = Estimate::odd(&series::SINH, x, x * x).bounds();
        let mut far = rising - falling;
        far.lo = L::select(rising.lo.eq(L::splat(f64::MAX)), rising.lo, far.lo);
        Bounds::select(x.abs().le(L::splat(1.0)), near_zero, with_sign_of(x, far))
    }
}

kernel! {
    /// `cosh(x)`
    pub fn cosh(x: L) -> Bounds<L> {
        let (rising, falling) = halves(x.abs());
        let sum = rising + falling;
        Bounds { lo: sum.lo.max(L::splat(1.0)), hi: sum.hi }
    }
}

kernel! {
    /// `tanh(x)`, which is `1 - 2 / (exp(2x) + 1)`.
    pub fn tanh(x: L) -> Bounds<L> {
        let (one, magnitude) = (Bounds::constant(1.0), x.abs());
        let far = one - Bounds::constant(2.0).div_positive(exp(magnitude + magnitude) + one);
        let near_zero = Estimate::odd(&series::TANH, x, x * x).bounds();
        Bounds::select(magnitude.le(L::splat(0.5)), near_zero, with_sign_of(x, far))
    }
}

/// Past this, `asinh(x)` and `acosh(x)` are `ln(2x)` within 2⁻⁶⁰, and `x²` could overflow.
const LARGE: f64 = two_to(30);

/// The logarithms of `1 + w`, or of `2x` give or take 2⁻⁶⁰ where `x` is large.
#[inline(always)]
fn ln_1p_or_twice<L: Lanes>(w: Bounds<L>, x: L) -> Bounds<L> {
    let (zero, one) = (L::splat(0.0), L::splat(1.0));
    let large = x.gt(L::splat(LARGE));
    let w = Bounds::select(large, Bounds::point(x) - Bounds::point(one), w);
    let shift = L::select(large, one, zero);
    let slack = L::select(large, L::splat(two_to(-60)), zero);
    let value = Bounds {
        lo: shifted_ln_1p(w.lo, shift).lo.sub_down(slack).max(zero),
        hi: shifted_ln_1p(w.hi, shift).hi.add_up(slack),
    };
    with_limits(x + one, value)
}

/// `value`, or `x` times some factors where `x²/3` is under `u`. That is tighter near underflow.
#[inline(always)]
fn near_identity<L: Lanes>(x: L, value: Bounds<L>, [least, most]: [f64; 2]) -> Bounds<L> {
    let scaled = Bounds::new(x.mul_down(L::splat(least)), x.mul_up(L::splat(most)));
    Bounds::select(x.lt(L::splat(two_to(-26))), scaled, value)
}

kernel! {
    /// `asinh(x)`, which is `ln(1 + x + x² / (1 + √(1 + x²)))`.
    pub fn asinh(x: L) -> Bounds<L> {
        let (one, magnitude) = (Bounds::constant(1.0), Bounds::point(x.abs()));
        let square = magnitude.sqr();
        let w = magnitude + square.div_positive(one + (one + square).sqrt());
        let value = near_identity(x.abs(), ln_1p_or_twice(w, x.abs()), [1.0 - U, 1.0]);
        with_sign_of(x, value)
    }
}

kernel! {
    /// `acosh(x)` for `x` from 1 up, which is `ln(1 + t + √(2t + t²))` with `t = x - 1`.
    pub fn acosh(x: L) -> Bounds<L> {
        let t = Bounds::point(x) - Bounds::constant(1.0);
        ln_1p_or_twice(t + (t + t + t.sqr()).sqrt(), x)
    }
}

kernel! {
    /// `atanh(x)` for `|x| <= 1`, which is `ln(1 + 2·(x + x² / (1 - x))) / 2`.
    pub fn atanh(x: L) -> Bounds<L> {
        let (one, magnitude) = (L::splat(1.0), Bounds::point(x.abs()));
        let half = magnitude + magnitude.sqr().div_positive(Bounds::point(one) - magnitude);
        let pole = L::select(x.abs().eq(one), L::splat(f64::INFINITY), one);
        let value = ln_1p_or_twice(half + half, one).mul_positive(Bounds::constant(0.5));
        let value = near_identity(x.abs(), value, [1.0, 1.0 + 2.0 * U]);
        with_sign_of(x, with_limits(pole, value))
    }
}

//! The error function and its inverse. Every operation here is rounded outward, so the only errors to
//! bound are the tails.

use core::f64::consts::FRAC_2_SQRT_PI;

use super::estimate::{leading, with_sign_of};
use super::{exponential::exp, logarithm::ln};
use crate::interval::Bounds;
use crate::rounding::{Lanes, Mask};

/// Below this the series is used, and from here on the continued fraction.
const SWITCH: f64 = 1.5;
/// From here on `erf` is nearer to 1 than any other float is.
const LEVEL: f64 = 6.0;
const SERIES_TERMS: u32 = 26;
const FRACTION_TERMS: u32 = 90;
/// From here on the derivative is below every positive float.
const FLAT: f64 = 28.0;

/// `exp(-x)`
#[inline(always)]
fn decay<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    Bounds::new(exp(-x.hi).lo, exp(-x.lo).hi)
}

kernel! {
    /// `2·exp(-x²) / √π`, the derivative of `erf`.
    ///
    /// An exponential magnifies the rounding of its argument. So `x²` is the exact square of the
    /// leading bits, and a small rest.
    pub fn density(x: L) -> Bounds<L> {
        let size = x.abs().min(L::splat(FLAT));
        let (whole, head) = (Bounds::point(size), Bounds::point(leading(size, 26)));
        let scale = Bounds::new(L::splat(FRAC_2_SQRT_PI.next_down()), L::splat(FRAC_2_SQRT_PI.next_up()));
        decay(head.sqr()).mul_positive(decay((whole - head) * (whole + head)).mul_positive(scale))
    }
}

kernel! {
    /// `erf(x)`
    ///
    /// Near zero it is its derivative times `x·(1 + 2x²/3·(1 + 2x²/5·(…)))`. The ratios of the terms
    /// that are left out are under a half, so the innermost bracket is in `[1, 2]`. Farther out,
    /// `1 - erf(x)` is the derivative over `2x + 2/(2x + 4/(2x + 6/…))`, each tail of which is
    /// above zero.
    pub fn erf(x: L) -> Bounds<L> {
        let (one, size) = (Bounds::<L>::constant(1.0), x.abs().min(L::splat(LEVEL)));
        let (slope, is_near) = (density(size), size.lt(L::splat(SWITCH)));
        let mut value = one;
        if is_near.any() {
            let (square, mut sum) = (Bounds::point(size).sqr(), one.hull(one + one));
            for n in (1..=SERIES_TERMS).rev() {
                sum = one + square.mul_positive(sum).div_positive(Bounds::constant(f64::from(n) + 0.5));
            }
            value = Bounds::point(size).mul_positive(slope.mul_positive(sum));
        }
        if !is_near.all() {
            let double = Bounds::point(size + size);
            let mut tail = Bounds::new(double.lo, L::splat(f64::INFINITY));
            for n in (1..=FRACTION_TERMS).rev() {
                tail = double + Bounds::constant(f64::from(2 * n)).div_positive(tail);
            }
            value = Bounds::select(is_near, value, one - slope.div_positive(tail));
        }
        with_sign_of(x, value)
    }
}

kernel! {
    /// The `x` with `erf(x) = z`. From 1 on it is a ray.
    ///
    /// `erf` is concave above zero, so each step of Newton's method gives a lower bound. A little
    /// beyond the last is an upper bound, if `erf` there shows it. The first guess is Winitzki's.
    pub fn inverse_erf(z: L) -> Bounds<L> {
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        let size = z.abs().min(L::splat(1_f64.next_down()));
        let logarithm = ln((one - size) * (one + size)).hi.min(zero);
        let half = L::splat(4.33) + logarithm * L::splat(0.5);
        let mut x = ((half * half - logarithm * L::splat(6.8)).sqrt() - half).max(zero).sqrt();
        let mut margin = zero;
        for _ in 0..5 {
            x = x.min(L::splat(LEVEL));
            let step = (Bounds::point(size) - erf(x)).div_positive(density(x));
            (x, margin) = (x.add_down(step.lo).max(zero), step.hi - step.lo);
        }
        let beyond = x + (margin * L::splat(3.0) + x * L::splat(4.0 * f64::EPSILON));
        let is_bound = erf(beyond).lo.ge(z.abs());
        let otherwise = L::select(z.abs().lt(one), L::splat(LEVEL), L::splat(f64::INFINITY));
        with_sign_of(z, Bounds::new(x, L::select(is_bound, beyond, otherwise)))
    }
}

//! The square root, whole powers and real powers.

use core::ops::Bound::{Included, Unbounded};

use super::exponential::{exp, ln};
use super::shape::{rising, twice, unary};
use super::{Domain, Elementary, Facts, Form, Image};
use crate::interval::Bounds;
use crate::primitive::kernel::{self, kernel};
use crate::rounding::{Lanes, Mask};

unary! {
    Sqrt:
    facts Facts::of(Form::Root(2), 2).between(Included(0), Unbounded);
    image |x| Image::partial(x.sqrt(), x.lo.ge(L::splat(0.0)));
    preimage |_, z| z.at_least(0.0).sqr().only(z.hi.ge(L::splat(0.0)));
    slope |_, z| z.steep_reciprocal().times(0.5);
    curvature |_, z| -kernel::signed_power(z.steep_reciprocal(), 3).times(0.25);
}

/// `xⁿ`, where the second argument is the same whole number on every lane, up to 2³¹ in magnitude.
pub(super) struct Powi;

/// A whole exponent.
#[derive(Clone, Copy)]
struct Exponent {
    negative: bool,
    magnitude: u32,
}

impl Exponent {
    #[inline(always)]
    fn of<L: Lanes>(y: Bounds<L>) -> Self {
        let n = y.lo.first();
        Self {
            negative: n.is_sign_negative() && n != 0.0,
            magnitude: n.abs() as u32,
        }
    }

    #[inline(always)]
    fn is_even(self) -> bool {
        self.magnitude & 1 == 0
    }
}

#[inline(always)]
fn powi<L: Lanes>(x: Bounds<L>, n: Exponent) -> Bounds<L> {
    if n.magnitude == 0 {
        return Bounds::constant(1.0);
    }
    let power = kernel::signed_power(if n.is_even() { x.abs() } else { x }, n.magnitude);
    if n.negative {
        Bounds::constant(1.0) / power
    } else {
        power
    }
}

/// The `n`th roots, for `n` from 1 up. If `n` is even, `z` holds nothing below zero.
#[inline(always)]
fn roots<L: Lanes>(mut z: Bounds<L>, mut n: u32) -> Bounds<L> {
    while n & 1 == 0 && n > 0 {
        z = Bounds::new(z.lo.sqrt_down(), z.hi.sqrt_up());
        n >>= 1;
    }
    if n > 1 {
        z = rising!(kernel::odd_root, z, n);
    }
    z
}

impl Elementary for Powi {
    const FACTS: Facts = Facts::of(Form::WholePower, 6).on(Domain::OfPower);

    #[inline(always)]
    fn image<L: Lanes>(x: Bounds<L>, y: Bounds<L>) -> Image<L> {
        let n = Exponent::of(y);
        Image::partial(powi(x, n), !(L::Mask::splat(n.negative) & x.holds_zero()))
    }

    #[inline(always)]
    fn preimage<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2] {
        let (n, zero, one) = (Exponent::of(y), L::splat(0.0), Bounds::constant(1.0));
        if n.magnitude == 0 {
            return [x.only(one.is_within(z)), y];
        }
        let z = if n.is_even() { z.at_least(0.0) } else { z };
        let (mut root, mut possible) = (roots(z, n.magnitude), z.is_inhabited());
        if n.negative {
            // `x·root = 1`, where neither is zero.
            root = if n.is_even() { x.abs() } else { x }.mul_inverse(root, one);
            possible = possible & root.is_inhabited() & root.mag().gt(zero);
        }
        if n.is_even() {
            root = x.with_magnitude(root);
        }
        [root.only(possible), y]
    }

    #[inline(always)]
    fn slopes<L: Lanes>(x: Bounds<L>, y: Bounds<L>, _: Bounds<L>) -> [Bounds<L>; 2] {
        let zero = Bounds::constant(0.0);
        if y.lo.first() == 0.0 {
            return [zero; 2];
        }
        let lower = Bounds::point(y.lo - L::splat(1.0));
        [y * powi(x, Exponent::of(lower)), zero]
    }

    #[inline(always)]
    fn curvature<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> Bounds<L> {
        if y.lo.first() == 0.0 {
            return Bounds::constant(0.0);
        }
        y * Self::slopes(x, Bounds::point(y.lo - L::splat(1.0)), z)[0]
    }
}

/// `xʸ` for `x` above zero, or `x` zero and `y` above zero.
pub(super) struct Pow;

kernel! {
    /// The values and limits of `xʸ` on a box with no `x` below zero. They are never empty.
    ///
    /// It rises with `x` where `y` is above zero and falls where `y` is below. It rises with `y`
    /// where `x` is above 1 and falls where `x` is below. So each half has its extremes at corners.
    fn powers(x: Bounds<L>, y: Bounds<L>) -> Bounds<L> {
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        let mut hull = Bounds::empty();
        for falling in [false, true] {
            let (present, y, least, most) = if falling {
                (y.lo.lt(zero), -(-y).at_least(0.0), x.hi, x.lo)
            } else {
                (y.hi.gt(zero) | y.lo.eq(zero), y.at_least(0.0), x.lo, x.hi)
            };
            if present.any() {
                let at_least = L::select(least.lt(one), y.hi, y.lo);
                let at_most = L::select(most.lt(one), y.lo, y.hi);
                let [low, high] = twice!(kernel::pow, [least, most], [at_least, at_most]);
                hull = hull.hull(Bounds { lo: low.lo, hi: high.hi }.only(present));
            }
        }
        hull
    }
}

/// Where an interval is a number's enclosure, with next to nothing to narrow.
#[inline(always)]
fn is_thin<L: Lanes>(x: Bounds<L>) -> L::Mask {
    (x.hi - x.lo).le(x.mig() * L::splat(f64::EPSILON))
}

impl Elementary for Pow {
    const FACTS: Facts = Facts::of(Form::RealPower, 16).on(Domain::OfPower);

    #[inline(always)]
    fn image<L: Lanes>(x: Bounds<L>, y: Bounds<L>) -> Image<L> {
        let zero = L::splat(0.0);
        let at_zero = Bounds::point(zero).only(x.hi.eq(zero) & y.hi.gt(zero));
        let value = Bounds::select(x.hi.gt(zero), powers(x.at_least(0.0), y), at_zero);
        Image::partial(value, x.lo.gt(zero) | (x.lo.eq(zero) & y.lo.gt(zero)))
    }

    /// Above zero, `y·ln x = ln z`. A base of zero adds its own solutions.
    #[inline(always)]
    fn preimage<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2] {
        let zero = L::splat(0.0);
        let at_zero = x.holds_zero() & z.holds_zero() & y.hi.gt(zero);
        let positive = x.hi.gt(zero) & z.hi.gt(zero);
        let (mut base, mut exponent) = (x.at_least(0.0), y);
        // A constant exponent needs only the root, and a constant base only the logarithms.
        let by_logarithms = positive & (!is_thin(y) | y.holds_zero());
        let by_root = positive & !y.holds_zero() & !(is_thin(x) & by_logarithms);
        if by_logarithms.any() {
            let (ln_x, ln_z) = (ln(x), ln(z));
            exponent = Bounds::select(by_logarithms, y.mul_inverse(ln_x, ln_z), y);
            let around_zero = positive & y.holds_zero();
            if around_zero.any() {
                let ln_x = ln_x.mul_inverse(y, ln_z);
                let narrowed = base.meet(exp(ln_x).only(ln_x.is_inhabited()));
                base = Bounds::select(around_zero, narrowed, base);
            }
        }
        if by_root.any() {
            let root = powers(z.at_least(0.0), Bounds::constant(1.0) / y);
            base = Bounds::select(by_root, base.meet(root), base);
        }
        let kept = positive & base.is_inhabited() & base.hi.gt(zero) & exponent.is_inhabited();
        [
            base.only(kept).hull(Bounds::point(zero).only(at_zero)),
            exponent.only(kept).hull(y.at_least(0.0).only(at_zero)),
        ]
    }

    #[inline(always)]
    fn slopes<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2] {
        let logarithms = rising!(kernel::ln, x);
        [y * powers(x, y - Bounds::constant(1.0)), z * logarithms]
    }

    #[inline(always)]
    fn curvature<L: Lanes>(x: Bounds<L>, y: Bounds<L>, _: Bounds<L>) -> Bounds<L> {
        y * (y - Bounds::constant(1.0)) * powers(x, y - Bounds::constant(2.0))
    }
}

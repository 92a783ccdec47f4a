//! The hyperbolic functions and their inverses.

use core::ops::Bound::{Excluded, Included, Unbounded};

use super::shape::{rising, unary};
use super::{Elementary, Equation, Facts, Image};
use crate::interval::Bounds;
use crate::primitive::kernel;
use crate::rounding::Lanes;

#[inline(always)]
fn cosh<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    rising!(kernel::cosh, x.abs())
}

#[inline(always)]
fn acosh<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    rising!(kernel::acosh, x.at_least(1.0)).only(x.hi.ge(L::splat(1.0)))
}

#[inline(always)]
fn atanh<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    rising!(kernel::atanh, x.meet(Bounds::between(-1.0, 1.0))).only(x.mig().lt(L::splat(1.0)))
}

/// `1 / cosh²(x)`, which keeps its precision where `1 - tanh²(x)` cancels.
#[inline(always)]
fn tanh_slope<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    cosh(x).steep_reciprocal().sqr()
}

/// `1 / √(x² + 1)`. The root is at most `|x| + 1`, which does not overflow as the square does.
#[inline(always)]
fn asinh_slope<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    let one = Bounds::constant(1.0);
    let without_square = Bounds::new(x.mig(), (x.abs() + one).hi);
    (x.sqr() + one)
        .sqrt()
        .meet(without_square)
        .steep_reciprocal()
}

/// `1 / √(x² - 1)`
#[inline(always)]
fn acosh_slope<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    let one = Bounds::constant(1.0);
    ((x - one).sqrt() * (x + one).sqrt()).steep_reciprocal()
}

unary! {
    Sinh:
    facts Facts::PLAIN.obeys(Equation::Wave(1));
    image |x| Image::total(rising!(kernel::sinh, x));
    preimage |_, z| rising!(kernel::asinh, z);
    slope |x, _| cosh(x);
    curvature |_, z| z;
}

unary! {
    Cosh:
    facts Facts::PLAIN.obeys(Equation::Wave(1));
    image |x| Image::total(cosh(x));
    preimage |x, z| x.with_magnitude(acosh(z)).only(z.hi.ge(L::splat(1.0)));
    slope |x, _| rising!(kernel::sinh, x);
    curvature |_, z| z;
}

unary! {
    Tanh:
    facts Facts::PLAIN.obeys(Equation::Riccati(-1));
    image |x| Image::total(rising!(kernel::tanh, x));
    preimage |_, z| atanh(z);
    slope |x, _| tanh_slope(x);
    curvature |x, z| -(z * tanh_slope(x)).times(2.0);
}

unary! {
    Asinh:
    facts Facts::PLAIN.obeys(Equation::Slope([1, 1], 1));
    image |x| Image::total(rising!(kernel::asinh, x));
    preimage |_, z| rising!(kernel::sinh, z);
    slope |x, _| asinh_slope(x);
    curvature |x, _| -x * kernel::signed_power(asinh_slope(x), 3);
}

unary! {
    Acosh:
    facts Facts::PLAIN.between(Included(1), Unbounded).obeys(Equation::Slope([-1, 1], 1));
    image |x| Image::partial(acosh(x), x.lo.ge(L::splat(1.0)));
    preimage |_, z| cosh(z.at_least(0.0)).only(z.hi.ge(L::splat(0.0)));
    slope |x, _| acosh_slope(x);
    curvature |x, _| -x * kernel::signed_power(acosh_slope(x), 3);
}

unary! {
    Atanh:
    facts Facts::PLAIN.between(Excluded(-1), Excluded(1)).obeys(Equation::Slope([1, -1], 2));
    image |x| Image::partial(atanh(x), x.mag().lt(L::splat(1.0)));
    preimage |x, z| rising!(kernel::tanh, z).only(x.mig().lt(L::splat(1.0)));
    slope |x, _| x.one_less_square().steep_reciprocal();
    curvature |x, _| (x * x.one_less_square().steep_reciprocal().sqr()).times(2.0);
}

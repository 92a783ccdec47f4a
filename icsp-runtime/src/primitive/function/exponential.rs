//! The exponential and the logarithms.

use core::f64::consts::{LOG2_E, LOG10_E};
use core::ops::Bound::{Excluded, Unbounded};

use super::shape::{rising, twice, unary};
use super::{Elementary, Equation, Facts, Form, Image};
use crate::interval::Bounds;
use crate::primitive::kernel;
use crate::rounding::Lanes;

#[inline(always)]
pub(super) fn exp<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    rising!(kernel::exp, x)
}

/// The logarithms of the members above zero.
#[inline(always)]
pub(super) fn ln<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    rising!(kernel::ln, x.at_least(0.0)).only(x.hi.gt(L::splat(0.0)))
}

#[inline(always)]
fn powers_of<L: Lanes>(base: f64, z: Bounds<L>) -> Bounds<L> {
    let base = L::splat(base);
    let [least, most] = twice!(kernel::pow, [base, base], [z.lo, z.hi]);
    Bounds::new(least.lo, most.hi)
}

unary! {
    Exp:
    facts Facts::of(Form::Exponential, 16).obeys(Equation::Wave(1));
    image |x| Image::total(exp(x));
    preimage |_, z| ln(z);
    slope |_, z| z;
    curvature |_, z| z;
}

/// A logarithm, from its kernel, its inverse and bounds on the factor that takes `ln` to it.
macro_rules! logarithm {
    ($name:ident, $kernel:path, |$z:ident| $inverse:expr, $factor:expr) => {
        unary! {
            $name:
            facts Facts::of(Form::Logarithm, 16).between(Excluded(0), Unbounded);
            image |x| {
                let zero = L::splat(0.0);
                Image::partial(rising!($kernel, x.at_least(0.0)).only(x.hi.gt(zero)), x.lo.gt(zero))
            };
            preimage |x, $z| $inverse.only(x.hi.gt(L::splat(0.0)));
            slope |x, _| x.steep_reciprocal().mul_positive($factor);
            curvature |x, _| -x.steep_reciprocal().sqr().mul_positive($factor);
        }
    };
}

// The floats nearest to these two factors are below them.
logarithm!(
    Log2,
    kernel::log2,
    |z| powers_of(2.0, z),
    Bounds::between(LOG2_E, LOG2_E.next_up())
);
logarithm!(
    Log10,
    kernel::log10,
    |z| powers_of(10.0, z),
    Bounds::between(LOG10_E, LOG10_E.next_up())
);
logarithm!(Ln, kernel::ln, |z| exp(z), Bounds::constant(1.0));

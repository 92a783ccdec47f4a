//! The error function.

use super::shape::{rising, twice, unary};
use super::{Elementary, Facts, Form, Image};
use crate::interval::Bounds;
use crate::primitive::kernel;
use crate::rounding::Lanes;

/// `2·exp(-x²) / √π`
#[inline(always)]
fn density<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    let size = x.abs();
    let [least, most] = twice!(kernel::density, [size.hi, size.lo]);
    Bounds::new(least.lo, most.hi)
}

unary! {
    Erf:
    facts Facts::of(Form::Opaque, 120);
    image |x| Image::total(rising!(kernel::erf, x));
    preimage |_, z| {
        let ([least, most], one) = (twice!(kernel::inverse_erf, [z.lo, z.hi]), L::splat(1.0));
        Bounds::new(least.lo, most.hi).only(z.lo.lt(one) & z.hi.gt(-one))
    };
    slope |x, _| density(x);
    curvature |x, _| -(x.times(2.0) * density(x));
}

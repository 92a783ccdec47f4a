//! The real cube root.

use super::shape::{rising, unary};
use super::{Elementary, Facts, Form, Image};
use crate::interval::Bounds;
use crate::primitive::kernel;
use crate::rounding::Lanes;

// With `z = ∛x`, the derivatives are `1 / 3z²` and `-2 / 9z⁵`.
unary! {
    Cbrt:
    facts Facts::of(Form::Root(3), 6);
    image |x| Image::total(rising!(kernel::odd_root, x, 3));
    preimage |_, z| kernel::signed_power(z, 3);
    slope |_, z| z.sqr().times(3.0).steep_reciprocal();
    curvature |_, z| {
        let size = kernel::signed_power(z.abs(), 5).times(4.5).steep_reciprocal();
        let signed = Bounds::select(z.lo.gt(L::splat(0.0)), -size, size);
        Bounds::select(z.holds_zero(), Bounds::entire(), signed)
    };
}

//! The functions with kinks and jumps. All their results are exact.

use super::shape::unary;
use super::{Elementary, Facts, Form, Image};
use crate::interval::Bounds;
use crate::rounding::{Lanes, Mask};

/// `[0, inf]` where the mask is true, and zero elsewhere: the derivative of a step up.
#[inline(always)]
fn impulse<L: Lanes>(mask: L::Mask) -> Bounds<L> {
    let ray = Bounds::between(0.0, f64::INFINITY);
    Bounds::select(mask, ray, Bounds::constant(0.0))
}

/// The second derivative of a step.
#[inline(always)]
fn doublet<L: Lanes>(mask: L::Mask) -> Bounds<L> {
    Bounds::select(mask, Bounds::entire(), Bounds::constant(0.0))
}

/// The image of a staircase, which is continuous on a box only if it is constant there. If a jump
/// is on the edge of such a box, the slopes allow for it, as they do for a kink.
#[inline(always)]
fn staircase<L: Lanes>(lo: L, hi: L) -> Image<L> {
    Image {
        value: Bounds { lo, hi },
        defined: L::Mask::splat(true),
        continuous: lo.eq(hi),
    }
}

unary! {
    Abs:
    facts Facts::of(Form::Magnitude, 2);
    image |x| Image::total(x.abs());
    preimage |x, z| x.with_magnitude(z.at_least(0.0)).only(z.hi.ge(L::splat(0.0)));
    slope |x, _| {
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        Bounds { lo: L::select(x.lo.gt(zero), one, -one), hi: L::select(x.hi.lt(zero), -one, one) }
    };
    curvature |x, _| impulse(x.holds_zero());
}

#[inline(always)]
fn sign<L: Lanes>(x: L) -> L {
    let (zero, one) = (L::splat(0.0), L::splat(1.0));
    L::select(x.gt(zero), one, L::select(x.lt(zero), -one, zero))
}

unary! {
    Sign:
    facts Facts::of(Form::Sign, 2);
    image |x| staircase(sign(x.lo), sign(x.hi));
    preimage |x, z| {
        let zero = L::splat(0.0);
        let signs = z.whole().meet(Bounds { lo: sign(x.lo), hi: sign(x.hi) });
        Bounds {
            lo: L::select(signs.lo.lt(zero), x.lo, zero),
            hi: L::select(signs.hi.gt(zero), x.hi, zero),
        }
        .only(signs.is_inhabited())
    };
    slope |x, _| impulse(x.holds_zero());
    curvature |x, _| doublet(x.holds_zero());
}

/// The closure of the members of `x` whose floor is in `z`.
#[inline(always)]
fn with_floor<L: Lanes>(x: Bounds<L>, z: Bounds<L>) -> Bounds<L> {
    let floors = z.whole().meet(Bounds::new(x.lo.floor(), x.hi.floor()));
    Bounds::new(floors.lo, floors.hi.add_up(L::splat(1.0))).only(floors.is_inhabited())
}

unary! {
    Floor:
    facts Facts::of(Form::Rounding { up: false }, 2);
    image |x| staircase(x.lo.floor(), x.hi.floor());
    preimage |x, z| with_floor(x, z);
    slope |x, _| impulse(x.whole().is_inhabited());
    curvature |x, _| doublet(x.whole().is_inhabited());
}

unary! {
    Ceil:
    facts Facts::of(Form::Rounding { up: true }, 2);
    image |x| staircase(x.lo.ceil(), x.hi.ceil());
    preimage |x, z| -with_floor(-x, -z);
    slope |x, _| impulse(x.whole().is_inhabited());
    curvature |x, _| doublet(x.whole().is_inhabited());
}

pub(super) struct Max;

impl Max {
    /// Neither argument is above the result, and `x` is the result where `y` cannot be.
    #[inline(always)]
    fn argument<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> Bounds<L> {
        Bounds::new(L::select(y.hi.lt(z.lo), z.lo, x.lo), z.hi).only(y.lo.le(z.hi))
    }

    #[inline(always)]
    fn slope<L: Lanes>(x: Bounds<L>, y: Bounds<L>) -> Bounds<L> {
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        Bounds {
            lo: L::select(x.lo.gt(y.hi), one, zero),
            hi: L::select(x.hi.lt(y.lo), zero, one),
        }
    }
}

impl Elementary for Max {
    const FACTS: Facts = Facts::of(Form::Extreme { greater: true }, 2);

    #[inline(always)]
    fn image<L: Lanes>(x: Bounds<L>, y: Bounds<L>) -> Image<L> {
        Image::total(Bounds::new(x.lo.max(y.lo), x.hi.max(y.hi)))
    }

    #[inline(always)]
    fn preimage<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2] {
        [Self::argument(x, y, z), Self::argument(y, x, z)]
    }

    #[inline(always)]
    fn slopes<L: Lanes>(x: Bounds<L>, y: Bounds<L>, _: Bounds<L>) -> [Bounds<L>; 2] {
        [Self::slope(x, y), Self::slope(y, x)]
    }

    #[inline(always)]
    fn curvature<L: Lanes>(x: Bounds<L>, y: Bounds<L>, _: Bounds<L>) -> Bounds<L> {
        impulse(x.meet(y).is_inhabited())
    }
}

/// `min(x, y) = -max(-x, -y)`
pub(super) struct Min;

impl Elementary for Min {
    const FACTS: Facts = Facts::of(Form::Extreme { greater: false }, 2);

    #[inline(always)]
    fn image<L: Lanes>(x: Bounds<L>, y: Bounds<L>) -> Image<L> {
        Image::total(-Max::image(-x, -y).value)
    }

    #[inline(always)]
    fn preimage<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2] {
        let [x, y] = Max::preimage(-x, -y, -z);
        [-x, -y]
    }

    #[inline(always)]
    fn slopes<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2] {
        Max::slopes(-x, -y, -z)
    }

    #[inline(always)]
    fn curvature<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> Bounds<L> {
        -Max::curvature(-x, -y, -z)
    }
}

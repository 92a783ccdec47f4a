//! The inverses of the circular functions.
//!
//! The floats nearest to π and π/2 are below them, so `z > PI` says exactly that `z` is above π.

use core::f64::consts::{FRAC_PI_2, PI};
use core::ops::Bound::Included;

use super::circular::{acos, asin, atan, cos, sin};
use super::shape::unary;
use super::{Domain, Elementary, Equation, Facts, Image};
use crate::interval::Bounds;
use crate::primitive::kernel;
use crate::rounding::{Lanes, Mask};

/// `1 / √(1 - x²)`
#[inline(always)]
fn asin_slope<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    x.one_less_square().sqrt().steep_reciprocal()
}

/// `1 / (1 + x²)`
#[inline(always)]
fn atan_slope<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    (x.sqr() + Bounds::constant(1.0)).steep_reciprocal()
}

unary! {
    Asin:
    facts Facts::PLAIN.between(Included(-1), Included(1)).obeys(Equation::Slope([1, -1], 1));
    image |x| Image::partial(asin(x), x.mag().le(L::splat(1.0)));
    preimage |_, z| {
        let angles = z.meet(Bounds::between(-FRAC_PI_2.next_up(), FRAC_PI_2.next_up()));
        sin(angles).only(z.mig().le(L::splat(FRAC_PI_2)))
    };
    slope |x, _| asin_slope(x);
    curvature |x, _| x * kernel::signed_power(asin_slope(x), 3);
}

unary! {
    Acos:
    facts Facts::PLAIN.between(Included(-1), Included(1)).obeys(Equation::Slope([1, -1], 1));
    image |x| Image::partial(acos(x), x.mag().le(L::splat(1.0)));
    preimage |_, z| {
        let angles = z.meet(Bounds::between(0.0, PI.next_up()));
        cos(angles).only(z.meet(Bounds::between(0.0, PI)).is_inhabited())
    };
    slope |x, _| -asin_slope(x);
    curvature |x, _| -x * kernel::signed_power(asin_slope(x), 3);
}

unary! {
    Atan:
    facts Facts::PLAIN.obeys(Equation::Slope([1, 1], 2));
    image |x| Image::total(atan(x));
    preimage |x, z| {
        let right_angle = L::splat(FRAC_PI_2);
        Bounds {
            lo: L::select(z.lo.lt(-right_angle), x.lo, kernel::tan(z.lo).value.lo),
            hi: L::select(z.hi.gt(right_angle), x.hi, kernel::tan(z.hi).value.hi),
        }
        .only(z.mig().le(right_angle))
    };
    slope |x, _| atan_slope(x);
    curvature |x, _| -(x * atan_slope(x).sqr()).times(2.0);
}

/// The angle of the point `(x, y)`, in `(-π, π]`. As in the language, `y` is the first argument.
pub(super) struct Atan2;

impl Atan2 {
    /// The least angle of a box with no point below the axis, or else the greatest.
    ///
    /// It is at a corner. Where that is the origin, the box lies along the axis.
    #[inline(always)]
    fn extreme<L: Lanes>(y: Bounds<L>, x: Bounds<L>, least: L::Mask) -> L {
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        let run = L::select(least, x.hi, x.lo);
        let low_corner = (least & run.gt(zero)) | (!least & run.lt(zero));
        let rise = L::select(low_corner, y.lo, y.hi);
        let origin = rise.eq(zero) & run.eq(zero);
        let angle = kernel::atan2(rise, L::select(origin, L::select(least, -one, one), run));
        L::select(least, angle.lo, angle.hi)
    }

    /// `1 / (x² + y²)`
    #[inline(always)]
    fn inverse_square<L: Lanes>(y: Bounds<L>, x: Bounds<L>) -> Bounds<L> {
        (x.sqr() + y.sqr()).steep_reciprocal()
    }
}

impl Elementary for Atan2 {
    const FACTS: Facts = Facts::PLAIN.on(Domain::OffOrigin);

    #[inline(always)]
    fn image<L: Lanes>(y: Bounds<L>, x: Bounds<L>) -> Image<L> {
        let zero = L::splat(0.0);
        let off_axis = x.mag().gt(zero);
        // Whether it has points other than the origin on or above the axis, and below it.
        let (above, below) = (y.hi.gt(zero) | (y.hi.eq(zero) & off_axis), y.lo.lt(zero));
        let (upper, lower) = (y.at_least(0.0), (-y).at_least(0.0));
        let lo = Self::extreme(Bounds::select(below, lower, upper), x, !below);
        let hi = Self::extreme(Bounds::select(above, upper, lower), x, !above);
        let value = Bounds::new(L::select(below, -lo, lo), L::select(above, hi, -hi));
        Image {
            value: value.only(above | below),
            defined: !(y.holds_zero() & x.holds_zero()),
            continuous: !(y.holds_zero() & x.lo.le(zero)),
        }
    }

    /// In each quadrant `|y| = t·|x|`, where `t` runs over the magnitudes of the tangents of `z`.
    #[inline(always)]
    fn preimage<L: Lanes>(y: Bounds<L>, x: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2] {
        let (zero, infinity) = (L::splat(0.0), L::splat(f64::INFINITY));
        let (right_angle, straight) = (L::splat(FRAC_PI_2), L::splat(PI));
        let tangents = [kernel::tan(z.lo).value.abs(), kernel::tan(z.hi).value.abs()];
        let mut hulls = [Bounds::empty(); 2];
        for quadrant in 0..4 {
            let (left, below) = (quadrant & 1 != 0, quadrant & 2 != 0);
            // Mirror the quadrant into the upper half.
            let (rise, angles, at_lo, at_hi) = if below {
                (-y, -z, tangents[1], tangents[0])
            } else {
                (y, z, tangents[0], tangents[1])
            };
            let (met, t) = if left {
                (
                    angles.hi.gt(right_angle) & angles.lo.le(straight),
                    Bounds {
                        lo: L::select(angles.hi.le(straight), at_hi.lo, zero),
                        hi: L::select(angles.lo.gt(right_angle), at_lo.hi, infinity),
                    },
                )
            } else {
                (
                    angles.hi.ge(zero) & angles.lo.le(right_angle),
                    Bounds {
                        lo: L::select(angles.lo.gt(zero), at_lo.lo, zero),
                        hi: L::select(angles.hi.le(right_angle), at_hi.hi, infinity),
                    },
                )
            };
            let (rise, run) = (rise.at_least(0.0), if left { -x } else { x }.at_least(0.0));
            let met = met & rise.is_inhabited() & run.is_inhabited();
            if !met.any() {
                continue;
            }
            // On an axis `0·inf` and `0/0` are NaN, which narrows nothing.
            let (least, most) = (t.lo.abs(), t.hi.abs());
            let rises = Bounds::new(run.lo.mul_down(least), run.hi.abs().mul_up(most));
            let runs = Bounds::new(rise.lo.div_down(most), rise.hi.abs().div_up(least));
            let narrowed = [rise.meet(rises), run.meet(runs)];
            // The origin has no angle, and the axis belongs to the upper half.
            let proper =
                narrowed[0].hi.gt(zero) | (narrowed[1].hi.gt(zero) & L::Mask::splat(!below));
            // A point off the axis has an angle of zero only in the limit.
            let inhabited = narrowed[0].is_inhabited() & narrowed[1].is_inhabited();
            let kept = met & proper & narrowed[1].lo.lt(infinity) & inhabited;
            hulls[0] = hulls[0].hull(if below { -narrowed[0] } else { narrowed[0] }.only(kept));
            hulls[1] = hulls[1].hull(if left { -narrowed[1] } else { narrowed[1] }.only(kept));
        }
        hulls
    }

    #[inline(always)]
    fn slopes<L: Lanes>(y: Bounds<L>, x: Bounds<L>, _: Bounds<L>) -> [Bounds<L>; 2] {
        let scale = Self::inverse_square(y, x);
        [x * scale, -y * scale]
    }

    #[inline(always)]
    fn curvature<L: Lanes>(y: Bounds<L>, x: Bounds<L>, z: Bounds<L>) -> Bounds<L> {
        let [by_y, by_x] = Self::slopes(y, x, z);
        (by_y * by_x).times(2.0)
    }
}

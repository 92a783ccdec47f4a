//! The least remainder that is not negative.

use super::{Domain, Elementary, Facts, Form, Image};
use crate::interval::Bounds;
use crate::rounding::Lanes;

/// `x - |y|·floor(x / |y|)`
pub(super) struct RemEuclid;

/// The whole quotients.
#[inline(always)]
fn quotients<L: Lanes>(x: Bounds<L>, y: Bounds<L>) -> Bounds<L> {
    let exact = x / y.abs();
    Bounds::new(exact.lo.floor(), exact.hi.floor())
}

impl Elementary for RemEuclid {
    const FACTS: Facts = Facts::of(Form::Remainder, 6).on(Domain::OfQuotient);

    #[inline(always)]
    fn image<L: Lanes>(x: Bounds<L>, y: Bounds<L>) -> Image<L> {
        let (zero, turns, defined) = (L::splat(0.0), quotients(x, y), !y.holds_zero());
        let value = (x - turns * y.abs()).meet(Bounds::new(zero, y.mag()));
        Image {
            value: value.only(y.mag().gt(zero)),
            defined,
            continuous: defined & turns.lo.eq(turns.hi),
        }
    }

    #[inline(always)]
    fn preimage<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2] {
        let (zero, size) = (L::splat(0.0), y.abs());
        let z = z.meet(Bounds::new(zero, size.hi));
        // `x - z` is a whole multiple of `|y|`, which is above `z`.
        let turns = ((x - z) / size).whole().meet(quotients(x, y));
        let size = size
            .mul_inverse(turns, x - z)
            .meet(Bounds::new(z.lo, size.hi));
        let is_possible =
            z.is_inhabited() & turns.is_inhabited() & size.is_inhabited() & z.lo.lt(y.mag());
        [
            (z + turns * size).only(is_possible),
            y.with_magnitude(size).only(is_possible),
        ]
    }

    #[inline(always)]
    fn slopes<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2] {
        let turns = quotients(x, y);
        let by_y = Bounds::select(y.lo.gt(L::splat(0.0)), -turns, turns);
        // At zero it is on the edge of a jump.
        [Bounds::constant(1.0), by_y].map(|it| Bounds::select(z.holds_zero(), Bounds::entire(), it))
    }

    #[inline(always)]
    fn curvature<L: Lanes>(_: Bounds<L>, _: Bounds<L>, z: Bounds<L>) -> Bounds<L> {
        Bounds::select(z.holds_zero(), Bounds::entire(), Bounds::constant(0.0))
    }
}

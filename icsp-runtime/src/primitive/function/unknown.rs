//! A function of which nothing is known.

use super::{Elementary, Image};
use crate::interval::Bounds;
use crate::rounding::{Lanes, Mask};

pub(super) struct Unknown;

impl Elementary for Unknown {
    fn image<L: Lanes>(_: Bounds<L>, _: Bounds<L>) -> Image<L> {
        Image::partial(Bounds::entire(), L::Mask::splat(false))
    }

    fn preimage<L: Lanes>(x: Bounds<L>, y: Bounds<L>, _: Bounds<L>) -> [Bounds<L>; 2] {
        [x, y]
    }

    fn slopes<L: Lanes>(_: Bounds<L>, _: Bounds<L>, _: Bounds<L>) -> [Bounds<L>; 2] {
        [Bounds::entire(); 2]
    }
}

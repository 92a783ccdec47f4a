//! What the functions' mathematics has in common: monotone pieces, domains and steep slopes.

use crate::interval::Bounds;
use crate::rounding::Lanes;

/// Implements `Elementary` for a function of one argument, from an expression for each method.
macro_rules! unary {
    (
        $(#[$doc:meta])* $name:ident:
        image |$x:pat_param| $image:expr;
        preimage |$px:pat_param, $pz:pat_param| $preimage:expr;
        slope |$sx:pat_param, $sz:pat_param| $slope:expr;
        curvature |$cx:pat_param, $cz:pat_param| $curvature:expr;
    ) => {
        $(#[$doc])*
        pub(super) struct $name;

        impl Elementary for $name {
            #[inline(always)]
            fn image<L: Lanes>($x: Bounds<L>, _: Bounds<L>) -> Image<L> {
                $image
            }

            #[inline(always)]
            fn preimage<L: Lanes>($px: Bounds<L>, y: Bounds<L>, $pz: Bounds<L>) -> [Bounds<L>; 2] {
                [$preimage, y]
            }

            #[inline(always)]
            fn slopes<L: Lanes>($sx: Bounds<L>, _: Bounds<L>, $sz: Bounds<L>) -> [Bounds<L>; 2] {
                [$slope, Bounds::constant(0.0)]
            }

            #[inline(always)]
            fn curvature<L: Lanes>($cx: Bounds<L>, _: Bounds<L>, $cz: Bounds<L>) -> Bounds<L> {
                $curvature
            }
        }
    };
}

/// The values of a rising kernel on an interval.
macro_rules! rising {
    ($kernel:path, $x:expr) => {{
        let x = $x;
        Bounds {
            lo: $kernel(x.lo).lo,
            hi: $kernel(x.hi).hi,
        }
    }};
}
pub(super) use {rising, unary};

impl<L: Lanes> Bounds<L> {
    /// The same bounds on every lane.
    #[inline(always)]
    pub(super) fn between(lo: f64, hi: f64) -> Self {
        Self {
            lo: L::splat(lo),
            hi: L::splat(hi),
        }
    }

    /// Its members from `least` up.
    #[inline(always)]
    pub(super) fn at_least(self, least: f64) -> Self {
        Self {
            lo: self.lo.max(L::splat(least)),
            hi: self.hi,
        }
    }

    /// Itself where the mask is true, and the empty set elsewhere.
    #[inline(always)]
    pub(super) fn only(self, mask: L::Mask) -> Self {
        Self::select(mask, self, Self::empty())
    }

    /// The reciprocals of an interval that is taken to hold nothing below zero. Those of zero alone
    /// are a ray, so that a vertical tangent has a slope.
    #[inline(always)]
    pub(super) fn steep_reciprocal(self) -> Self {
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        Self {
            lo: one.div_down(self.hi.abs()).min(L::splat(f64::MAX)),
            hi: one.div_up(self.lo.max(zero)),
        }
    }

    /// Its product with a constant above zero.
    #[inline(always)]
    pub(super) fn times(self, factor: f64) -> Self {
        self.mul_positive(Self::constant(factor))
    }

    /// `1 - x²`, as `(1 - |x|)·(1 + |x|)` at each end, which does not cancel near 1.
    #[inline(always)]
    pub(super) fn one_less_square(self) -> Self {
        let (one, least, most) = (Self::constant(1.0), Self::point(self.mig()), self.mag());
        let most = Self::point(most.min(L::splat(f64::MAX)));
        let lo = ((one - most) * (one + most)).lo;
        Self {
            lo,
            hi: ((one - least) * (one + least)).hi,
        }
    }
}

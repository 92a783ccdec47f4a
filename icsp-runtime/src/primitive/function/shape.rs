//! What the functions' mathematics has in common: monotone pieces, domains and steep slopes.

use crate::interval::Bounds;
use crate::primitive::kernel::Phase;
use crate::rounding::{Lanes, Pair};

/// Implements `Elementary` for a function of one argument, from an expression for each method.
macro_rules! unary {
    (
        $(#[$doc:meta])* $name:ident:
        facts $facts:expr;
        image |$x:pat_param| $image:expr;
        preimage |$px:pat_param, $pz:pat_param| $preimage:expr;
        slope |$sx:pat_param, $sz:pat_param| $slope:expr;
        curvature |$cx:pat_param, $cz:pat_param| $curvature:expr;
    ) => {
        $(#[$doc])*
        pub(super) struct $name;

        impl Elementary for $name {
            const FACTS: Facts = $facts;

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

/// The results of two calls of a kernel, which a path may make as one.
macro_rules! twice {
    (@ $kernel:path, ($($first:expr),+), ($($second:expr),+), ($($shared:expr),*)) => {
        if const { !L::PAIRS_ENDS } {
            [$kernel($($first),+ $(, $shared)*), $kernel($($second),+ $(, $shared)*)]
        } else {
            use $crate::primitive::function::shape::{Halves, Joined};
            $kernel($($first.joined($second)),+ $(, $shared)*).halves()
        }
    };
    ($kernel:path, $([$first:expr, $second:expr]),+ $(; $($shared:expr),+)?) => {
        $crate::primitive::function::shape::twice!(@ $kernel, ($($first),+), ($($second),+), ($($($shared),+)?))
    };
}

/// The values of a rising kernel on an interval.
macro_rules! rising {
    ($kernel:path, $x:expr $(, $shared:expr)?) => {{
        let x = $x;
        let [least, most] = $crate::primitive::function::shape::twice!($kernel, [x.lo, x.hi] $(; $shared)?);
        Bounds { lo: least.lo, hi: most.hi }
    }};
}
pub(super) use rising;
pub(super) use twice;
pub(super) use unary;

/// An argument of a kernel.
pub(super) trait Joined {
    type Both;

    fn joined(self, second: Self) -> Self::Both;
}

impl<L: Lanes> Joined for L {
    type Both = Pair<L>;

    #[inline(always)]
    fn joined(self, second: L) -> Pair<L> {
        Pair(self, second)
    }
}

impl<L: Lanes> Joined for Bounds<L> {
    type Both = Bounds<Pair<L>>;

    #[inline(always)]
    fn joined(self, second: Self) -> Self::Both {
        Bounds::new(Pair(self.lo, second.lo), Pair(self.hi, second.hi))
    }
}

/// A result of a kernel on a pair.
pub(super) trait Halves {
    type Half;

    fn halves(self) -> [Self::Half; 2];
}

impl<L> Halves for Pair<L> {
    type Half = L;

    #[inline(always)]
    fn halves(self) -> [L; 2] {
        [self.0, self.1]
    }
}

impl<L> Halves for Bounds<Pair<L>> {
    type Half = Bounds<L>;

    #[inline(always)]
    fn halves(self) -> [Bounds<L>; 2] {
        [
            Bounds::new(self.lo.0, self.hi.0),
            Bounds::new(self.lo.1, self.hi.1),
        ]
    }
}

impl<L> Halves for Phase<Pair<L>> {
    type Half = Phase<L>;

    #[inline(always)]
    fn halves(self) -> [Phase<L>; 2] {
        let ([first, second], Pair(of_first, of_second)) = (self.value.halves(), self.quadrant);
        [
            Phase {
                value: first,
                quadrant: of_first,
            },
            Phase {
                value: second,
                quadrant: of_second,
            },
        ]
    }
}

impl<L: Lanes> Bounds<L> {
    /// The same bounds on every lane.
    #[inline(always)]
    pub(super) fn between(lo: f64, hi: f64) -> Self {
        Self::new(L::splat(lo), L::splat(hi))
    }

    /// Its members from `least` up.
    #[inline(always)]
    pub(super) fn at_least(self, least: f64) -> Self {
        Self::new(self.lo.max(L::splat(least)), self.hi)
    }

    /// Itself where the mask is true, and the empty set elsewhere.
    #[inline(always)]
    pub(crate) fn only(self, mask: L::Mask) -> Self {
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
        Self::new(lo, ((one - least) * (one + least)).hi)
    }
}

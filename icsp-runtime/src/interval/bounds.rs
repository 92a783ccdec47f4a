//! Interval arithmetic on lanes, without branches.
//!
//! Firmware calls the larger operations, which keeps it small. Elsewhere all are inlined.

use core::ops::{Add, Div, Mul, Neg, Sub};

use super::Interval;
use crate::interval::Raw;
use crate::rounding::Lanes;

/// One interval for each lane.
///
/// An operand must not be empty: `lo <= hi`, `lo < inf` and `hi > -inf`. A result is like that too,
/// or else it is empty, with `lo > hi`. A lane with an empty or NaN operand gets a meaningless
/// result and disturbs no other lane, so callers track such lanes in a mask, and test once.
#[derive(Clone, Copy, Debug)]
pub struct Bounds<L> {
    /// The lower bounds.
    pub lo: L,
    /// The upper bounds.
    pub hi: L,
}

impl<L> Bounds<L> {
    /// The intervals with these bounds.
    #[inline(always)]
    pub fn new(lo: L, hi: L) -> Self {
        Self { lo, hi }
    }
}

impl<L: Lanes> Bounds<L> {
    /// The same interval on every lane.
    #[inline(always)]
    pub fn splat(value: Interval) -> Self {
        Self::new(L::splat(value.lo), L::splat(value.hi))
    }

    /// One finite number on each lane.
    #[inline(always)]
    pub fn point(value: L) -> Self {
        Self::new(value, value)
    }

    /// The same finite number on every lane.
    #[inline(always)]
    pub fn constant(value: f64) -> Self {
        Self::point(L::splat(value))
    }

    /// The whole line.
    #[inline(always)]
    pub fn entire() -> Self {
        Self::splat(Interval::ENTIRE)
    }

    /// The empty set, in the form that [`Self::hull`] ignores.
    #[inline(always)]
    pub fn empty() -> Self {
        Self::splat(Interval::EMPTY)
    }

    /// The first lane.
    #[inline(always)]
    pub fn first(self) -> Interval {
        Interval::or_empty(self.lo.first(), self.hi.first())
    }

    /// `yes` where the mask is true, and `no` elsewhere.
    #[inline(always)]
    pub fn select(mask: L::Mask, yes: Self, no: Self) -> Self {
        Self {
            lo: L::select(mask, yes.lo, no.lo),
            hi: L::select(mask, yes.hi, no.hi),
        }
    }

    /// Where it holds a number.
    #[inline(always)]
    pub fn is_inhabited(self) -> L::Mask {
        self.lo.le(self.hi)
    }

    /// Where it holds zero.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn holds_zero(self) -> L::Mask {
        let zero = L::splat(0.0);
        self.lo.le(zero) & self.hi.ge(zero)
    }

    /// Where it lies inside `other`.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn is_within(self, other: Self) -> L::Mask {
        other.lo.le(self.lo) & self.hi.le(other.hi)
    }

    /// Where both bounds are finite.
    #[inline(always)]
    pub fn is_bounded(self) -> L::Mask {
        self.mag().lt(L::splat(f64::INFINITY))
    }

    /// The intersection. A bound of `other` that is equal, or NaN, leaves that of `self`.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn meet(self, other: Self) -> Self {
        Self::new(other.lo.max(self.lo), other.hi.min(self.hi))
    }

    /// The smallest interval around both. An empty operand must be [`Self::empty`].
    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        Self::new(other.lo.min(self.lo), other.hi.max(self.hi))
    }

    /// The largest magnitude.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn mag(self) -> L {
        (-self.lo).max(self.hi)
    }

    /// The smallest magnitude.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn mig(self) -> L {
        self.lo.max(-self.hi).max(L::splat(0.0))
    }

    /// A finite point inside, near the middle if both bounds are finite.
    #[inline(always)]
    pub fn mid(self) -> L {
        let (half, most) = (L::splat(0.5), L::splat(f64::MAX));
        let middle = self.lo.max(-most) * half + self.hi.min(most) * half;
        middle.max(self.lo).min(self.hi)
    }

    /// The magnitudes.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::new(self.mig(), self.mag().abs())
    }

    /// The hull of its whole members.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn whole(self) -> Self {
        Self::new(self.lo.ceil(), self.hi.floor())
    }

    /// The squares.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn sqr(self) -> Self {
        L::unit(
            #[inline(always)]
            move || {
                let (least, most) = (self.mig(), self.mag());
                Self::new(least.mul_down(least), most.mul_up(most))
            },
        )
    }

    /// The square roots of its part that is not negative.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn sqrt(self) -> Self {
        L::unit(
            #[inline(always)]
            move || {
                let zero = L::splat(0.0);
                let roots = Self::new(self.lo.max(zero).sqrt_down(), self.hi.max(zero).sqrt_up());
                Self::select(self.hi.ge(zero), roots, Self::empty())
            },
        )
    }

    /// The product with a factor that is bounded and above zero.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn mul_positive(self, factor: Self) -> Self {
        L::unit(
            #[inline(always)]
            move || {
                let zero = L::splat(0.0);
                Self {
                    lo: self
                        .lo
                        .mul_down(L::select(self.lo.lt(zero), factor.hi, factor.lo)),
                    hi: self
                        .hi
                        .mul_up(L::select(self.hi.lt(zero), factor.lo, factor.hi)),
                }
            },
        )
    }

    /// The quotient by a divisor that is above zero.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn div_positive(self, divisor: Self) -> Self {
        L::unit(
            #[inline(always)]
            move || {
                let zero = L::splat(0.0);
                Self {
                    lo: self
                        .lo
                        .div_down(L::select(self.lo.lt(zero), divisor.lo, divisor.hi)),
                    hi: self
                        .hi
                        .div_up(L::select(self.hi.gt(zero), divisor.lo, divisor.hi)),
                }
            },
        )
    }

    /// The hull of its members whose magnitude lies in `magnitude`, which holds nothing negative.
    #[inline(always)]
    pub fn with_magnitude(self, magnitude: Self) -> Self {
        // Each end moves to the nearer branch, and over the gap if it misses that one.
        let (inner, outer) = (magnitude.lo, magnitude.hi);
        self.meet(Self {
            lo: L::select(self.lo.gt(-inner), inner, -outer),
            hi: L::select(self.hi.lt(inner), -inner, outer),
        })
    }

    /// The hull of its members `x` for which `x * y` is in `product` for some `y` in `factor`.
    ///
    /// A factor around zero makes the quotient two rays. Each is met with `self` before the hull.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn mul_inverse(self, factor: Self, product: Self) -> Self {
        L::unit(
            #[inline(always)]
            move || {
                // Negating both makes the factor's upper bound its larger one.
                let zero = L::splat(0.0);
                let (near, far) = (factor.lo.max(-factor.hi), factor.mag());
                let z = Self::select(factor.hi.lt(-factor.lo), -product, product);
                let (above, below) = (z.lo.gt(zero), z.hi.lt(zero));
                let apart = product.lo.max(-product.hi).gt(zero);
                // The rays are `x <= hi` and `x >= lo`, and both come from the product's end nearer zero.
                let rays = apart & near.lt(zero);
                // If both hold zero, a quotient by `+0` is infinite or NaN, and narrows nothing.
                let near = L::select(rays, near, near.max(zero));
                let lo = L::select(rays & below, z.hi, z.lo).div_down(L::select(above, far, near));
                let hi = L::select(rays & above, z.lo, z.hi).div_up(L::select(below, far, near));
                // Neither ray holds zero, even if its bound is zero.
                let on_first = rays & self.lo.le(hi) & self.lo.lt(zero);
                let on_second = rays & self.hi.ge(lo) & self.hi.gt(zero);
                let narrowed = Self {
                    lo: L::select(on_first, self.lo, lo.max(self.lo)),
                    hi: L::select(on_second, self.hi, hi.min(self.hi)),
                };
                Self::select(apart & far.eq(zero), Self::empty(), narrowed)
            },
        )
    }

    /// Negates both where `self` has no member above zero. A lower bound of zero becomes `+0`, so
    /// that dividing by it gives the infinity of the right sign.
    #[inline(always)]
    fn made_positive(self, other: Self) -> (Self, Self) {
        let zero = L::splat(0.0);
        let flip = self.hi.le(zero);
        let flipped = Self::select(flip, -self, self);
        (
            Self::new(flipped.lo + zero, flipped.hi),
            Self::select(flip, -other, other),
        )
    }
}

impl<L: Lanes> Neg for Bounds<L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo)
    }
}

impl<L: Lanes> Add for Bounds<L> {
    type Output = Self;

    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    fn add(self, other: Self) -> Self {
        Self::new(self.lo.add_down(other.lo), self.hi.add_up(other.hi))
    }
}

impl<L: Lanes> Sub for Bounds<L> {
    type Output = Self;

    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    fn sub(self, other: Self) -> Self {
        Self::new(self.lo.sub_down(other.hi), self.hi.sub_up(other.lo))
    }
}

impl<L: Lanes> Mul for Bounds<L> {
    type Output = Self;

    /// The extremes are at an end of `self`, and that end's sign picks the end of `other`. An
    /// infinite bound is no member, so its product with zero is zero. At the lower end that NaN is
    /// just ignored, since the upper end then gives a product at least as extreme.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    fn mul(self, other: Self) -> Self {
        L::unit(
            #[inline(always)]
            move || {
                let zero = L::splat(0.0);
                let (a, b, c, d) = (self.lo, self.hi, other.lo, other.hi);
                let (a_negative, b_negative) = (a.lt(zero), b.lt(zero));
                let a_least = a.mul_down(L::select(a_negative, d, c));
                let b_least = b.mul_down(L::select(b_negative, d, c)).nan_to_zero();
                let a_most = a.mul_up(L::select(a_negative, c, d));
                let b_most = b.mul_up(L::select(b_negative, c, d)).nan_to_zero();
                Self::new(a_least.min(b_least), a_most.max(b_most))
            },
        )
    }
}

impl<L: Lanes> Div for Bounds<L> {
    type Output = Self;

    /// The hull of the quotients by the divisor's members other than zero.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    fn div(self, divisor: Self) -> Self {
        L::unit(
            #[inline(always)]
            move || {
                let zero = L::splat(0.0);
                let (y, x) = divisor.made_positive(self);
                // A bound of zero is divided by `y.hi`, which is above zero, so no NaN arises.
                let quotient = x.div_positive(y);
                let around = y.lo.lt(zero) & (x.lo.lt(zero) | x.hi.gt(zero));
                let quotient = Self::select(around, Self::entire(), quotient);
                Self::select(y.hi.le(zero), Self::empty(), quotient)
            },
        )
    }
}

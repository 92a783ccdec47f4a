//! The functions of the language as methods of [`Interval`].

use super::Function;
use crate::interval::Interval;
use crate::interval::Raw;

impl Function {
    /// The values on a box, where it is defined. A function of one argument ignores `y`.
    #[inline]
    pub fn values(&self, x: Interval, y: Interval) -> Interval {
        if x.is_empty() || (self.arity == 2 && y.is_empty()) {
            return Interval::EMPTY;
        }
        Interval::enclosing(|| {
            (self.portable.image)(&x.bounds(), &y.bounds())
                .value
                .first()
        })
    }

    /// Whether it is proved to be defined on the whole of a box that is not empty.
    pub fn is_defined(&self, x: Interval, y: Interval) -> bool {
        let image = (self.portable.image)(&x.bounds(), &y.bounds());
        crate::rounding::Mask::any(image.defined)
    }
}

macro_rules! methods {
    ($($(#[$doc:meta])* $method:ident($($other:ident)?) = $row:ident;)*) => {$(
        $(#[$doc])*
        #[inline]
        #[must_use]
        pub fn $method(self $(, $other: Self)?) -> Self {
            let [.., last] = [self $(, $other)?];
            super::$row.values(self, last)
        }
    )*};
}

/// Each function encloses its values at the members where it is defined, and ignores the others.
impl Interval {
    methods! {
        /// The square roots of the members that are not negative.
        sqrt() = SQRT;
        /// The magnitudes.
        abs() = ABS;
        /// The signs: -1, 0 or 1.
        sign() = SIGN;
        /// The lesser of a member of each.
        min(other) = MIN;
        /// The greater of a member of each.
        max(other) = MAX;
        /// The exponentials.
        exp() = EXP;
        /// The natural logarithms of the members above zero.
        ln() = LN;
        /// The logarithms to base 2 of the members above zero.
        log2() = LOG2;
        /// The logarithms to base 10 of the members above zero.
        log10() = LOG10;
        /// The sines, of angles in radians.
        sin() = SIN;
        /// The cosines, of angles in radians.
        cos() = COS;
        /// The tangents, of angles in radians. Across a pole they are the whole line.
        tan() = TAN;
        /// The arcsines of the members in `[-1, 1]`.
        asin() = ASIN;
        /// The arccosines of the members in `[-1, 1]`.
        acos() = ACOS;
        /// The arctangents.
        atan() = ATAN;
        /// The angles, in `(-π, π]`, of the points `(x, self)` other than the origin.
        atan2(x) = ATAN2;
        /// The hyperbolic sines.
        sinh() = SINH;
        /// The hyperbolic cosines.
        cosh() = COSH;
        /// The hyperbolic tangents.
        tanh() = TANH;
        /// The inverse hyperbolic sines.
        asinh() = ASINH;
        /// The inverse hyperbolic cosines of the members from 1 up.
        acosh() = ACOSH;
        /// The inverse hyperbolic tangents of the members between -1 and 1.
        atanh() = ATANH;
        /// The members rounded down to whole numbers.
        floor() = FLOOR;
        /// The members rounded up to whole numbers.
        ceil() = CEIL;
        /// The powers of the members above zero, and of zero to an exponent above zero.
        pow(exponent) = POW;
    }

    /// The whole powers, of members of either sign. Any number to the power 0 is 1.
    #[inline]
    #[must_use]
    pub fn powi(self, exponent: i32) -> Self {
        super::POWI.values(self, exponent.into())
    }
}

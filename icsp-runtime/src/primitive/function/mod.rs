//! The elementary functions of the language, one row for each.

mod arc;
mod circular;
mod cube_root;
mod exponential;
mod facts;
mod gaussian;
mod hyperbolic;
mod piecewise;
mod power;
mod remainder;
mod row;
mod shape;

pub use facts::{Domain, Equation, Facts, Form};
pub use row::{Elementary, Function, Image, Operators};

use crate::interval::Interval;

/// Gives each function its row, and its method of [`Interval`].
macro_rules! rows {
    ($($(#[$doc:meta])* $row:ident $name:ident($($other:ident: $type:ty)?) = $mathematics:ty;)*) => {
        /// The rows, each as a `static`.
        pub mod rows {
            use super::*;
            $(
                $(#[$doc])*
                pub static $row: Function =
                    Function::of::<$mathematics>(stringify!($name), ["" $(, stringify!($other))?].len());
            )*
        }
        pub use rows::*;

        /// Every row. A program that names this links them all.
        pub static ALL: &[&Function] = &[$(&$row),*];

        /// Each function encloses its values at the members where it is defined, and ignores the others.
        impl Interval {$(
            $(#[$doc])*
            #[inline]
            #[must_use]
            pub fn $name(self $(, $other: $type)?) -> Self {
                let [.., last] = [self $(, $other.into())?];
                $row.values(self, last)
            }
        )*}
    };
}

rows! {
    /// The square roots of the members that are not negative.
    SQRT sqrt() = power::Sqrt;
    /// The magnitudes.
    ABS abs() = piecewise::Abs;
    /// The signs: -1, 0 or 1.
    SIGN sign() = piecewise::Sign;
    /// The lesser of a member of each.
    MIN min(other: Self) = piecewise::Min;
    /// The greater of a member of each.
    MAX max(other: Self) = piecewise::Max;
    /// The exponentials.
    EXP exp() = exponential::Exp;
    /// The natural logarithms of the members above zero.
    LN ln() = exponential::Ln;
    /// The logarithms to base 2 of the members above zero.
    LOG2 log2() = exponential::Log2;
    /// The logarithms to base 10 of the members above zero.
    LOG10 log10() = exponential::Log10;
    /// The sines, of angles in radians.
    SIN sin() = circular::Sin;
    /// The cosines, of angles in radians.
    COS cos() = circular::Cos;
    /// The tangents, of angles in radians. Across a pole they are the whole line.
    TAN tan() = circular::Tan;
    /// The arcsines of the members in `[-1, 1]`.
    ASIN asin() = arc::Asin;
    /// The arccosines of the members in `[-1, 1]`.
    ACOS acos() = arc::Acos;
    /// The arctangents.
    ATAN atan() = arc::Atan;
    /// The angles, in `(-π, π]`, of the points `(x, self)` other than the origin.
    ATAN2 atan2(x: Self) = arc::Atan2;
    /// The hyperbolic sines.
    SINH sinh() = hyperbolic::Sinh;
    /// The hyperbolic cosines.
    COSH cosh() = hyperbolic::Cosh;
    /// The hyperbolic tangents.
    TANH tanh() = hyperbolic::Tanh;
    /// The inverse hyperbolic sines.
    ASINH asinh() = hyperbolic::Asinh;
    /// The inverse hyperbolic cosines of the members from 1 up.
    ACOSH acosh() = hyperbolic::Acosh;
    /// The inverse hyperbolic tangents of the members between -1 and 1.
    ATANH atanh() = hyperbolic::Atanh;
    /// The members rounded down to whole numbers.
    FLOOR floor() = piecewise::Floor;
    /// The members rounded up to whole numbers.
    CEIL ceil() = piecewise::Ceil;
    /// The whole powers, of members of either sign. Any number to the power 0 is 1.
    POWI powi(exponent: i32) = power::Powi;
    /// The powers of the members above zero, and of zero to an exponent above zero.
    POW pow(exponent: Self) = power::Pow;
    /// The real cube roots.
    CBRT cbrt() = cube_root::Cbrt;
    /// The values of the error function.
    ERF erf() = gaussian::Erf;
    /// The least remainders that are not negative, of a division by the members other than zero.
    REM_EUCLID rem_euclid(divisor: Self) = remainder::RemEuclid;
}

//! The elementary functions of the language, one row for each.

mod arc;
mod circular;
mod exponential;
mod hyperbolic;
mod methods;
mod piecewise;
mod power;
mod row;
mod shape;

pub use row::{Elementary, Function, Image, Operators};

macro_rules! rows {
    ($($ident:ident $name:literal $arity:literal $mathematics:ty;)*) => {
        /// The rows, each as a `static`.
        pub mod rows {
            use super::*;
            $(
                #[doc = concat!("The row of `", $name, "`.")]
                pub static $ident: Function =
                    Function::of::<$mathematics>($name, stringify!($ident), $arity);
            )*
        }
        pub use rows::*;

        /// Every row. A program that names this links them all.
        pub static ALL: &[&Function] = &[$(&$ident),*];
    };
}

rows! {
    SQRT "sqrt" 1 power::Sqrt;
    ABS "abs" 1 piecewise::Abs;
    SIGN "sign" 1 piecewise::Sign;
    MIN "min" 2 piecewise::Min;
    MAX "max" 2 piecewise::Max;
    EXP "exp" 1 exponential::Exp;
    LN "ln" 1 exponential::Ln;
    LOG2 "log2" 1 exponential::Log2;
    LOG10 "log10" 1 exponential::Log10;
    SIN "sin" 1 circular::Sin;
    COS "cos" 1 circular::Cos;
    TAN "tan" 1 circular::Tan;
    ASIN "asin" 1 arc::Asin;
    ACOS "acos" 1 arc::Acos;
    ATAN "atan" 1 arc::Atan;
    ATAN2 "atan2" 2 arc::Atan2;
    SINH "sinh" 1 hyperbolic::Sinh;
    COSH "cosh" 1 hyperbolic::Cosh;
    TANH "tanh" 1 hyperbolic::Tanh;
    ASINH "asinh" 1 hyperbolic::Asinh;
    ACOSH "acosh" 1 hyperbolic::Acosh;
    ATANH "atanh" 1 hyperbolic::Atanh;
    FLOOR "floor" 1 piecewise::Floor;
    CEIL "ceil" 1 piecewise::Ceil;
    POWI "powi" 2 power::Powi;
    POW "pow" 2 power::Pow;
}

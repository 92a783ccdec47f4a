//! The elementary functions of the language, one row for each.

mod methods;
mod row;
mod unknown;

pub use row::{Elementary, Function, Image, Operators};

macro_rules! rows {
    ($($ident:ident $name:literal $arity:literal $mathematics:ty;)*) => {
        $(
            #[doc = concat!("The row of `", $name, "`.")]
            pub static $ident: Function =
                Function::of::<$mathematics>($name, stringify!($ident), $arity);
        )*

        /// Every row. A program that names this links them all.
        pub static ALL: &[&Function] = &[$(&$ident),*];
    };
}

rows! {
    SQRT "sqrt" 1 unknown::Unknown;
    ABS "abs" 1 unknown::Unknown;
    SIGN "sign" 1 unknown::Unknown;
    MIN "min" 2 unknown::Unknown;
    MAX "max" 2 unknown::Unknown;
    EXP "exp" 1 unknown::Unknown;
    LN "ln" 1 unknown::Unknown;
    LOG2 "log2" 1 unknown::Unknown;
    LOG10 "log10" 1 unknown::Unknown;
    SIN "sin" 1 unknown::Unknown;
    COS "cos" 1 unknown::Unknown;
    TAN "tan" 1 unknown::Unknown;
    ASIN "asin" 1 unknown::Unknown;
    ACOS "acos" 1 unknown::Unknown;
    ATAN "atan" 1 unknown::Unknown;
    ATAN2 "atan2" 2 unknown::Unknown;
    SINH "sinh" 1 unknown::Unknown;
    COSH "cosh" 1 unknown::Unknown;
    TANH "tanh" 1 unknown::Unknown;
    ASINH "asinh" 1 unknown::Unknown;
    ACOSH "acosh" 1 unknown::Unknown;
    ATANH "atanh" 1 unknown::Unknown;
    FLOOR "floor" 1 unknown::Unknown;
    CEIL "ceil" 1 unknown::Unknown;
    POWI "powi" 2 unknown::Unknown;
    POW "pow" 2 unknown::Unknown;
}

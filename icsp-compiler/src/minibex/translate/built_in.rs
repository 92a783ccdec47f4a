//! The names that Minibex itself defines.

use super::Step;
use crate::diagnostic::{Diagnostic, Span};

/// The functions of one argument that have the same name and meaning in both languages.
const SHARED: [&str; 19] = [
    "abs", "sign", "sqrt", "exp", "ln", "sin", "cos", "tan", "asin", "acos", "atan", "sinh",
    "cosh", "tanh", "asinh", "acosh", "atanh", "floor", "ceil",
];

/// The others, with the number of their arguments. `min` and `max` also take more.
pub const OTHERS: [(&str, usize); 11] = [
    ("min", 2),
    ("max", 2),
    ("atan2", 2),
    ("pow", 2),
    ("sqr", 1),
    ("chi", 3),
    ("inf", 1),
    ("sup", 1),
    ("mid", 1),
    ("trace", 1),
    ("cross", 2),
];

/// What Minibex has and icsp cannot express, with what to do about it.
const REFUSED: [(&str, &str); 4] = [
    ("diff", "write the derivative out"),
    ("sinc", "where `x` cannot be 0, write `sin(x)/x`"),
    ("atanhc", "where `x` cannot be 0, write `atanh(x)/x`"),
    ("atanhccc", "where `x` cannot be 0, write it with `atanh`"),
];

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    SHARED.into_iter().chain(OTHERS.map(|(name, _)| name))
}

pub fn is_built_in(text: &str) -> bool {
    names().any(|name| name == text)
}

/// What to write for a name that other languages have.
pub fn instead_of(text: &str) -> Option<&'static str> {
    Some(match text {
        "log" => "write `ln(x)`, or `ln(x)/ln(10)` for base 10",
        "log10" | "log2" => "write `ln(x)/ln(10)` or `ln(x)/ln(2)`",
        "Inf" | "infinity" | "Infinity" => "infinity is written `oo`",
        "integer" => "`integer(x)` is a whole constraint, and cannot be part of a term",
        _ => return None,
    })
}

pub fn refuse(text: &str, span: Span) -> Step<()> {
    match REFUSED.iter().find(|(name, _)| *name == text) {
        Some((name, help)) => {
            let message = format!("icsp cannot express Minibex's `{name}`");
            Err(Diagnostic::error(span, message).help(*help).into())
        }
        None => Ok(()),
    }
}

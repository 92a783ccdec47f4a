//! Enclosures of the elementary functions at one point on each lane.
//!
//! A kernel uses only `+ − × ÷ √` and operations on bits, never a fused multiply-add, so every path
//! gives the same bits. The comments derive each bound in units of `u` = 2⁻⁵³, the relative error
//! of one rounding. Each constant has room for the terms in `u²`, and for its own rounding.
//!
//! An infinite argument gives the function's limit. An infinite limit is a ray from the largest
//! finite number. An argument outside the domain gives anything.

/// Defines a kernel, as one function for each path that all its callers share.
macro_rules! kernel {
    ($(#[$doc:meta])* $visibility:vis fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block) => {
        $(#[$doc])*
        #[inline(always)]
        $visibility fn $name<L: Lanes>($($argument: $type),*) -> $result {
            L::outline(#[inline(always)] move || $body)
        }
    };
}
pub(super) use kernel;

mod arc;
mod circular;
mod estimate;
mod exponential;
mod gaussian;
mod hyperbolic;
mod logarithm;
mod power;
pub mod series;
#[cfg(feature = "inari")]
mod tightest;
mod whole_power;

pub(super) use circular::{Phase, remainder};
pub(super) use gaussian::{density, erf, inverse_erf};
pub(super) use power::odd_root;
#[cfg(feature = "inari")]
pub(super) use tightest::*;
#[cfg(not(feature = "inari"))]
pub(super) use {
    arc::{acos, asin, atan, atan2},
    circular::{cos, sin, tan},
    exponential::exp,
    hyperbolic::{acosh, asinh, atanh, cosh, sinh, tanh},
    logarithm::{ln, log2, log10},
    power::{pow, signed_power},
};

//! The kernels again, with the tightest enclosures from `inari` on its path.

use inari::{Interval, interval};

use super::{Phase, arc, circular, exponential, hyperbolic, logarithm, power};
use crate::interval::Bounds;
use crate::rounding::Lanes;

/// The first lane as an interval, which is empty if it is not finite.
fn point<L: Lanes>(x: L) -> Interval {
    interval!(x.first(), x.first()).unwrap_or(Interval::EMPTY)
}

/// What `inari` gives, on its path. It gives nothing for a limit, which our own kernel supplies.
#[inline(always)]
fn tightest<L: Lanes>(enclosure: impl FnOnce() -> Interval) -> Option<Bounds<L>> {
    let value = L::IS_INARI
        .then(enclosure)
        .filter(|value| !value.is_empty())?;
    Some(Bounds::splat(value.into()))
}

macro_rules! kernels {
    ($($module:ident::$name:ident(x $(, $y:ident)?);)*) => {$(
        #[inline(always)]
        pub fn $name<L: Lanes>(x: L $(, $y: L)?) -> Bounds<L> {
            match tightest(|| point(x).$name($(point($y))?)) {
                Some(value) => value,
                None => $module::$name(x $(, $y)?),
            }
        }
    )*};
}

kernels! {
    arc::asin(x);
    arc::acos(x);
    arc::atan(x);
    arc::atan2(x, y);
    exponential::exp(x);
    hyperbolic::sinh(x);
    hyperbolic::cosh(x);
    hyperbolic::tanh(x);
    hyperbolic::asinh(x);
    hyperbolic::acosh(x);
    hyperbolic::atanh(x);
    logarithm::ln(x);
    logarithm::log2(x);
    logarithm::log10(x);
    power::pow(x, y);
}

macro_rules! phases {
    ($($name:ident),*) => {$(
        #[inline(always)]
        pub fn $name<L: Lanes>(x: L) -> Phase<L> {
            let own = circular::$name(x);
            Phase { value: tightest(|| point(x).$name()).unwrap_or(own.value), ..own }
        }
    )*};
}

phases!(sin, cos, tan);

#[inline(always)]
pub fn signed_power<L: Lanes>(x: Bounds<L>, n: u32) -> Bounds<L> {
    let own = power::signed_power(x, n);
    if !L::IS_INARI {
        return own;
    }
    let at = |end: L| {
        let power = point(end.abs()).pow(point(L::splat(f64::from(n))));
        tightest(|| if end.first() < 0.0 { -power } else { power }).unwrap_or(own)
    };
    Bounds::new(at(x.lo).lo, at(x.hi).hi)
}

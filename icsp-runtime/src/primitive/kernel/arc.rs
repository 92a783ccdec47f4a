//! The inverses of the circular functions.

use core::f64::consts::FRAC_PI_4;

use super::estimate::{Estimate, U, exact_sum, two_to, underflow, with_sign_of};
use super::series;
use crate::interval::Bounds;
use crate::rounding::Lanes;

/// `n·π/4 + angle`, for a whole `n` up to 4 in magnitude. Unless `n` is 0, `n·π/4` is the larger.
///
/// The float nearest π/4 ends in three zeros, so its product is exact. The last sum rounds off `u`
/// of the tail, and all else is under 2⁻¹⁰² for each eighth of a turn.
#[inline(always)]
fn plus_eighths<L: Lanes>(n: L, angle: Estimate<L>) -> Bounds<L> {
    const FRAC_PI_4_LOW: f64 = 3.061616997868383e-17;
    let (head, lost) = exact_sum(n * L::splat(FRAC_PI_4), angle.head);
    Estimate {
        head,
        tail: lost + n * L::splat(FRAC_PI_4_LOW) + angle.tail,
        error: angle.error
            + (angle.tail.abs() * L::splat(1.25 * U) + n.abs() * L::splat(two_to(-102))),
    }
    .bounds()
}

kernel! {
    /// `asin(x)` or `acos(x)` for `|x| <= 1`.
    ///
    /// Past 1/2, `acos|x| = 2·asin(s)`, where `s² = (1 - |x|) / 2` exactly. The root's rounding
    /// moves the head and the tail by `u` each, and the tail is under a twentieth of the head.
    fn asin_or_acos(x: L, cosine: bool) -> Bounds<L> {
        let (zero, half, one, two) = (L::splat(0.0), L::splat(0.5), L::splat(1.0), L::splat(2.0));
        let (small, negative) = (x.abs().le(half), x.lt(zero));
        let z = L::select(small, x * x, half - x.abs() * half);
        let s = z.sqrt();
        let mut arc = Estimate::odd(&series::ASIN, L::select(small, x, L::select(negative, -s, s)), z);
        arc.error = arc.error + L::select(small, zero, s * L::splat(1.0625 * U));
        // `asin(x)` is `arc`, or `±π/2 - 2·arc`. `acos(x)` is `π/2` less that.
        let mut eighths = L::select(small, zero, L::select(negative, -two, two));
        let mut factor = L::select(small, one, -two);
        if cosine {
            (eighths, factor) = (two - eighths, -factor);
        }
        plus_eighths(eighths, arc.scaled(factor))
    }
}

/// `asin(x)` for `|x| <= 1`.
#[inline(always)]
pub fn asin<L: Lanes>(x: L) -> Bounds<L> {
    asin_or_acos(x, false)
}

/// `acos(x)` for `|x| <= 1`.
#[inline(always)]
pub fn acos<L: Lanes>(x: L) -> Bounds<L> {
    asin_or_acos(x, true)
}

kernel! {
    /// The angle of `(x, y)` for `y` from 0 up, where they are not both zero or both infinite.
    ///
    /// It is a multiple of π/4 plus `atan(t)`, with `|t| <= 1/2`. Near a diagonal `t` is
    /// `(y - |x|) / (y + |x|)`, whose difference is exact, so it is off by `2u`. Elsewhere it is one
    /// quotient. The slope of `atan` is at most 1.
    pub fn atan2(y: L, x: L) -> Bounds<L> {
        let (zero, one, two) = (L::splat(0.0), L::splat(1.0), L::splat(2.0));
        let run = x.abs();
        let (flat, steep) = ((y + y).le(run), (run + run).le(y));
        // Halving is exact above 1, and keeps the sum finite.
        let scale = L::select(run.gt(one), L::splat(0.5), one);
        let above = L::select(flat, y, L::select(steep, -run, y * scale - run * scale));
        let below = L::select(flat, run, L::select(steep, y, y * scale + run * scale));
        let roundings = L::select(flat | steep, L::select(below.eq(one), zero, one), two);
        let eighths = L::select(flat, zero, L::select(steep, two, one));
        let left = x.lt(zero);
        let t = L::select(left, -above, above) / below;
        let mut arc = Estimate::odd(&series::ATAN, t, t * t);
        arc.error = arc.error + (t.abs() * roundings * L::splat(1.0625 * U)).max(underflow(y));
        let angle = plus_eighths(L::select(left, L::splat(4.0) - eighths, eighths), arc);
        Bounds { lo: angle.lo.max(zero), hi: angle.hi }
    }
}

/// `atan(x)`
#[inline(always)]
pub fn atan<L: Lanes>(x: L) -> Bounds<L> {
    with_sign_of(x, atan2(x.abs(), L::splat(1.0)))
}

//! Sine, cosine and tangent, of arguments of any size.

use core::f64::consts::FRAC_2_PI;

use super::estimate::{Estimate, U, exact_sum, two_to, underflow};
use super::series::{self, polynomial};
use crate::interval::Bounds;
use crate::rounding::{Lanes, Mask, UNITS};

/// A circular function at a point.
#[derive(Clone, Copy)]
pub struct Phase<L> {
    /// Its value.
    pub value: Bounds<L>,
    /// `⌊2x/π⌋`, up to a multiple of 8. It may be one off where `x` is within 2⁻¹²⁰ of the edge of a
    /// quadrant, and then the value holds the one at the edge.
    pub quadrant: L,
}

/// An angle as `k·π/2 + r + low`, up to a multiple of `4π`, within `2u·|low| + error`.
///
/// `|r|` is at most 0.7854, and `|low|` at most `2u·|r| + 2⁻⁸²`.
#[derive(Clone, Copy)]
struct Reduced<L> {
    k: L,
    r: L,
    low: L,
    error: L,
}

/// What is left of a whole number below 2⁵⁰ after division by a small power of two, from 0 up.
#[inline(always)]
pub fn remainder<L: Lanes>(n: L, divisor: u64) -> L {
    // The offset keeps a negative `n` from borrowing from the bits of `UNITS`.
    (n + L::splat(UNITS + two_to(50))).and_bits(UNITS.to_bits() | (divisor - 1)) - L::splat(UNITS)
}

/// Takes whole quarter turns from an angle.
///
/// π/2 is three parts of 33 bits and one of 53, within 2⁻¹⁵⁹. While `|k|` is under 2²⁰ the first
/// three products are exact, and so is the first difference. Each later term's last place divides
/// the sum before it, so [`exact_sum`] holds. Only `low` is rounded.
#[inline(always)]
fn reduce<L: Lanes>(x: L) -> Reduced<L> {
    const PARTS: [f64; 4] = [
        1.5707963267341256,
        6.077100506303966e-11,
        2.0222662487111665e-21,
        8.4784276603689e-32,
    ];
    let mut k = (x * L::splat(FRAC_2_PI)).round();
    let mut error = k.abs().min(L::splat(two_to(-120)));
    let mut first = x - k * L::splat(PARTS[0]);
    let mut second = k * L::splat(-PARTS[1]);
    let mut third = k * L::splat(-PARTS[2]);
    let mut fourth = k * L::splat(-PARTS[3]);
    let huge = x.abs().ge(L::splat(two_to(20))) & x.abs().le(L::splat(f64::MAX));
    if huge.any() {
        let parts = x.map_lanes(huge, reduce_huge);
        k = L::select(huge, parts[0], k);
        first = L::select(huge, parts[1], first);
        second = L::select(huge, parts[2], second);
        third = L::select(huge, parts[3], third);
        fourth = L::select(huge, L::splat(0.0), fourth);
    }
    error = error.max(underflow(x));
    let (r, lost) = exact_sum(first, second);
    let (r, lost_next) = exact_sum(r, third);
    Reduced {
        k,
        r,
        low: lost + lost_next + fourth,
        error,
    }
}

/// The quarter turns in a finite angle of at least 2²⁰, and three parts of the rest, within 2⁻¹²³.
///
/// This is Payne and Hanek's reduction. The angle is `m·2ᵉ` for a whole `m`, so the bits of 2/π
/// above the place `2²⁻ᵉ` add only multiples of 8, and those past the next 192 less than 2⁻¹³⁶.
#[inline(never)]
fn reduce_huge(x: f64) -> [f64; 4] {
    /// 2/π, from the place 2⁶³ down.
    static TWO_OVER_PI: [u64; 20] = [
        0,
        0xa2f9836e4e441529,
        0xfc2757d1f534ddc0,
        0xdb6295993c439041,
        0xfe5163abdebbc561,
        0xb7246e3a424dd2e0,
        0x06492eea09d1921c,
        0xfe1deb1cb129a73e,
        0xe88235f52ebb4484,
        0xe99c7026b45f7e41,
        0x3991d639835339f4,
        0x9c845f8bbdf9283b,
        0x1ff897ffde05980f,
        0xef2f118b5a0a6d1f,
        0x6d367ecf27cb09b7,
        0x4f463f669e5fea2d,
        0x7527bac7ebe5f17b,
        0x3d0739f78a5292ea,
        0x6bfb5fb11f8d5d08,
        0x56033046fc7b6bab,
    ];
    /// π/2 in units of 2⁻¹²⁷, in two halves.
    const HALF_PI: [u128; 2] = [0xc90fdaa22168c234, 0xc4c6628b80dc1cd1];

    let bits = x.abs().to_bits();
    let m = u128::from(bits & ((1 << 52) - 1) | (1 << 52));
    let start = ((bits >> 52) as usize).saturating_sub(1075 - 61);
    let word = |index: usize| TWO_OVER_PI.get(start / 64 + index).copied().unwrap_or(0);
    let window = |index: usize| {
        let shift = start % 64;
        u128::from(word(index) << shift | word(index + 1) >> 1 >> (63 - shift))
    };
    // 2x/π modulo 8, in units of 2⁻¹²⁵.
    let turns = ((m * window(0)) << 64)
        .wrapping_add(m * window(1))
        .wrapping_add((m * window(2)) >> 64);
    let k = (turns.wrapping_add(1 << 124) >> 125) as i32;
    let fraction = (turns << 3) as i128;
    let high = fraction.unsigned_abs() >> 64;
    let low = u128::from(fraction.unsigned_abs() as u64);
    // In units of 2⁻¹²⁷.
    let rest = high * HALF_PI[0] + ((high * HALF_PI[1]) >> 64) + ((low * HALF_PI[0]) >> 64);
    let is_positive = (fraction < 0) == x.is_sign_negative();
    let sign = if is_positive { 1.0 } else { -1.0 };
    let part = |place: i32| {
        let digits = (rest >> place) as u64 & ((1 << 43) - 1);
        (f64::from_bits(UNITS.to_bits() | digits) - UNITS) * two_to(place - 127).copysign(sign)
    };
    let quadrant = if x.is_sign_negative() { -k } else { k };
    [f64::from(quadrant), part(86), part(43), part(0)]
}

impl<L: Lanes> Reduced<L> {
    #[inline(always)]
    fn quadrant(self) -> L {
        L::select(self.r.lt(L::splat(0.0)), self.k - L::splat(1.0), self.k)
    }

    /// The sine of the angle plus some quarter turns.
    ///
    /// With `z = r²`, the sine of `r + low` is `r + t + low·(1 - z/2)` with `t = r·z·P(z)`, and its
    /// cosine is `1 + t - low·r` with `t = z·P(z)`. `t` is off by `u` for `z`, `2u` for its products
    /// and `2u` for `P`. Its sum and the spare add `2u`, and the terms in `low` that are left out
    /// `u/2`. The term in `low` is off by `2u` for the reduction, and `5u` for its roundings.
    #[inline(always)]
    fn sine(self, quarters: L) -> Bounds<L> {
        let Self { k, r, low, error } = self;
        let one = L::splat(1.0);
        let k = remainder(k + quarters, 4);
        let odd = (k - L::splat(2.0)).abs().eq(one);
        let z = r * r;
        let head = L::select(odd, one, r);
        let t = head * z * polynomial(odd, series::COS.coefficients, series::SIN.coefficients, z);
        let value = Estimate {
            head,
            tail: t + low * L::select(odd, -r, one - z * L::splat(0.5)),
            error: (t.abs() + low.abs()) * L::splat(7.75 * U) + error,
        }
        .bounds();
        let value = Bounds::new(value.lo, value.hi.min(one));
        Bounds::select(k.gt(one), -value, value)
    }
}

kernel! {
    /// The sine of a finite angle plus some quarter turns, which the quadrant counts too.
    fn shifted_sin(x: L, quarters: f64) -> Phase<L> {
        let (angle, quarters) = (reduce(x), L::splat(quarters));
        Phase { value: angle.sine(quarters), quadrant: angle.quadrant() + quarters }
    }
}

/// `sin(x)` for a finite `x`.
#[inline(always)]
pub fn sin<L: Lanes>(x: L) -> Phase<L> {
    shifted_sin(x, 0.0)
}

/// `cos(x)` for a finite `x`, with the quadrant of `x + π/2`, whose sine it is.
#[inline(always)]
pub fn cos<L: Lanes>(x: L) -> Phase<L> {
    shifted_sin(x, 1.0)
}

kernel! {
    /// `tan(x)` for a finite `x`. It is the whole line if the side of a pole is in doubt.
    pub fn tan(x: L) -> Phase<L> {
        let (sine, cosine) = (sin(x), cos(x).value);
        let value = Bounds::select(cosine.holds_zero(), Bounds::entire(), sine.value / cosine);
        Phase { value, quadrant: sine.quadrant }
    }
}

//! One lane, on any processor.
//!
//! Each operation rounds to nearest, finds on which side of the exact result that fell, and steps
//! to the next float if it must. Products are compared in integers, which is exact for every
//! exponent, and quicker than splitting floats where `f64` is done in software.

use core::cmp::Ordering;

use super::{BATCH, Lanes, Mask, float, methods, operators, software};

/// One float.
#[derive(Clone, Copy, Debug)]
pub struct Portable(pub f64);

operators! { Portable:
    Add add |a, b| a + b;
    Sub sub |a, b| a - b;
    Mul mul |a, b| a * b;
    Div div |a, b| a / b;
}

impl core::ops::Neg for Portable {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Mask for bool {
    #[inline(always)]
    fn splat(value: bool) -> Self {
        value
    }

    #[inline(always)]
    fn from_bits(bits: u8) -> Self {
        bits & 1 != 0
    }

    #[inline(always)]
    fn bits(self) -> u8 {
        u8::from(self)
    }
}

/// Whether this is a microcontroller. Few have `f64` hardware, and stable Rust cannot tell which.
pub(super) const SOFTWARE: bool = cfg!(all(target_os = "none", target_pointer_width = "32"));

const FRACTION: u64 = (1 << 52) - 1;

#[inline(always)]
fn biased_exponent(x: f64) -> i32 {
    (x.to_bits() >> 52) as i32 & 0x7ff
}

/// The next float above `x` if `step`. A zero that steps is `+0`.
#[inline(always)]
fn step_up(x: f64, step: bool) -> f64 {
    let bits = x.to_bits() as i64;
    f64::from_bits(bits.wrapping_add(((bits >> 63) | 1) & -i64::from(step)) as u64)
}

/// Compares `|a·b|` with `|c|` exactly, where one of the three is the nearest float to what the
/// other two make it. An infinite `c` stands for an overflow. If `a` or `b` is not finite, or `c`
/// is NaN, nothing was rounded, and the answer is `Equal`.
#[cfg_attr(not(compact), inline(always))]
#[cfg_attr(compact, inline(never))]
fn compare_product(a: f64, b: f64, c: f64) -> Ordering {
    let (ea, eb, ec) = (biased_exponent(a), biased_exponent(b), biased_exponent(c));
    let normal = |exponent: i32| (1..0x7ff).contains(&exponent);
    if !(normal(ea) & normal(eb) & normal(ec)) {
        return compare_unusual_product(a, b, c);
    }
    // In units of the product's last place the two differ by under 2⁵⁵, so the low 64 bits of the
    // difference are all of it.
    let significand = |x: f64| (x.to_bits() & FRACTION) | (1 << 52);
    let product = significand(a).wrapping_mul(significand(b));
    let aligned = significand(c).wrapping_shl((ec - ea - eb + 1075) as u32);
    (product.wrapping_sub(aligned) as i64).cmp(&0)
}

#[inline(never)]
fn compare_unusual_product(a: f64, b: f64, c: f64) -> Ordering {
    if !a.is_finite() || !b.is_finite() || c.is_nan() {
        return Ordering::Equal;
    }
    if c.is_infinite() {
        return Ordering::Less;
    }
    let parts = |x: f64| match biased_exponent(x) {
        0 => (u128::from(x.to_bits() & FRACTION), -1074),
        exponent => (
            u128::from((x.to_bits() & FRACTION) | (1 << 52)),
            exponent - 1075,
        ),
    };
    let ((ma, ea), (mb, eb), (mc, ec)) = (parts(a), parts(b), parts(c));
    let product = ma * mb;
    if product == 0 || mc == 0 {
        return product.cmp(&mc);
    }
    let normalised = |m: u128, e: i32| (e - m.leading_zeros() as i32, m << m.leading_zeros());
    normalised(product, ea + eb).cmp(&normalised(mc, ec))
}

/// Rounds up a result whose magnitude the exact one's compares to as given.
#[inline(always)]
fn round_up(nearest: f64, exact_magnitude: Ordering) -> f64 {
    let below = if nearest.is_sign_negative() {
        Ordering::Less
    } else {
        Ordering::Greater
    };
    step_up(nearest, exact_magnitude == below)
}

#[inline(always)]
fn add_up(a: f64, b: f64) -> f64 {
    if SOFTWARE {
        return f64::from_bits(software::add_up(a.to_bits(), b.to_bits()));
    }
    // Taking the larger operand from the sum is exact, so one test finds a sum that is too low.
    // Rounding is monotone, so the other test never errs. Both hold when the sum overflows.
    let sum = a + b;
    step_up(sum, (sum - a < b) | (sum - b < a))
}

// Firmware calls these, which keeps it small. Elsewhere they are inlined.
#[cfg_attr(not(compact), inline(always))]
#[cfg_attr(compact, inline(never))]
fn mul_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    round_up(product, compare_product(a, b, product))
}

#[cfg_attr(not(compact), inline(always))]
#[cfg_attr(compact, inline(never))]
fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if quotient == f64::NEG_INFINITY && a.is_finite() && b != 0.0 {
        return f64::MIN;
    }
    round_up(quotient, compare_product(quotient, b, a).reverse())
}

impl Lanes for Portable {
    const WIDTH: usize = 1;
    type Mask = bool;

    #[inline(always)]
    fn vectorize<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(never)]
    fn outline<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[cfg(vector_paths)]
    #[inline(never)]
    fn unit<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn load(from: &[f64; BATCH], group: usize) -> Self {
        Self(from[group % BATCH])
    }

    #[inline(always)]
    fn store(self, to: &mut [f64; BATCH], group: usize) {
        to[group % BATCH] = self.0;
    }

    #[inline(always)]
    fn first(self) -> f64 {
        self.0
    }

    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        if SOFTWARE {
            software::lt(self.0.to_bits(), other.0.to_bits())
        } else {
            self.0 < other.0
        }
    }

    #[inline(always)]
    fn le(self, other: Self) -> bool {
        if SOFTWARE {
            software::le(self.0.to_bits(), other.0.to_bits())
        } else {
            self.0 <= other.0
        }
    }

    #[inline(always)]
    fn eq(self, other: Self) -> bool {
        self.0 == other.0
    }

    methods! { Self:
        abs |a| a.abs();
        floor |a| float::floor(a);
        sqrt |a| float::sqrt(a);
        bits_to_exponent |a| f64::from_bits(a.to_bits() << 52);
        exponent_to_bits |a| f64::from_bits(a.to_bits() >> 52);
        add_up |a, b| add_up(a, b);
        mul_up |a, b| mul_up(a, b);
        div_up |a, b| div_up(a, b);
    }

    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self.lt(other) { self } else { other }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if other.lt(self) { self } else { other }
    }

    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        Self(f64::from_bits(self.0.to_bits() & bits))
    }

    #[inline(always)]
    fn or_bits(self, bits: u64) -> Self {
        Self(f64::from_bits(self.0.to_bits() | bits))
    }

    #[inline(always)]
    fn map_lanes<const N: usize>(self, mask: bool, work: fn(f64) -> [f64; N]) -> [Self; N] {
        if mask { work(self.0) } else { [0.0; N] }.map(Self)
    }

    #[cfg_attr(not(vector_paths), inline)]
    fn sqrt_up(self) -> Self {
        let root = float::sqrt(self.0);
        let is_low = compare_product(root, root, self.0) == Ordering::Less;
        Self(step_up(root, is_low))
    }

    #[cfg_attr(not(vector_paths), inline)]
    fn sqrt_down(self) -> Self {
        let root = float::sqrt(self.0);
        Self(-step_up(
            -root,
            compare_product(root, root, self.0) == Ordering::Greater,
        ))
    }
}

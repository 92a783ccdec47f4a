//! Comparisons and sums on the bits of floats, for microcontrollers with no `f64` hardware.
//!
//! There each `f64` operation is a call, and finding a sum's rounding error takes five. Bits also
//! stay in the integer registers, which saves four moves at each call. The results are the same.

const SIGN: u64 = 1 << 63;
const INFINITY: u64 = f64::INFINITY.to_bits();

/// An integer that is ordered as the float is, with one zero. NaN lies beyond the infinity of its sign.
#[inline(always)]
const fn place(bits: u64) -> i64 {
    let magnitude = (bits & !SIGN) as i64;
    if bits & SIGN == 0 {
        magnitude
    } else {
        -magnitude
    }
}

#[inline(always)]
const fn are_numbers(a: u64, b: u64) -> bool {
    a & !SIGN <= INFINITY && b & !SIGN <= INFINITY
}

/// `a < b` for numbers that are not NaN, also on a processor that is set to read subnormal ones as zero.
#[inline(always)]
pub const fn is_below(a: f64, b: f64) -> bool {
    if cfg!(compact) {
        lt(a.to_bits(), b.to_bits())
    } else {
        place(a.to_bits()) < place(b.to_bits())
    }
}

#[inline(never)]
pub(super) const fn lt(a: u64, b: u64) -> bool {
    are_numbers(a, b) && place(a) < place(b)
}

#[inline(never)]
pub(super) const fn le(a: u64, b: u64) -> bool {
    are_numbers(a, b) && place(a) <= place(b)
}

/// The sum, rounded up.
#[inline(never)]
pub(super) fn add_up(a: u64, b: u64) -> u64 {
    /// The bits kept below the last place. The sum of two significands still fits in 63.
    const GUARD: u32 = 9;

    let is_smaller = a & !SIGN < b & !SIGN;
    let (large, small) = if is_smaller { (b, a) } else { (a, b) };
    if large & !SIGN >= INFINITY || small & !SIGN == 0 {
        return (f64::from_bits(a) + f64::from_bits(b)).to_bits();
    }
    // A subnormal number has the least normal exponent, and no hidden bit.
    let parts = |bits: u64| {
        let exponent = ((bits & !SIGN) >> 52).max(1);
        let significand = (bits & !SIGN) - ((exponent - 1) << 52);
        (exponent as u32, significand << GUARD)
    };
    let ((exponent, x), (less, y)) = (parts(large), parts(small));
    // What is shifted out leaves a one in the last bit. That happens only where at most one bit
    // cancels, so the total is then between the same two floats as the exact sum, and on neither.
    let shift = (exponent - less).min(63);
    let y = y >> shift | u64::from(y >> shift << shift != y);
    let total = if (a ^ b) & SIGN == 0 { x + y } else { x - y };
    if total == 0 {
        return 0;
    }
    // The leading bit moves to place 62, or as near as the least exponent allows.
    let shift = (total.leading_zeros() - 1).min(exponent);
    let total = total << shift;
    let truncated = (u64::from(exponent - shift) << 52) + (total >> (GUARD + 1));
    if large & SIGN == 0 {
        (truncated + u64::from(total << (63 - GUARD) != 0)).min(INFINITY)
    } else {
        truncated.min(INFINITY - 1) | SIGN
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rounding::{Lanes, Portable};

    fn assert_agree(a: u64, b: u64) {
        let (x, y) = (f64::from_bits(a), f64::from_bits(b));
        assert_eq!((lt(a, b), le(a, b)), (x < y, x <= y), "{x:e}, {y:e}");
        let (sum, expected) = (add_up(a, b), Portable(x).add_up(Portable(y)).0);
        let both_nan = expected.is_nan() && f64::from_bits(sum).is_nan();
        assert!(sum == expected.to_bits() || both_nan, "{x:e} + {y:e}");
    }

    #[test]
    fn bits_compare_and_add_as_floats_do() {
        let mut state = 1_u64;
        let mut random = || {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            state ^ state >> 32
        };
        let ends = (0..4).chain([52, 53, 54, 1023]).chain(2044..2048);
        for exponent in ends {
            for gap in (0..70).chain([1000, 2046]) {
                for _ in 0..600 {
                    // Runs of zeros and of ones make the ties, carries and cancellations.
                    let [a, b] = [exponent, (exponent + 2048 - gap) % 2048].map(|exponent| {
                        let (bits, run) = (random(), u64::MAX >> (random() % 64));
                        let fraction = [0, run, !run, bits, bits & !run][random() as usize % 5];
                        random() & SIGN | exponent << 52 | fraction & ((1 << 52) - 1)
                    });
                    assert_agree(a, b);
                    assert_agree(b, a);
                }
            }
        }
    }
}

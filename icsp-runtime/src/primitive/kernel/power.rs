//! Powers and roots.

use super::estimate::{
    Estimate, U, beyond_floats, exponent_and_significand, leading, power_of_two, two_to,
    with_sign_of,
};
use super::exponential::shifted_exp;
use super::logarithm::shifted_ln;
use super::series::polynomial;
use super::whole_power::whole_power;
use crate::interval::Bounds;
use crate::rounding::{Lanes, Mask, UNITS};

/// The values of `x·|x|ⁿ⁻¹` on an interval, for `n` from 1 up, exactly where they are floats.
///
/// `v·|v|` and `v·|x|` both rise with `v`, so rounding each product outward is safe for either sign.
#[inline(always)]
pub fn signed_power<L: Lanes>(x: Bounds<L>, n: u32) -> Bounds<L> {
    let mut power = x;
    let mut bit = (n | 1).ilog2();
    while bit > 0 {
        bit -= 1;
        power = Bounds {
            lo: power.lo.mul_down(power.lo.abs()),
            hi: power.hi.mul_up(power.hi.abs()),
        };
        if n >> bit & 1 != 0 {
            power = Bounds::new(power.lo.mul_down(x.lo.abs()), power.hi.mul_up(x.hi.abs()));
        }
    }
    // The roundings of a long product add up, and those of the general power do not.
    if n > 6 {
        let n = L::splat(f64::from(n));
        power = power.meet(Bounds {
            lo: with_sign_of(x.lo, power_by_logarithm(x.lo.abs(), n)).lo,
            hi: with_sign_of(x.hi, power_by_logarithm(x.hi.abs(), n)).hi,
        });
    }
    power
}

kernel! {
    /// `exp(y·ln x)` for `x` from 0 up. It is 1 where `y` is 0 or `x` is 1, whatever the other is.
    fn power_by_logarithm(x: L, y: L) -> Bounds<L> {
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        // Unless it is zero, `|ln x|` is at least `u`. So past this exponent every power is out of range.
        let most = L::splat(two_to(64));
        let mut product = shifted_ln(x, zero).times(y.max(-most).min(most), zero);
        // This covers underflow in the product.
        product.error = product.error + L::splat(two_to(-1000));
        let value = shifted_exp(product, 0.0);
        // Where the power is within a rounding of 1, its side of 1 is still known.
        let grows = (x.gt(one) & y.gt(zero)) | (x.lt(one) & y.lt(zero));
        let side = Bounds::select(
            grows,
            Bounds { lo: one, hi: L::splat(f64::INFINITY) },
            Bounds { lo: zero, hi: one },
        );
        let limit = Bounds::select(grows, beyond_floats(), Bounds::point(zero));
        let extreme = x.eq(zero) | x.eq(L::splat(f64::INFINITY));
        let value = Bounds::select(extreme, limit, value.meet(side));
        Bounds::select(y.eq(zero) | x.eq(one), Bounds::point(one), value)
    }
}

kernel! {
    /// `xʸ` for `x` from 0 up. If `2y` is whole, it is exact where it is a float.
    pub fn pow(x: L, y: L) -> Bounds<L> {
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        let value = power_by_logarithm(x, y);
        let twice = (y + y).abs();
        let candidate = twice.le(L::splat(2148.0)) & twice.round().eq(twice) & x.gt(zero)
            & x.lt(L::splat(f64::INFINITY));
        if !candidate.any() {
            return value;
        }
        let whole = y.round().eq(y);
        let mut base = Bounds::point(x);
        if (candidate & !whole).any() {
            base = Bounds::select(whole, base, base.sqrt());
        }
        if (candidate & y.lt(zero)).any() {
            base = Bounds::select(y.lt(zero), Bounds::point(one).div_positive(base), base);
        }
        let n = L::select(candidate, L::select(whole, y.abs(), twice), zero);
        Bounds::select(candidate, value.meet(whole_power(base, n)), value)
    }
}

/// The `n`th root for an odd `n` from 3 up, exactly where it is a float.
#[inline(always)]
pub fn odd_root<L: Lanes>(x: L, n: u32) -> Bounds<L> {
    let magnitude = x.abs();
    let root = if n == 3 {
        cube_root(magnitude)
    } else {
        root_by_logarithm(magnitude, n)
    };
    let root = Bounds::select(magnitude.eq(L::splat(f64::INFINITY)), beyond_floats(), root);
    Bounds::select(x.eq(L::splat(0.0)), Bounds::point(x), with_sign_of(x, root))
}

kernel! {
    /// The cube root of a finite `x` above zero.
    ///
    /// With `x = 8ᵠ·m`, a guess `t` at the root of `m` is rounded to 18 bits, as many as an exact
    /// root can have. Then `m - t³` is computed exactly. With `d = (m - t³) / m`, which is under
    /// 2⁻¹⁶, the root is `t·(1 - d)^(-1/3) = t·(1 + d/3 + 2d²/9 + 14d³/81 + …)`. The terms left out
    /// are under `16u` of the tail, and its roundings and the spare under `7u`.
    fn cube_root(x: L) -> Bounds<L> {
        /// The cube root of `1.5 + z` within 2⁻²¹, for `|z| <= 0.5`.
        const GUESS: &[f64] = &[
            1.144714243, 0.254383454, -0.056530501, 0.020857149, -0.009260768, 0.005166699, -0.002703334,
        ];
        let (one, rounder) = (L::splat(1.0), L::splat(UNITS * two_to(-17)));
        let (exponent, m) = exponent_and_significand(x);
        let q = ((exponent - one) * L::splat(1.0 / 3.0)).round();
        let rest = exponent - q * L::splat(3.0);
        // The cube roots of 1, 2 and 4.
        let factor = one + rest * (L::splat(0.226141574) + rest * L::splat(0.033779476));
        let guess = polynomial(L::Mask::splat(true), GUESS, GUESS, m - L::splat(1.5));
        let t = (guess * factor + rounder) - rounder;
        let (m, square) = (m * power_of_two(rest), t * t);
        let d = (m - square - square * (t - one)) / m;
        let sum = L::splat(1.0 / 3.0) + d * (L::splat(2.0 / 9.0) + d * L::splat(14.0 / 81.0));
        let tail = t * d * sum;
        let root = Estimate { head: t, tail, error: tail.abs() * L::splat(32.0 * U) }.bounds();
        Bounds { lo: root.lo * power_of_two(q), hi: root.hi * power_of_two(q) }
    }
}

kernel! {
    /// The `n`th root of a finite `x` above zero, for `n` from 5 up.
    fn root_by_logarithm(x: L, n: u32) -> Bounds<L> {
        let n = L::splat(f64::from(n));
        let root = shifted_exp(shifted_ln(x, L::splat(0.0)).over(n), 0.0);
        // An exact root has at most 11 bits, and only 1 has an exact root past the 1074th.
        let short = Bounds::point(leading(root.hi, 11));
        let candidate = short.is_within(root) & n.le(L::splat(1074.0));
        if !candidate.any() {
            return root;
        }
        let exact = candidate & whole_power(short, n).is_within(Bounds::point(x));
        Bounds::select(exact, short, root)
    }
}

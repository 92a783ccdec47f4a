//! Fractions of machine words. An operation that would overflow gives `None`.
//!
//! `Ratio<i128>` has the same operations, but its binary gcd is slow where it is not optimised, and
//! in a macro it is not.

use std::cmp::Ordering;

use num_rational::Ratio;

use crate::term::{Constant, Exact};

/// In lowest terms, with a positive denominator. Neither part is `i128::MIN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fraction {
    n: i128,
    d: i128,
}

impl Fraction {
    pub const ZERO: Self = Self { n: 0, d: 1 };
    pub const ONE: Self = Self { n: 1, d: 1 };

    /// `n / d`, where `d` is positive.
    pub fn new(n: i128, d: i128) -> Option<Self> {
        let (mut a, mut b) = (n.checked_abs()?, d);
        while b != 0 {
            (a, b) = (b, a % b);
        }
        Some(Self { n: n / a, d: d / a })
    }

    pub fn of(constant: &Constant) -> Option<Self> {
        let (n, d) = constant.fraction()?;
        (n != i128::MIN).then_some(Self { n, d })
    }

    pub fn exact(self) -> Exact {
        Exact::from_wide(Ratio::new_raw(self.n, self.d)).expect("128 bits are not too many")
    }

    /// A short fraction that is not above a float, and equal to it if that is a small whole number.
    pub fn below(x: f64) -> Option<Self> {
        const LARGE: f64 = (1_u64 << 50) as f64;
        let x = (x >= -LARGE).then(|| x.min(LARGE))?;
        let exponent = (x.to_bits() >> 52 & 0x7ff) as i32 - 1023;
        let scale = 1_i128 << (20 - exponent).clamp(0, 36);
        // Scaling by a power of two is exact.
        Self::new((x * scale as f64).floor() as i128, scale)
    }

    /// A float that is not above it.
    pub fn float_below(self) -> f64 {
        let near = self.n as f64 / self.d as f64;
        match self.n.abs() < 1 << 53 && self.d.count_ones() == 1 {
            true => near,
            // Three roundings have each moved it by at most 2⁻⁵³ of itself.
            false => near - near.abs() * 4.0 * f64::EPSILON,
        }
    }

    /// Whether it has few enough digits that sums and products of some such fractions will fit.
    pub fn is_short(self) -> bool {
        self.d.max(self.n.abs()) < 1 << 56 && self.d.min(self.n.abs()) < 1 << 27
    }

    pub fn is_zero(self) -> bool {
        self.n == 0
    }

    pub fn neg(self) -> Self {
        Self { n: -self.n, ..self }
    }

    pub fn floor(self) -> Self {
        Self {
            n: self.n.div_euclid(self.d),
            d: 1,
        }
    }

    pub fn add(self, other: Self) -> Option<Self> {
        if self.d == other.d {
            return Self::new(self.n.checked_add(other.n)?, self.d);
        }
        let ratio = Self::new(self.d, other.d)?;
        let n = (self.n.checked_mul(ratio.d)?).checked_add(other.n.checked_mul(ratio.n)?)?;
        Self::new(n, self.d.checked_mul(ratio.d)?)
    }

    pub fn mul(self, other: Self) -> Option<Self> {
        let (a, b) = (Self::new(self.n, other.d)?, Self::new(other.n, self.d)?);
        let (n, d) = (a.n.checked_mul(b.n)?, a.d.checked_mul(b.d)?);
        (n != i128::MIN).then_some(Self { n, d })
    }

    /// It is `None` for zero too.
    pub fn reciprocal(self) -> Option<Self> {
        (self.n != 0).then(|| Self {
            n: self.d * self.n.signum(),
            d: self.n.abs(),
        })
    }

    /// The square root, if it is rational.
    pub fn sqrt(self) -> Option<Self> {
        let root = |part: i128| part.checked_isqrt().filter(|root| root * root == part);
        Some(Self {
            n: root(self.n)?,
            d: root(self.d)?,
        })
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.n.checked_mul(other.d), other.n.checked_mul(self.d)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => Ratio::new_raw(self.n, self.d).cmp(&Ratio::new_raw(other.n, other.d)),
        }
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

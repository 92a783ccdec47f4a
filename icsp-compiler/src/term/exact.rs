//! Rational numbers of bounded size, and the smallest interval around each.

use std::cmp::Ordering;

use icsp_runtime::Interval;
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{Signed, ToPrimitive, Zero};

/// The most bits in a numerator or denominator: enough for any `f64`, and few enough that each
/// operation stays cheap.
const BITS: u64 = 1200;

/// A fraction in lowest terms, with a positive denominator. It is `Small` whenever it fits, so equal
/// numbers have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Exact {
    /// Neither part is `i64::MIN`, so a sum of two products of parts fits in `i128`.
    Small(i64, i64),
    Big(Box<(BigInt, BigInt)>),
}

/// Applies an operator in the narrowest type that cannot overflow.
macro_rules! arithmetic {
    ($($method:ident $op:tt $whole:expr;)*) => {$(
        pub fn $method(&self, other: &Self) -> Option<Self> {
            if let (&Self::Small(a, b), &Self::Small(c, d)) = (self, other) {
                let whole: fn(i64, i64) -> Option<i64> = $whole;
                if let (1, 1) = (b, d) && let Some(n) = whole(a, c) {
                    return Some(Self::from(n));
                }
                let wide = |n, d| Ratio::new_raw(i128::from(n), i128::from(d));
                return Self::from_wide(wide(a, b) $op wide(c, d));
            }
            Self::from_big(self.big() $op other.big())
        }
    )*};
}

impl From<i64> for Exact {
    fn from(n: i64) -> Self {
        match n {
            i64::MIN => Self::Big(Box::new((n.into(), 1.into()))),
            _ => Self::Small(n, 1),
        }
    }
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        self.compare(other)
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// An operation gives `None` where its result is too large to keep.
impl Exact {
    pub const ZERO: Self = Self::Small(0, 1);
    pub const ONE: Self = Self::Small(1, 1);
    pub const MINUS_ONE: Self = Self::Small(-1, 1);

    pub fn from_wide(ratio: Ratio<i128>) -> Option<Self> {
        let (n, d) = ratio.into_raw();
        match (i64::try_from(n), i64::try_from(d)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Some(Self::Small(n, d)),
            _ => Self::from_big(BigRational::new_raw(n.into(), d.into())),
        }
    }

    fn from_big(ratio: BigRational) -> Option<Self> {
        let (n, d) = ratio.into_raw();
        match (n.to_i64(), d.to_i64()) {
            (Some(n), Some(d)) if n != i64::MIN => Some(Self::Small(n, d)),
            _ => (n.bits().max(d.bits()) <= BITS).then(|| Self::Big(Box::new((n, d)))),
        }
    }

    pub fn from_float(x: f64) -> Option<Self> {
        Self::from_big(BigRational::from_float(x)?)
    }

    /// The number `digits × 10^exponent`, or only its enclosure if it is too large to keep.
    /// `digits` are ASCII digits.
    pub fn from_digits(digits: &str, exponent: i32) -> Result<Self, Interval> {
        let small = digits
            .parse::<i64>()
            .ok()
            .zip(10i64.checked_pow(exponent.unsigned_abs()));
        let exact = small.and_then(|(n, scale)| match (i128::from(n), i128::from(scale)) {
            (_, 1) => Some(Self::from(n)),
            (n, scale) if exponent < 0 => Self::from_wide(Ratio::new(n, scale)),
            (n, scale) => Self::from_wide(Ratio::from_integer(n * scale)),
        });
        if let Some(exact) = exact {
            return Ok(exact);
        }
        let n: BigInt = digits.parse().unwrap_or_default();
        let scale = BigInt::from(10).pow(exponent.unsigned_abs());
        let (n, d) = if exponent < 0 {
            (n, scale)
        } else {
            (n * scale, 1.into())
        };
        // Reducing is quadratic, and the longest decimal of an `f64` has 3,570 bits.
        let is_short = n.bits().max(d.bits()) <= 3 * BITS;
        let exact = is_short.then(|| Self::from_big(BigRational::new(n.clone(), d.clone())));
        exact.flatten().ok_or_else(|| enclose(&n, &d))
    }

    fn big(&self) -> BigRational {
        match self {
            &Self::Small(n, d) => BigRational::new_raw(n.into(), d.into()),
            Self::Big(parts) => BigRational::new_raw(parts.0.clone(), parts.1.clone()),
        }
    }

    arithmetic! {
        add + i64::checked_add;
        sub - i64::checked_sub;
        mul * i64::checked_mul;
    }

    /// It is `None` for a divisor of zero too.
    pub fn div(&self, other: &Self) -> Option<Self> {
        self.mul(&other.reciprocal()?)
    }

    pub fn reciprocal(&self) -> Option<Self> {
        match *self {
            Self::Small(0, _) => None,
            Self::Small(n, d) => Some(Self::Small(d * n.signum(), n.abs())),
            Self::Big(_) => Self::from_big(self.big().recip()),
        }
    }

    pub fn neg(&self) -> Self {
        match self {
            &Self::Small(n, d) => Self::Small(-n, d),
            Self::Big(parts) => Self::Big(Box::new((-&parts.0, parts.1.clone()))),
        }
    }

    /// It is `None` for zero to a negative power too.
    pub fn powi(&self, exponent: i64) -> Option<Self> {
        let base = if exponent < 0 {
            self.reciprocal()?.big()
        } else {
            self.big()
        };
        let exponent = u32::try_from(exponent.unsigned_abs()).ok()?;
        let least_bits = (base.numer().bits().max(base.denom().bits()) - 1) * u64::from(exponent);
        let raised =
            || BigRational::new_raw(base.numer().pow(exponent), base.denom().pow(exponent));
        (least_bits <= BITS).then(raised).and_then(Self::from_big)
    }

    /// The square root, where it is rational.
    pub fn root(&self, degree: u32) -> Option<Self> {
        let root = |n: &BigInt| {
            (degree % 2 == 1 || !n.is_negative())
                .then(|| n.nth_root(degree))
                .filter(|root| &root.pow(degree) == n)
        };
        let ratio = self.big();
        Self::from_big(BigRational::new_raw(
            root(ratio.numer())?,
            root(ratio.denom())?,
        ))
    }

    pub fn floor(&self) -> Option<Self> {
        match *self {
            Self::Small(n, d) => Some(Self::from(n.div_euclid(d))),
            Self::Big(_) => Self::from_big(self.big().floor()),
        }
    }

    pub fn is_whole(&self) -> bool {
        match self {
            Self::Small(_, d) => *d == 1,
            Self::Big(parts) => parts.1.bits() == 1,
        }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        if let (&Self::Small(a, b), &Self::Small(c, d)) = (self, other) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        let (left, right) = (self.big(), other.big());
        (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
    }

    pub fn sign(&self) -> Ordering {
        match self {
            Self::Small(n, _) => n.cmp(&0),
            Self::Big(parts) => parts.0.cmp(&BigInt::ZERO),
        }
    }

    pub fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    /// The greatest number of which both are whole multiples.
    pub fn common_divisor(&self, other: &Self) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            let sum = self.add(other)?;
            return Some(if sum.sign().is_lt() { sum.neg() } else { sum });
        }
        // With `self / other = p / q` in lowest terms, that is `other / q`.
        let denominator = match self.div(other)? {
            Self::Small(_, d) => Self::from(d),
            Self::Big(parts) => Self::from_big(parts.1.into())?,
        };
        other.div(&denominator)?.common_divisor(&Self::ZERO)
    }

    /// The bits of its longer part, or 64 if it is small.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(..) => 64,
            Self::Big(parts) => parts.0.bits().max(parts.1.bits()),
        }
    }

    /// The steps that an operation on it takes, beyond those for a short fraction.
    pub fn extra_steps(&self) -> u64 {
        match self {
            Self::Small(..) => 0,
            Self::Big(parts) => 2 * (parts.0.bits() + parts.1.bits()),
        }
    }

    /// It as a decimal or a fraction, if that is short.
    pub fn short(&self) -> Option<String> {
        let &Self::Small(n, d) = self else {
            return None;
        };
        let places = (0..=18).find(|&places| 10i64.pow(places) % d == 0);
        Some(match places {
            Some(0) => n.to_string(),
            Some(places) => {
                let scale = 10u128.pow(places);
                let digits = u128::from(n.unsigned_abs()) * (scale / d as u128);
                let (sign, width) = (if n < 0 { "-" } else { "" }, places as usize);
                format!("{sign}{}.{:0width$}", digits / scale, digits % scale)
            }
            None => format!("({n}/{d})"),
        })
    }

    /// The smallest interval that holds it.
    pub fn enclosure(&self) -> Interval {
        match self {
            &Self::Small(n, 1) if n.abs() <= 1 << 53 => Interval::from_bounds(n as f64, n as f64),
            &Self::Small(n, d) => {
                let shift = 63 + d.ilog2() - n.abs().ilog2();
                let (scaled, d) = (u128::from(n.unsigned_abs()) << shift, d as u128);
                round(n < 0, (scaled / d) as u64, scaled % d != 0, shift.into())
            }
            Self::Big(parts) => enclose(&parts.0, &parts.1),
        }
    }
}

fn enclose(n: &BigInt, d: &BigInt) -> Interval {
    if n.is_zero() {
        return Interval::ZERO;
    }
    let shift = 63 + d.bits() as i64 - n.bits() as i64;
    let (scaled, d) = (n.abs() << shift.max(0), d << (-shift).max(0));
    let quotient = (&scaled / &d)
        .to_u64()
        .expect("the shift leaves at most 64 bits");
    round(n.is_negative(), quotient, !(scaled % d).is_zero(), shift)
}

/// The floats on either side of `±(quotient + r) / 2^shift`, where `quotient ≥ 2⁶²` and `0 ≤ r < 1`.
fn round(is_negative: bool, quotient: u64, has_remainder: bool, shift: i64) -> Interval {
    let exponent = i64::from(quotient.ilog2()) - shift;
    let magnitude = if exponent > 1023 {
        Interval::from_bounds(f64::MAX, f64::INFINITY)
    } else {
        let last_place = (exponent - 52).max(-1074);
        let dropped = (last_place + shift).min(64);
        let kept = u128::from(quotient) >> dropped;
        // A normal number's leading bit adds the one that its biased exponent lacks here.
        let below = f64::from_bits((((last_place + 1074) as u64) << 52) + kept as u64);
        let is_exact = !has_remainder && kept << dropped == u128::from(quotient);
        Interval::from_bounds(below, if is_exact { below } else { below.next_up() })
    };
    if is_negative { -magnitude } else { magnitude }
}

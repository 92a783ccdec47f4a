//! Intervals whose ends are fractions, and may be left out. An end that would overflow is dropped.

use icsp_runtime::Interval;

use super::fraction::Fraction;
use super::simplex::{Limits, Value};

/// A lower bound, or the opposite of an upper one. Of two, the greater is the tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct End {
    pub value: Fraction,
    pub is_open: bool,
}

impl End {
    pub const fn closed(value: Fraction) -> Self {
        Self {
            value,
            is_open: false,
        }
    }

    fn with(self, value: Option<Fraction>) -> Option<Self> {
        Some(Self {
            value: value?,
            ..self
        })
    }

    fn join(
        a: Option<Self>,
        b: Option<Self>,
        op: fn(Fraction, Fraction) -> Option<Fraction>,
    ) -> Option<Self> {
        let (a, b) = a.zip(b)?;
        Some(Self {
            value: op(a.value, b.value)?,
            is_open: a.is_open || b.is_open,
        })
    }
}

const ZERO: Option<End> = Some(End::closed(Fraction::ZERO));
const OPEN_ZERO: Option<End> = Some(End {
    value: Fraction::ZERO,
    is_open: true,
});

/// The numbers `x` that pass `lo`, and whose opposite passes `minus_hi`. With the upper end kept
/// this way the two are alike, and `None`, which is no bound, is the least of either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub lo: Option<End>,
    pub minus_hi: Option<End>,
}

impl Range {
    pub const ALL: Self = Self::from(None);

    /// The numbers that pass a lower bound.
    pub const fn from(lo: Option<End>) -> Self {
        Self { lo, minus_hi: None }
    }

    pub fn point(value: Fraction) -> Self {
        Self {
            lo: Some(End::closed(value)),
            minus_hi: Some(End::closed(value.neg())),
        }
    }

    /// A range with short ends around an interval, unless that is empty.
    pub fn around(values: Interval) -> Option<Self> {
        let end = |x| Fraction::below(x).map(End::closed);
        (!values.is_empty()).then(|| Self {
            lo: end(values.lo()),
            minus_hi: end(-values.hi()),
        })
    }

    /// Its ends, for the simplex method.
    pub fn limits(self) -> Limits {
        let least = |end: End| Value::least(end.value.exact(), end.is_open);
        [
            self.lo.map(least),
            self.minus_hi.map(|end| least(end).neg()),
        ]
    }

    pub fn enclosure(self) -> Interval {
        let end = |end: Option<End>| end.map_or(f64::NEG_INFINITY, |end| end.value.float_below());
        Interval::from_bounds(end(self.lo), -end(self.minus_hi))
    }

    /// The numbers in both, unless there are none.
    pub fn meet(self, other: Self) -> Option<Self> {
        let (lo, minus_hi) = (self.lo.max(other.lo), self.minus_hi.max(other.minus_hi));
        let is_empty = lo.zip(minus_hi).is_some_and(|(lo, minus_hi)| {
            let order = lo.value.cmp(&minus_hi.value.neg());
            order.is_gt() || (order.is_eq() && (lo.is_open || minus_hi.is_open))
        });
        (!is_empty).then_some(Self { lo, minus_hi })
    }

    /// The hull of some ranges, unless there are none.
    pub fn hull(parts: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        parts.into_iter().flatten().reduce(|a, b| Self {
            lo: a.lo.min(b.lo),
            minus_hi: a.minus_hi.min(b.minus_hi),
        })
    }

    fn map(self, end: impl Fn(End) -> Option<End>) -> Self {
        Self {
            lo: self.lo.and_then(&end),
            minus_hi: self.minus_hi.and_then(&end),
        }
    }

    /// The same, with each end that is too long to compute with rounded outward.
    pub fn shortened(self) -> Self {
        self.map(|end| match end.value.is_short() {
            true => Some(end),
            false => end.with(Fraction::below(end.value.float_below())),
        })
    }

    /// The hull of its whole numbers, which may have its ends reversed.
    pub fn whole(self) -> Self {
        self.map(|end| match end.is_open || end.value.floor() != end.value {
            true => end.value.floor().add(Fraction::ONE).map(End::closed),
            false => Some(end),
        })
    }

    pub fn holds_zero(self) -> bool {
        self.meet(Self::point(Fraction::ZERO)).is_some()
    }

    pub fn neg(self) -> Self {
        Self {
            lo: self.minus_hi,
            minus_hi: self.lo,
        }
    }

    pub fn add(self, other: Self) -> Self {
        Self {
            lo: End::join(self.lo, other.lo, Fraction::add),
            minus_hi: End::join(self.minus_hi, other.minus_hi, Fraction::add),
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            lo: self.lo.max(other.lo),
            minus_hi: self.minus_hi.min(other.minus_hi),
        }
    }

    /// The magnitudes of its members above and below zero. Zero itself goes with the first, if it is
    /// to be kept.
    fn magnitudes(self, keeps_zero: bool) -> [Option<Self>; 2] {
        let first = if keeps_zero { ZERO } else { OPEN_ZERO };
        [
            self.meet(Self::from(first)),
            self.neg().meet(Self::from(OPEN_ZERO)),
        ]
    }

    pub fn abs(self) -> Option<Self> {
        Self::hull(self.magnitudes(true))
    }

    /// Its members whose magnitude is in a range that has nothing below zero.
    pub fn with_magnitude(self, magnitude: Self) -> Option<Self> {
        Self::hull([self.meet(magnitude), self.meet(magnitude.neg())])
    }

    /// The product of two ranges that have nothing below zero.
    fn times(self, other: Self) -> Self {
        let end = |a, b, op| match a == ZERO || b == ZERO {
            true => ZERO,
            false => End::join(a, b, op),
        };
        Self {
            lo: end(self.lo, other.lo, Fraction::mul).or(ZERO),
            minus_hi: end(self.minus_hi, other.minus_hi, |a, b| {
                a.mul(b).map(Fraction::neg)
            }),
        }
    }

    pub fn mul(self, other: Self) -> Option<Self> {
        let ([a, minus_a], [b, minus_b]) = (self.magnitudes(true), other.magnitudes(true));
        let times = |a: Option<Self>, b: Option<Self>| Some(a?.times(b?));
        let below = Self::hull([times(a, minus_b), times(minus_a, b)]);
        Self::hull([times(a, b), times(minus_a, minus_b), below.map(Self::neg)])
    }

    /// The reciprocals of its members but zero.
    pub fn reciprocal(self) -> Option<Self> {
        let flip = |end: End| end.with(end.value.reciprocal().map(Fraction::neg));
        let [above, below] = self.magnitudes(false).map(|part| {
            part.map(|part| Self {
                lo: part.minus_hi.and_then(flip).or(OPEN_ZERO),
                minus_hi: part.lo.and_then(flip),
            })
        });
        Self::hull([above, below.map(Self::neg)])
    }

    /// Its members to a power of at least 1.
    pub fn powi(self, exponent: u64) -> Option<Self> {
        let [above, below] = (self.magnitudes(true))
            .map(|part| part.map(|part| (1..exponent).fold(part, |power, _| power.times(part))));
        let is_odd = exponent % 2 == 1;
        Self::hull([above, below.map(|it| if is_odd { it.neg() } else { it })])
    }

    /// The square roots of its members that have one.
    pub fn sqrt(self) -> Option<Self> {
        let part = self.meet(Self::from(ZERO))?;
        let rough = Self::around(part.enclosure().sqrt())?;
        let lo = part.lo.and_then(|end| end.with(end.value.sqrt()));
        let minus_hi =
            (part.minus_hi).and_then(|end| end.with(end.value.neg().sqrt().map(Fraction::neg)));
        Some(Self {
            lo: lo.or(rough.lo),
            minus_hi: minus_hi.or(rough.minus_hi),
        })
    }
}

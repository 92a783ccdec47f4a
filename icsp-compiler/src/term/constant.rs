//! Real constants: exact where they are rational and not too long, and always enclosed.

use std::cmp::Ordering;
use std::fmt;

use icsp_runtime::Interval;
use icsp_runtime::primitive::Function;
use icsp_runtime::primitive::function::Form;

use super::exact::Exact;
use crate::limits;

/// One real number.
#[derive(Clone, Debug)]
pub struct Constant {
    pub(crate) exact: Option<Exact>,
    enclosure: Interval,
}

impl From<Exact> for Constant {
    fn from(exact: Exact) -> Self {
        Self {
            enclosure: exact.enclosure(),
            exact: Some(exact),
        }
    }
}

impl From<i64> for Constant {
    fn from(n: i64) -> Self {
        Exact::from(n).into()
    }
}

impl Constant {
    /// A number of which only an enclosure is known. That is not empty.
    pub fn enclosed(enclosure: Interval) -> Self {
        let exact = enclosure
            .is_point()
            .then(|| Exact::from_float(enclosure.lo()))
            .flatten();
        Self { exact, enclosure }
    }

    /// π
    pub fn pi() -> Self {
        Self::enclosed(Interval::PI)
    }

    /// The value of a decimal with no sign, such as `1.5e-3`.
    ///
    /// # Errors
    ///
    /// A message, if it is malformed or past a limit.
    pub fn decimal(text: &str) -> Result<Self, String> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        if !are_digits(&digits)
            || !are_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent))
        {
            return Err("this is not a number".to_owned());
        }
        if digits.len() > limits::DIGITS {
            return Err(format!(
                "this number is past the limit of {} digits",
                limits::DIGITS
            ));
        }
        let limit = limits::DECIMAL_EXPONENT;
        let Some(exponent) = exponent
            .parse::<i32>()
            .ok()
            .filter(|e| e.unsigned_abs() <= limit)
        else {
            return Err(format!(
                "this number's exponent is past the limit of ±{limit}"
            ));
        };
        let exact = Exact::from_digits(&digits, exponent - fraction.len() as i32);
        Ok(exact.map_or_else(Self::enclosed, Self::from))
    }

    /// An interval that holds it: the smallest, if it is rational.
    pub fn enclosure(&self) -> Interval {
        self.enclosure
    }

    /// Its value, if it is known to be whole and fits.
    pub fn whole(&self) -> Option<i64> {
        match self.exact {
            Some(Exact::Small(n, 1)) => Some(n),
            _ => None,
        }
    }

    /// Its numerator and denominator, if it is rational and they fit.
    pub fn fraction(&self) -> Option<(i128, i128)> {
        match self.exact.as_ref()? {
            &Exact::Small(n, d) => Some((n.into(), d.into())),
            Exact::Big(parts) => Some(((&parts.0).try_into().ok()?, (&parts.1).try_into().ok()?)),
        }
    }

    /// The bits of its longer part, if it is a fraction too long for machine words.
    pub fn long_bits(&self) -> Option<u64> {
        self.exact
            .as_ref()
            .filter(|it| matches!(it, Exact::Big(_)))
            .map(Exact::bits)
    }

    /// Whether it is whole, if that is known.
    pub fn is_whole(&self) -> Option<bool> {
        match &self.exact {
            Some(exact) => Some(exact.is_whole()),
            None => (self.enclosure.lo().ceil() > self.enclosure.hi()).then_some(false),
        }
    }

    /// How it compares with another, if that is known.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (&self.exact, &other.exact) {
            (Some(left), Some(right)) => Some(left.compare(right)),
            _ if self.enclosure.hi() < other.enclosure.lo() => Some(Ordering::Less),
            _ if self.enclosure.lo() > other.enclosure.hi() => Some(Ordering::Greater),
            _ => None,
        }
    }

    /// Whether it is known not to be zero.
    pub fn is_nonzero(&self) -> bool {
        self.compare(&0.into()).is_some_and(Ordering::is_ne)
    }

    fn combine(
        &self,
        other: &Self,
        exactly: fn(&Exact, &Exact) -> Option<Exact>,
        roughly: fn(Interval, Interval) -> Interval,
    ) -> Self {
        let both = self.exact.as_ref().zip(other.exact.as_ref());
        both.and_then(|(left, right)| exactly(left, right))
            .map_or_else(
                || Self::enclosed(roughly(self.enclosure, other.enclosure)),
                Self::from,
            )
    }

    /// The sum.
    #[must_use]
    pub fn add(&self, other: &Self) -> Self {
        self.combine(other, Exact::add, |a, b| a + b)
    }

    /// The difference.
    #[must_use]
    pub fn sub(&self, other: &Self) -> Self {
        self.combine(other, Exact::sub, |a, b| a - b)
    }

    /// The product.
    #[must_use]
    pub fn mul(&self, other: &Self) -> Self {
        self.combine(other, Exact::mul, |a, b| a * b)
    }

    /// The quotient, if it is proved to be defined.
    pub fn div(&self, other: &Self) -> Option<Self> {
        other
            .is_nonzero()
            .then(|| self.combine(other, Exact::div, |a, b| a / b))
    }

    /// The opposite.
    #[must_use]
    pub fn neg(&self) -> Self {
        Self {
            exact: self.exact.as_ref().map(Exact::neg),
            enclosure: -self.enclosure,
        }
    }

    /// The greatest whole number that is not above it.
    #[must_use]
    pub fn floor(&self) -> Self {
        let (lo, hi) = (self.enclosure.lo().floor(), self.enclosure.hi().floor());
        let exact = self.exact.as_ref().and_then(Exact::floor);
        exact.map_or_else(|| Self::enclosed(Interval::from_bounds(lo, hi)), Self::from)
    }

    /// The least whole number that is not below it.
    #[must_use]
    pub fn ceil(&self) -> Self {
        self.neg().floor().neg()
    }

    /// A function's value at it and `other`, if that is proved to be defined. A function of one
    /// argument ignores `other`.
    pub fn call(&self, function: &Function, other: &Self) -> Option<Self> {
        let zero = Self::from(0);
        let pick = |order: Option<Ordering>, less: &Self, otherwise: &Self| {
            order.map(|order| if order.is_lt() { less } else { otherwise }.clone())
        };
        let exact = self.exact.as_ref();
        let known = match function.facts.form {
            Form::Rounding { up: false } => Some(self.floor()),
            Form::Rounding { up: true } => Some(self.ceil()),
            Form::Magnitude => pick(self.compare(&zero), &self.neg(), self),
            Form::Sign => self.compare(&zero).map(|order| (order as i64).into()),
            Form::Extreme { greater: false } => pick(self.compare(other), self, other),
            Form::Extreme { greater: true } => pick(self.compare(other), other, self),
            Form::Root(degree) => exact.and_then(|x| x.root(degree.into())).map(Self::from),
            Form::WholePower => exact
                .zip(other.whole())
                .and_then(|(x, n)| x.powi(n))
                .map(Self::from),
            Form::Remainder if exact.is_some() => {
                let size =
                    pick(other.compare(&zero), &other.neg(), other).filter(|it| it.exact.is_some());
                size.and_then(|size| Some(self.sub(&self.div(&size)?.floor().mul(&size))))
            }
            _ => None,
        };
        known.or_else(|| {
            let (x, y) = (self.enclosure, other.enclosure);
            function
                .is_defined(x, y)
                .then(|| Self::enclosed(function.values(x, y)))
        })
    }
}

/// Writes its exact value where that is short, and otherwise `≈` and its leading digits.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.exact.as_ref().and_then(Exact::short) {
            Some(short) => f.write_str(&short),
            None => write!(f, "≈{:?}", self.enclosure.mid()),
        }
    }
}

//! The one printer of decimals.

use core::fmt::{self, Write};

use super::decimal::Decimal;

/// When a number has an exponent.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// Outside the magnitudes from 10⁻⁵ to 10¹⁶.
    Usual,
    /// Wherever that saves more than a few zeros.
    Brief,
    /// Never.
    Plain,
    /// Always, after this letter.
    Scientific(char),
}

/// A float as text. Start from [`Numeral::of`]. The caller must be in the default mode.
#[derive(Clone, Copy)]
pub struct Numeral {
    /// It is not NaN.
    pub x: f64,
    /// When it has an exponent.
    pub notation: Notation,
    /// The most significant digits. By default, the fewest that read back as the same float.
    pub digits: Option<usize>,
    /// For a bound, whether it is rounded up or down. Any other number is rounded to the nearest.
    pub upper: Option<bool>,
    /// For a bound, exactly so many digits after the point.
    pub places: Option<usize>,
    /// Whether a number that is not negative has a sign.
    pub plus: bool,
}

impl Numeral {
    /// The shortest text that reads back as `x`.
    pub const fn of(x: f64, notation: Notation) -> Self {
        Self {
            x,
            notation,
            digits: None,
            upper: None,
            places: None,
            plus: false,
        }
    }

    fn rounded(&self) -> Decimal {
        let Some(upper) = self.upper else {
            return Decimal::nearest_to(self.x, self.digits);
        };
        let (mut number, away) = (Decimal::of(self.x), upper == (self.x > 0.0));
        // The 18th digit is worth less than half of the float's last place.
        let reads_back = |&digits: &i64| {
            let mut short = number.clone();
            short.round(digits, away);
            short.nearest() == Some(self.x.abs())
        };
        let digits = match (self.places, self.digits) {
            (Some(places), _) if matches!(self.notation, Notation::Scientific(_)) => {
                places as i64 + 1
            }
            (Some(places), _) => number.point + places as i64,
            (None, Some(digits)) => digits as i64,
            (None, None) => (1..18).find(reads_back).unwrap_or(18),
        };
        number.round(digits, away);
        number
    }
}

impl fmt::Display for Numeral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = self.x.is_finite().then(|| self.rounded());
        if self.x < 0.0 && !number.as_ref().is_some_and(Decimal::is_zero) {
            f.write_char('-')?;
        } else if self.plus {
            f.write_char('+')?;
        }
        let Some(number) = number else {
            return f.write_str("inf");
        };
        let letter = match self.notation {
            Notation::Usual if !(-4..=16).contains(&number.point) => Some('e'),
            Notation::Brief if !(-3..=6 + number.len()).contains(&number.point) => Some('e'),
            Notation::Scientific(letter) => Some(letter),
            _ => None,
        };
        let point = letter.map_or(number.point, |_| 1);
        let places = self
            .places
            .map_or((number.len() - point).max(0), |it| it as i64);
        for index in (point - 1).min(0)..point + places {
            if index == point {
                f.write_char('.')?;
            }
            f.write_char(number.digit(index))?;
        }
        letter.map_or(Ok(()), |letter| write!(f, "{letter}{}", number.point - 1))
    }
}

//! Intervals to text and from it, rounded outward from the exact digits.

use core::cmp::Ordering;
use core::fmt::{self, Alignment, Write};
use core::str::FromStr;

use super::decimal::{Decimal, nearest_float};
use super::{Interval, IntervalError};
use crate::rounding::mode::in_default_mode;

/// How a bound is written.
#[derive(Clone, Copy)]
struct Style {
    /// The letter before the exponent, if every bound is to have one.
    exponent: Option<char>,
    precision: Option<usize>,
    plus: bool,
}

impl Style {
    fn write_bound(self, out: &mut impl Write, x: f64, upper: bool) -> fmt::Result {
        let sign = if x < 0.0 {
            "-"
        } else if self.plus {
            "+"
        } else {
            ""
        };
        if x.is_infinite() {
            return write!(out, "{sign}inf");
        }
        let (mut number, away) = (Decimal::of(x), upper == (x > 0.0));
        let precision = self.precision.map(|places| places as i64);
        match precision {
            Some(places) if self.exponent.is_some() => number.round(places + 1, away),
            Some(places) => number.round(number.point + places, away),
            None => {
                // The 18th digit is worth less than half of the float's last place.
                let reads_back = |&digits: &i64| {
                    let mut short = number.clone();
                    short.round(digits, away);
                    short.nearest() == Some(x.abs())
                };
                number.round((1..18).find(reads_back).unwrap_or(18), away);
            }
        }
        let extreme = precision.is_none() && !(-4..=16).contains(&number.point);
        let exponent = self.exponent.or(extreme.then_some('e'));
        let point = if exponent.is_some() { 1 } else { number.point };
        out.write_str(if number.is_zero() && x < 0.0 {
            if self.plus { "+" } else { "" }
        } else {
            sign
        })?;
        for index in (point - 1).min(0)..point + precision.unwrap_or((number.len() - point).max(0))
        {
            if index == point {
                out.write_char('.')?;
            }
            out.write_char(number.digit(index))?;
        }
        exponent.map_or(Ok(()), |letter| write!(out, "{letter}{}", number.point - 1))
    }

    fn write(self, out: &mut impl Write, interval: Interval) -> fmt::Result {
        if interval.is_empty() {
            return out.write_str("[empty]");
        }
        let bounds = || {
            out.write_char('[')?;
            self.write_bound(out, interval.lo(), false)?;
            out.write_str(", ")?;
            self.write_bound(out, interval.hi(), true)?;
            out.write_char(']')
        };
        in_default_mode(bounds).unwrap_or_else(|| out.write_str("[-inf, inf]"))
    }
}

struct Length(usize);

impl Write for Length {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 += text.len();
        Ok(())
    }
}

fn write_padded(
    interval: Interval,
    exponent: Option<char>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let style = Style {
        exponent,
        precision: f.precision(),
        plus: f.sign_plus(),
    };
    let Some(width) = f.width() else {
        return style.write(f, interval);
    };
    let mut length = Length(0);
    style.write(&mut length, interval)?;
    let (padding, fill) = (width.saturating_sub(length.0), f.fill());
    let before = match f.align() {
        Some(Alignment::Left) => 0,
        Some(Alignment::Center) => padding / 2,
        Some(Alignment::Right) | None => padding,
    };
    (0..before).try_for_each(|_| f.write_char(fill))?;
    style.write(f, interval)?;
    (before..padding).try_for_each(|_| f.write_char(fill))
}

/// Rounds outward, so the text holds the interval. With no precision, each bound has the fewest
/// digits that do so and read back as the same `f64`.
///
/// ```
/// # use icsp_runtime::Interval;
/// assert_eq!(format!("{:.3}", Interval::PI), "[3.141, 3.142]");
/// assert_eq!(format!("{:.1e}", Interval::PI * 100.0), "[3.1e2, 3.2e2]");
/// assert_eq!(Interval::new(0.5, f64::INFINITY)?.to_string(), "[0.5, inf]");
/// # Ok::<(), icsp_runtime::IntervalError>(())
/// ```
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_padded(*self, None, f)
    }
}

/// Rounds outward, as `Display` does.
impl fmt::LowerExp for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_padded(*self, Some('e'), f)
    }
}

/// Rounds outward, as `Display` does.
impl fmt::UpperExp for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_padded(*self, Some('E'), f)
    }
}

/// Writes each bound with the shortest digits that read back as the same `f64`. With a precision it
/// rounds outward, as `Display` does.
impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() || f.precision().is_some() {
            return write_padded(*self, None, f);
        }
        // Rust prints a subnormal number as zero if the processor reads it so.
        in_default_mode(|| write!(f, "[{:?}, {:?}]", self.lo(), self.hi()))
            .unwrap_or_else(|| write_padded(*self, None, f))
    }
}

/// The floats next below and next above a number, which are the same if it is a float or `±inf`.
pub(super) fn floats_around(text: &str) -> Result<(f64, f64), IntervalError> {
    let nearest = nearest_float(text).ok_or(IntervalError::Syntax)?;
    if !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return Ok((nearest, nearest));
    }
    let magnitude = nearest.abs().min(f64::MAX);
    let (inner, outer) = match Decimal::read(text).compare(&Decimal::of(magnitude)) {
        Ordering::Less => (magnitude.next_down(), magnitude),
        Ordering::Equal => (magnitude, magnitude),
        Ordering::Greater => (magnitude, magnitude.next_up()),
    };
    Ok(if nearest.is_sign_negative() {
        (-outer, -inner)
    } else {
        (inner, outer)
    })
}

/// Reads `[lo, hi]`, one number, or `[empty]`, and gives the smallest interval around it.
///
/// ```
/// # use icsp_runtime::Interval;
/// let tenth: Interval = "0.1".parse()?;
/// assert_eq!((tenth.lo(), tenth.hi()), (0.1f64.next_down(), 0.1));
/// assert_eq!("[-inf, inf]".parse(), Ok(Interval::ENTIRE));
/// # Ok::<(), icsp_runtime::IntervalError>(())
/// ```
impl FromStr for Interval {
    type Err = IntervalError;

    fn from_str(text: &str) -> Result<Self, IntervalError> {
        in_default_mode(|| Self::read(text.trim())).unwrap_or(Ok(Self::ENTIRE))
    }
}

impl Interval {
    fn read(text: &str) -> Result<Self, IntervalError> {
        let (lo, hi) = match text
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
        {
            Some(inside) if inside.trim() == "empty" => return Ok(Self::EMPTY),
            Some(inside) => inside.split_once(',').unwrap_or((inside, inside)),
            None => (text, text),
        };
        let (lo, hi) = (lo.trim(), hi.trim());
        let (below, above) = (floats_around(lo)?, floats_around(hi)?);
        let interval = Self::new(below.0, above.1)?;
        // Bounds that share their floats, or touch, are ordered by their digits.
        let order = || Decimal::read(lo).compare(&Decimal::read(hi));
        let wrong = if below.0 < 0.0 {
            Ordering::Less
        } else {
            Ordering::Greater
        };
        if below.0 > above.0 || below.1 > above.1 || (below == above && order() == wrong) {
            return Err(IntervalError::Reversed);
        }
        Ok(interval)
    }
}

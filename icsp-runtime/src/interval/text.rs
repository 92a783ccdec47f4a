//! Intervals to text and from it, rounded outward from the exact digits.

use core::cmp::Ordering;
use core::fmt::{self, Alignment, Write};
use core::str::FromStr;

use super::decimal::{Decimal, nearest_float};
use super::{Interval, IntervalError, Notation, Numeral};
use crate::rounding::mode::in_default_mode;

/// Writes an interval, with the text that `style` gives for each bound.
fn write(out: &mut impl Write, interval: Interval, style: impl Fn(f64) -> Numeral) -> fmt::Result {
    if interval.is_empty() {
        return out.write_str("[empty]");
    }
    let bound = |x: f64, upper: bool| Numeral {
        upper: Some(upper),
        ..style(x)
    };
    let (lo, hi) = (
        || bound(interval.lo(), false),
        || bound(interval.hi(), true),
    );
    let written = in_default_mode(|| write!(out, "[{}, {}]", lo(), hi()));
    written.unwrap_or_else(|| out.write_str("[-inf, inf]"))
}

impl Interval {
    /// A text for people, rounded outward. Each bound goes to the second digit of the width, and has
    /// at least four digits. A point whose digits are exact is written alone.
    ///
    /// ```
    /// # use icsp_runtime::Interval;
    /// assert_eq!(Interval::new(1.234567891, 1.234569991)?.brief().to_string(), "[1.2345678, 1.23457]");
    /// assert_eq!(Interval::point(1e9)?.brief().to_string(), "1e9");
    /// # Ok::<(), icsp_runtime::IntervalError>(())
    /// ```
    pub fn brief(self) -> impl fmt::Display {
        Brief(self)
    }

    /// The text of its midpoint to so many significant digits, which is no bound.
    pub fn about(self, digits: usize) -> impl fmt::Display {
        About(self, digits)
    }
}

struct Brief(Interval);

impl fmt::Display for Brief {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(side) = *self;
        let is_short = || side.is_point() && Decimal::of(side.lo()).len() <= 17;
        let style = |x: f64| {
            let digits = match (x, side.width()) {
                (_, 0.0) => 17,
                (0.0, _) | (_, f64::INFINITY) => 4,
                (x, width) => {
                    Decimal::nearest_to(x, None).point - Decimal::nearest_to(width, None).point + 2
                }
            };
            Numeral {
                digits: Some(digits.clamp(4, 17) as usize),
                ..Numeral::of(x, Notation::Brief)
            }
        };
        in_default_mode(|| is_short().then(|| style(side.lo()).fmt(f)))
            .flatten()
            .unwrap_or_else(|| write(f, side, style))
    }
}

struct About(Interval, usize);

impl fmt::Display for About {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(side, digits) = *self;
        let number = Numeral {
            digits: Some(digits),
            ..Numeral::of(side.mid(), Notation::Brief)
        };
        in_default_mode(|| (!side.is_empty()).then(|| number.fmt(f)))
            .flatten()
            .unwrap_or_else(|| side.fmt(f))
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
    let (places, plus) = (f.precision(), f.sign_plus());
    let notation = exponent.map_or(
        places.map_or(Notation::Usual, |_| Notation::Plain),
        Notation::Scientific,
    );
    let style = |x: f64| Numeral {
        places,
        plus,
        ..Numeral::of(x, notation)
    };
    let Some(width) = f.width() else {
        return write(f, interval, style);
    };
    let mut length = Length(0);
    write(&mut length, interval, style)?;
    let (padding, fill) = (width.saturating_sub(length.0), f.fill());
    let before = match f.align() {
        Some(Alignment::Left) => 0,
        Some(Alignment::Center) => padding / 2,
        Some(Alignment::Right) | None => padding,
    };
    (0..before).try_for_each(|_| f.write_char(fill))?;
    write(f, interval, style)?;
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

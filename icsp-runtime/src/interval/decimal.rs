//! Decimal numbers held exactly, with no heap.

use core::cmp::Ordering;
use core::fmt::{self, Write};

/// No float has more significant digits than 767.
const CAPACITY: usize = 800;

/// No text is long enough for its digits to move the point this far.
const FARTHEST: i64 = 1 << 55;

/// The float nearest to a number, in time that is linear in its length.
pub(super) fn nearest_float(text: &str) -> Option<f64> {
    let float: f64 = text.parse().ok()?;
    // `core` reads only an exponent's first five or six digits. Those put a short number far out of
    // range, but the zeros of a long one can bring it back.
    if text.len() <= CAPACITY {
        return Some(float);
    }
    Some(Decimal::read(text).nearest()?.copysign(float))
}

/// A magnitude `0.d₁d₂… × 10^point`. Its first and last digits are not zero, so zero has none.
#[derive(Clone)]
pub(super) struct Decimal {
    digits: [u8; CAPACITY],
    len: usize,
    pub point: i64,
}

/// Text on the stack.
struct Text<const N: usize>([u8; N], usize);

impl<const N: usize> Write for Text<N> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.1 + text.len();
        self.0
            .get_mut(self.1..end)
            .ok_or(fmt::Error)?
            .copy_from_slice(text.as_bytes());
        self.1 = end;
        Ok(())
    }
}

impl<const N: usize> Text<N> {
    /// The text, or none if it does not fit.
    fn of(arguments: fmt::Arguments<'_>) -> Self {
        let mut text = Self([0; N], 0);
        if text.write_fmt(arguments).is_err() {
            text.1 = 0;
        }
        text
    }

    fn as_str(&self) -> &str {
        core::str::from_utf8(&self.0[..self.1]).unwrap_or_default()
    }
}

impl Decimal {
    /// The magnitude of a finite float. `core` prints exact digits at any precision.
    pub fn of(x: f64) -> Self {
        Self::read(Text::<CAPACITY>::of(format_args!("{:.767e}", x.abs())).as_str())
    }

    /// The same, rounded to the nearest of so many digits, or else of the fewest that read back.
    pub fn nearest_to(x: f64, digits: Option<usize>) -> Self {
        let text = match digits.map(|digits| digits.clamp(1, 40) - 1) {
            Some(places) => Text::<48>::of(format_args!("{:.places$e}", x.abs())),
            None => Text::of(format_args!("{:e}", x.abs())),
        };
        Self::read(text.as_str())
    }

    /// The magnitude of a finite number that `f64` can parse.
    ///
    /// Digits past the capacity become one last digit, and a point past [`FARTHEST`] stops there.
    /// That keeps its order with every float and every tie of two, and reverses no two numbers.
    pub fn read(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, ""));
        let mut number = Self {
            digits: [0; CAPACITY],
            len: 0,
            point: 0,
        };
        let (mut count, mut past_point) = (0, false);
        for byte in mantissa.bytes() {
            match byte {
                b'.' => past_point = true,
                b'0' if count == 0 => number.point -= i64::from(past_point),
                b'0'..=b'9' => {
                    number.point += i64::from(!past_point);
                    count = CAPACITY.min(count + 1);
                    if byte != b'0' {
                        let digit = if count < CAPACITY { byte - b'0' } else { 1 };
                        (number.digits[count - 1], number.len) = (digit, count);
                    }
                }
                _ => {}
            }
        }
        let digits = exponent.bytes().filter(u8::is_ascii_digit);
        let shift = digits.fold(0, |n: i64, digit| {
            (n * 10 + i64::from(digit - b'0')).min(2 * FARTHEST)
        });
        let is_negative = exponent.starts_with('-');
        number.point += if is_negative { -shift } else { shift };
        if number.is_zero() {
            number.point = 1;
        } else if number.point.abs() >= FARTHEST {
            (number.digits[0], number.len) = (1, 1);
            number.point = number.point.clamp(-FARTHEST, FARTHEST);
        }
        number
    }

    pub fn is_zero(&self) -> bool {
        self.len == 0
    }

    /// How many significant digits it has.
    pub fn len(&self) -> i64 {
        self.len as i64
    }

    /// The digit at an index, counted from its first. All those outside it are zero.
    pub fn digit(&self, index: i64) -> char {
        let digit = usize::try_from(index)
            .ok()
            .and_then(|index| self.digits[..self.len].get(index));
        char::from(b'0' + digit.unwrap_or(&0))
    }

    /// Drops the digits from an index on, and rounds away from zero or toward it.
    pub fn round(&mut self, index: i64, away: bool) {
        if index >= self.len() || self.is_zero() {
            return;
        }
        let kept = &mut self.digits[..index.max(0) as usize];
        let dropped = if away { 9 } else { 0 };
        match kept.iter().rposition(|&digit| digit != dropped) {
            Some(last) => {
                kept[last] += u8::from(away);
                self.len = last + 1;
            }
            None if away => {
                (self.digits[0], self.len, self.point) = (1, 1, self.point + 1 - index.min(0))
            }
            None => (self.len, self.point) = (0, 1),
        }
    }

    /// The nearest float.
    pub fn nearest(&self) -> Option<f64> {
        let mut text = Text::<{ CAPACITY + 32 }>::of(format_args!("0."));
        for index in 0..self.len() {
            text.write_char(self.digit(index)).ok()?;
        }
        write!(text, "e{}", self.point).ok()?;
        text.as_str().parse().ok()
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let size = |number: &Self| (!number.is_zero(), number.point);
        size(self)
            .cmp(&size(other))
            .then(self.digits[..self.len].cmp(&other.digits[..other.len]))
    }
}

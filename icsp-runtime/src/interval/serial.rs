//! Intervals through `serde`.

use core::fmt;

use serde::de::{Error, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::decimal::nearest_float;
use super::text::floats_around;
use super::{Interval, IntervalError};
use crate::rounding::mode::{NOT_DEFAULT, in_default_mode};

struct Bound(f64);

impl Serialize for Bound {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(&format_args!("{:?}", self.0))
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

/// The floats next below and next above a bound that was read.
struct Around(f64, f64);

impl Around {
    fn whole(magnitude: u128) -> Self {
        let excess = (u128::BITS - magnitude.leading_zeros()).saturating_sub(f64::MANTISSA_DIGITS);
        let kept = magnitude >> excess << excess;
        let below = kept as f64;
        let is_exact = kept == magnitude;
        Self(below, if is_exact { below } else { below.next_up() })
    }

    /// A decimal with a point or an exponent is how a float is written, so it names the nearest.
    /// Any other number, and one that is too small or too large for that, means itself.
    fn text(text: &str) -> Option<Self> {
        let nearest = nearest_float(text)?;
        let is_in_range = nearest != 0.0 && nearest.is_finite();
        if is_in_range && text.contains(['.', 'e', 'E']) {
            return Some(Self(nearest, nearest));
        }
        let (below, above) = floats_around(text).ok()?;
        Some(Self(below, above))
    }
}

struct BoundVisitor;

impl<'de> Visitor<'de> for BoundVisitor {
    type Value = Around;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or a string that holds a number, \"inf\" or \"-inf\"")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Around, E> {
        Ok(Around(value, value))
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<Around, E> {
        self.visit_i128(value.into())
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<Around, E> {
        self.visit_u128(value.into())
    }

    fn visit_i128<E>(self, value: i128) -> Result<Around, E> {
        let Around(inner, outer) = Around::whole(value.unsigned_abs());
        Ok(if value < 0 {
            Around(-outer, -inner)
        } else {
            Around(inner, outer)
        })
    }

    fn visit_u128<E>(self, value: u128) -> Result<Around, E> {
        Ok(Around::whole(value))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Around, E> {
        Around::text(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }

    /// With its feature `arbitrary_precision`, `serde_json` hands a number over as a map, whose one
    /// value is the number's text. Any crate of a build may turn that on.
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Around, A::Error> {
        #[derive(Deserialize)]
        #[serde(field_identifier)]
        enum Key {
            #[serde(rename = "$serde_json::private::Number")]
            Number,
            #[serde(other)]
            Other,
        }
        match map.next_key()? {
            Some(Key::Number) => map.next_value(),
            _ => Err(Error::invalid_type(Unexpected::Map, &self)),
        }
    }
}

impl<'de> Deserialize<'de> for Around {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(BoundVisitor)
        } else {
            deserializer.deserialize_f64(BoundVisitor)
        }
    }
}

/// An interval is the pair of its bounds, and the empty one is `(inf, -inf)`.
///
/// In a text format each bound is a string, such as `["0.1", "inf"]`. JSON has no infinity, and a
/// reader of numbers may be off in the last bit, as `serde_json` is by default.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        in_default_mode(|| (Bound(self.lo), Bound(self.hi)).serialize(serializer))
            .unwrap_or_else(|| Err(serde::ser::Error::custom(NOT_DEFAULT)))
    }
}

/// A bound may be a number or a string. With a point or an exponent it is read as the nearest `f64`.
/// An integer, or a number out of the range of `f64`, is rounded outward. NaN and reversed bounds
/// are errors.
impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let read = || {
            match Deserialize::deserialize(deserializer)? {
                (Around(f64::INFINITY, _), Around(_, f64::NEG_INFINITY)) => Ok(Self::EMPTY),
                (lo, hi) if lo.0 > hi.0 || lo.1 > hi.1 => Err(IntervalError::Reversed),
                (lo, hi) => Self::new(lo.0, hi.1),
            }
            .map_err(D::Error::custom)
        };
        in_default_mode(read).unwrap_or_else(|| Err(D::Error::custom(NOT_DEFAULT)))
    }
}

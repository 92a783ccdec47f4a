//! Arrays of any length through `serde`, in the form that it gives short ones: a tuple.

use core::fmt;

use serde::de::{DeserializeSeed, Error, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Serialize};
pub use serde::{Deserializer, Serializer};

use crate::interval::Interval;

/// Gives a model the functions that the attributes of its long arrays name.
#[doc(hidden)]
#[macro_export]
macro_rules! array_functions {
    ($model:ident) => {
        impl $model {
            fn __serialize_array<T, S>(array: &T, out: S) -> ::core::result::Result<S::Ok, S::Error>
            where
                T: $crate::generated::arrays::Stored,
                S: $crate::generated::arrays::Serializer,
            {
                T::store(array, out)
            }

            fn __deserialize_array<'de, T, D>(input: D) -> ::core::result::Result<T, D::Error>
            where
                T: $crate::generated::arrays::Stored,
                D: $crate::generated::arrays::Deserializer<'de>,
            {
                let mut array = T::BLANK;
                T::restore(&mut array, input)?;
                ::core::result::Result::Ok(array)
            }
        }
    };
}

/// An interval, or arrays of them.
pub trait Stored {
    /// A value to read into.
    const BLANK: Self;

    /// As `Serialize::serialize`.
    fn store<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error>;

    /// As `Deserialize::deserialize`, but in place, so that no level of an array is copied.
    fn restore<'de, D: Deserializer<'de>>(&mut self, input: D) -> Result<(), D::Error>;
}

impl Stored for Interval {
    const BLANK: Self = Self::ENTIRE;

    fn store<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.serialize(out)
    }

    fn restore<'de, D: Deserializer<'de>>(&mut self, input: D) -> Result<(), D::Error> {
        Self::deserialize(input).map(|read| *self = read)
    }
}

impl<T: Stored, const N: usize> Stored for [T; N] {
    const BLANK: Self = [T::BLANK; N];

    fn store<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut tuple = out.serialize_tuple(N)?;
        for item in self {
            tuple.serialize_element(&Written(item))?;
        }
        tuple.end()
    }

    fn restore<'de, D: Deserializer<'de>>(&mut self, input: D) -> Result<(), D::Error> {
        input.deserialize_tuple(N, Filled(self))
    }
}

struct Written<'a, T>(&'a T);

impl<T: Stored> Serialize for Written<'_, T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.0.store(out)
    }
}

struct Filled<'a, T>(&'a mut T);

impl<'de, T: Stored> DeserializeSeed<'de> for Filled<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        self.0.restore(input)
    }
}

impl<'de, T: Stored, const N: usize> Visitor<'de> for Filled<'_, [T; N]> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an array of length {N}")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        for place in 0..N {
            if items
                .next_element_seed(Filled(&mut self.0[place]))?
                .is_none()
            {
                return Err(Error::invalid_length(place, &self));
            }
        }
        Ok(())
    }
}

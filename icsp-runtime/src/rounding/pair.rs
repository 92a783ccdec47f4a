//! Two vectors as one.
//!
//! Interval arithmetic is long chains of dependent operations. Two chains in step keep the
//! processor busy, and two in a row do not: it cannot look that far ahead.

use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{BATCH, Lanes, Mask};

/// Two vectors. If it is `WIDE` they are the two halves of a batch.
/// Otherwise they are two values for each box, and are both loaded, but only the first is stored.
#[derive(Clone, Copy)]
pub(crate) struct Pair<T, const WIDE: bool = false>(pub T, pub T);

/// Applies methods to each half.
macro_rules! halves {
    ($($method:ident($($other:ident)?) -> $result:ty;)*) => {$(
        #[inline(always)]
        fn $method(self $(, $other: Self)?) -> $result {
            Pair(self.0.$method($($other.0)?), self.1.$method($($other.1)?))
        }
    )*};
}

macro_rules! operators {
    ($($bound:ident: $trait:ident $method:ident($($other:ident)?);)*) => {$(
        impl<T: $bound, const WIDE: bool> $trait for Pair<T, WIDE> {
            type Output = Self;

            halves!($method($($other)?) -> Self;);
        }
    )*};
}

operators! {
    Lanes: Add add(other);
    Lanes: Sub sub(other);
    Lanes: Mul mul(other);
    Lanes: Div div(other);
    Lanes: Neg neg();
    Mask: BitAnd bitand(other);
    Mask: BitOr bitor(other);
    Mask: Not not();
}

impl<M: Mask, const WIDE: bool> Mask for Pair<M, WIDE> {
    #[inline(always)]
    fn splat(value: bool) -> Self {
        Self(M::splat(value), M::splat(value))
    }

    #[inline(always)]
    fn from_bits(bits: u8) -> Self {
        Self(
            M::from_bits(bits),
            M::from_bits(if WIDE { bits >> (BATCH / 2) } else { bits }),
        )
    }

    /// A box that has two values counts if either is true.
    #[inline(always)]
    fn bits(self) -> u8 {
        if WIDE {
            self.0.bits() | self.1.bits() << (BATCH / 2)
        } else {
            (self.0 | self.1).bits()
        }
    }

    #[inline(always)]
    fn any(self) -> bool {
        (self.0 | self.1).any()
    }
}

impl<L: Lanes, const WIDE: bool> Lanes for Pair<L, WIDE> {
    const WIDTH: usize = if WIDE { BATCH } else { L::WIDTH };
    type Mask = Pair<L::Mask, WIDE>;

    #[inline(always)]
    fn vectorize<R>(work: impl FnOnce() -> R) -> R {
        L::vectorize(work)
    }

    #[inline(always)]
    fn outline<R>(work: impl FnOnce() -> R) -> R {
        L::outline(work)
    }

    #[inline(always)]
    fn unit<R>(work: impl FnOnce() -> R) -> R {
        L::unit(work)
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(L::splat(value), L::splat(value))
    }

    #[inline(always)]
    fn load(from: &[f64; BATCH], group: usize) -> Self {
        let (first, second) = if WIDE { (0, 1) } else { (group, group) };
        Self(L::load(from, first), L::load(from, second))
    }

    #[inline(always)]
    fn store(self, to: &mut [f64; BATCH], group: usize) {
        if WIDE {
            self.0.store(to, 0);
            self.1.store(to, 1);
        } else {
            self.0.store(to, group);
        }
    }

    #[inline(always)]
    fn first(self) -> f64 {
        self.0.first()
    }

    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(
            L::select(mask.0, yes.0, no.0),
            L::select(mask.1, yes.1, no.1),
        )
    }

    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        Self(self.0.and_bits(bits), self.1.and_bits(bits))
    }

    #[inline(always)]
    fn or_bits(self, bits: u64) -> Self {
        Self(self.0.or_bits(bits), self.1.or_bits(bits))
    }

    #[inline(always)]
    fn map_lanes<const N: usize>(self, mask: Self::Mask, work: fn(f64) -> [f64; N]) -> [Self; N] {
        let first = self.0.map_lanes(mask.0, work);
        let second = self.1.map_lanes(mask.1, work);
        core::array::from_fn(|index| Self(first[index], second[index]))
    }

    halves! {
        lt(other) -> Self::Mask;
        le(other) -> Self::Mask;
        eq(other) -> Self::Mask;
        min(other) -> Self;
        max(other) -> Self;
        abs() -> Self;
        floor() -> Self;
        sqrt() -> Self;
        bits_to_exponent() -> Self;
        exponent_to_bits() -> Self;
        add_up(other) -> Self;
        add_down(other) -> Self;
        sub_up(other) -> Self;
        sub_down(other) -> Self;
        mul_up(other) -> Self;
        mul_down(other) -> Self;
        div_up(other) -> Self;
        div_down(other) -> Self;
        sqrt_up() -> Self;
        sqrt_down() -> Self;
    }
}

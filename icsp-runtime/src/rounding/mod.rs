//! Floats on lanes, rounded as IEEE 754 directs, with the same bits on every path.
//!
//! No path touches the processor's rounding mode. Each assumes the mode that Rust itself assumes,
//! to nearest and with subnormal numbers, which [`mode`] sees to.

#[cfg(vector_paths)]
mod avx2;
#[cfg(vector_paths)]
mod avx512;
pub mod float;
#[cfg(feature = "inari")]
mod inari;
pub mod mode;
mod pair;
mod portable;
pub(crate) mod software;

use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

pub(crate) use pair::Pair;
pub use portable::Portable;
pub use software::is_below;
#[cfg(vector_paths)]
pub(crate) use {avx2::Avx2, avx512::Avx512};

#[cfg(feature = "inari")]
pub(crate) use self::inari::InariLane;

/// The AVX2 path takes both halves of a batch in step.
#[cfg(vector_paths)]
pub(crate) type WideAvx2 = Pair<Avx2, true>;

#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("icsp needs SSE2 on x86: x87 registers round twice, which would lose solutions");

/// How many boxes the search handles at once. It is the same on every path, so that results are.
pub const BATCH: usize = 8;

/// 1.5 × 2⁵². Adding it to a small number leaves that number, rounded, in the lowest bits.
pub(crate) const UNITS: f64 = 6_755_399_441_055_744.0;

/// One truth value for each lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// The same value on every lane.
    fn splat(value: bool) -> Self;
    /// Lane `i` is bit `i`. Bits past the last lane are ignored.
    fn from_bits(bits: u8) -> Self;
    /// Lane `i` is bit `i`. Bits past the last lane are zero.
    fn bits(self) -> u8;

    /// Whether some lane is true.
    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    /// Whether every lane is true.
    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }
}

/// One float for each lane. The arithmetic operators round to nearest, and are never fused.
///
/// Code that is generic over this trait must be `#[inline(always)]` down from a call of
/// [`Lanes::vectorize`], with no closure between: only then is it compiled with the path's
/// instructions. The vector types are private to the crate, which names them only after it has
/// found their instructions on the processor.
pub trait Lanes:
    Copy
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// How many lanes there are. It divides [`BATCH`].
    const WIDTH: usize;
    /// Whether `inari` does its arithmetic, and supplies its elementary functions.
    const IS_INARI: bool = false;
    /// Whether both ends of an interval should go through a kernel at once, as a pair of vectors.
    const PAIRS_ENDS: bool = false;
    /// The result of a comparison.
    type Mask: Mask;

    /// Calls `work`, which should be `#[inline(always)]`, with the path's instructions enabled.
    fn vectorize<R>(work: impl FnOnce() -> R) -> R;

    /// The same, in a function that is never inlined: all its callers share one copy of `work`.
    fn outline<R>(work: impl FnOnce() -> R) -> R;

    /// The same, for a long operation: the compiler optimises one copy, and inlines that if it pays.
    #[inline(always)]
    fn unit<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// The same value on every lane.
    fn splat(value: f64) -> Self;
    /// Reads the `group`-th run of [`Self::WIDTH`] values.
    fn load(from: &[f64; BATCH], group: usize) -> Self;
    /// Writes the `group`-th run of [`Self::WIDTH`] values.
    fn store(self, to: &mut [f64; BATCH], group: usize);
    /// The first lane.
    fn first(self) -> f64;

    /// `self < other`, which is false for NaN.
    fn lt(self, other: Self) -> Self::Mask;
    /// `self <= other`, which is false for NaN.
    fn le(self, other: Self) -> Self::Mask;
    /// `self == other`, which is false for NaN.
    fn eq(self, other: Self) -> Self::Mask;
    /// `yes` where the mask is true, and `no` elsewhere.
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// `self` if it is less than `other`, and otherwise `other`: so `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// `self` if it is greater than `other`, and otherwise `other`: so `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    /// Clears the sign bit.
    fn abs(self) -> Self;
    /// Rounds down to a whole number.
    fn floor(self) -> Self;
    /// The square root, rounded to nearest.
    fn sqrt(self) -> Self;

    /// Keeps only the given bits.
    fn and_bits(self, bits: u64) -> Self;
    /// Sets the given bits.
    fn or_bits(self, bits: u64) -> Self;
    /// Shifts the bits up by 52 places, so that the lowest become the exponent.
    fn bits_to_exponent(self) -> Self;
    /// Shifts the bits down by 52 places, so that the exponent becomes the lowest.
    fn exponent_to_bits(self) -> Self;

    /// The sum, rounded up.
    fn add_up(self, other: Self) -> Self;
    /// The product, rounded up.
    fn mul_up(self, other: Self) -> Self;
    /// The quotient, rounded up.
    fn div_up(self, other: Self) -> Self;
    /// The square root, rounded up.
    fn sqrt_up(self) -> Self;
    /// The square root, rounded down.
    fn sqrt_down(self) -> Self;

    /// The sum, rounded down.
    #[inline(always)]
    fn add_down(self, other: Self) -> Self {
        -(-self).add_up(-other)
    }

    /// The difference, rounded up.
    #[inline(always)]
    fn sub_up(self, other: Self) -> Self {
        self.add_up(-other)
    }

    /// The difference, rounded down.
    #[inline(always)]
    fn sub_down(self, other: Self) -> Self {
        -other.sub_up(self)
    }

    /// The product, rounded down.
    #[inline(always)]
    fn mul_down(self, other: Self) -> Self {
        -(-self).mul_up(other)
    }

    /// The quotient, rounded down.
    #[inline(always)]
    fn div_down(self, other: Self) -> Self {
        -(-self).div_up(other)
    }

    /// Rounds up to a whole number.
    #[inline(always)]
    fn ceil(self) -> Self {
        -(-self).floor()
    }

    /// `self > other`, which is false for NaN.
    #[inline(always)]
    fn gt(self, other: Self) -> Self::Mask {
        other.lt(self)
    }

    /// `self >= other`, which is false for NaN.
    #[inline(always)]
    fn ge(self, other: Self) -> Self::Mask {
        other.le(self)
    }

    /// Rounds a magnitude below 2⁵¹ to the nearest whole number.
    #[inline(always)]
    fn round(self) -> Self {
        (self + Self::splat(UNITS)) - Self::splat(UNITS)
    }

    /// Applies `work` to each lane in `mask`, one at a time. The other lanes get zeros.
    #[inline(always)]
    fn map_lanes<const N: usize>(self, mask: Self::Mask, work: fn(f64) -> [f64; N]) -> [Self; N] {
        let (mut inputs, mut outputs) = ([0.0; BATCH], [[0.0; BATCH]; N]);
        self.store(&mut inputs, 0);
        let chosen = mask.bits();
        for lane in (0..Self::WIDTH).filter(|lane| chosen >> lane & 1 != 0) {
            for (output, value) in outputs.iter_mut().zip(work(inputs[lane])) {
                output[lane] = value;
            }
        }
        let mut results = [self; N];
        for (result, output) in results.iter_mut().zip(&outputs) {
            *result = Self::load(output, 0);
        }
        results
    }

    /// Zero in the place of NaN.
    #[inline(always)]
    fn nan_to_zero(self) -> Self {
        Self::select(self.eq(self), self, Self::splat(0.0))
    }
}

/// Implements binary operators for a wrapper, each by an expression in the wrapped values.
macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident |$a:ident, $b:ident| $body:expr;)*) => {$(
        impl core::ops::$trait for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self($body)
            }
        }
    )*};
}
use operators;

/// The same for methods, whose values the given type wraps.
macro_rules! methods {
    ($output:ident: $($method:ident |$a:ident $(, $b:ident)?| $body:expr;)*) => {$(
        #[inline(always)]
        fn $method(self $(, $b: Self)?) -> $output {
            let $a = self.0;
            $(let $b = $b.0;)?
            $output($body)
        }
    )*};
}
use methods;

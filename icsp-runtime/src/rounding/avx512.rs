//! Eight lanes, rounded by the rounding field of AVX-512 instructions.

use core::arch::x86_64::*;

use super::{BATCH, Lanes, Mask, operators};

/// Eight floats. Only code that has checked [`Avx512::is_available`] may use the type.
#[derive(Clone, Copy)]
pub(crate) struct Avx512(__m512d);

/// Eight truth values.
#[derive(Clone, Copy)]
pub(crate) struct Mask8(__mmask8);

macro_rules! avx512 {
    ($call:expr) => {
        // SAFETY: the type is used only where `is_available` holds, and no call touches memory.
        unsafe { $call }
    };
}

const UP: i32 = _MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC;
const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;

impl Avx512 {
    /// Whether the processor has the instructions, and those that they imply.
    pub(crate) fn is_available() -> bool {
        super::Avx2::is_available()
            && std::is_x86_feature_detected!("avx512f")
            && std::is_x86_feature_detected!("avx512dq")
            && std::is_x86_feature_detected!("avx512vl")
    }
}

operators! { Avx512:
    Add add |a, b| avx512!(_mm512_add_pd(a, b));
    Sub sub |a, b| avx512!(_mm512_sub_pd(a, b));
    Mul mul |a, b| avx512!(_mm512_mul_pd(a, b));
    Div div |a, b| avx512!(_mm512_div_pd(a, b));
}

operators! { Mask8:
    BitAnd bitand |a, b| a & b;
    BitOr bitor |a, b| a | b;
}

impl core::ops::Neg for Avx512 {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(avx512!(_mm512_xor_pd(self.0, _mm512_set1_pd(-0.0))))
    }
}

impl core::ops::Not for Mask8 {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl Mask for Mask8 {
    #[inline(always)]
    fn splat(value: bool) -> Self {
        Self(if value { 0xff } else { 0 })
    }

    #[inline(always)]
    fn from_bits(bits: u8) -> Self {
        Self(bits)
    }

    #[inline(always)]
    fn bits(self) -> u8 {
        self.0
    }
}

macro_rules! rounded {
    ($($method:ident = $intrinsic:ident $direction:ident;)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            Self(avx512!($intrinsic::<$direction>(self.0, other.0)))
        }
    )*};
}

impl Lanes for Avx512 {
    const WIDTH: usize = 8;
    const PAIRS_ENDS: bool = true;
    type Mask = Mask8;

    #[inline(always)]
    fn vectorize<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx2,fma,bmi1,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the type is used only where `is_available` holds.
        unsafe { enabled(work) }
    }

    // `inline(never)` has no effect beside `target_feature`. But a function that lacks the features
    // cannot inline one that has them, so this one keeps `work` apart from its callers.
    #[inline(never)]
    fn outline<R>(work: impl FnOnce() -> R) -> R {
        Self::vectorize(work)
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(avx512!(_mm512_set1_pd(value)))
    }

    #[inline(always)]
    fn load(from: &[f64; BATCH], _group: usize) -> Self {
        // SAFETY: both types are eight floats, and every bit pattern is valid for each.
        Self(unsafe { core::mem::transmute::<[f64; BATCH], __m512d>(*from) })
    }

    #[inline(always)]
    fn store(self, to: &mut [f64; BATCH], _group: usize) {
        // SAFETY: as in `load`.
        *to = unsafe { core::mem::transmute::<__m512d, [f64; BATCH]>(self.0) };
    }

    #[inline(always)]
    fn first(self) -> f64 {
        avx512!(_mm512_cvtsd_f64(self.0))
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Mask8 {
        Mask8(avx512!(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn le(self, other: Self) -> Mask8 {
        Mask8(avx512!(_mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn eq(self, other: Self) -> Mask8 {
        Mask8(avx512!(_mm512_cmp_pd_mask::<_CMP_EQ_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn select(mask: Mask8, yes: Self, no: Self) -> Self {
        Self(avx512!(_mm512_mask_blend_pd(mask.0, no.0, yes.0)))
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(avx512!(_mm512_min_pd(self.0, other.0)))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(avx512!(_mm512_max_pd(self.0, other.0)))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(avx512!(_mm512_abs_pd(self.0)))
    }

    #[inline(always)]
    fn floor(self) -> Self {
        Self(avx512!(_mm512_roundscale_pd::<DOWN>(self.0)))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(avx512!(_mm512_sqrt_pd(self.0)))
    }

    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        Self(avx512!(_mm512_and_pd(
            self.0,
            _mm512_set1_pd(f64::from_bits(bits))
        )))
    }

    #[inline(always)]
    fn or_bits(self, bits: u64) -> Self {
        Self(avx512!(_mm512_or_pd(
            self.0,
            _mm512_set1_pd(f64::from_bits(bits))
        )))
    }

    #[inline(always)]
    fn bits_to_exponent(self) -> Self {
        Self(avx512!(_mm512_castsi512_pd(_mm512_slli_epi64::<52>(
            _mm512_castpd_si512(self.0)
        ))))
    }

    #[inline(always)]
    fn exponent_to_bits(self) -> Self {
        Self(avx512!(_mm512_castsi512_pd(_mm512_srli_epi64::<52>(
            _mm512_castpd_si512(self.0)
        ))))
    }

    rounded! {
        add_up = _mm512_add_round_pd UP;
        add_down = _mm512_add_round_pd DOWN;
        sub_up = _mm512_sub_round_pd UP;
        sub_down = _mm512_sub_round_pd DOWN;
        mul_up = _mm512_mul_round_pd UP;
        mul_down = _mm512_mul_round_pd DOWN;
        div_up = _mm512_div_round_pd UP;
        div_down = _mm512_div_round_pd DOWN;
    }

    #[inline(always)]
    fn sqrt_up(self) -> Self {
        Self(avx512!(_mm512_sqrt_round_pd::<UP>(self.0)))
    }

    #[inline(always)]
    fn sqrt_down(self) -> Self {
        Self(avx512!(_mm512_sqrt_round_pd::<DOWN>(self.0)))
    }
}

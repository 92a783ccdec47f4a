//! Eight lanes, rounded by the rounding field of AVX-512 instructions.

use core::arch::x86_64::*;

use super::{BATCH, Lanes, Mask, methods, operators};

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

    methods! { Self:
        min |a, b| avx512!(_mm512_min_pd(a, b));
        max |a, b| avx512!(_mm512_max_pd(a, b));
        abs |a| avx512!(_mm512_abs_pd(a));
        floor |a| avx512!(_mm512_roundscale_pd::<DOWN>(a));
        sqrt |a| avx512!(_mm512_sqrt_pd(a));
        bits_to_exponent |a| avx512!(_mm512_castsi512_pd(_mm512_slli_epi64::<52>(_mm512_castpd_si512(a))));
        exponent_to_bits |a| avx512!(_mm512_castsi512_pd(_mm512_srli_epi64::<52>(_mm512_castpd_si512(a))));
        sqrt_up |a| avx512!(_mm512_sqrt_round_pd::<UP>(a));
        sqrt_down |a| avx512!(_mm512_sqrt_round_pd::<DOWN>(a));
    }

    methods! { Mask8:
        lt |a, b| avx512!(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b));
        le |a, b| avx512!(_mm512_cmp_pd_mask::<_CMP_LE_OQ>(a, b));
        eq |a, b| avx512!(_mm512_cmp_pd_mask::<_CMP_EQ_OQ>(a, b));
    }

    #[inline(always)]
    fn select(mask: Mask8, yes: Self, no: Self) -> Self {
        Self(avx512!(_mm512_mask_blend_pd(mask.0, no.0, yes.0)))
    }

    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        let bits = Self::splat(f64::from_bits(bits));
        Self(avx512!(_mm512_and_pd(self.0, bits.0)))
    }

    #[inline(always)]
    fn or_bits(self, bits: u64) -> Self {
        let bits = Self::splat(f64::from_bits(bits));
        Self(avx512!(_mm512_or_pd(self.0, bits.0)))
    }

    methods! { Self:
        add_up |a, b| avx512!(_mm512_add_round_pd::<UP>(a, b));
        add_down |a, b| avx512!(_mm512_add_round_pd::<DOWN>(a, b));
        sub_up |a, b| avx512!(_mm512_sub_round_pd::<UP>(a, b));
        sub_down |a, b| avx512!(_mm512_sub_round_pd::<DOWN>(a, b));
        mul_up |a, b| avx512!(_mm512_mul_round_pd::<UP>(a, b));
        mul_down |a, b| avx512!(_mm512_mul_round_pd::<DOWN>(a, b));
        div_up |a, b| avx512!(_mm512_div_round_pd::<UP>(a, b));
        div_down |a, b| avx512!(_mm512_div_round_pd::<DOWN>(a, b));
    }
}

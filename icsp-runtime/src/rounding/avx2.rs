//! Four lanes, rounded by error-free transformations with AVX2 and FMA.
//!
//! A fused multiply-add gives the residual of a product, a quotient or a root. Near underflow the
//! residual is no longer exact, but its sign is: one that underflows keeps its sign as `-0`, and
//! one that is exactly zero is `+0`. So the sign bit alone says whether to step, at any exponent.

use core::arch::x86_64::*;

use super::{BATCH, Lanes, Mask, methods, operators};

/// Four floats. Only code that has checked [`Avx2::is_available`] may use the type.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(__m256d);

/// Four truth values, each all ones or all zeros.
#[derive(Clone, Copy)]
pub(crate) struct Mask4(__m256d);

macro_rules! avx2 {
    ($call:expr) => {
        // SAFETY: the type is used only where `is_available` holds, and no call touches memory.
        unsafe { $call }
    };
}

impl Avx2 {
    /// Whether the processor has the instructions.
    pub(crate) fn is_available() -> bool {
        std::is_x86_feature_detected!("avx2")
            && std::is_x86_feature_detected!("fma")
            && std::is_x86_feature_detected!("bmi1")
            && std::is_x86_feature_detected!("popcnt")
    }

    /// Where the sign bit is set, but not on NaN. As integers, those are the values up to `-inf`.
    #[inline(always)]
    fn is_signed(self) -> Mask4 {
        let past_infinity = f64::NEG_INFINITY.to_bits() as i64 + 1;
        Mask4(avx2!(_mm256_castsi256_pd(_mm256_cmpgt_epi64(
            _mm256_set1_epi64x(past_infinity),
            _mm256_castpd_si256(self.0),
        ))))
    }

    /// The floats next nearer to zero and next farther from it where `step`, and `self` elsewhere.
    #[inline(always)]
    fn neighbours(self, step: Mask4) -> (__m256d, __m256d) {
        avx2!({
            let (bits, minus_one) = (_mm256_castpd_si256(self.0), _mm256_castpd_si256(step.0));
            (
                _mm256_castsi256_pd(_mm256_add_epi64(bits, minus_one)),
                _mm256_castsi256_pd(_mm256_sub_epi64(bits, minus_one)),
            )
        })
    }

    /// The next float above where `step`. A zero that steps is `+0`.
    #[inline(always)]
    fn step_up(self, step: Mask4) -> Self {
        let (nearer, farther) = self.neighbours(step);
        Self(avx2!(_mm256_blendv_pd(farther, nearer, self.0)))
    }

    /// The next float below where `step`. A zero that steps is `-0`.
    #[inline(always)]
    fn step_down(self, step: Mask4) -> Self {
        let (nearer, farther) = self.neighbours(step);
        Self(avx2!(_mm256_blendv_pd(nearer, farther, self.0)))
    }

    /// `self * b - c`, rounded once.
    #[inline(always)]
    fn excess(self, b: Self, c: Self) -> Self {
        Self(avx2!(_mm256_fmsub_pd(self.0, b.0, c.0)))
    }

    /// `c - self * b`, rounded once.
    #[inline(always)]
    fn shortfall(self, b: Self, c: Self) -> Self {
        Self(avx2!(_mm256_fnmadd_pd(self.0, b.0, c.0)))
    }

    /// `self`, negated where `other` has its sign bit set.
    #[inline(always)]
    fn times_sign_of(self, other: Self) -> Self {
        Self(avx2!(_mm256_xor_pd(
            self.0,
            _mm256_and_pd(other.0, _mm256_set1_pd(-0.0))
        )))
    }
}

operators! { Avx2:
    Add add |a, b| avx2!(_mm256_add_pd(a, b));
    Sub sub |a, b| avx2!(_mm256_sub_pd(a, b));
    Mul mul |a, b| avx2!(_mm256_mul_pd(a, b));
    Div div |a, b| avx2!(_mm256_div_pd(a, b));
}

operators! { Mask4:
    BitAnd bitand |a, b| avx2!(_mm256_and_pd(a, b));
    BitOr bitor |a, b| avx2!(_mm256_or_pd(a, b));
}

impl core::ops::Neg for Avx2 {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(avx2!(_mm256_xor_pd(self.0, _mm256_set1_pd(-0.0))))
    }
}

impl core::ops::Not for Mask4 {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(avx2!(_mm256_xor_pd(self.0, Self::splat(true).0)))
    }
}

impl Mask for Mask4 {
    #[inline(always)]
    fn splat(value: bool) -> Self {
        Self(avx2!(_mm256_castsi256_pd(_mm256_set1_epi64x(-i64::from(
            value
        )))))
    }

    #[inline(always)]
    fn from_bits(bits: u8) -> Self {
        Self(avx2!({
            let lanes = _mm256_setr_epi64x(1, 2, 4, 8);
            let set = _mm256_and_si256(_mm256_set1_epi64x(i64::from(bits)), lanes);
            _mm256_castsi256_pd(_mm256_cmpeq_epi64(set, lanes))
        }))
    }

    #[inline(always)]
    fn bits(self) -> u8 {
        avx2!(_mm256_movemask_pd(self.0)) as u8
    }
}

/// Each operation is optimised by itself, and only then inlined. If it were inlined first, every use
/// would be a dozen calls of intrinsics to optimise again, which takes a third longer to build.
macro_rules! rounded {
    ($(fn $method:ident($a:ident $(, $b:ident)?) $body:block)*) => {$(
        #[inline(always)]
        fn $method(self $(, $b: Self)?) -> Self {
            #[inline]
            #[target_feature(enable = "avx2,fma")]
            fn enabled($a: Avx2 $(, $b: Avx2)?) -> Avx2 $body
            avx2!(enabled(self $(, $b)?))
        }
    )*};
}

impl Lanes for Avx2 {
    const WIDTH: usize = 4;
    type Mask = Mask4;

    #[inline(always)]
    fn vectorize<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi1,popcnt")]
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
    fn unit<R>(work: impl FnOnce() -> R) -> R {
        #[inline]
        #[target_feature(enable = "avx2,fma,bmi1,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        avx2!(enabled(work))
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(avx2!(_mm256_set1_pd(value)))
    }

    #[inline(always)]
    fn load(from: &[f64; BATCH], group: usize) -> Self {
        let run = from.as_chunks::<4>().0[group % 2];
        // SAFETY: both types are four floats, and every bit pattern is valid for each.
        Self(unsafe { core::mem::transmute::<[f64; 4], __m256d>(run) })
    }

    #[inline(always)]
    fn store(self, to: &mut [f64; BATCH], group: usize) {
        // SAFETY: as in `load`.
        let run = unsafe { core::mem::transmute::<__m256d, [f64; 4]>(self.0) };
        to.as_chunks_mut::<4>().0[group % 2] = run;
    }

    #[inline(always)]
    fn first(self) -> f64 {
        avx2!(_mm256_cvtsd_f64(self.0))
    }

    methods! { Self:
        min |a, b| avx2!(_mm256_min_pd(a, b));
        max |a, b| avx2!(_mm256_max_pd(a, b));
        abs |a| avx2!(_mm256_andnot_pd(_mm256_set1_pd(-0.0), a));
        floor |a| avx2!(_mm256_floor_pd(a));
        sqrt |a| avx2!(_mm256_sqrt_pd(a));
        bits_to_exponent |a| avx2!(_mm256_castsi256_pd(_mm256_slli_epi64::<52>(_mm256_castpd_si256(a))));
        exponent_to_bits |a| avx2!(_mm256_castsi256_pd(_mm256_srli_epi64::<52>(_mm256_castpd_si256(a))));
    }

    methods! { Mask4:
        lt |a, b| avx2!(_mm256_cmp_pd::<_CMP_LT_OQ>(a, b));
        le |a, b| avx2!(_mm256_cmp_pd::<_CMP_LE_OQ>(a, b));
        eq |a, b| avx2!(_mm256_cmp_pd::<_CMP_EQ_OQ>(a, b));
    }

    #[inline(always)]
    fn select(mask: Mask4, yes: Self, no: Self) -> Self {
        Self(avx2!(_mm256_blendv_pd(no.0, yes.0, mask.0)))
    }

    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        let bits = Self::splat(f64::from_bits(bits));
        Self(avx2!(_mm256_and_pd(self.0, bits.0)))
    }

    #[inline(always)]
    fn or_bits(self, bits: u64) -> Self {
        let bits = Self::splat(f64::from_bits(bits));
        Self(avx2!(_mm256_or_pd(self.0, bits.0)))
    }

    rounded! {
        // The portable path gives the reason for the two tests of a sum.
        fn add_up(a, b) {
            let sum = a + b;
            sum.step_up((sum - a).lt(b) | (sum - b).lt(a))
        }

        fn add_down(a, b) {
            // Negated, so that a sum of exactly zero is `-0`, as IEEE 754 has it when rounding down.
            -(-a).sub_up(b)
        }

        fn sub_up(a, b) {
            let difference = a - b;
            difference.step_up(b.lt(a - difference) | (difference + b).lt(a))
        }

        fn mul_up(a, b) {
            let product = a * b;
            product.step_up(a.shortfall(b, product).is_signed())
        }

        fn mul_down(a, b) {
            let product = a * b;
            product.step_down(a.excess(b, product).is_signed())
        }

        fn div_up(a, b) {
            let quotient = a / b;
            let residual = quotient.excess(b.abs(), a.times_sign_of(b));
            quotient.step_up(residual.is_signed())
        }

        fn div_down(a, b) {
            let quotient = a / b;
            let residual = quotient.shortfall(b.abs(), a.times_sign_of(b));
            quotient.step_down(residual.is_signed())
        }

        fn sqrt_up(a) {
            let root = a.sqrt();
            root.step_up(root.excess(root, a).is_signed())
        }

        fn sqrt_down(a) {
            let root = a.sqrt();
            // The residual of `-0` would be `-0`.
            root.step_down(root.shortfall(root, a.abs()).is_signed())
        }
    }
}

//! The methods of `f64` that `core` lacks. They are exact or correctly rounded, and so the same
//! everywhere. On x86-64 they are few instructions, and `libm` would be a twentieth of a first build.

#[cfg(not(all(target_arch = "x86_64", any(unix, windows))))]
pub use libm::{floor, sqrt};

/// The square root, rounded to nearest.
#[cfg(all(target_arch = "x86_64", any(unix, windows)))]
#[inline]
pub fn sqrt(x: f64) -> f64 {
    use core::arch::x86_64::{_mm_cvtsd_f64, _mm_set_sd, _mm_sqrt_pd};
    // SAFETY: every x86-64 processor has SSE2.
    unsafe { _mm_cvtsd_f64(_mm_sqrt_pd(_mm_set_sd(x))) }
}

/// The greatest whole number that is not above it.
#[cfg(all(target_arch = "x86_64", any(unix, windows)))]
#[inline]
pub fn floor(x: f64) -> f64 {
    // From 2⁵² on, every float is whole.
    if x.abs() < 1.0 / f64::EPSILON {
        let truncated = x as i64;
        ((truncated - i64::from(truncated as f64 > x)) as f64).copysign(x)
    } else {
        x
    }
}

/// The nearest whole number, with a half away from zero.
#[inline]
pub fn round(x: f64) -> f64 {
    let below = floor(x.abs());
    (below + f64::from(x.abs() - below >= 0.5)).copysign(x)
}

#[cfg(test)]
mod tests {
    extern crate std;

    #[test]
    fn they_give_the_bits_of_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        let edges = [
            0.0,
            5e-324,
            0.5_f64.next_down(),
            0.5,
            2.5,
            2f64.powi(52) - 0.5,
            1e300,
            f64::INFINITY,
        ];
        let random = (0..20_000).map(|_| rng.f64() * 2f64.powi(rng.i32(-4..60)));
        for x in random.chain(edges).flat_map(|x| [x, -x]) {
            let ours = [super::floor(x), super::round(x), super::sqrt(x.abs())];
            assert_eq!(
                ours.map(f64::to_bits),
                [x.floor(), x.round(), x.abs().sqrt()].map(f64::to_bits),
                "{x}"
            );
        }
    }
}

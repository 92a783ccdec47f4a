//! The polynomials of the kernels, and their errors.
//!
//! Each interpolates a power series `P` at the Chebyshev nodes of its domain. Its stated error has
//! two parts, which the tests in `oracle/` bound in exact arithmetic.
//!
//! - Its distance from `P` is at most the sum of the magnitudes of the difference's Chebyshev
//!   coefficients.
//! - In `Series::at` the constant term is rounded once, and the term of degree `k` at most
//!   `2k + 2` times. An argument that was itself rounded once adds `k` more.

use crate::rounding::{Lanes, Mask};

/// A polynomial that stands for a power series.
pub struct Series {
    /// The ends of the range where it may be used.
    pub domain: [f64; 2],
    /// A bound on the relative error of its computed value, in units of 2⁻⁵³.
    pub error: f64,
    /// Its coefficients, from the constant term up.
    pub coefficients: &'static [f64],
}

impl Series {
    /// Its value.
    #[inline(always)]
    pub(super) fn at<L: Lanes>(&self, z: L) -> L {
        let all = L::Mask::splat(true);
        polynomial(all, self.coefficients, self.coefficients, z)
    }
}

/// The value of `yes` where the mask is true, and of `no` elsewhere. They have the same degree.
///
/// The odd and the even terms are summed apart, which halves the chain of dependent operations.
#[cfg_attr(not(compact), inline(always))]
#[cfg_attr(compact, inline(never))]
pub(super) fn polynomial<L: Lanes>(mask: L::Mask, yes: &[f64], no: &[f64], z: L) -> L {
    let ([yes_0, yes @ .., yes_1, yes_2], [no_0, no @ .., no_1, no_2]) = (yes, no) else {
        return z;
    };
    let square = z * z;
    let mut lower = L::select(mask, L::splat(*yes_1), L::splat(*no_1));
    let mut higher = L::select(mask, L::splat(*yes_2), L::splat(*no_2));
    for (yes, no) in yes.iter().zip(no).rev() {
        let coefficient = L::select(mask, L::splat(*yes), L::splat(*no));
        (lower, higher) = (coefficient + square * higher, lower);
    }
    L::select(mask, L::splat(*yes_0), L::splat(*no_0)) + z * (lower + z * higher)
}

/// `sin(x) = x + x·z·P(z)`, where `z = x²`.
pub const SIN: Series = Series {
    domain: [0.0, 0.617],
    error: 2.0,
    coefficients: &[
        -0.16666666666666666,
        0.008333333333333331,
        -0.0001984126984126506,
        2.755731921933466e-06,
        -2.505210623088241e-08,
        1.6058531370931902e-10,
        -7.586682497157786e-13,
    ],
};

/// `cos(x) = 1 + z·P(z)`, where `z = x²`.
pub const COS: Series = Series {
    domain: [0.0, 0.617],
    error: 2.0,
    coefficients: &[
        -0.5,
        0.04166666666666664,
        -0.0013888888888880764,
        2.4801587293685802e-05,
        -2.755731556368349e-07,
        2.0875886316733245e-09,
        -1.1367973821512816e-11,
    ],
};

/// `exp(z) = 1 + z + z²·P(z)`.
pub const EXP: Series = Series {
    domain: [-0.347, 0.347],
    error: 2.0,
    coefficients: &[
        0.5,
        0.1666666666666667,
        0.04166666666666667,
        0.00833333333332607,
        0.0013888888888883703,
        0.00019841269875048905,
        2.480158732571076e-05,
        2.755725511097889e-06,
        2.755727343657049e-07,
        2.510533724466521e-08,
        2.091477283224809e-09,
    ],
};

/// `ln((1 + x) / (1 - x)) = 2x + x·z·P(z)`, where `z = x²`.
pub const LN: Series = Series {
    domain: [0.0, 0.0295],
    error: 2.0,
    coefficients: &[
        0.6666666666666666,
        0.4000000000000089,
        0.2857142857079543,
        0.2222222239356661,
        0.18181795442371984,
        0.1538625044794019,
        0.13268485680654427,
        0.13089629160674623,
    ],
};

/// `atan(x) = x + x·z·P(z)`, where `z = x²`.
pub const ATAN: Series = Series {
    domain: [0.0, 0.25],
    error: 3.0,
    coefficients: &[
        -0.3333333333333333,
        0.19999999999999488,
        -0.14285714285599188,
        0.11111111100917376,
        -0.09090908620322523,
        0.07692294712540285,
        -0.06666435677235948,
        0.05879578429582425,
        -0.05240099507994713,
        0.04628024868570153,
        -0.03806653672057366,
        0.025006503566489507,
        -0.009215792047089858,
    ],
};

/// `asin(x) = x + x·z·P(z)`, where `z = x²`.
pub const ASIN: Series = Series {
    domain: [0.0, 0.25],
    error: 3.0,
    coefficients: &[
        0.16666666666666669,
        0.07499999999998433,
        0.04464285714635543,
        0.030381944138531247,
        0.02237217294214989,
        0.017352392720869973,
        0.013971212973552933,
        0.011479177415184906,
        0.01032281435018578,
        0.005457506718640358,
        0.01740087944269402,
        -0.014851887071247204,
        0.028757851367421566,
    ],
};

/// `sinh(x) = x + x·z·P(z)`, where `z = x²`.
pub const SINH: Series = Series {
    domain: [0.0, 1.0],
    error: 3.0,
    coefficients: &[
        0.16666666666666666,
        0.008333333333333333,
        0.00019841269841269773,
        2.755731922404034e-06,
        2.505210836405804e-08,
        1.6059048396350562e-10,
        7.646625361656657e-13,
        2.8445264169895285e-15,
    ],
};

/// `tanh(x) = x + x·z·P(z)`, where `z = x²`.
pub const TANH: Series = Series {
    domain: [0.0, 0.25],
    error: 3.0,
    coefficients: &[
        -0.3333333333333333,
        0.1333333333333323,
        -0.053968253968089755,
        0.0218694885258676,
        -0.008863235198659135,
        0.0035921217969498704,
        -0.0014557608138655873,
        0.0005894667419101905,
        -0.00023635364294136244,
        8.819580305745065e-05,
        -2.295330465333733e-05,
    ],
};

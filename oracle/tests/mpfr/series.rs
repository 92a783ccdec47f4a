//! Proves each polynomial's stated error, in exact rational arithmetic.

use icsp_runtime::primitive::kernel::series::{self, Series};
use rug::ops::Pow;
use rug::{Integer, Rational};

/// How many terms of each power series are summed.
const TERMS: u32 = 64;

fn exact(x: f64) -> Rational {
    Rational::from_f64(x).unwrap()
}

/// A polynomial's coefficients in the Chebyshev basis of a domain, by Horner's rule.
fn chebyshev(monomials: &[Rational], [lo, hi]: [f64; 2]) -> Vec<Rational> {
    let middle = (exact(hi) + exact(lo)) / 2u32;
    let radius = (exact(hi) - exact(lo)) / 2u32;
    monomials
        .iter()
        .rev()
        .fold(Vec::new(), |sum: Vec<Rational>, coefficient| {
            let mut product = vec![Rational::new(); sum.len() + 2];
            product[0] += coefficient;
            // `z = middle + radius·T₁`, and `T₁·Tₖ = (Tₖ₊₁ + Tₖ₋₁) / 2`.
            for (k, term) in sum.iter().enumerate() {
                let half = term.clone() * &radius / 2u32;
                product[k] += term.clone() * &middle;
                product[k + 1] += &half;
                product[k.abs_diff(1)] += half;
            }
            product
        })
}

fn magnitudes(terms: &[Rational]) -> Rational {
    terms.iter().map(|term| term.clone().abs()).sum()
}

/// Checks a polynomial against a power series whose coefficients do not grow.
fn prove(series: &Series, coefficient: impl Fn(u32) -> Rational) {
    let u = exact(f64::EPSILON / 2.0);
    let reach = exact(series.domain[1].max(-series.domain[0]));
    let mut terms: Vec<_> = (0..TERMS).map(&coefficient).collect();
    // Each term left out is at most half the one before it.
    let truncation = coefficient(TERMS).abs() * reach.clone().pow(TERMS) * 2u32;
    assert!(reach.clone() * coefficient(TERMS + 1).abs() * 2u32 <= coefficient(TERMS).abs());
    // No Chebyshev polynomial exceeds 1 on the domain.
    let whole = chebyshev(&terms, series.domain);
    let least = whole[0].clone().abs() - magnitudes(&whole[1..]) - &truncation;
    let mut rounding = Rational::new();
    for (k, &ours) in (0u32..).zip(series.coefficients) {
        terms[k as usize] -= exact(ours);
        let roundings = if k == 0 { 1 } else { 3 * k + 2 };
        rounding += exact(ours).abs() * reach.clone().pow(k) * roundings * exact(1.001) * &u;
    }
    let error = (magnitudes(&chebyshev(&terms, series.domain)) + truncation + rounding) / least / u;
    assert!(
        error > 0 && error <= series.error,
        "{:?} is off by {}u",
        series.coefficients,
        error.to_f64()
    );
}

fn over_factorial(n: u32) -> Rational {
    Rational::from((1, Integer::from(Integer::factorial(n))))
}

fn alternating(k: u32) -> i32 {
    (-1i32).pow(k + 1)
}

#[test]
fn each_polynomial_is_within_its_stated_error() {
    prove(&series::SIN, |k| over_factorial(2 * k + 3) * alternating(k));
    prove(&series::COS, |k| over_factorial(2 * k + 2) * alternating(k));
    prove(&series::EXP, |k| over_factorial(k + 2));
    prove(&series::SINH, |k| over_factorial(2 * k + 3));
    prove(&series::LN, |k| Rational::from((2, 2 * k + 3)));
    prove(&series::ATAN, |k| {
        Rational::from((alternating(k), 2 * k + 3))
    });
    prove(&series::ASIN, |k| {
        Rational::from((
            Integer::from(2 * k + 2).binomial(k + 1),
            Integer::from(4).pow(k + 1) * (2 * k + 3),
        ))
    });
    // The odd coefficients of `tanh`, from `tanh' = 1 - tanh²`.
    let mut tanh = vec![Rational::from(1)];
    for k in 1..TERMS + 3 {
        let square: Rational = tanh
            .iter()
            .zip(tanh.iter().rev())
            .map(|(a, b)| a.clone() * b)
            .sum();
        tanh.push(-square / (2 * k + 1));
    }
    prove(&series::TANH, |k| tanh[k as usize + 1].clone());
}

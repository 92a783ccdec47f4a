//! Polynomials in the offsets from a centre, with intervals as coefficients.
//!
//! At each point of the box, a term equals its polynomial for *some* members of the coefficients,
//! which may differ from point to point. So there is no separate remainder: what is above the order is
//! swept into the coefficients below it. A term that vanishes at the centre thus keeps its factor, as in
//! the Taylor models with relative remainders of Brisebarre and Joldeș.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::Interval;

/// The bits for each exponent, which is at most twice the order.
const BITS: usize = 5;
/// The most variables.
pub(super) const MOST: usize = 64 / BITS;

/// A product of powers of the offsets. A lower degree comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial {
    pub degree: u32,
    exponents: u64,
}

impl Monomial {
    pub const ONE: Self = Self {
        degree: 0,
        exponents: 0,
    };

    pub fn power(variable: usize, exponent: u32) -> Self {
        Self {
            degree: exponent,
            exponents: u64::from(exponent) << (BITS * variable),
        }
    }

    fn exponent(self, variable: usize) -> u32 {
        (self.exponents >> (BITS * variable)) as u32 % (1 << BITS)
    }

    /// Each variable that it has, ascending, with its exponent.
    pub fn factors(mut self) -> impl Iterator<Item = (usize, u32)> {
        core::iter::from_fn(move || {
            let variable =
                (self.degree > 0).then(|| self.exponents.trailing_zeros() as usize / BITS)?;
            let exponent = self.exponent(variable);
            self = self.over(Self::power(variable, exponent));
            Some((variable, exponent))
        })
    }

    fn times(self, other: Self) -> Self {
        Self {
            degree: self.degree + other.degree,
            exponents: self.exponents + other.exponents,
        }
    }

    /// The divisor must divide it.
    fn over(self, divisor: Self) -> Self {
        Self {
            degree: self.degree - divisor.degree,
            exponents: self.exponents - divisor.exponents,
        }
    }

    /// The greatest common divisor.
    pub fn common(self, other: Self) -> Self {
        let shared =
            |(it, exponent): (usize, u32)| Self::power(it, exponent.min(other.exponent(it)));
        self.factors().map(shared).fold(Self::ONE, Self::times)
    }
}

/// Its monomials are ascending, and no coefficient is zero.
#[derive(Clone, Default)]
pub(super) struct Polynomial(pub Vec<(Monomial, Interval)>);

impl Polynomial {
    /// The sum of some terms.
    pub fn new(mut terms: Vec<(Monomial, Interval)>) -> Self {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            if is_like {
                kept.1 += next.1;
            }
            is_like
        });
        terms.retain(|term| term.1 != Interval::ZERO);
        Self(terms)
    }

    pub fn number(value: Interval) -> Self {
        Self::new(vec![(Monomial::ONE, value)])
    }

    /// Its constant, and the rest.
    pub fn split(&self) -> (Interval, Self) {
        match &self.0[..] {
            [(Monomial::ONE, constant), rest @ ..] => (*constant, Self(rest.to_vec())),
            _ => (Interval::ZERO, self.clone()),
        }
    }

    pub fn map(&self, by: impl Fn(Interval) -> Interval) -> Self {
        Self(self.0.iter().map(|term| (term.0, by(term.1))).collect())
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::new([&self.0[..], &other.0].concat())
    }

    /// The greatest monomial that divides it, unless it is zero.
    pub fn factor(&self) -> Option<Monomial> {
        self.0.iter().map(|term| term.0).reduce(Monomial::common)
    }

    /// The divisor must divide it.
    pub fn over(&self, divisor: Monomial) -> Self {
        Self(
            self.0
                .iter()
                .map(|term| (term.0.over(divisor), term.1))
                .collect(),
        )
    }
}

/// A box about a centre, and the operations that depend on it.
#[derive(Default)]
pub(super) struct Basis {
    pub order: u32,
    /// By variable, the ranges of its offset's powers, from the first to the order.
    powers: Vec<Vec<Interval>>,
    /// The steps taken, for the caller to charge.
    pub steps: u64,
}

impl Basis {
    pub fn reset(&mut self, order: u32, offsets: impl Iterator<Item = Interval>) {
        let powers = |offset: Interval| (1..=order as i32).map(|n| offset.powi(n)).collect();
        (self.order, self.powers) = (order, offsets.map(powers).collect());
        self.steps += 4 * u64::from(order) * self.powers.len() as u64;
    }

    pub fn offsets(&self) -> Vec<Interval> {
        self.powers.iter().map(|powers| powers[0]).collect()
    }

    /// The range of a monomial times a coefficient.
    pub fn term(&mut self, monomial: Monomial, coefficient: Interval) -> Interval {
        monomial
            .factors()
            .fold(coefficient, |product, (variable, exponent)| {
                self.steps += 1;
                product * self.powers[variable][exponent as usize - 1]
            })
    }

    /// The same polynomial with no monomial above a degree. Squares are kept where they can be.
    pub fn swept(&mut self, polynomial: &Polynomial, degree: u32) -> Polynomial {
        let sweep = |&(monomial, coefficient): &(Monomial, Interval)| {
            let mut kept = monomial;
            while kept.degree > degree
                && let Some((variable, exponent)) = kept.factors().min_by_key(|it| it.1)
            {
                kept = kept.over(Monomial::power(
                    variable,
                    exponent.min(kept.degree - degree),
                ));
            }
            self.steps += 1;
            (kept, self.term(monomial.over(kept), coefficient))
        };
        Polynomial::new(polynomial.0.iter().map(sweep).collect())
    }

    pub fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        let (short, long) = if a.0.len() <= b.0.len() {
            (a, b)
        } else {
            (b, a)
        };
        let mut terms = Vec::new();
        for like in short.0.chunk_by(|a, b| a.0.degree == b.0.degree) {
            let other = self.swept(long, self.order - like[0].0.degree);
            for &(left, a) in like {
                terms.extend(other.0.iter().map(|&(right, b)| (left.times(right), a * b)));
            }
        }
        self.steps += 4 + 2 * terms.len() as u64;
        Polynomial::new(terms)
    }

    /// Its values on the box. The factor that its terms share keeps its sign.
    pub fn range(&mut self, polynomial: &Polynomial) -> Interval {
        let (constant, rest) = polynomial.split();
        let factor = rest.factor().unwrap_or_default();
        let terms = rest
            .0
            .iter()
            .map(|term| self.term(term.0.over(factor), term.1));
        let sum = terms.sum();
        constant + self.term(factor, sum)
    }
}

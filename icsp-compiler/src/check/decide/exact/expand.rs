//! Multiplies a term out, so that what cancels in it is gone.
//!
//! In `x * (y - x^3) + y * (-x - y^3)`, the derivative of a Lyapunov function, no interval method
//! sees that `x * y` drops out, and the boxes near the origin must be very small to make up for it.

use std::collections::BTreeMap;

use icsp_runtime::primitive::function::Form;
use rustc_hash::FxHashMap;

use super::fraction::Fraction;
use crate::check::budget::{Budget, LOOKUP};
use crate::check::graph::subterms;
use crate::term::{Node, Term, Terms};

/// A polynomial with more monomials, or one of a higher degree, is left as it is written.
const MONOMIALS: usize = 100;
const DEGREE: usize = 24;

/// The coefficient of each product of terms that are not polynomials. Its factors are ascending.
#[derive(Clone, Default)]
struct Polynomial {
    monomials: BTreeMap<Vec<Term>, Fraction>,
    /// Whether a sum in it has had like monomials of opposite signs.
    cancels: bool,
}

impl Polynomial {
    fn monomial(factors: Vec<Term>, coefficient: Fraction) -> Self {
        Self {
            monomials: BTreeMap::from([(factors, coefficient)]),
            cancels: false,
        }
    }

    fn number(value: Fraction) -> Self {
        Self::monomial(Vec::new(), value)
    }

    /// Returns whether that cancelled any of a like monomial.
    fn include(&mut self, factors: Vec<Term>, coefficient: Fraction) -> Option<bool> {
        let (old, is_number) = (self.monomials.remove(&factors), factors.is_empty());
        let sum = old.map_or(Some(coefficient), |old| old.add(coefficient))?;
        if !sum.is_zero() {
            self.monomials.insert(factors, sum);
        }
        let cancels = !is_number && old.is_some_and(|old| old.sign() != coefficient.sign());
        (self.monomials.len() <= MONOMIALS).then_some(cancels)
    }

    fn plus(&self, other: &Self, sign: Fraction, budget: &mut Budget<'_>) -> Option<Self> {
        budget
            .spend(2 * self.monomials.len() as u64 + 6 * LOOKUP * other.monomials.len() as u64)?;
        let mut sum = self.clone();
        sum.cancels |= other.cancels;
        for (factors, coefficient) in &other.monomials {
            sum.cancels |= sum.include(factors.clone(), coefficient.mul(sign)?)?;
        }
        Some(sum)
    }

    fn times(&self, other: &Self, budget: &mut Budget<'_>) -> Option<Self> {
        budget.afford(8 * LOOKUP * (self.monomials.len() * other.monomials.len()) as u64)?;
        let mut product = Self {
            cancels: self.cancels || other.cancels,
            ..Self::default()
        };
        for (left, a) in &self.monomials {
            for (right, b) in &other.monomials {
                let mut factors = [&left[..], right].concat();
                (factors.len() <= DEGREE).then_some(())?;
                factors.sort_unstable();
                product.include(factors, a.mul(*b)?)?;
            }
        }
        Some(product)
    }

    /// A term as a polynomial, if it is an operation on those of its arguments.
    fn of(
        terms: &Terms,
        term: Term,
        known: &FxHashMap<Term, Self>,
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        let fraction = |term| terms.constant(term).and_then(Fraction::of);
        match terms.node(term) {
            Node::Constant(_) => fraction(term).map(Self::number),
            Node::Neg(a) => Self::default().plus(&known[&a], Fraction::ONE.neg(), budget),
            Node::Add(a, b) => known[&a].plus(&known[&b], Fraction::ONE, budget),
            Node::Sub(a, b) => known[&a].plus(&known[&b], Fraction::ONE.neg(), budget),
            Node::Sqr(a) => known[&a].times(&known[&a], budget),
            Node::Mul(a, b) => known[&a].times(&known[&b], budget),
            Node::Div(a, b) => known[&a].times(&Self::number(fraction(b)?.reciprocal()?), budget),
            Node::CallBinary(row, a, b) if row.form() == Form::WholePower => {
                let exponent = terms
                    .whole(b)
                    .filter(|&n| (1..=DEGREE as i64).contains(&n))?;
                (1..exponent).try_fold(known[&a].clone(), |power, _| {
                    power.times(&known[&a], budget)
                })
            }
            _ => None,
        }
    }

    fn term(&self, terms: &mut Terms) -> Option<Term> {
        let mut sum = terms.number(0.into());
        for (factors, coefficient) in &self.monomials {
            let mut product = terms.number(1.into());
            for same in factors.chunk_by(|a, b| a == b) {
                let exponent = terms.number((same.len() as i64).into());
                let power = terms.power(same[0], exponent).ok()?;
                product = terms.mul(product, power);
            }
            let coefficient = terms.number(coefficient.constant()?);
            product = terms.mul(coefficient, product);
            sum = terms.add(sum, product);
        }
        Some(sum)
    }
}

/// A term with the same value wherever `root` is defined, if something cancels in it.
pub(in crate::check::decide) fn expand(
    terms: &mut Terms,
    root: Term,
    budget: &mut Budget<'_>,
) -> Option<Term> {
    let mut known = FxHashMap::default();
    for term in subterms(terms, [root]) {
        budget.spend(4 * LOOKUP)?;
        let polynomial = Polynomial::of(terms, term, &known, budget);
        known.insert(
            term,
            polynomial.unwrap_or_else(|| Polynomial::monomial(vec![term], Fraction::ONE)),
        );
    }
    let polynomial = known.get(&root).filter(|it| it.cancels)?;
    budget.afford(40 * LOOKUP * polynomial.monomials.len() as u64)?;
    polynomial.term(terms)
}

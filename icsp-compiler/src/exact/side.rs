//! One side of a constraint, as the sign of a polynomial.

use super::expand::{Depth, expand};
use super::polynomial::{Monomial, Polynomial};
use crate::budget::Budget;
use crate::lower::{Bound, Condition, Constraint};
use crate::term::{Exact, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Zero,
    NotNegative,
    Positive,
}

impl Sign {
    /// The condition that a term less a number has this sign.
    pub fn beyond(self, value: Term) -> Condition {
        let bound = Some(Bound {
            value,
            strict: self == Self::Positive,
        });
        Condition::Within(bound, bound.filter(|_| self == Self::Zero))
    }

    pub fn admits(self, number: &Exact) -> bool {
        match self {
            Self::Zero => number.is_zero(),
            Self::NotNegative => number.sign().is_ge(),
            Self::Positive => number.sign().is_gt(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Side {
    pub polynomial: Polynomial,
    pub sign: Sign,
}

impl Side {
    /// The sums whose signs a constraint asks for: one for an equality, and else one for each bound.
    pub fn sums(constraint: &Constraint) -> Vec<([(Term, Exact); 2], Sign)> {
        let Condition::Within(lo, hi) = constraint.condition else {
            return Vec::new();
        };
        let bounds = [(lo, 1), (hi.filter(|_| !constraint.is_equality()), -1)];
        let sum = |(bound, weight): (Option<Bound>, i64)| {
            let sign = match bound?.strict {
                _ if constraint.is_equality() => Sign::Zero,
                true => Sign::Positive,
                false => Sign::NotNegative,
            };
            Some((
                [
                    (constraint.term, weight.into()),
                    (bound?.value, (-weight).into()),
                ],
                sign,
            ))
        };
        bounds.into_iter().filter_map(sum).collect()
    }

    /// The sides of a constraint.
    pub fn all(
        terms: &Terms,
        constraint: &Constraint,
        depth: Depth,
        budget: &mut Budget<'_>,
    ) -> Option<Vec<Self>> {
        let side = |(sum, sign): ([_; 2], Sign)| {
            let polynomial = expand(terms, &sum, depth, budget)?.polynomial;
            Some(Self { polynomial, sign })
        };
        Self::sums(constraint).into_iter().map(side).collect()
    }

    /// The same with its atoms that are sums multiplied out.
    pub fn multiplied_out(&self, terms: &mut Terms, budget: &mut Budget<'_>) -> Option<Self> {
        budget.spend(40 * self.polynomial.0.len() as u64)?;
        let term = self.polynomial.term(terms);
        let polynomial = Polynomial::of(terms, term, Depth::Full, budget)?;
        Some(Self {
            polynomial,
            ..*self
        })
    }

    /// Whether it is true, if it has no atom.
    pub fn truth(&self) -> Option<bool> {
        let is_number = self.polynomial.varying().next().is_none();
        is_number.then(|| {
            self.sign
                .admits(&self.polynomial.coefficient(&Monomial::ONE))
        })
    }

    /// The same with coefficients that are whole and have no common divisor. If its monomials are
    /// `whole`, the constant is rounded too, and a side that no whole numbers meet is a false number.
    pub fn in_lowest_terms(&self, whole: bool) -> Option<Self> {
        let coefficients = self
            .polynomial
            .0
            .iter()
            .filter(|it| !whole || !it.0.0.is_empty());
        let scale = Polynomial::content(coefficients.map(|it| it.1))?.reciprocal()?;
        let (mut polynomial, mut sign) =
            (self.polynomial.scaled(&Monomial::ONE, &scale)?, self.sign);
        let constant = polynomial.coefficient(&Monomial::ONE);
        let rounded = match sign {
            _ if !whole => constant.clone(),
            Sign::Zero if !constant.is_whole() => {
                return Some(Self {
                    polynomial: Polynomial::number(Exact::ONE),
                    sign,
                });
            }
            Sign::Positive => {
                sign = Sign::NotNegative;
                constant.neg().floor()?.neg().sub(&Exact::ONE)?
            }
            _ => constant.floor()?,
        };
        polynomial.include(Monomial::ONE, &rounded.sub(&constant)?)?;
        Some(Self { polynomial, sign })
    }

    /// The constraint that says the same, with its numbers as the bound.
    pub fn constraint(&self, terms: &mut Terms, origin: usize) -> Constraint {
        let monomials = self.polynomial.0.clone().into_iter();
        let (numbers, others) =
            monomials.partition(|it| it.0.atoms().all(|atom| terms.constant(atom).is_some()));
        let (mut term, mut bound) = (
            Polynomial(others).term(terms),
            Polynomial(numbers).neg().term(terms),
        );
        if terms.constant(bound).is_none() {
            (term, bound) = (terms.sub(term, bound), terms.number(0.into()));
        }
        Constraint::new(term, self.sign.beyond(bound), origin)
    }
}

//! A semidefinite quadratic form as a sum of squares, exactly.

use super::polynomial::{Monomial, Polynomial};
use crate::budget::Budget;
use crate::term::{Exact, Term, Terms};

/// `Σ weight·base² + rest`, in which the weights have one sign.
pub(crate) struct Squares {
    /// Each weight and base. A base is a monomial that no later one has, plus multiples of others.
    pub squares: Vec<(Exact, Monomial, Polynomial)>,
    pub rest: Polynomial,
}

impl Squares {
    /// Completes the square of each of some monomials in turn, where it has one with the wanted sign.
    /// The bases are linear in those monomials.
    pub fn of(
        polynomial: &Polynomial,
        monomials: &[Monomial],
        is_positive: bool,
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        let (mut squares, mut rest) = (Vec::new(), polynomial.clone());
        for (place, pivot) in monomials.iter().enumerate() {
            let weight = rest.coefficient(&pivot.times(pivot));
            if weight.is_zero() || weight.sign().is_gt() != is_positive {
                continue;
            }
            let (mut base, twice) = (
                Polynomial::monomial(pivot.clone(), Exact::ONE),
                weight.add(&weight)?,
            );
            budget.spend(8 * monomials.len() as u64)?;
            for other in monomials[place + 1..].iter().chain([&Monomial::ONE]) {
                base.include(
                    other.clone(),
                    &rest.coefficient(&pivot.times(other)).div(&twice)?,
                )?;
            }
            rest.add(
                &base.times(&base, budget)?,
                (&Monomial::ONE, &weight.neg()),
                budget,
            )?;
            squares.push((weight, pivot.clone(), base));
        }
        Some(Self { squares, rest })
    }

    /// Values of the bases' monomials at which every square is zero. The other monomials are zero there.
    pub fn zero(&self) -> Option<Vec<(Monomial, Exact)>> {
        let mut values = vec![(Monomial::ONE, Exact::ONE)];
        for (_, pivot, base) in self.squares.iter().rev() {
            let part = |sum: Exact, (monomial, value): &(Monomial, Exact)| {
                sum.sub(&base.coefficient(monomial).mul(value)?)
            };
            values.push((pivot.clone(), values.iter().try_fold(Exact::ZERO, part)?));
        }
        Some(values.split_off(1))
    }

    pub fn term(&self, terms: &mut Terms) -> Term {
        let rest = self.rest.term(terms);
        self.squares.iter().fold(rest, |sum, (weight, _, base)| {
            let base = base.term(terms);
            let square = Monomial::power(base, 2).term(weight, terms);
            terms.add(sum, square)
        })
    }
}

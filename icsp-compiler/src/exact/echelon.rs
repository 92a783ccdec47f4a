//! Gaussian elimination on polynomials, in which each monomial is a column.

use rustc_hash::FxHashMap;

use super::polynomial::{Monomial, Polynomial};
use crate::budget::Budget;
use crate::term::Exact;

/// Polynomials that are zero, each solved for a monomial that no later one has.
#[derive(Default)]
pub(crate) struct Echelon {
    rows: Vec<(Monomial, Polynomial)>,
    places: FxHashMap<Monomial, usize>,
}

impl Echelon {
    /// A polynomial with the same values where the rows are zero, and none of their pivots.
    pub fn reduce(
        &self,
        mut polynomial: Polynomial,
        budget: &mut Budget<'_>,
    ) -> Option<Polynomial> {
        while let Some(&place) = polynomial
            .0
            .keys()
            .filter_map(|it| self.places.get(it))
            .min()
        {
            budget.spend(2 * polynomial.0.len() as u64)?;
            let (pivot, row) = &self.rows[place];
            let factor = polynomial.coefficient(pivot).neg();
            polynomial.add(row, (&Monomial::ONE, &factor), budget)?;
        }
        Some(polynomial)
    }

    /// Adds a reduced polynomial, solved for one of its monomials.
    pub fn push(&mut self, polynomial: &Polynomial, pivot: Monomial) -> Option<()> {
        let row = polynomial.scaled(
            &Monomial::ONE,
            &polynomial.coefficient(&pivot).reciprocal()?,
        )?;
        self.places.insert(pivot.clone(), self.rows.len());
        self.rows.push((pivot, row));
        Some(())
    }

    /// Each pivot that the rows leave one value, with that value.
    pub fn solved(mut self, budget: &mut Budget<'_>) -> Option<Vec<(Monomial, Exact)>> {
        let mut solved = Vec::new();
        for place in (0..self.rows.len()).rev() {
            let (pivot, mut rest) = self.rows[place].clone();
            rest.0.remove(&pivot);
            let mut rest = self.reduce(rest, budget)?;
            solved.extend(
                rest.varying()
                    .next()
                    .is_none()
                    .then(|| (pivot.clone(), rest.coefficient(&Monomial::ONE).neg())),
            );
            rest.include(pivot, &Exact::ONE)?;
            self.rows[place].1 = rest;
        }
        Some(solved)
    }

    /// The same as [`Self::reduce`], but an atom that a linear row is solved for goes from products too.
    pub fn substitute(
        &self,
        polynomial: Polynomial,
        budget: &mut Budget<'_>,
    ) -> Option<Polynomial> {
        let mut polynomial = self.reduce(polynomial, budget)?;

        for (pivot, row) in self.rows.iter().filter(|it| it.1.is_linear()) {
            let divides = |it: &&Monomial| it.exponent(pivot.0[0].0) > 0;
            while let Some(monomial) = polynomial.0.keys().find(divides).cloned() {
                let factor = polynomial.coefficient(&monomial).neg();
                polynomial.add(row, (&monomial.times(&pivot.reciprocal()), &factor), budget)?;
            }
        }
        self.reduce(polynomial, budget)
    }
}

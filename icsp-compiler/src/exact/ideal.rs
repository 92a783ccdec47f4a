//! What follows from some polynomials being zero: a Gröbner basis, by Buchberger's algorithm.

use std::cmp::Ordering;

use super::echelon::Echelon;
use super::polynomial::{Monomial, Polynomial};
use crate::budget::Budget;
use crate::term::{Exact, Term};

/// Each polynomial with its leading monomial, whose coefficient is 1. No exponent is below zero.
pub(crate) struct Ideal(Vec<(Monomial, Polynomial)>);

/// The graded reverse lexicographic order.
fn compare(a: &Monomial, b: &Monomial) -> Ordering {
    let last = || {
        a.times(&b.reciprocal())
            .0
            .last()
            .map_or(Ordering::Equal, |it| 0.cmp(&it.1))
    };
    a.degree().cmp(&b.degree()).then_with(last)
}

fn divides(divisor: &Monomial, monomial: &Monomial) -> bool {
    divisor
        .0
        .iter()
        .all(|&(atom, exponent)| exponent <= monomial.exponent(atom))
}

/// What a monomial must be multiplied by for another to divide it.
fn lack(monomial: &Monomial, other: &Monomial) -> Monomial {
    let mut quotient = other.times(&monomial.reciprocal());
    quotient.0.retain(|it| it.1 > 0);
    quotient
}

impl Ideal {
    pub fn new(mut waiting: Vec<Polynomial>, budget: &mut Budget<'_>) -> Option<Self> {
        // Pairs of places, each with the least common multiple of their leading monomials.
        let (mut ideal, mut pairs) = (Self(Vec::new()), Vec::<(Monomial, usize, usize)>::new());
        loop {
            for polynomial in waiting.drain(..) {
                let rest = ideal.reduce(polynomial, budget)?;
                let Some(lead) = rest.0.keys().max_by(|a, b| compare(a, b)).cloned() else {
                    continue;
                };
                // Buchberger's criteria: the chain, and then the product.
                let multiple = |it: usize| ideal.0[it].0.times(&lack(&ideal.0[it].0, &lead));
                pairs.retain(|(both, a, b)| {
                    !divides(&lead, both) || multiple(*a) == *both || multiple(*b) == *both
                });
                let new = (0..ideal.0.len()).map(|it| (multiple(it), it, ideal.0.len()));
                pairs.extend(new.filter(|it| it.0 != ideal.0[it.1].0.times(&lead)));
                budget.spend(16 * pairs.len() as u64)?;
                let monic = rest.scaled(&Monomial::ONE, &rest.coefficient(&lead).reciprocal()?)?;
                ideal.0.push((lead, monic));
            }
            let Some(next) = (0..pairs.len()).min_by(|&a, &b| compare(&pairs[a].0, &pairs[b].0))
            else {
                return Some(ideal);
            };
            let (_, a, b) = pairs.swap_remove(next);
            let ((a, first), (b, second)) = (&ideal.0[a], &ideal.0[b]);
            let mut difference = first.scaled(&lack(a, b), &Exact::ONE)?;
            difference.add(second, (&lack(b, a), &Exact::MINUS_ONE), budget)?;
            waiting.push(difference);
        }
    }

    fn reduce(&self, mut polynomial: Polynomial, budget: &mut Budget<'_>) -> Option<Polynomial> {
        let mut rest = Polynomial::default();
        while let Some(lead) = polynomial.0.keys().max_by(|a, b| compare(a, b)).cloned() {
            budget.spend(4 * (polynomial.0.len() + self.0.len()) as u64)?;
            match self.0.iter().find(|it| divides(&it.0, &lead)) {
                Some((own, divisor)) => polynomial.add(
                    divisor,
                    (&lack(own, &lead), &polynomial.coefficient(&lead).neg()),
                    budget,
                )?,
                None => rest.0.extend(polynomial.0.remove_entry(&lead)),
            }
        }
        Some(rest)
    }

    /// The coefficients, ascending, of a polynomial in one atom that is zero wherever these are. The last
    /// is 1. The atom must take finitely many values there, even among the complex numbers.
    pub fn eliminant(&self, atom: Term, budget: &mut Budget<'_>) -> Option<Vec<Exact>> {
        self.0
            .iter()
            .any(|it| it.0.atoms().all(|own| own == atom))
            .then_some(())?;
        // The first of its powers that depends on the lower ones. An exponent below zero is a tag that
        // keeps track of how much of each power is in a row.
        let (mut powers, mut power) = (Echelon::default(), Polynomial::number(Exact::ONE));
        let tag = |exponent: i32| Monomial::power(atom, -1 - exponent);
        for exponent in 0.. {
            power = self.reduce(power, budget)?;
            let mut row = power.clone();
            row.include(tag(exponent), &Exact::ONE)?;
            let row = powers.reduce(row, budget)?;
            match row.0.keys().find(|it| it.exponent(atom) >= 0) {
                Some(pivot) => powers.push(&row, pivot.clone())?,
                None => return Some((0..=exponent).map(|it| row.coefficient(&tag(it))).collect()),
            }
            power = power.scaled(&Monomial::power(atom, 1), &Exact::ONE)?;
        }
        None
    }
}

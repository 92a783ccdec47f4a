//! Polynomials with exact coefficients. Their *atoms* are any terms: variables, calls, or numbers such
//! as π. An atom with an exponent below zero is not zero where the polynomial is in use.

use std::collections::BTreeMap;

use crate::budget::{Budget, LOOKUP};
use crate::term::{Exact, Term, Terms};

/// Atoms, ascending, each with an exponent that is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial(pub Vec<(Term, i32)>);

impl Monomial {
    pub const ONE: Self = Self(Vec::new());

    pub fn power(atom: Term, exponent: i32) -> Self {
        Self(Vec::from_iter((exponent != 0).then_some((atom, exponent))))
    }

    pub fn exponent(&self, atom: Term) -> i32 {
        self.0.iter().find(|it| it.0 == atom).map_or(0, |it| it.1)
    }

    /// The sum of its exponents' magnitudes.
    pub fn degree(&self) -> u32 {
        self.0.iter().map(|it| it.1.unsigned_abs()).sum()
    }

    pub fn atoms(&self) -> impl Iterator<Item = Term> {
        self.0.iter().map(|it| it.0)
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut factors = [&self.0[..], &other.0].concat();
        factors.sort_unstable();
        factors.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            kept.1 += if is_like { next.1 } else { 0 };
            is_like
        });
        factors.retain(|it| it.1 != 0);
        Self(factors)
    }

    pub fn reciprocal(&self) -> Self {
        Self(
            self.0
                .iter()
                .map(|&(atom, exponent)| (atom, -exponent))
                .collect(),
        )
    }

    /// The factors whose atoms pass a test, and the others.
    pub fn partition(&self, test: impl Fn(Term) -> bool) -> (Self, Self) {
        let (passed, others) = self.0.iter().partition(|it| test(it.0));
        (Self(passed), Self(others))
    }

    /// Its term, times a coefficient. The numbers in it are folded into one.
    pub fn term(&self, coefficient: &Exact, terms: &mut Terms) -> Term {
        let (numbers, others) = self.partition(|atom| terms.constant(atom).is_some());
        let product = |terms: &mut Terms, factors: &Self, sign: i32| {
            let one = terms.number(1.into());
            factors.0.iter().filter(|it| it.1.signum() == sign).fold(
                one,
                |product, &(atom, exponent)| {
                    let power = terms.powi(atom, exponent.abs().into());
                    terms.mul(product, power)
                },
            )
        };
        let mut all = terms.number(coefficient.clone().into());
        for factors in [numbers, others] {
            let (above, below) = (product(terms, &factors, 1), product(terms, &factors, -1));
            all = terms.mul(all, above);
            all = terms.div(all, below);
        }
        all
    }
}

/// The coefficient of each monomial. None is zero.
///
/// An operation gives `None` if a fraction grows too long, or if the steps run out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(pub BTreeMap<Monomial, Exact>);

impl Polynomial {
    pub fn monomial(monomial: Monomial, coefficient: Exact) -> Self {
        Self(BTreeMap::from_iter(
            (!coefficient.is_zero()).then_some((monomial, coefficient)),
        ))
    }

    pub fn number(value: Exact) -> Self {
        Self::monomial(Monomial::ONE, value)
    }

    pub fn atom(atom: Term) -> Self {
        Self::monomial(Monomial::power(atom, 1), Exact::ONE)
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Exact {
        self.0.get(monomial).cloned().unwrap_or(Exact::ZERO)
    }

    /// Its monomials but for the number 1.
    pub fn varying(&self) -> impl Iterator<Item = (&Monomial, &Exact)> + Clone {
        self.0.iter().filter(|it| !it.0.0.is_empty())
    }

    /// The greatest degree of its monomials.
    pub fn degree(&self) -> u32 {
        self.0.keys().map(Monomial::degree).max().unwrap_or(0)
    }

    /// Whether each monomial is a number or one atom.
    pub fn is_linear(&self) -> bool {
        self.varying().all(|it| matches!(it.0.0[..], [(_, 1)]))
    }

    /// Its one monomial, if it has just one.
    pub fn single(&self) -> Option<(&Monomial, &Exact)> {
        self.0.first_key_value().filter(|_| self.0.len() == 1)
    }

    /// Its atoms, ascending.
    pub fn atoms(&self) -> Vec<Term> {
        let mut atoms: Vec<_> = self.0.keys().flat_map(Monomial::atoms).collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    /// Adds a monomial, and gives the coefficient that it had.
    pub fn include(&mut self, monomial: Monomial, coefficient: &Exact) -> Option<Exact> {
        let old = self.0.remove(&monomial).unwrap_or(Exact::ZERO);
        let sum = old.add(coefficient)?;
        self.0.extend((!sum.is_zero()).then_some((monomial, sum)));
        Some(old)
    }

    /// Adds a multiple of another.
    pub fn add(
        &mut self,
        other: &Self,
        by: (&Monomial, &Exact),
        budget: &mut Budget<'_>,
    ) -> Option<()> {
        for (monomial, coefficient) in &other.0 {
            let product = coefficient.mul(by.1)?;
            budget.spend(8 * LOOKUP + product.extra_steps())?;
            self.include(monomial.times(by.0), &product)?;
        }
        Some(())
    }

    pub fn times(&self, other: &Self, budget: &mut Budget<'_>) -> Option<Self> {
        let mut product = Self::default();
        other
            .0
            .iter()
            .try_for_each(|by| product.add(self, by, budget))?;
        Some(product)
    }

    pub fn scaled(&self, monomial: &Monomial, factor: &Exact) -> Option<Self> {
        let each = |(own, coefficient): (&Monomial, &Exact)| {
            Some((own.times(monomial), coefficient.mul(factor)?))
        };
        self.0.iter().map(each).collect::<Option<_>>().map(Self)
    }

    pub fn neg(&self) -> Self {
        Self(self.0.iter().map(|it| (it.0.clone(), it.1.neg())).collect())
    }

    /// The greatest number of which some coefficients are whole multiples.
    pub fn content<'c>(mut coefficients: impl Iterator<Item = &'c Exact>) -> Option<Exact> {
        coefficients.try_fold(Exact::ZERO, |common, it| common.common_divisor(it))
    }

    /// A term with its values.
    pub fn term(&self, terms: &mut Terms) -> Term {
        let zero = terms.number(0.into());
        // The number 1 is the first monomial, and goes last.
        let all = self.varying().chain(self.0.get_key_value(&Monomial::ONE));
        all.fold(zero, |sum, (monomial, coefficient)| {
            match coefficient.sign().is_lt() && sum != zero {
                true => {
                    let term = monomial.term(&coefficient.neg(), terms);
                    terms.sub(sum, term)
                }
                false => {
                    let term = monomial.term(coefficient, terms);
                    terms.add(sum, term)
                }
            }
        })
    }
}

//! A term as a polynomial, so that what cancels in it is gone.
//!
//! In `x * (y - x^3) + y * (-x - y^3)`, the derivative of a Lyapunov function, no interval method
//! sees that `x * y` drops out, and the boxes near the origin must be very small to make up for it.
//!
//! The polynomial has the term's value wherever that is defined, and may be defined elsewhere too.

use std::collections::BTreeMap;

use icsp_runtime::primitive::function::{COS, Form, SIN, TAN};
use rustc_hash::FxHashMap;

use super::polynomial::{Monomial, Polynomial};
use crate::budget::{Budget, LOOKUP};
use crate::term::{Callee, Exact, Freedom, Node, Term, Terms};

/// A product with more monomials, or one of a higher degree, is left as it is written.
const MONOMIALS: usize = 100;
const DEGREE: u32 = 24;
/// So is one inside so many others.
const NESTING: usize = 64;

/// How far products are multiplied out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Depth {
    /// A sum is multiplied by constants and parameters only, and is an atom of any other product.
    Collected,
    Full,
}

/// A sum of terms as a polynomial.
#[derive(Default)]
pub(crate) struct Expansion {
    pub polynomial: Polynomial,
    /// Whether a sum in it had like terms of opposite signs, other than numbers.
    pub cancels: bool,
    /// Whether some terms or numbers in a sum, or some factors, left nothing at all.
    pub vanishes: bool,
}

/// Gives `None` if the steps run out, or a coefficient grows too long.
pub(crate) fn expand(
    terms: &Terms,
    sum: &[(Term, Exact)],
    depth: Depth,
    budget: &mut Budget<'_>,
) -> Option<Expansion> {
    let (known, result) = Default::default();
    let mut expander = Expander {
        terms,
        depth,
        nesting: 0,
        known,
        result,
    };
    let polynomial = expander.sum(sum, budget)?;
    Some(Expansion {
        polynomial,
        ..expander.result
    })
}

impl Polynomial {
    /// That of one term, as [`expand`] finds it.
    pub fn of(terms: &Terms, term: Term, depth: Depth, budget: &mut Budget<'_>) -> Option<Self> {
        Some(expand(terms, &[(term, Exact::ONE)], depth, budget)?.polynomial)
    }
}

struct Expander<'t> {
    terms: &'t Terms,
    depth: Depth,
    nesting: usize,
    /// The polynomial of each term so far that is not linear in its arguments.
    known: FxHashMap<Term, Polynomial>,
    result: Expansion,
}

impl Expander<'_> {
    fn note(&mut self, old: &Exact, added: &Exact, is_number: bool) {
        self.result.cancels |= !is_number && old.sign() == added.sign().reverse() && !old.is_zero();
        self.result.vanishes |= !old.is_zero() && *old == added.neg();
    }

    fn sum(&mut self, sum: &[(Term, Exact)], budget: &mut Budget<'_>) -> Option<Polynomial> {
        let terms = self.terms;
        let number = |term| terms.constant(term).and_then(|it| it.exact.as_ref());
        let (mut weights, mut parts) = (BTreeMap::<Term, Exact>::new(), sum.to_vec());
        let mut all = Polynomial::default();
        loop {
            for (term, weight) in parts.drain(..) {
                let (old, added) = match number(term) {
                    Some(number) => {
                        let added = weight.mul(number)?;
                        (all.include(Monomial::ONE, &added)?, added)
                    }
                    None => {
                        let total = weights.entry(term).or_insert(Exact::ZERO);
                        (std::mem::replace(total, total.add(&weight)?), weight)
                    }
                };
                self.note(&old, &added, terms.constant(term).is_some());
            }
            // A term comes after its arguments, so the last one here has all of its weight.
            let Some((term, weight)) = weights.pop_last() else {
                return Some(all);
            };
            budget.spend(3 * LOOKUP + weight.extra_steps())?;
            match terms.recipe(term) {
                _ if weight.is_zero() => {}
                Node::Neg(a) => parts.push((a, weight.neg())),
                Node::Add(a, b) => parts.extend([(a, weight.clone()), (b, weight)]),
                Node::Sub(a, b) => parts.extend([(b, weight.neg()), (a, weight)]),
                Node::Mul(a, b) | Node::Mul(b, a) if number(b).is_some() => {
                    parts.push((a, weight.mul(number(b)?)?))
                }
                Node::Div(a, b) if number(b).is_some_and(|it| !it.is_zero()) => {
                    parts.push((a, weight.div(number(b)?)?))
                }
                _ => {
                    for (monomial, coefficient) in self.product(term, budget)?.0 {
                        let added = coefficient.mul(&weight)?;
                        let is_number = monomial.atoms().all(|it| terms.constant(it).is_some());
                        budget.spend(4 * LOOKUP + added.extra_steps())?;
                        let old = all.include(monomial, &added)?;
                        self.note(&old, &added, is_number);
                    }
                }
            }
        }
    }

    fn of(&mut self, term: Term, budget: &mut Budget<'_>) -> Option<Polynomial> {
        self.sum(&[(term, Exact::ONE)], budget)
    }

    /// The polynomial of a term that is not linear, or else that term as an atom.
    fn product(&mut self, term: Term, budget: &mut Budget<'_>) -> Option<Polynomial> {
        if let Some(known) = self.known.get(&term) {
            return Some(known.clone());
        }
        self.nesting += 1;
        let product = (self.nesting < NESTING)
            .then(|| self.operate(term, budget))
            .flatten();
        self.nesting -= 1;
        budget.spend(0)?;
        let product = product.unwrap_or_else(|| Polynomial::atom(term));
        self.known.insert(term, product.clone());
        Some(product)
    }

    fn operate(&mut self, term: Term, budget: &mut Budget<'_>) -> Option<Polynomial> {
        let terms = self.terms;
        let ((a, m), (b, n)) = match terms.recipe(term) {
            Node::Mul(a, b) => ((a, 1), (b, 1)),
            Node::Div(a, b) => ((a, 1), (b, -1)),
            Node::Sqr(a) => ((a, 2), (a, 0)),
            Node::CallBinary(row, a, b) if row.form() == Form::WholePower => {
                let exponent = terms
                    .whole(b)
                    .filter(|n| n.unsigned_abs() <= u64::from(DEGREE))?;
                ((a, exponent as i32), (a, 0))
            }
            Node::Call(row, a) if terms.constant(term).is_some() => {
                return self.at_right_angles(row, a, budget);
            }
            _ => return None,
        };
        let (left, right) = (self.power(a, m, budget)?, self.power(b, n, budget)?);
        let is_factor = |it: &Polynomial| {
            let is_fixed = |(it, _): (&Monomial, _)| {
                it.atoms()
                    .all(|atom| terms.freedom(atom) != Freedom::Unknown)
            };
            it.single().is_some_and(is_fixed)
        };
        let whole = |it: Polynomial, (term, exponent)| match it.0.len() > 1 {
            true => Polynomial::monomial(Monomial::power(term, exponent), Exact::ONE),
            false => it,
        };
        match self.depth == Depth::Full || is_factor(&left) || is_factor(&right) {
            true => self.times(&left, &right, budget),
            false => self.times(&whole(left, (a, m)), &whole(right, (b, n)), budget),
        }
    }

    fn power(&mut self, base: Term, exponent: i32, budget: &mut Budget<'_>) -> Option<Polynomial> {
        let mut power = Polynomial::number(Exact::ONE);
        if exponent == 0 {
            return Some(power);
        }
        let mut factor = self.of(base, budget)?;
        match factor.single() {
            _ if exponent == 1 => return Some(factor),
            Some((monomial, coefficient)) if exponent < 0 => {
                factor = Polynomial::monomial(monomial.reciprocal(), coefficient.reciprocal()?);
            }
            None if exponent < 0 || self.depth == Depth::Collected => {
                return Some(Polynomial::monomial(
                    Monomial::power(base, exponent),
                    Exact::ONE,
                ));
            }
            _ => {}
        }
        for step in 0..exponent.abs() {
            power = if step == 0 {
                factor.clone()
            } else {
                self.times(&power, &factor, budget)?
            };
        }
        Some(power)
    }

    fn times(
        &mut self,
        left: &Polynomial,
        right: &Polynomial,
        budget: &mut Budget<'_>,
    ) -> Option<Polynomial> {
        let (few, many) = (
            left.0.len().min(right.0.len()),
            left.0.len().max(right.0.len()),
        );
        (few <= 1 || (many <= MONOMIALS && 8 * LOOKUP * ((few * many) as u64) < budget.left()))
            .then_some(())?;
        let mut product = left.times(right, budget)?;
        let is_small = few <= 1 || product.0.len() <= MONOMIALS;
        (is_small && product.0.keys().all(|it| it.degree() <= DEGREE)).then_some(())?;
        if few == 1 && many == 1 {
            self.result.vanishes |=
                product.atoms().len() < left.atoms().len().max(right.atoms().len());
        }
        // The square of a root is its argument.
        let is_squared = |&&(atom, exponent): &&(Term, i32)| {
            exponent >= 2
                && matches!(self.terms.recipe(atom), Node::Call(row, _) if row.form() == Form::Root(2))
        };
        let squared = |it: &Monomial| Some((it.clone(), it.0.iter().find(is_squared)?.0));
        let squares: Vec<_> = product
            .0
            .keys()
            .filter(|_| self.depth == Depth::Full)
            .filter_map(squared)
            .collect();
        for (monomial, root) in squares {
            let argument = self.of(self.terms.recipe(root).arguments().next()?, budget)?;
            let coefficient = product.0.remove(&monomial).unwrap_or(Exact::ZERO);
            product.add(
                &argument,
                (&monomial.times(&Monomial::power(root, -2)), &coefficient),
                budget,
            )?;
        }
        Some(product)
    }

    /// A circular function of a whole number of right angles.
    fn at_right_angles(
        &mut self,
        row: Callee,
        angle: Term,
        budget: &mut Budget<'_>,
    ) -> Option<Polynomial> {
        let values = [(&SIN, [0, 1, 0, -1]), (&COS, [1, 0, -1, 0]), (&TAN, [0; 4])];
        let (_, values) = values.into_iter().find(|it| Callee::of(it.0) == row)?;
        let angle = self.of(angle, budget)?;
        let (monomial, turns) = angle.single()?;
        match (&monomial.0[..], turns.mul(&2.into())?) {
            (&[(atom, 1)], Exact::Small(right_angles, 1)) if self.terms.is_pi(atom) => Some(
                Polynomial::number(values[right_angles.rem_euclid(4) as usize].into()),
            ),
            _ => None,
        }
    }
}

//! Multiplies a side by atoms whose signs the declared ranges show.

use icsp_runtime::primitive::function::Form;

use super::Presolved;
use crate::budget::Budget;
use crate::exact::{Monomial, Polynomial, Side, Sign};
use crate::term::{Exact, Node, Term};

impl Presolved {
    /// An atom's sign wherever it is defined, if it has one. A divisor is not zero there.
    pub(super) fn sign(&self, atom: Term, is_divisor: bool) -> Option<i64> {
        let values = self.known.values(atom);
        let is_exponential =
            matches!(self.terms.node(atom), Node::Call(row, _) if row.form() == Form::Exponential);
        let is_positive = |least: f64| least > 0.0 || (is_divisor && least == 0.0);
        match values.is_empty() {
            false if is_exponential || is_positive(values.lo()) => Some(1),
            false if is_positive(-values.hi()) => Some(-1),
            _ => None,
        }
    }

    /// A side times a power of an atom that is not zero. The power is one more if only that has a sign.
    pub(super) fn times(&self, side: &Side, atom: Term, mut exponent: i32) -> Option<Side> {
        let sign = match self.sign(atom, true) {
            _ if exponent % 2 == 0 || side.sign == Sign::Zero => 1,
            Some(sign) => sign,
            None => {
                exponent += 1;
                1
            }
        };
        let polynomial = side
            .polynomial
            .scaled(&Monomial::power(atom, exponent), &Exact::from(sign))?;
        Some(Side {
            polynomial,
            ..*side
        })
    }

    /// A side without the factors of known sign that all its monomials have, if they pass a test.
    pub(super) fn without_factors(&self, side: &Side, test: impl Fn(Term) -> bool) -> Option<Side> {
        let (first, mut reduced) = (side.polynomial.0.keys().next()?, None);
        for atom in first.atoms().filter(|&it| test(it)) {
            let exponents = side.polynomial.0.keys().map(|it| it.exponent(atom));
            let (least, most) = (exponents.clone().min()?, exponents.max()?);
            let common = if least > 0 { least } else { most.min(0) };
            if common != 0 && self.sign(atom, least < 0).is_some() {
                reduced = Some(self.times(reduced.as_ref().unwrap_or(side), atom, -common)?);
            }
        }
        reduced
    }

    /// A side multiplied out, with no divisor. It says the same wherever the first is defined.
    pub(super) fn cleared(&mut self, side: &Side, budget: &mut Budget<'_>) -> Option<Side> {
        let mut side = side.clone();
        // A divisor may have divisors of its own.
        for _ in 0..4 {
            let (before, mut has_sums) = (side.clone(), false);
            for atom in before.polynomial.atoms() {
                budget.spend(before.polynomial.0.len() as u64)?;
                if let least @ ..0 = before
                    .polynomial
                    .0
                    .keys()
                    .map(|it| it.exponent(atom))
                    .min()?
                {
                    side = self.times(&side, atom, -least)?;
                    has_sums |= !matches!(
                        self.terms.recipe(atom),
                        Node::Variable(_) | Node::Constant(_)
                    );
                }
            }
            if !has_sums {
                break;
            }
            side = side.multiplied_out(&mut self.terms, budget)?;
            self.update();
        }
        Some(side)
    }

    /// Whether a side has whole monomials, and they may bring it just to zero with each other one at the end
    /// of its range that helps most. Anywhere else floats can tell its sign.
    pub(super) fn is_met_exactly(&self, side: &Side) -> Option<bool> {
        let is_counted = |it: &(&Monomial, &Exact)| {
            it.0.0
                .iter()
                .all(|&(atom, exponent)| exponent > 0 && self.is_whole(atom))
        };
        let (counted, others): (Vec<_>, Vec<_>) = side.polynomial.varying().partition(is_counted);
        let step = Polynomial::content(counted.iter().map(|it| it.1))?;
        let reaches_zero = |is_greatest: bool| {
            let mut rest = side.polynomial.coefficient(&Monomial::ONE);
            for (monomial, coefficient) in &others {
                let end = self.end(
                    self.variable(monomial)?,
                    coefficient.sign().is_gt() == is_greatest,
                )?;
                rest = rest.add(&coefficient.mul(self.terms.constant(end)?.exact.as_ref()?)?)?;
            }
            Some(rest.div(&step)?.is_whole())
        };
        let is_equality = side.sign == Sign::Zero;
        Some(
            reaches_zero(true) == Some(true)
                || (is_equality && (others.is_empty() || reaches_zero(false) == Some(true))),
        )
    }

    /// Whether each monomial of a side is whole.
    pub(super) fn is_in_whole_numbers(&self, side: &Side) -> bool {
        let mut factors = side.polynomial.0.keys().flat_map(|it| &it.0);
        factors.all(|&(atom, exponent)| exponent > 0 && self.is_whole(atom))
    }
}

//! Polynomials in one atom, and their multiple roots.

use super::polynomial::{Monomial, Polynomial};
use crate::budget::Budget;
use crate::term::{Exact, Term};

/// The coefficients, ascending. The last is not zero.
#[derive(Clone)]
pub(crate) struct Univariate(Vec<Exact>);

impl Univariate {
    /// A polynomial's one atom, and the polynomial in that.
    pub fn of(polynomial: &Polynomial) -> Option<(Term, Self)> {
        let [atom] = polynomial.atoms()[..] else {
            return None;
        };
        let exponents = polynomial.0.keys().map(|it| it.exponent(atom));
        (exponents.clone().min()? >= 0).then_some(())?;
        let coefficient = |it: i32| polynomial.coefficient(&Monomial::power(atom, it));
        Some((
            atom,
            Self((0..=exponents.max()?).map(coefficient).collect()),
        ))
    }

    pub fn polynomial(&self, atom: Term) -> Polynomial {
        let terms = (0..).zip(&self.0).filter(|it| !it.1.is_zero());
        Polynomial(
            terms
                .map(|(exponent, it)| (Monomial::power(atom, exponent), it.clone()))
                .collect(),
        )
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// Its root, if it is linear.
    pub fn root(&self) -> Option<Exact> {
        (self.degree() == 1).then(|| self.0[0].neg().div(&self.0[1]))?
    }

    /// The quotient and the remainder.
    fn divide(&self, divisor: &Self, budget: &mut Budget<'_>) -> Option<(Self, Self)> {
        let (mut quotient, mut rest) = (Vec::new(), self.0.clone());
        while rest.len() >= divisor.0.len() {
            let factor = rest.pop()?.div(divisor.0.last()?)?;
            for (own, other) in rest.iter_mut().rev().zip(divisor.0.iter().rev().skip(1)) {
                *own = own.sub(&factor.mul(other)?)?;
                budget.spend(6 + own.extra_steps())?;
            }
            quotient.insert(0, factor);
        }
        while rest.pop_if(|it| it.is_zero()).is_some() {}
        Some((Self(quotient), Self(rest)))
    }

    /// The quotient, if there is no remainder.
    fn over(&self, divisor: &Self, budget: &mut Budget<'_>) -> Option<Self> {
        let (quotient, rest) = self.divide(divisor, budget)?;
        rest.0.is_empty().then_some(quotient)
    }

    /// The same less one factor `x - root`, if it has that.
    pub fn without_root(&self, root: &Exact, budget: &mut Budget<'_>) -> Option<Self> {
        self.over(&Self(vec![root.neg(), Exact::ONE]), budget)
    }

    /// The greatest common divisor, with the last coefficient 1, by Euclid's algorithm.
    fn common(&self, other: &Self, budget: &mut Budget<'_>) -> Option<Self> {
        let (mut a, mut b) = (self.clone(), other.clone());
        while let Some(last) = b.0.last() {
            let monic = b.over(&Self(vec![last.clone()]), budget)?;
            (b, a) = (a.divide(&monic, budget)?.1, monic);
        }
        Some(a)
    }

    /// Its common divisor with its derivative, which has each of its roots one time fewer.
    fn repeated(&self, budget: &mut Budget<'_>) -> Option<Self> {
        let slope = |(exponent, it): (i64, &Exact)| it.mul(&exponent.into());
        let derivative = (0..)
            .zip(&self.0)
            .skip(1)
            .map(slope)
            .collect::<Option<_>>()?;
        self.common(&Self(derivative), budget)
    }

    /// If it has a multiple root: a polynomial `s` with each such root once, and the quotient by `s²`.
    pub fn without_square(&self, budget: &mut Budget<'_>) -> Option<(Self, Self)> {
        let repeated = self
            .repeated(budget)
            .filter(|it| it.degree() > 0 && self.degree() > 1)?;
        let base = repeated.over(&repeated.repeated(budget)?, budget)?;
        let rest = self.over(&base, budget)?.over(&base, budget)?;
        Some((base, rest))
    }
}

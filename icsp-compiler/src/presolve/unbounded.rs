//! Bounds on the unknowns that have none, from the equalities by elimination.

use icsp_runtime::Interval;
use icsp_runtime::primitive::function::Form;

use super::Presolved;
use crate::budget::Budget;
use crate::exact::{Depth, Ideal, Monomial, Polynomial, Side, expand};
use crate::lower::Constraint;
use crate::term::{Exact, Node, Term};

/// The most atoms of a polynomial system, and the greatest product of its degrees.
const ATOMS: usize = 6;
const ROOTS: u32 = 64;

pub(super) fn bound_by_elimination(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<()> {
    (!model.unbounded.is_empty() && model.has_spare_equalities(0)).then_some(())?;
    let solved = budget.share(budget.left() / 2, |part| {
        model.linear_equalities(part)?.solved(part)
    });
    for (pivot, value) in solved.into_iter().flatten() {
        if let Ok(place) = model.unbounded.binary_search(&pivot.0[0].0) {
            let (unknown, value) = (
                model.unbounded.remove(place),
                model.terms.number(value.into()),
            );
            model
                .constraints
                .push(Constraint::between(unknown, [Some(value); 2]).implied());
        }
    }
    (1..=ATOMS).contains(&model.unbounded.len()).then_some(())?;
    let ideal = Ideal::new(polynomials(model, budget)?, budget)?;
    for unknown in model.unbounded.clone() {
        let coefficients = ideal.eliminant(unknown, budget)?;
        model.is_refuted |= coefficients.len() == 1;
        let radius = Exact::from_float(radius(&coefficients))?;
        let ends = [radius.neg(), radius].map(|end| Some(model.terms.number(end.into())));
        model
            .constraints
            .push(Constraint::between(unknown, ends).implied());
    }
    Some(())
}

/// Fujiwara's bound on the roots of a polynomial whose last coefficient is 1.
fn radius(coefficients: &[Exact]) -> f64 {
    let lower = coefficients.iter().rev().zip(0..).skip(1);
    let root =
        |(it, degree): (&Exact, i32)| it.enclosure().abs().pow(Interval::ONE / f64::from(degree));
    lower.map(|it| (root(it) * 2.0).hi()).fold(0.0, f64::max)
}

/// The equalities that are rational in the unknowns and in square roots, and what those roots are.
fn polynomials(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<Vec<Polynomial>> {
    let equalities = model.constraints.iter().chain(&model.ranges);
    let equalities =
        equalities.filter(|it| it.is_equality() && !it.is_implied && model.is_exact(it));
    let mut sides = Vec::new();
    for (sum, sign) in equalities.flat_map(Side::sums).take(4 * ATOMS) {
        sides.push(Side {
            polynomial: expand(&model.terms, &sum, Depth::Full, budget)?.polynomial,
            sign,
        });
    }
    let (mut all, mut atoms) = (Vec::new(), Vec::<Term>::new());
    while let Some(side) = sides.pop() {
        let polynomial = model.cleared(&side, budget)?.polynomial;
        let terms = &model.terms;
        let argument = |atom: Term| match terms.recipe(atom) {
            Node::Call(row, argument) if row.form() == Form::Root(2) => Some(argument),
            _ => None,
        };
        let own = polynomial.atoms();
        let is_algebraic =
            |&it: &Term| matches!(terms.node(it), Node::Variable(_)) || argument(it).is_some();
        if !own.iter().all(is_algebraic)
            || polynomial.0.keys().any(|it| it.0.iter().any(|it| it.1 < 0))
        {
            continue;
        }
        for atom in own {
            if let Some(argument) = argument(atom).filter(|_| !atoms.contains(&atom)) {
                let mut polynomial = Polynomial::of(terms, argument, Depth::Full, budget)?;
                polynomial.include(Monomial::power(atom, 2), &Exact::MINUS_ONE)?;
                sides.push(Side { polynomial, ..side });
            }
            atoms.extend((!atoms.contains(&atom)).then_some(atom));
        }
        (atoms.len() <= ATOMS).then_some(())?;
        all.push(polynomial);
    }
    let degrees = all.iter().map(Polynomial::degree);
    let roots = degrees.take(atoms.len()).fold(1, u32::saturating_mul);
    (all.len() >= atoms.len() && roots <= ROOTS).then_some(all)
}

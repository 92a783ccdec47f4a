//! Writes polynomials with squares, whose sign an interval shows however wide it is.

use icsp_runtime::primitive::function::Form;
use icsp_runtime::tables::Mark;

use super::Presolved;
use crate::budget::Budget;
use crate::exact::{Depth, Monomial, Polynomial, Side, Sign, Squares, Univariate, expand};
use crate::lower::Constraint;
use crate::term::{Exact, Freedom, Node, Term};

/// The most unknowns of a form.
const LARGEST: usize = 40;

pub(super) fn rewrite_objective(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<()> {
    let old = model.objective?;
    let polynomial = Polynomial::of(&model.terms, old, Depth::Collected, budget)?;
    let Some(squares) = as_squares(model, &polynomial, budget) else {
        return bound_least_squares(model, old, budget);
    };
    model.objective = Some(squares);
    let guard = Constraint::between(old, [None; 2]).implied();
    model
        .objective_constraints
        .extend((!model.known.is_defined(old)).then_some(guard));
    Some(())
}

/// The least value of a convex quadratic in unknowns that have no range, whatever the constraints. Floats
/// do not find it if the form is singular, or nearly so.
fn bound_least_squares(
    model: &mut Presolved,
    objective: Term,
    budget: &mut Budget<'_>,
) -> Option<()> {
    let unknowns = model
        .ranges
        .iter()
        .map(|it| it.term)
        .filter(|&it| model.is_free(it));
    let unknowns: Vec<_> = unknowns
        .filter(|&it| model.known.values(it).is_entire())
        .map(|it| Monomial::power(it, 1))
        .collect();
    (2..=LARGEST).contains(&unknowns.len()).then_some(())?;
    let polynomial = Polynomial::of(&model.terms, objective, Depth::Full, budget)?;
    let is_quadratic = polynomial
        .0
        .keys()
        .all(|it| it.degree() <= 2 && it.atoms().all(|it| model.is_free(it)));
    let is_coupled = polynomial.0.keys().any(|it| it.0.len() == 2);
    let squares = Squares::of(
        Some(&polynomial).filter(|_| is_quadratic && is_coupled)?,
        &unknowns,
        true,
        budget,
    )?;
    squares.rest.varying().next().is_none().then_some(())?;
    let least = model
        .terms
        .number(squares.rest.coefficient(&Monomial::ONE).into());
    model
        .objective_constraints
        .push(Constraint::between(objective, [Some(least), None]).implied());
    for (monomial, value) in squares.zero()? {
        let (unknown, bits) = (
            model.variable(&monomial)? as u32,
            value.enclosure().mid().to_bits(),
        );
        model.marks.push(Mark::Guess { unknown, bits });
    }
    Some(())
}

/// A polynomial with its quadratic form as squares, if that is semidefinite and needs it. Intervals
/// cannot prove a singular form to be so, nor bound one on unbounded ranges.
pub(super) fn as_squares(
    model: &mut Presolved,
    polynomial: &Polynomial,
    budget: &mut Budget<'_>,
) -> Option<Term> {
    let terms = &model.terms;
    let is_cross = |it: &Monomial| {
        it.0.iter()
            .filter(|it| it.1 == 1 && terms.freedom(it.0) == Freedom::Unknown)
            .count()
            == 2
    };
    polynomial.0.keys().any(is_cross).then_some(())?;
    let side = Side {
        polynomial: polynomial.clone(),
        sign: Sign::Zero,
    };
    let polynomial = side.multiplied_out(&mut model.terms, budget)?.polynomial;
    model.update();
    let is_unknown = |&it: &Term| {
        matches!(model.terms.node(it), Node::Variable(_))
            && model.terms.freedom(it) == Freedom::Unknown
    };
    let is_quadratic =
        |it: &&Monomial| it.degree() == 2 && it.0.iter().all(|it| it.1 > 0 && is_unknown(&it.0));
    let form = Polynomial(
        polynomial
            .0
            .keys()
            .filter(is_quadratic)
            .map(|it| (it.clone(), Exact::ONE))
            .collect(),
    );
    let unknowns = Some(form.atoms()).filter(|it| (2..=LARGEST).contains(&it.len()))?;
    let linear: Vec<_> = unknowns.iter().map(|&it| Monomial::power(it, 1)).collect();
    let diagonal: Vec<_> = linear
        .iter()
        .map(|it| polynomial.coefficient(&it.times(it)).sign())
        .collect();
    diagonal
        .iter()
        .all(|&it| it.is_ne() && it == diagonal[0])
        .then_some(())?;
    let squares = Squares::of(&polynomial, &linear, diagonal[0].is_gt(), budget)?;
    let is_unbounded = unknowns
        .iter()
        .any(|&it| !model.known.values(it).is_bounded());
    let is_needed = is_unbounded || squares.squares.len() < unknowns.len();
    (is_needed && !squares.rest.0.keys().any(|it| is_quadratic(&it)))
        .then(|| squares.term(&mut model.terms))
}

/// What follows from an inequality that its polynomial may only touch.
pub(super) fn consequences(
    model: &mut Presolved,
    side: &Side,
    budget: &mut Budget<'_>,
) -> Option<Vec<Constraint>> {
    (side.sign != Sign::Zero).then_some(())?;
    let side = side.multiplied_out(&mut model.terms, budget)?;
    model.update();
    let side = model.cleared(&side, budget)?;
    let squared = squared(model, &side, budget);
    let mut forms = Vec::from_iter(
        squared
            .as_ref()
            .map(|it| it.constraint(&mut model.terms, 0)),
    );
    let side = squared.unwrap_or(side);
    forms.extend(without_roots(model, &side, budget));
    forms.extend(under_squares(model, &side, budget));
    Some(forms)
}

/// `a + b·√q > 0` with both sides squared, if `a` or `b` is known not to be above zero.
fn squared(model: &mut Presolved, side: &Side, budget: &mut Budget<'_>) -> Option<Side> {
    let is_root = |&it: &Term| matches!(model.terms.node(it), Node::Call(row, _) if row.form() == Form::Root(2));
    let root = side.polynomial.atoms().into_iter().find(is_root)?;
    let (with, without) = side
        .polynomial
        .0
        .clone()
        .into_iter()
        .partition(|it| it.0.exponent(root) > 0);
    let [with, without] = [with, without].map(|it| Polynomial(it).term(&mut model.terms));
    let squares = [with, without].map(|it| model.terms.powi(it, 2));
    model.update();
    // If `x + y > 0` and `y <= 0`, then `x² > y²`.
    let sign = match [with, without].map(|it| model.known.values(it).hi() <= 0.0) {
        [true, _] => -1,
        [_, true] => 1,
        _ => return None,
    };
    let sum = [(squares[0], sign.into()), (squares[1], (-sign).into())];
    let polynomial = expand(&model.terms, &sum, Depth::Full, budget)?.polynomial;
    Some(Side {
        polynomial,
        ..*side
    })
}

/// A polynomial in one atom is above zero only where its part is that has no square in it, and no
/// root at an end of the range.
fn without_roots(
    model: &mut Presolved,
    side: &Side,
    budget: &mut Budget<'_>,
) -> Option<Constraint> {
    let (atom, whole) = Univariate::of(&side.polynomial)?;
    let (mut rest, mut is_negated) = (whole.clone(), false);
    for is_upper in [false, true] {
        let end = model
            .variable(&Monomial::power(atom, 1))
            .and_then(|slot| model.end(slot, is_upper));
        let end = end.and_then(|end| model.terms.constant(end)?.exact.as_ref());
        while let Some(quotient) = end.and_then(|end| rest.without_root(end, budget)) {
            (rest, is_negated) = (quotient, is_negated != is_upper);
        }
    }
    while let Some((base, quotient)) = rest.without_square(budget) {
        model
            .hints
            .extend(base.root().map(|root| (atom, root.into())));
        rest = quotient;
    }
    (side.sign == Sign::Positive && rest.degree() < whole.degree()).then_some(())?;
    let polynomial = rest.polynomial(atom);
    let polynomial = if is_negated {
        polynomial.neg()
    } else {
        polynomial
    };
    Some(
        Side {
            polynomial,
            ..*side
        }
        .constraint(&mut model.terms, 0),
    )
}

/// A polynomial that is a rest less some squares, if the rest has fewer monomials.
fn under_squares(
    model: &mut Presolved,
    side: &Side,
    budget: &mut Budget<'_>,
) -> Option<Constraint> {
    let is_square = |it: &&Monomial| it.0.iter().all(|it| it.1 % 2 == 0) && !it.0.is_empty();
    let root = |it: &Monomial| {
        Monomial(
            it.0.iter()
                .map(|&(atom, exponent)| (atom, exponent / 2))
                .collect(),
        )
    };
    let mut roots: Vec<_> = side
        .polynomial
        .0
        .keys()
        .filter(is_square)
        .map(root)
        .collect();
    roots.sort_by_key(|it| std::cmp::Reverse(it.degree()));
    (1..=LARGEST).contains(&roots.len()).then_some(())?;
    let squares = Squares::of(&side.polynomial, &roots, false, budget)?;
    let is_plain =
        squares.rest.varying().count() <= 1 || squares.rest.varying().all(|it| is_square(&it.0));
    (is_plain && !squares.squares.is_empty()).then_some(())?;
    for (monomial, value) in squares.zero()? {
        model
            .hints
            .extend(matches!(monomial.0[..], [(_, 1)]).then(|| (monomial.0[0].0, value.into())));
    }
    let (term, zero) = (squares.term(&mut model.terms), model.terms.number(0.into()));
    Some(Constraint::new(term, side.sign.beyond(zero), 0))
}

//! Rewrites calls and their products and quotients, wherever they stand, into terms with the same values and the same domain.

use icsp_runtime::primitive::function::{Form, MAX};

use super::rows::is_rounded;
use super::{Presolved, exponentials};
use crate::budget::{Budget, LOOKUP};
use crate::exact::{Depth, Polynomial};
use crate::term::{Callee, Exact, Node, Term, Terms, rewrite, subterms};

/// The most factors of a product that are looked at.
const FACTORS: usize = 16;

pub(super) fn rewrite_calls(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<()> {
    let roots = model
        .constraints
        .iter()
        .map(|it| it.term)
        .chain(model.objective);
    let all = subterms(&model.terms, roots);
    budget.spend(LOOKUP * all.len() as u64)?;
    let mut terms = std::mem::take(&mut model.terms);
    // Only the old terms are evaluated, and each copy has its term's values.
    let changed = rewrite(
        &mut terms,
        &all,
        &mut |terms, old, copy| match terms.node(old) {
            Node::Mul(..) => signed_power(model, terms, copy),
            Node::Div(a, b)
                if [a, b]
                    .iter()
                    .all(|&it| !model.known.values(it).is_bounded())
                    && model.known.is_defined(old)
                    && copy == old =>
            {
                exponentials::quotient(model, terms, [a, b], budget)
            }
            Node::Call(..) | Node::CallBinary(..) => {
                in_whole_numbers(model, terms, old, copy, budget)
            }
            _ => None,
        },
    );
    model.terms = terms;
    let roots = model.constraints.iter_mut().map(|it| &mut it.term);
    roots
        .chain(&mut model.objective)
        .for_each(|term| *term = *changed.get(term).unwrap_or(term));
    Some(())
}

/// `q·|q|ᵖ` or `sign(q)·|q|ᵖ` as a difference of powers of `max(±q, 0)`. Its factors have a cusp or a
/// jump at zero, and the whole has none.
fn signed_power(model: &Presolved, terms: &mut Terms, product: Term) -> Option<Term> {
    let (mut factors, mut waiting) = (Vec::new(), vec![product]);
    while let Some(term) = waiting.pop() {
        match terms.node(term) {
            Node::Mul(a, b) if factors.len() + waiting.len() < FACTORS => waiting.extend([a, b]),
            _ => factors.push(term),
        }
    }
    let argument = |term: Term, form: Form| match terms.node(term) {
        Node::Call(row, argument) if row.form() == form => Some(argument),
        _ => None,
    };
    let is_positive =
        |term: Term| term.index() < model.wholes.len() && model.known.values(term).lo() > 0.0;
    let (places, base, exponent) = factors.iter().enumerate().find_map(|(place, &factor)| {
        let (magnitude, exponent) = match terms.node(factor) {
            Node::CallBinary(row, a, b) if row.form() == Form::RealPower && is_positive(b) => {
                (a, Some(b))
            }
            _ => (argument(factor, Form::Root(2))?, None),
        };
        let base = argument(magnitude, Form::Magnitude)?;
        let is_signed = |&it: &Term| it == base || argument(it, Form::Sign) == Some(base);
        Some(([place, factors.iter().position(is_signed)?], base, exponent))
    })?;
    let [zero, half, more] = [
        Exact::ZERO,
        Exact::Small(1, 2),
        i64::from(factors[places[1]] == base).into(),
    ]
    .map(|it| terms.number(it.into()));
    let (exponent, opposite) = (terms.add(exponent.unwrap_or(half), more), terms.neg(base));
    let [above, below] = [base, opposite].map(|it| {
        let part = terms.call_binary(Callee::of(&MAX), it, zero);
        terms.real_power(part, exponent)
    });
    let power = terms.sub(above, below);
    let others = factors
        .into_iter()
        .enumerate()
        .filter(|it| !places.contains(&it.0));
    Some(others.fold(power, |product, (_, factor)| terms.mul(factor, product)))
}

/// A kink or a jump of whole numbers with decimal factors, with those as one divisor. So the call is
/// exact, as `floor(0.1 * n)` is not.
fn in_whole_numbers(
    model: &Presolved,
    terms: &mut Terms,
    old: Term,
    copy: Term,
    budget: &mut Budget<'_>,
) -> Option<Term> {
    let (Node::Call(row, _) | Node::CallBinary(row, ..)) = terms.node(old) else {
        return None;
    };
    let is_piecewise = matches!(
        row.form(),
        Form::Rounding { .. } | Form::Sign | Form::Magnitude | Form::Extreme { .. }
    );
    (is_piecewise
        && model.has_integers
        && model.known.is_defined(old)
        && is_rounded(terms, copy, budget)?)
    .then_some(())?;
    let is_whole = |&(atom, exponent): &(Term, i32)| {
        exponent > 0 && model.wholes.get(atom.index()) == Some(&true)
    };
    let polynomial = |term: Term| {
        let polynomial = Polynomial::of(terms, term, Depth::Full, budget)?;
        let is_whole = polynomial.0.keys().all(|it| it.0.iter().all(is_whole));
        is_whole.then_some(polynomial)
    };
    let arguments: Vec<_> = terms
        .node(copy)
        .arguments()
        .map(polynomial)
        .collect::<Option<_>>()?;
    let coefficients = arguments.iter().flat_map(|it| it.0.values());
    let divisor = Polynomial::content(coefficients.chain([&Exact::ONE]))?.reciprocal()?;
    let mut scaled = Vec::new();
    for argument in &arguments {
        scaled.push(argument.scaled(&Default::default(), &divisor)?.term(terms));
    }
    let divisor = terms.number(divisor.into());
    let call = match (row.form(), &scaled[..]) {
        (Form::Rounding { .. }, &[a]) => {
            let quotient = terms.div(a, divisor);
            return Some(terms.call(row, quotient));
        }
        (Form::Sign, &[a]) => return Some(terms.call(row, a)),
        (_, &[a]) => terms.call(row, a),
        (_, &[a, b]) => terms.call_binary(row, a, b),
        _ => return None,
    };
    Some(terms.div(call, divisor))
}

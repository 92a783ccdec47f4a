//! A system with a kink, a jump or logic, as smooth systems that together have the same solutions.

use icsp_runtime::primitive::function::{ABS, Form};
use rustc_hash::FxHashSet;

use super::system::System;
use crate::budget::{Budget, LOOKUP};
use crate::exact::Sign;
use crate::lower::{Bound, Condition, Constraint};
use crate::term::{Callee, Freedom, Node, Term, Terms, rewrite, subterms};

/// The calls of a system that are not smooth and its comparisons, innermost first. Those in a branch
/// come up once that is taken.
pub(super) fn pieces(system: &System) -> Vec<Term> {
    let terms = &system.terms;
    let mut all = always_needed(terms, &system.constraints);
    let is_comparison = |it: Term| {
        terms
            .node(it)
            .comparison()
            .is_some_and(|it| !terms.has_logic(it.0))
    };
    all.retain(|&it| form(terms, it).is_some() || is_comparison(it));
    all
}

/// The terms of some constraints that are in no branch and no quantifier, ascending. What is only tried
/// among those is defined at each solution.
fn always_needed(terms: &Terms, constraints: &[Constraint]) -> Vec<Term> {
    let (mut seen, mut stack) = (
        FxHashSet::default(),
        Vec::from_iter(constraints.iter().map(|it| it.term)),
    );
    while let Some(term) = stack.pop() {
        match terms.node(term) {
            _ if !seen.insert(term) => {}
            Node::Select(truth, ..) => stack.push(truth),
            Node::Quantified(..) => {}
            node => stack.extend(node.arguments()),
        }
    }
    let mut all = Vec::from_iter(seen);
    all.sort_unstable();
    all
}

/// The conditions that together are all that a comparison's term can do. It is true in the first.
fn outcomes([lo, hi]: [Option<Bound>; 2]) -> Vec<Condition> {
    [Condition::Within(lo, hi)]
        .into_iter()
        .chain(Condition::outside([lo, hi]))
        .collect()
}

fn form(terms: &Terms, term: Term) -> Option<Form> {
    let (Node::Call(row, _) | Node::CallBinary(row, ..)) = terms.node(term) else {
        return None;
    };
    Some(row.form()).filter(|it| {
        matches!(
            it,
            Form::Magnitude
                | Form::Sign
                | Form::Extreme { .. }
                | Form::Rounding { .. }
                | Form::Remainder
        )
    })
}

/// How many cases one of the [`pieces`] has.
pub(super) fn count(system: &System, piece: Term) -> usize {
    match form(&system.terms, piece) {
        Some(Form::Rounding { .. } | Form::Remainder) => 1,
        Some(Form::Sign) => 3,
        _ => system
            .terms
            .node(piece)
            .comparison()
            .map_or(2, |it| outcomes(it.1).len()),
    }
}

/// One case, whose first variables are the system's unknowns. Gives `None` if the steps run out.
pub(super) fn case(
    system: &System,
    piece: Term,
    case: usize,
    budget: &mut Budget<'_>,
) -> Option<System> {
    budget.spend(2 * LOOKUP * system.terms.count() as u64)?;
    let (mut terms, (stated, ranges)) = (system.terms.clone(), system.parts());
    let mut variables: Vec<_> = (ranges.iter().enumerate())
        .map(|(slot, &range)| (range, !system.is_whole(slot)))
        .collect();
    let [zero, one] = [0, 1].map(|it| terms.number(it.into()));
    let arguments: Vec<_> = terms.node(piece).arguments().collect();
    let (a, b) = (arguments[0], *arguments.get(1).unwrap_or(&zero));
    if let Some((term, bounds)) = terms.node(piece).comparison() {
        let (condition, truth) = (
            Constraint::new(term, outcomes(bounds)[case], 0),
            terms.truth(case == 0),
        );
        return finish(
            terms,
            &variables,
            [condition],
            stated,
            &mut |_, old| (old == piece).then_some(truth),
            budget,
        );
    } else if form(&terms, piece) == Some(Form::Remainder) {
        // The dividend is a whole number of turns, and what is left.
        let size = match terms.order(b, zero) {
            Some(order) if order.is_gt() => b,
            _ => terms.call(Callee::of(&ABS), b),
        };
        let turns = terms.variable(variables.len(), Freedom::Unknown);
        let left = terms.variable(variables.len() + 1, Freedom::Parameter);
        variables.extend([
            (Constraint::between(turns, [None; 2]), false),
            (Constraint::between(left, [Some(zero), None]), true),
        ]);
        let taken = terms.mul(size, turns);
        let sum = terms.add(taken, left);
        let equality = Constraint::between(terms.sub(a, sum), [Some(zero); 2]);
        let less = Constraint::new(terms.sub(size, left), Sign::Positive.beyond(zero), 0);
        return finish(
            terms,
            &variables,
            [equality, less],
            stated,
            &mut |_, old| (old == piece).then_some(left),
            budget,
        );
    }
    let condition = match case {
        0 if count(system, piece) == 3 => Constraint::new(a, Sign::Positive.beyond(zero), 0),
        0 => Constraint::new(terms.sub(a, b), Sign::NotNegative.beyond(zero), 0),
        1 => Constraint::new(terms.sub(b, a), Sign::Positive.beyond(zero), 0),
        _ => Constraint::between(a, [Some(zero); 2]),
    };

    // The argument of a rounding is a whole unknown and a fraction. That equality defines one of the
    // argument's own unknowns if it can, and the fraction only otherwise.

    if let Some(Form::Rounding { up }) = form(&terms, piece) {
        let whole = terms.variable(variables.len(), Freedom::Unknown);
        let fraction = terms.variable(variables.len() + 1, Freedom::Parameter);
        let [lo, hi] =
            [(zero, false), (one, true)].map(|(value, strict)| Some(Bound { value, strict }));
        variables.extend([
            (Constraint::between(whole, [None; 2]), false),
            (Constraint::between(fraction, [Some(zero), Some(one)]), true),
        ]);
        let sum = if up {
            terms.sub(whole, fraction)
        } else {
            terms.add(whole, fraction)
        };
        let equality = Constraint::between(terms.sub(a, sum), [Some(zero); 2]);
        let condition = Constraint::new(fraction, Condition::Within(lo, hi), 0);
        return finish(
            terms,
            &variables,
            [equality, condition],
            stated,
            &mut |_, old| (old == piece).then_some(whole),
            budget,
        );
    }
    // The one condition decides every such call on the same arguments.
    let mut value = |terms: &mut Terms, old: Term| {
        let mut own = terms.node(old).arguments();
        let own = [own.next()?, own.next().unwrap_or(zero)];
        (own == [a, b] || own == [b, a]).then_some(())?;
        match form(terms, old)? {
            Form::Extreme { greater } => Some(if greater == (case != 1) { a } else { b }),
            Form::Magnitude if b == zero && own[0] == a => {
                Some(if case == 1 { terms.neg(a) } else { a })
            }
            Form::Sign if old == piece => Some(terms.number([1, -1, 0][case].into())),
            _ => None,
        }
    };
    finish(terms, &variables, [condition], stated, &mut value, budget)
}

/// The system of some new constraints, and the stated ones with a `value` in the place of some terms.
fn finish<const N: usize>(
    mut terms: Terms,
    variables: &[(Constraint, bool)],
    new: [Constraint; N],
    stated: &[Constraint],
    value: &mut dyn FnMut(&mut Terms, Term) -> Option<Term>,
    budget: &mut Budget<'_>,
) -> Option<System> {
    let all = subterms(&terms, stated.iter().map(|it| it.term));
    let changed = rewrite(&mut terms, &all, &mut |terms, old, _| value(terms, old));
    let stated = stated.iter().map(|it| Constraint {
        term: *changed.get(&it.term).unwrap_or(&it.term),
        ..*it
    });
    let mut constraints = Vec::from_iter(new.into_iter().chain(stated));
    let needed = always_needed(&terms, &constraints);
    if needed.iter().any(|&it| terms.node(it).tried().is_some()) {
        let all = subterms(&terms, constraints.iter().map(|it| it.term));
        let strict = rewrite(&mut terms, &all, &mut |terms, old, copy| {
            terms.copy(
                terms
                    .node(copy)
                    .tried()
                    .filter(|_| needed.binary_search(&old).is_ok())?,
                |it| it,
            )
        });
        constraints
            .iter_mut()
            .for_each(|it| it.term = *strict.get(&it.term).unwrap_or(&it.term));
    }
    System::of(&mut terms, &|slot| variables[slot], &constraints, budget)
}

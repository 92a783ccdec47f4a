//! The ways in which a claim can be false, each as constraints that a counterexample passes.

use icsp_runtime::primitive::function::Form;

use crate::exact::Evaluation;
use crate::lower::{Bound, Condition, Constraint};
use crate::term::{Node, Term, Terms, gaps, subterms};

/// One way.
pub(super) struct Failure {
    /// The part of the claim that fails.
    pub part: Constraint,
    pub cause: Cause,
    pub constraints: Vec<Constraint>,
}

#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// Its term is above (`true`) or below a number.
    Beyond(Bound, bool),
    /// This term of it has no value.
    Undefined(Term),
}

/// The constraint that a term lies beyond a number: above it if `is_above`, and else below.
pub(super) fn beyond(like: Constraint, bound: Bound, is_above: bool) -> Constraint {
    let condition = match is_above {
        true => Condition::Within(Some(bound), None),
        false => Condition::Within(None, Some(bound)),
    };
    Constraint { condition, ..like }
}

/// The same as constraints of which one must hold. A magnitude is too large on either side of zero,
/// and each side is smooth, which the strong contractors need.
fn ways_beyond(
    terms: &mut Terms,
    part: Constraint,
    bound: Bound,
    is_above: bool,
) -> Vec<Constraint> {
    match terms.node(part.term) {
        Node::Call(row, term) if is_above && row.form() == Form::Magnitude => {
            let (inner, value) = (Constraint { term, ..part }, terms.neg(bound.value));
            vec![
                beyond(inner, bound, true),
                beyond(inner, Bound { value, ..bound }, false),
            ]
        }
        _ => vec![beyond(part, bound, is_above)],
    }
}

/// Every way in which one part of a claim can be false, but for those that `known` rules out.
pub(super) fn failures(terms: &mut Terms, part: Constraint, known: &Evaluation) -> Vec<Failure> {
    let Condition::Within(lo, hi) = part.condition else {
        unreachable!("lowering reads only a constraint as saying that a term is whole");
    };
    let mut failures = Vec::new();
    for (bound, is_upper) in [(hi, true), (lo, false)] {
        if let Some(bound) = bound.filter(|&bound| !known.passes(part.term, bound, is_upper)) {
            let crossed = bound.crossed();
            let ways = ways_beyond(terms, part, crossed, is_upper).into_iter();
            failures.extend(ways.map(|constraint| Failure {
                part,
                cause: Cause::Beyond(crossed, is_upper),
                constraints: vec![constraint],
            }));
        }
    }
    // Where a term is undefined, some innermost part of it is, and that part's arguments have values.
    for term in subterms(terms, [part.term]) {
        if !known.is_defined(term) {
            let gaps = gaps(terms, terms.node(term)).into_iter();
            failures.extend(gaps.map(|gap| {
                Failure {
                    part,
                    cause: Cause::Undefined(term),
                    constraints: (gap.into_iter())
                        .map(|(term, [lo, hi])| Constraint {
                            term,
                            condition: Condition::Within(lo, hi),
                            ..part
                        })
                        .collect(),
                }
            }));
        }
    }
    failures
}

#[cfg(test)]
mod tests {
    use icsp_runtime::Interval;

    use super::*;
    use crate::term::{Callee, Freedom};

    #[test]
    fn the_gaps_of_each_function_are_where_the_runtime_finds_it_undefined() {
        let mut terms = Terms::default();
        let [x, y] = [0, 1].map(|slot| terms.variable(slot, Freedom::Unknown));
        let mut calls = vec![terms.div(x, y), terms.power(x, y).unwrap()];
        for exponent in [-2, 3] {
            let exponent = terms.number(exponent.into());
            calls.push(terms.power(x, exponent).unwrap());
        }
        for row in Callee::all() {
            calls.push(match row.function().arity {
                1 => terms.call(row, x),
                _ => terms.call_binary(row, x, y),
            });
        }
        let samples = [-2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0].map(|x| Interval::from_bounds(x, x));
        for call in calls {
            let node = terms.node(call);
            let gaps = gaps(&mut terms, node);
            for point in samples.iter().flat_map(|&x| samples.map(|y| [x, y])) {
                let known = Evaluation::new(&terms, &point);
                let holds = |&(term, [lo, hi]): &(Term, [Option<Bound>; 2])| {
                    known.holds(&Constraint::new(term, Condition::Within(lo, hi), 0))
                };
                let in_gap = gaps.iter().any(|gap| gap.iter().all(holds));
                assert_eq!(in_gap, !known.is_defined(call), "{node:?} at {point:?}");
            }
        }
    }
}

//! The ways in which a claim can be false, each as constraints that a counterexample passes.

use std::ops::Bound::{Excluded, Included, Unbounded};

use icsp_runtime::primitive::function::{Domain, Form};

use crate::exact::Evaluation;
use crate::lower::{Bound, Condition, Constraint};
use crate::term::{Callee, Node, Term, Terms, subterms};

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
            let strict = !bound.strict;
            let crossed = Bound { strict, ..bound };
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
                        .map(|(term, condition)| Constraint {
                            term,
                            condition,
                            ..part
                        })
                        .collect(),
                }
            }));
        }
    }
    failures
}

/// The regions that together are exactly where an operation is undefined on its arguments' values.
fn gaps(terms: &mut Terms, node: Node) -> Vec<Vec<(Term, Condition)>> {
    let zero = terms.number(0.into());
    let bound = |value: Term, strict: bool| Some(Bound { value, strict });
    let below_zero =
        |term: Term, strict: bool| (term, Condition::Within(None, bound(zero, strict)));
    let is_zero = |term: Term| {
        (
            term,
            Condition::Within(bound(zero, false), bound(zero, false)),
        )
    };
    let (row, a, b) = match node {
        Node::Div(_, b) if !terms.constant(b).is_some_and(|b| b.is_nonzero()) => {
            return vec![vec![is_zero(b)]];
        }
        Node::Call(row, a) => (row, a, a),
        Node::CallBinary(row, a, b) => (row, a, b),
        _ => return Vec::new(),
    };
    match row.function().facts.domain {
        Domain::Between(lo, hi) => {
            let [lo, hi] = [lo, hi].map(|end| match end {
                Included(n) | Excluded(n) => {
                    bound(terms.number(i64::from(n).into()), end == Included(n))
                }
                Unbounded => None,
            });
            let ways = [
                hi.map(|_| Condition::Within(hi, None)),
                lo.map(|_| Condition::Within(None, lo)),
            ];
            ways.into_iter()
                .flatten()
                .map(|way| vec![(a, way)])
                .collect()
        }
        Domain::UnlessZero(other) => vec![vec![is_zero(terms.call(Callee::of(other), a))]],
        Domain::OffOrigin => vec![vec![is_zero(a), is_zero(b)]],
        Domain::OfPower if row.form() == Form::RealPower => vec![
            vec![below_zero(a, true)],
            vec![is_zero(a), below_zero(b, false)],
        ],
        Domain::OfPower if terms.whole(b).is_some_and(|n| n >= 0) => Vec::new(),
        Domain::OfPower => vec![vec![is_zero(a)]],
    }
}

#[cfg(test)]
mod tests {
    use icsp_runtime::Interval;

    use super::*;
    use crate::term::Freedom;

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
                let holds = |&(term, condition): &(Term, Condition)| {
                    known.holds(&Constraint::new(term, condition, 0))
                };
                let in_gap = gaps.iter().any(|gap| gap.iter().all(holds));
                assert_eq!(in_gap, !known.is_defined(call), "{node:?} at {point:?}");
            }
        }
    }
}

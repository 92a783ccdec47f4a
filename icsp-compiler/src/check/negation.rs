//! The ways in which a claim can be false, each as constraints that a counterexample passes.

use super::evaluation::Evaluation;
use super::graph::subterms;
use crate::lower::{Bound, Condition, Constraint};
use crate::term::{Node, Row, Term, Terms};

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
        Node::Call(row, term) if is_above && row.function().name == "abs" => {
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
    let (name, a, b) = match node {
        Node::Div(a, b) => ("/", a, b),
        Node::Call(row, a) => (row.function().name, a, a),
        Node::CallBinary(row, a, b) => (row.function().name, a, b),
        _ => return Vec::new(),
    };
    let [minus_one, zero, one] = [-1, 0, 1].map(|n| terms.number(n.into()));
    let bound = |value, strict| Some(Bound { value, strict });
    let below = |term, value, strict| (term, Condition::Within(None, bound(value, strict)));
    let above = |term, value, strict| (term, Condition::Within(bound(value, strict), None));
    let is_zero = |term| {
        (
            term,
            Condition::Within(bound(zero, false), bound(zero, false)),
        )
    };
    match name {
        "/" if terms.constant(b).is_some_and(|b| b.is_nonzero()) => Vec::new(),
        "/" => vec![vec![is_zero(b)]],
        "sqrt" => vec![vec![below(a, zero, true)]],
        "ln" | "log2" | "log10" => vec![vec![below(a, zero, false)]],
        "acosh" => vec![vec![below(a, one, true)]],
        "asin" | "acos" | "atanh" => {
            let strict = name != "atanh";
            vec![
                vec![above(a, one, strict)],
                vec![below(a, minus_one, strict)],
            ]
        }
        "tan" => {
            let cos = Row::named("cos").expect("the language has `cos`");
            vec![vec![is_zero(terms.call(cos, a))]]
        }
        "atan2" => vec![vec![is_zero(a), is_zero(b)]],
        "powi" if terms.whole(b).is_some_and(|n| n >= 0) => Vec::new(),
        "powi" => vec![vec![is_zero(a)]],
        "pow" => vec![
            vec![below(a, zero, true)],
            vec![is_zero(a), below(b, zero, false)],
        ],
        "abs" | "sign" | "min" | "max" | "floor" | "ceil" | "exp" | "sin" | "cos" | "atan"
        | "sinh" | "cosh" | "tanh" | "asinh" => Vec::new(),
        _ => unreachable!("the domain of `{name}` is not listed"),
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
        for row in Row::names().filter_map(Row::named) {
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

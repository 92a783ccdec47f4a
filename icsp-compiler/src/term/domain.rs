//! Where an operation is undefined.

use std::ops::Bound::{Excluded, Included, Unbounded};

use icsp_runtime::primitive::function::{Domain, Form};

use super::{Bound, Callee, Node, Term, Terms};

/// Some terms, each between its lower and its upper bound.
pub(crate) type Region = Vec<(Term, [Option<Bound>; 2])>;

/// The regions that together are exactly where an operation is undefined on its arguments' values.
pub(crate) fn gaps(terms: &mut Terms, node: Node) -> Vec<Region> {
    let zero = terms.number(0.into());
    let bound = |value: Term, strict: bool| Some(Bound { value, strict });
    let below_zero = |term: Term, strict: bool| (term, [None, bound(zero, strict)]);
    let is_zero = |term: Term| (term, [bound(zero, false); 2]);
    let beyond = |term: Term, lo: Option<Bound>, hi: Option<Bound>| {
        let ways = [hi.map(|_| [hi, None]), lo.map(|_| [None, lo])];
        ways.into_iter()
            .flatten()
            .map(|way| vec![(term, way)])
            .collect()
    };
    let (row, a, b) = match node {
        Node::Div(_, b) if !terms.constant(b).is_some_and(|b| b.is_nonzero()) => {
            return vec![vec![is_zero(b)]];
        }
        Node::Table(table, a, false) => {
            let points = &terms.table(table).points;
            let ends = [0, points.len() - 1].map(|place| points[place][0].clone());
            let [lo, hi] = ends.map(|end| bound(terms.number(end), true));
            return beyond(a, lo, hi);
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
            beyond(a, lo, hi)
        }
        Domain::UnlessZero(other) => vec![vec![is_zero(terms.call(Callee::of(other), a))]],
        Domain::OffOrigin => vec![vec![is_zero(a), is_zero(b)]],
        Domain::OfQuotient => vec![vec![is_zero(b)]],
        Domain::OfPower if row.form() == Form::RealPower => vec![
            vec![below_zero(a, true)],
            vec![is_zero(a), below_zero(b, false)],
        ],
        Domain::OfPower if terms.whole(b).is_some_and(|n| n >= 0) => Vec::new(),
        Domain::OfPower => vec![vec![is_zero(a)]],
    }
}

//! The ends of an interval expression, as exact terms.
//!
//! In Minibex a range is any constant: `x in 2*[-1, 1]`, or `x in c` for an interval constant `c`.
//! The operations are those of interval arithmetic, where each occurrence varies by itself.

use super::build::{call, join, negate, size};
use super::facts::{Facts, Nature};
use crate::syntax::{Expr, ExprKind, Operator};

/// A product repeats its factors' ends, so without a limit their size could double at each step.
const LARGEST: usize = 500;

const INCREASING: [&str; 12] = [
    "sqrt", "exp", "ln", "asin", "atan", "sinh", "tanh", "asinh", "acosh", "atanh", "floor", "ceil",
];

fn is_infinite(end: &Expr) -> bool {
    match &end.kind {
        ExprKind::Negate(inner) => is_infinite(inner),
        kind => matches!(kind, ExprKind::Name(name) if name == "inf"),
    }
}

fn opposite([lo, hi]: [Expr; 2]) -> [Expr; 2] {
    [hi, lo].map(|end| {
        let span = end.span;
        negate(end, span)
    })
}

fn add(left: Expr, right: Expr) -> Expr {
    match (is_infinite(&left), is_infinite(&right)) {
        (true, _) => left,
        (_, true) => right,
        _ => join(left, Operator::Add, right),
    }
}

impl Facts {
    /// The least and the greatest value of a constant term, if they can be written.
    pub fn bounds(&self, term: &Expr) -> Option<[Expr; 2]> {
        match self.dependence(term).nature {
            Nature::Constant => return Some([term.clone(), term.clone()]),
            Nature::Ranged => {}
            Nature::Unknown => return None,
        }
        match &term.kind {
            ExprKind::Name(name) => self.0.get(name)?.bounds.clone(),
            ExprKind::Negate(inner) => self.bounds(inner).map(opposite),
            ExprKind::Chain(first, rest) => {
                rest.iter()
                    .try_fold(self.bounds(first)?, |left, (operator, right)| {
                        self.combine(left, *operator, self.bounds(right)?)
                            .filter(|ends| ends.iter().all(|end| size(end) < LARGEST))
                    })
            }
            ExprKind::Call(function, arguments) if INCREASING.contains(&&*function.text) => {
                let ends = self
                    .bounds(&arguments[0])
                    .filter(|e| !e.iter().any(is_infinite))?;
                Some(ends.map(|end| call(&function.text, vec![end], term.span)))
            }
            _ => None,
        }
    }

    fn combine(&self, left: [Expr; 2], operator: Operator, right: [Expr; 2]) -> Option<[Expr; 2]> {
        if let Operator::Add | Operator::Subtract = operator {
            let [lo, hi] = if operator == Operator::Add {
                right
            } else {
                opposite(right)
            };
            let [least, most] = left;
            return Some([add(least, lo), add(most, hi)]);
        }
        if let Some(scaled) = self.scale(&left, operator, &right) {
            return Some(scaled);
        }
        if operator == Operator::Divide {
            let divisor = self
                .value(&right[0])?
                .enclosure()
                .hull(self.value(&right[1])?.enclosure());
            (!divisor.contains(0.0)).then_some(())?;
        } else if let Some(scaled) = self.scale(&right, operator, &left) {
            return Some(scaled);
        }
        if left.iter().chain(&right).any(is_infinite) {
            return None;
        }
        let corner = |k: usize| join(left[k / 2].clone(), operator, right[k % 2].clone());
        Some(["min", "max"].map(|end| call(end, (0..4).map(corner).collect(), left[0].span)))
    }

    /// An interval times or over one number whose sign is known.
    fn scale(&self, ends: &[Expr; 2], operator: Operator, by: &[Expr; 2]) -> Option<[Expr; 2]> {
        let factor = self.value(&by[0])?.enclosure();
        (!factor.contains(0.0) && self.are_equal(by)).then_some(())?;
        let mut ends = ends
            .clone()
            .map(|end| match (is_infinite(&end), factor.lo() < 0.0) {
                (false, _) => join(end, operator, by[0].clone()),
                (true, true) => negate(end, by[0].span),
                (true, false) => end,
            });
        if factor.lo() < 0.0 {
            ends.reverse();
        }
        Some(ends)
    }
}

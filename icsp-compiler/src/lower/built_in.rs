//! The language's functions that are no rows of the runtime, since they are written with other terms.

use icsp_runtime::primitive::function::{CEIL, FLOOR, MAX, MIN, REM_EUCLID, SQRT};

use super::arrays::Operand;
use super::unroll::Unroller;
use super::value::Value;
use crate::diagnostic::{Diagnostic, Span};
use crate::term::{Callee, Term};

#[derive(Clone, Copy)]
pub(super) enum BuiltIn {
    Hypot,
    Clamp,
    Round,
    ToRadians,
    ToDegrees,
    Wrap,
    Interp,
    Diff,
    Len,
    Dot,
    Cross,
    Norm,
    Transpose,
}

/// Each with its name and its arguments.
const ALL: [(BuiltIn, &str, &str); 13] = [
    (BuiltIn::Hypot, "hypot", "x, y"),
    (BuiltIn::Clamp, "clamp", "x, lo, hi"),
    (BuiltIn::Round, "round", "x"),
    (BuiltIn::ToRadians, "to_radians", "x"),
    (BuiltIn::ToDegrees, "to_degrees", "x"),
    (BuiltIn::Wrap, "wrap", "angle"),
    (BuiltIn::Interp, "interp", "x, XS, YS"),
    (BuiltIn::Diff, "diff", "e, x"),
    (BuiltIn::Len, "len", "A"),
    (BuiltIn::Dot, "dot", "a, b"),
    (BuiltIn::Cross, "cross", "a, b"),
    (BuiltIn::Norm, "norm", "v"),
    (BuiltIn::Transpose, "transpose", "A"),
];

impl BuiltIn {
    /// The function with a name, and its arguments.
    pub fn named(name: &str) -> Option<(Self, &'static str)> {
        ALL.iter().find(|it| it.1 == name).map(|it| (it.0, it.2))
    }

    pub fn names<'n>() -> impl Iterator<Item = &'n str> {
        ALL.iter().map(|it| it.1)
    }
}

impl Unroller<'_> {
    pub fn built_in(
        &mut self,
        function: BuiltIn,
        arguments: &[Operand<'_>],
        span: Span,
    ) -> Option<Value> {
        let term = match (function, arguments) {
            (BuiltIn::Len, &[(value, expr)]) => {
                let Some(&count) = value.shape().first() else {
                    return self.fail(
                        Diagnostic::error(expr.span, "this is one value, and has no length")
                            .help("call `len` on an array"),
                    );
                };
                return Some(Value::Term(self.model.terms.number((count as i64).into())));
            }
            (BuiltIn::Cross, &[a, b]) => return self.cross([a, b], span),
            (BuiltIn::Transpose, &[matrix]) => return self.transposed(matrix),
            (BuiltIn::Diff, &[term, by]) => return self.derivatives(term, by),
            (BuiltIn::Interp, &[x, xs, ys]) => self.interpolated(x, xs, ys)?,
            (BuiltIn::Dot, &[a, b]) => self.dot([a, b])?,
            (BuiltIn::Norm, &[vector]) => {
                let square = self.dot([vector, vector])?;
                self.model.terms.call(Callee::of(&SQRT), square)
            }
            _ => {
                let terms: Vec<_> = arguments.iter().map(|it| self.scalar(it.0, it.1)).collect();
                self.on_scalars(function, &terms.into_iter().collect::<Option<Vec<_>>>()?)?
            }
        };
        Some(self.valued(term))
    }

    fn on_scalars(&mut self, function: BuiltIn, arguments: &[Term]) -> Option<Term> {
        let terms = &mut self.model.terms;
        let ([zero, one, two, degrees], pi) =
            ([0, 1, 2, 180].map(|it| terms.number(it.into())), terms.pi());
        let [least, greatest] = [&MIN, &MAX].map(Callee::of);
        Some(match (function, arguments) {
            (BuiltIn::Hypot, &[x, y]) => {
                let (x, y) = (terms.powi(x, 2), terms.powi(y, 2));
                let sum = terms.add(x, y);
                terms.call(Callee::of(&SQRT), sum)
            }
            (BuiltIn::Clamp, &[x, lo, hi]) => {
                let raised = terms.call_binary(greatest, x, lo);
                let clamped = terms.call_binary(least, raised, hi);
                let is_ordered = self.not_below(hi, lo);
                self.provided(&is_ordered, clamped)
            }
            // Both halves rise, so their sum has an exact image.
            (BuiltIn::Round, &[x]) => {
                let (half, above, below) = (
                    terms.div(one, two),
                    terms.call_binary(greatest, x, zero),
                    terms.call_binary(least, x, zero),
                );
                let (above, below) = (terms.add(above, half), terms.sub(below, half));
                let (above, below) = (
                    terms.call(Callee::of(&FLOOR), above),
                    terms.call(Callee::of(&CEIL), below),
                );
                terms.add(above, below)
            }
            (BuiltIn::ToRadians, &[x]) if terms.constant(x).is_some() => {
                let turns = terms.div(x, degrees);
                terms.mul(turns, pi)
            }
            (BuiltIn::ToRadians, &[x]) => {
                let factor = terms.div(pi, degrees);
                terms.mul(x, factor)
            }
            (BuiltIn::ToDegrees, &[x]) => {
                let turns = terms.div(x, pi);
                terms.mul(turns, degrees)
            }
            (BuiltIn::Wrap, &[angle]) => {
                let (below, left) = (terms.neg(pi), terms.sub(pi, angle));
                if terms
                    .order(below, angle)
                    .zip(terms.order(angle, pi))
                    .is_some_and(|it| it.0.is_lt() && it.1.is_le())
                {
                    return Some(angle);
                }
                let turn = terms.mul(two, pi);
                let left = terms.call_binary(Callee::of(&REM_EUCLID), left, turn);
                terms.sub(pi, left)
            }
            _ => return None,
        })
    }
}

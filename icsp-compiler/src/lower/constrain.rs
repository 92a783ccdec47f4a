//! Turns comparisons into conditions on single terms.

use std::cmp::Ordering;
use std::sync::Arc;

use icsp_runtime::primitive::function::Form;
use icsp_runtime::tables::Role;

use super::evaluate::{passes, quote};
use super::model::{Bound, Condition, Constraint, Origin};
use super::unroll::Unroller;
use super::value::Value;
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Comparison, Expr, ExprKind, Name};
use crate::term::{Node, Term};

/// One side of a comparison.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Term(Term),
    Infinity { is_positive: bool },
}

impl Side {
    pub fn term(self) -> Option<Term> {
        match self {
            Self::Term(term) => Some(term),
            Self::Infinity { .. } => None,
        }
    }
}

impl<'a> Unroller<'a> {
    /// Adds a constraint, or a claim.
    pub fn constrain(
        &mut self,
        label: Option<&'a Name>,
        condition: &'a Expr,
        span: Span,
        is_claim: bool,
    ) -> Option<()> {
        self.step(span)?;
        let (mut parts, mut sides) = (Vec::new(), Vec::new());
        let origin = self.model.origins.len();
        let part = |(term, condition), op| Constraint {
            // An equality of numbers that is true has no bounds, and so nothing to relax.
            takes_slack: op == Comparison::Equal && condition != Condition::Within(None, None),
            ..Constraint::new(term, condition, origin)
        };
        match &condition.kind {
            ExprKind::Compare(first, rest) => {
                let mut left = self.side(first);
                sides.push(left.and_then(Side::term));
                let mut is_sound = true;
                for (op, expr) in rest {
                    let right = self.side(expr);
                    sides.push(right.and_then(Side::term));
                    let link = left
                        .zip(right)
                        .and_then(|(a, b)| self.link(a, *op, b, condition.span));
                    let link = link.map(|link| self.append(&mut parts, part(link, *op)));
                    is_sound &= link.is_some();
                    left = right;
                }
                is_sound.then_some(())?;
            }
            ExprKind::In(term, range) => {
                let (term, lo, hi) = (self.term(term), self.side(&range.lo), self.side(&range.hi));
                self.check_range(lo?, hi?, "this range", range.span)?;
                sides = vec![term, lo?.term(), hi?.term()];
                for (a, b) in [(lo?, Side::Term(term?)), (Side::Term(term?), hi?)] {
                    let link = self.link(a, Comparison::AtMost, b, range.span)?;
                    self.append(&mut parts, part(link, Comparison::AtMost));
                }
            }
            _ => return None,
        }
        if let (false, Some(term)) = (is_claim, self.said_to_be_whole(&parts)) {
            if let Node::Variable(index) = self.model.terms.node(term)
                && let role @ (Role::Real | Role::Integer) =
                    &mut self.model.variables[index as usize].range.role
            {
                *role = Role::Integer;
                return Some(());
            }
            parts = vec![Constraint::new(term, Condition::Whole, origin)];
        }
        let text = self.quote_once(condition);
        let label = label.map(|label| self.share(&label.text));
        self.add_origin(label, text, sides, span);
        let list = if is_claim {
            &mut self.model.claims
        } else {
            &mut self.model.constraints
        };
        list.extend(parts);
        Some(())
    }

    /// A condition as messages quote it. The rounds of a loop share one copy.
    fn quote_once(&mut self, condition: &'a Expr) -> Arc<str> {
        if !self.is_repeated() {
            return quote(condition).into();
        }
        let known = self.quotes.entry(condition);
        Arc::clone(known.or_insert_with(|| quote(condition).into()))
    }

    /// Adds the origin of the statement in hand, and gives its place.
    pub fn add_origin(
        &mut self,
        label: Option<Arc<str>>,
        text: Arc<str>,
        sides: Vec<Option<Term>>,
        span: Span,
    ) -> usize {
        self.model.origins.push(Origin {
            label,
            text,
            sides,
            round: self.round.clone(),
            span,
        });
        self.model.origins.len() - 1
    }

    fn side(&mut self, expr: &'a Expr) -> Option<Side> {
        let value = self.evaluate(expr)?;
        self.as_side(&value, expr)
    }

    pub fn as_side(&mut self, value: &Value, expr: &Expr) -> Option<Side> {
        match value {
            &Value::Infinity { is_positive } => Some(Side::Infinity { is_positive }),
            _ => self.scalar(value, expr).map(Side::Term),
        }
    }

    /// Fails if a range is known to hold no number. `what` names the range.
    pub fn check_range(&mut self, lo: Side, hi: Side, what: &str, span: Span) -> Option<()> {
        let error = match (lo, hi) {
            (Side::Infinity { is_positive: true }, _)
            | (_, Side::Infinity { is_positive: false }) => {
                Diagnostic::error(span, format!("{what} is empty"))
                    .help("`-inf` can only be a lower bound, and `inf` an upper one")
            }
            (Side::Term(lo), Side::Term(hi))
                if self.model.terms.order(lo, hi) == Some(Ordering::Greater) =>
            {
                let lo = self.model.terms.constant(lo)?;
                let hi = self.model.terms.constant(hi)?;
                Diagnostic::error(span, format!("{what} is reversed: {lo} is above {hi}"))
                    .help("put the lower bound first")
            }
            _ => return Some(()),
        };
        self.fail(error)
    }

    /// One comparison. A side that is a number becomes the bound, and otherwise zero does.
    pub fn link(
        &mut self,
        left: Side,
        op: Comparison,
        right: Side,
        span: Span,
    ) -> Option<(Term, Condition)> {
        let (left, right) = match (left, right) {
            _ if op == Comparison::Unequal => return None,
            (Side::Term(left), Side::Term(right)) => (left, right),
            (Side::Term(term), Side::Infinity { is_positive })
                if passes(Ordering::Less, if is_positive { op } else { mirror(op) }) =>
            {
                return Some((term, Condition::Within(None, None)));
            }
            (Side::Infinity { .. }, Side::Term(_)) => {
                return self.link(right, mirror(op), left, span);
            }
            _ => {
                let error = Diagnostic::error(span, "no number passes this comparison with `inf`");
                return self.fail(error.help("every number lies between `-inf` and `inf`"));
            }
        };
        let order = self.model.terms.order(left, right);
        let terms = &mut self.model.terms;
        let (term, op, value) = match (terms.constant(left), terms.constant(right)) {
            // Two numbers are compared exactly, which their enclosures could not be.
            _ if order.is_some_and(|order| passes(order, op)) => {
                return Some((left, Condition::Within(None, None)));
            }
            (Some(a), Some(b)) if a.enclosure().intersection(b.enclosure()).is_empty() => {
                (left, op, right)
            }
            (None, Some(_)) => (left, op, right),
            (Some(_), None) => (right, mirror(op), left),
            _ => (terms.sub(left, right), op, terms.number(0.into())),
        };
        let strict = matches!(op, Comparison::Less | Comparison::Greater);
        let bound = Some(Bound { value, strict });
        let condition = match op {
            Comparison::Less | Comparison::AtMost => Condition::Within(None, bound),
            Comparison::Greater | Comparison::AtLeast => Condition::Within(bound, None),
            _ => Condition::Within(bound, bound),
        };
        Some((term, condition))
    }

    /// Adds a link to a chain. Two that bound one term from either side become one.
    fn append(&self, parts: &mut Vec<Constraint>, link: Constraint) {
        if let Some(last) = parts.last_mut()
            && let (Condition::Within(lo, hi), Condition::Within(lo2, hi2)) =
                (last.condition, link.condition)
            && last.term == link.term
            && lo.and(lo2).or(hi.and(hi2)).is_none()
        {
            let ends = lo.or(lo2).zip(hi.or(hi2));
            if ends.is_none_or(|(lo, hi)| {
                self.model.terms.order(lo.value, hi.value) != Some(Ordering::Greater)
            }) {
                last.takes_slack |= link.takes_slack;
                last.condition = Condition::Within(lo.or(lo2), hi.or(hi2));
                return;
            }
        }
        parts.push(link);
    }

    /// The `e` of a constraint `floor(e) == e`, in either order and with `ceil` too.
    fn said_to_be_whole(&self, parts: &[Constraint]) -> Option<Term> {
        let terms = &self.model.terms;
        let [part] = parts else {
            return None;
        };
        let (difference, Condition::Within(Some(lo), Some(hi))) = (part.term, part.condition)
        else {
            return None;
        };
        let Node::Sub(a, b) = terms.node(difference) else {
            return None;
        };
        let rounds = |rounded, term| {
            matches!(terms.node(rounded), Node::Call(row, inner)
                if inner == term && matches!(row.form(), Form::Rounding { .. }))
        };
        let is_equality = lo == hi && !lo.strict && terms.whole(lo.value) == Some(0);
        let found = [(a, b), (b, a)]
            .into_iter()
            .find(|&(rounded, term)| rounds(rounded, term));
        found.filter(|_| is_equality).map(|(_, term)| term)
    }
}

/// The comparison that says the same with its sides exchanged.
fn mirror(op: Comparison) -> Comparison {
    match op {
        Comparison::Less => Comparison::Greater,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::AtLeast => Comparison::AtMost,
        Comparison::Greater => Comparison::Less,
        _ => op,
    }
}

//! Turns comparisons into conditions on single terms.

use std::cmp::Ordering;
use std::fmt::Display;
use std::sync::Arc;

use icsp_runtime::primitive::function::Form;
use icsp_runtime::tables::Role;

use super::evaluate::{passes, quote};
use super::formula::Formula;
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
        let mut sides = Vec::new();
        let mut formula = match condition.kind {
            ExprKind::Compare(..) | ExprKind::In(..) | ExprKind::Around(..)
                if self.frames.is_empty() =>
            {
                self.comparison(condition, Some(&mut sides))?
            }
            _ => self.choose(|this| this.formula(condition))?,
        };
        if is_claim {
            formula = self.in_frames(formula, span)?;
        } else if let Some(frame) = self.frames.last_mut() {
            frame.parts.push(formula);
            return Some(());
        }
        let Some(mut parts) = self.plain(&formula) else {
            let text = self.quote_once(condition);
            return self.add_formula(label, text, &formula, span, is_claim);
        };
        if let (false, Some(term)) = (is_claim, self.said_to_be_whole(&parts)) {
            if let Node::Variable(index) = self.model.terms.node(term)
                && let role @ (Role::Real | Role::Integer) =
                    &mut self.model.variables[index as usize].range.role
            {
                *role = Role::Integer;
                self.wholes.truncate(term.index());
                return Some(());
            }
            parts = vec![Constraint::new(term, Condition::Whole, 0)];
        }
        let text = self.quote_once(condition);
        let label = label.map(|label| self.share(&label.text));
        let is_formula = sides.is_empty();
        sides.extend(is_formula.then_some(None));
        let origin = self.add_origin(label, text, sides, span);
        self.model.origins[origin].is_formula = is_formula;
        self.add_parts(parts, origin, is_claim);
        self.spend(0, span)
    }

    /// The comparisons of a formula that is no more than those.
    fn plain(&self, formula: &Formula) -> Option<Vec<Constraint>> {
        match formula {
            Formula::Atom(atom) if !self.model.terms.has_logic(atom.term) => Some(vec![*atom]),
            Formula::AtLeast(needed, members, rounds)
                if *needed == members.len() && rounds.is_empty() =>
            {
                members.iter().try_fold(Vec::new(), |mut all, it| {
                    all.extend(self.plain(it)?);
                    Some(all)
                })
            }
            _ => None,
        }
    }

    pub fn add_parts(&mut self, parts: Vec<Constraint>, origin: usize, is_claim: bool) {
        let list = if is_claim {
            &mut self.model.claims
        } else {
            &mut self.model.constraints
        };
        list.extend(parts.into_iter().map(|it| Constraint { origin, ..it }));
    }

    /// Adds the formula of an `if` or a quantifier: to the block around it, or else to the model.
    pub fn require(
        &mut self,
        label: Option<&'a Name>,
        text: &dyn Display,
        formula: Formula,
        span: Span,
    ) -> Option<()> {
        let Some(frame) = self.frames.last_mut() else {
            return self.add_formula(label, quote(text).into(), &formula, span, false);
        };
        frame.parts.push(formula);
        self.spend(0, span)
    }

    fn add_formula(
        &mut self,
        label: Option<&'a Name>,
        text: Arc<str>,
        formula: &Formula,
        span: Span,
        is_claim: bool,
    ) -> Option<()> {
        let (label, mut parts) = (label.map(|label| self.share(&label.text)), Vec::new());
        let origin = self.add_origin(label, text, vec![None], span);
        self.model.origins[origin].is_formula = true;
        self.flatten(formula, &mut parts);
        if parts.is_empty() {
            parts.push(Constraint::new(
                self.model.terms.truth(true),
                Condition::Within(None, None),
                0,
            ));
        }
        self.add_parts(parts, origin, is_claim);
        if !is_claim {
            let mut clauses = Vec::new();
            self.clauses(formula, true, &mut clauses);
            self.work += self.size(&clauses);
            self.model.formulas.push((origin, clauses));
        }
        self.spend(0, span)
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
            is_formula: false,
            round: self.round.clone(),
            span,
        });
        self.model.origins.len() - 1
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
        let (left, right) = (self
            .shifted(left, right)
            .or_else(|| self.shifted(right, left).map(|(a, b)| (b, a))))
        .unwrap_or((left, right));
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
    pub fn append(&self, parts: &mut Vec<Constraint>, link: Constraint) {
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

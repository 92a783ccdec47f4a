//! Relations, `integer`, names for terms, and loops.

use std::rc::Rc;

use super::build::{call, compare};
use super::names::{Binding, Stored};
use super::rounds::Done;
use super::{Step, Translator, fail};
use crate::diagnostic::{Diagnostic, Span};
use crate::minibex::tree::{Constraint, Kind, Node, Subscript, Word};
use crate::syntax::{Comparison, Expr, ExprKind, Keyword, Range, Statement, StatementKind};

impl<'t> Translator<'t> {
    pub(super) fn constraint(&mut self, constraint: &'t Constraint<'t>) -> Step<()> {
        let (rounds, body) = match constraint {
            Constraint::Single(node) => return self.single(node),
            Constraint::For(rounds, body) => (rounds, body),
        };
        let done = self.rounds(rounds, |this, kept| {
            let mark = this.statements.len();
            body.iter()
                .try_for_each(|constraint| this.constraint(constraint))?;
            Ok(if kept.is_some() {
                this.statements.split_off(mark)
            } else {
                Vec::new()
            })
        })?;
        if let Done::Kept(header, body) = done {
            self.push(
                StatementKind::For(header, body),
                rounds.index.span.to(rounds.to.span),
            );
        }
        Ok(())
    }

    fn single(&mut self, node: &'t Node<'t>) -> Step<()> {
        let is_interval = |node: &Node<'_>| matches!(node.kind, Kind::Interval(_) | Kind::Ball(_));
        match &node.kind {
            Kind::Compare(Comparison::Equal, sides) => match &**sides {
                [
                    Node {
                        kind: Kind::Name(text),
                        span,
                    },
                    value,
                ] if self.is_new(text) => self.temporary(Word { text, span: *span }, value),
                // An equation with an interval holds wherever the term is in it.
                [term, range] | [range, term] if is_interval(range) => {
                    self.within(term, range, node.span)
                }
                _ => self.relation(Comparison::Equal, sides, node.span),
            },
            Kind::Compare(comparison, sides) => self.relation(*comparison, sides, node.span),
            Kind::In(sides) => self.within(&sides[0], &sides[1], node.span),
            Kind::Apply(callee, arguments) if matches!(callee.kind, Kind::Name("integer")) => {
                match &arguments[..] {
                    [Subscript::One(term)] => self.integer(term, node.span),
                    _ => fail(node.span, "`integer` takes 1 argument"),
                }
            }
            _ => {
                let error = Diagnostic::error(node.span, "this is a term, not a constraint");
                Err(error
                    .help("compare it with `=`, `<=`, `>=`, `<`, `>` or `in`")
                    .into())
            }
        }
    }

    fn is_new(&self, text: &str) -> bool {
        !matches!(text, "pi" | "oo") && self.lookup(text).is_none()
    }

    fn temporary(&mut self, word: Word<'t>, value: &'t Node<'t>) -> Step<()> {
        let value = self.matrix(value)?;
        let terms = Stored::Terms(Rc::new(self.share_as(value, word)?));
        self.temporaries
            .entry(word.span)
            .or_insert((word.text, false));
        self.bind_local(word, Binding::Temporary(terms, word.span))
    }

    fn require(&mut self, condition: Expr) {
        let span = condition.span;
        self.push(StatementKind::Constraint(None, condition), span);
    }

    fn relation(&mut self, how: Comparison, sides: &'t [Node<'t>; 2], span: Span) -> Step<()> {
        let (left, right) = (self.matrix(&sides[0])?, self.matrix(&sides[1])?);
        if left.shape != right.shape {
            return fail(
                span,
                format!("cannot compare {} with {}", left.shape, right.shape),
            );
        }
        for (left, right) in left.items.into_iter().zip(right.items) {
            self.require(compare(left, how, right, span));
        }
        Ok(())
    }

    fn within(&mut self, term: &'t Node<'t>, range: &'t Node<'t>, span: Span) -> Step<()> {
        let value = self.matrix(term)?;
        let [lo, hi] = self.range(range)?;
        if lo.shape != value.shape {
            return fail(
                span,
                format!("cannot hold {} within {}", value.shape, lo.shape),
            );
        }
        for ((term, lo), hi) in value.items.into_iter().zip(lo.items).zip(hi.items) {
            let range = Box::new(Range {
                lo,
                hi,
                span: range.span,
            });
            self.require(Expr::new(ExprKind::In(Box::new(term), range), span));
        }
        Ok(())
    }

    fn integer(&mut self, term: &'t Node<'t>, span: Span) -> Step<()> {
        let value = self.matrix(term)?;
        for term in self.share(value, "whole")?.items {
            let floor = call("floor", vec![term.clone()], span);
            let condition = compare(floor, Comparison::Equal, term.clone(), span);
            // A kept loop may have no rounds.
            if let (ExprKind::Name(text), 0) = (&term.kind, self.levels)
                && let Some(&place) = self.scalars.get(text)
                && let StatementKind::Declare(declared) = &mut self.statements[place].kind
            {
                if std::mem::replace(&mut declared.keyword, Keyword::Int) == Keyword::Var {
                    let kind = StatementKind::Constraint(None, condition);
                    self.integers.push((text.clone(), Statement { kind, span }));
                    self.untidy = true;
                }
            } else {
                self.require(condition);
            }
        }
        Ok(())
    }
}

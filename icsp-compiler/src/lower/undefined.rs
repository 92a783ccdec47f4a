//! The warning for a constant that has no value, such as `(-3)^0.5`.
//!
//! It leaves the model no solution, or no point at which the objective has a value. That is a true
//! answer, but one that does not say where the mistake is.

use super::evaluate::quote;
use super::unroll::Unroller;
use crate::diagnostic::{Diagnostic, Lint};
use crate::syntax::Expr;
use crate::term::{Freedom, Term};

impl<'a> Unroller<'a> {
    /// Remembers a fixed term if it is proved to have no value.
    pub fn note_if_undefined(&mut self, term: Term, expr: &'a Expr) {
        if self.model.terms.freedom(term) == Freedom::Fixed && self.values(term).is_empty() {
            self.undefined.entry(term).or_insert(expr);
        }
    }

    /// A warning for each innermost such term that a constraint or the objective has.
    pub fn undefined_constants(&self) -> Vec<Diagnostic> {
        let model = &self.model;
        if self.undefined.is_empty() {
            return Vec::new();
        }
        // A model that may have no solution has said that a constraint can be false.
        let constraints = model.constraints.iter().map(|constraint| constraint.term);
        let constraints = constraints.filter(|_| !model.settings.allow_infeasible);
        let mut is_used = vec![false; model.terms.count()];
        for root in constraints.chain(model.objective.map(|objective| objective.cost)) {
            is_used[root.index()] = true;
        }
        for term in model.terms.all().rev() {
            for argument in model.terms.node(term).arguments() {
                is_used[argument.index()] |= is_used[term.index()];
            }
        }
        let is_to_blame = |term: Term| {
            let mut arguments = model.terms.node(term).arguments();
            is_used[term.index()] && !arguments.any(|it| self.undefined.contains_key(&it))
        };
        let blamed = self.undefined.iter().filter(|it| is_to_blame(*it.0));
        let mut places: Vec<_> = blamed.map(|(_, &expr)| expr).collect();
        places.sort_by_key(|expr| expr.span);
        places.dedup_by_key(|expr| expr.span);
        let warning = |expr: &Expr| {
            let message = format!("`{}` is undefined", quote(expr));
            Diagnostic::warning(Lint::UndefinedConstant, expr.span, message)
                .label("this has no value at any point")
                .help("look for a division by zero, or a function outside its domain")
        };
        places.into_iter().map(warning).collect()
    }
}

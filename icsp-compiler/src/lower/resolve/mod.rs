//! The checks that need no values: names, numbers of arguments and the forms of constraints.
//!
//! They see each statement once, also in a branch that is never taken or a `fn` that is never
//! called. Unrolling passes over what they have reported.

mod names;

use rustc_hash::FxHashMap;

use super::functions::Functions;
use super::scope::Scopes;
use crate::diagnostic::{Diagnostic, Lint, Span};
use crate::limits;

use crate::syntax::{
    Comparison, Expr, ExprKind, Loop, Name, Quorum, Range, Statement, StatementKind,
};
use crate::term::Callee;

/// What unrolling needs to know of the whole model.
pub(super) struct Resolved<'a> {
    pub functions: Functions<'a>,
    /// Where each name of the model's own scope is first declared.
    pub places: FxHashMap<&'a str, Span>,
}

struct Binding<'a> {
    name: &'a Name,
    is_unused_let: bool,
}

struct Resolver<'a> {
    resolved: Resolved<'a>,
    scopes: Scopes<'a, usize>,
    bindings: Vec<Binding<'a>>,
    labels: Scopes<'a, Span>,
    /// The function whose body is being read.
    function: Option<usize>,
    /// How many sums, products and branches are around the place.
    folds: usize,
    diagnostics: Vec<Diagnostic>,
}

pub(super) fn resolve(statements: &[Statement]) -> (Resolved<'_>, Vec<Diagnostic>) {
    let mut resolver = Resolver {
        resolved: Resolved {
            functions: Functions::default(),
            places: FxHashMap::default(),
        },
        scopes: Scopes::new(),
        bindings: Vec::new(),
        labels: Scopes::new(),
        function: None,
        folds: 0,
        diagnostics: Vec::new(),
    };
    statements
        .iter()
        .for_each(|statement| resolver.announce(statement));
    statements
        .iter()
        .for_each(|statement| resolver.statement(statement));
    resolver.bodies();
    resolver.warn_of_unused();
    (resolver.resolved, resolver.diagnostics)
}

pub(crate) fn declared_twice(name: &Name, first: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{name}` is declared twice"))
        .also(first, format!("`{name}` is first declared here"))
        .help("give one of them another name")
}

fn built_in(name: &Name) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{name}` is built in")).help("choose another name")
}

impl<'a> Resolver<'a> {
    fn report(&mut self, error: Diagnostic) {
        if !self.is_full() {
            self.diagnostics.push(error);
        }
    }

    fn is_full(&self) -> bool {
        self.diagnostics.len() > limits::ERRORS
    }

    /// Notes the names that a statement of the model's own scope declares.
    fn announce(&mut self, statement: &'a Statement) {
        let mut note = |name: &'a Name| {
            self.resolved.places.entry(&name.text).or_insert(name.span);
        };
        match &statement.kind {
            StatementKind::Declare(all) => all.names.iter().for_each(|one| note(&one.name)),
            StatementKind::Const(declarator, _) => note(&declarator.name),
            StatementKind::Let(name, _) => note(name),
            StatementKind::Function {
                name,
                parameters,
                body,
            } => self.define(name, parameters, body),
            _ => {}
        }
    }

    fn define(&mut self, name: &'a Name, parameters: &'a [Name], body: &'a Expr) {
        let functions = &self.resolved.functions;
        if let Some(&first) = functions.by_name.get(name.text.as_str()) {
            self.report(declared_twice(name, functions.all[first].name.span));
        } else if Callee::is_reserved(&name.text) {
            self.report(built_in(name));
        }
        self.resolved.functions.add(name, parameters, body);
    }

    fn bind(&mut self, name: &'a Name, is_let: bool) {
        let outer = self
            .scopes
            .of_model(&name.text)
            .filter(|_| !self.scopes.is_in_function());
        if let Some(&first) = self.scopes.local(&name.text).or(outer) {
            self.report(declared_twice(name, self.bindings[first].name.span));
        } else if matches!(name.text.as_str(), "pi" | "inf") {
            self.report(built_in(name));
        }
        self.scopes.bind(&name.text, self.bindings.len());
        self.bindings.push(Binding {
            name,
            is_unused_let: is_let,
        });
    }

    fn block(&mut self, statements: &'a [Statement]) {
        let marks = (self.scopes.enter_block(), self.labels.enter_block());
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
        self.scopes.leave(marks.0);
        self.labels.leave(marks.1);
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Declare(declaration) => {
                if !self.scopes.is_outermost() {
                    let message = format!("`{}` cannot stand in a block", declaration.keyword);
                    let help = "move it out: an array gives each round a variable of its own";
                    self.report(Diagnostic::error(statement.span, message).help(help));
                }
                declaration.range.iter().for_each(|range| self.range(range));
                for declarator in &declaration.names {
                    declarator.sizes.iter().for_each(|size| self.term(size));
                    self.bind(&declarator.name, false);
                }
            }
            StatementKind::Const(declarator, value) => {
                for part in declarator.sizes.iter().chain([value]) {
                    self.term(part);
                }
                self.bind(&declarator.name, false);
            }
            StatementKind::Let(name, value) => {
                self.term(value);
                self.bind(name, true);
            }
            StatementKind::Function {
                name,
                parameters,
                body,
            } => {
                if !self.scopes.is_outermost() {
                    let error = Diagnostic::error(name.span, "`fn` cannot stand in a block");
                    self.report(error.help("move it out, and pass the index as an argument"));
                    self.define(name, parameters, body);
                }
            }
            StatementKind::Constraint(label, condition)
            | StatementKind::Ensure(label, condition) => {
                label.iter().for_each(|label| self.label(label));
                self.condition(condition, "constraint");
            }
            StatementKind::Labelled(label, statement) => {
                self.label(label);
                self.statement(statement);
            }
            StatementKind::Quantified(_, names, body) => {
                names.iter().for_each(|(_, range)| self.range(range));
                let mark = self.scopes.enter_block();
                names.iter().for_each(|(name, _)| self.bind(name, false));
                self.block(body);
                self.scopes.leave(mark);
            }
            StatementKind::Objective(_, term) => self.term(term),
            StatementKind::For(rounds, body) => self.rounds(rounds, |this| this.block(body)),
            StatementKind::If(branches, otherwise) => {
                for (condition, body) in branches {
                    self.condition(condition, "condition");
                    self.block(body);
                }
                self.block(otherwise);
            }
        }
    }

    fn label(&mut self, label: &'a Name) {
        if let Some(&first) = self
            .labels
            .local(&label.text)
            .or(self.labels.of_model(&label.text))
        {
            self.report(
                Diagnostic::error(label.span, format!("the label `{label}` is used twice"))
                    .also(first, format!("`{label}` is first used here"))
                    .help("give one of them another name"),
            );
        }
        self.labels.bind(&label.text, label.span);
    }

    fn rounds(&mut self, rounds: &'a Loop, body: impl FnOnce(&mut Self)) {
        self.term(&rounds.from);
        self.term(&rounds.to);
        let mark = self.scopes.enter_block();
        self.bind(&rounds.index, false);
        for filter in rounds.filter.iter() {
            self.condition(filter, "condition");
        }
        body(self);
        self.scopes.leave(mark);
    }

    fn range(&mut self, range: &'a Range) {
        self.term(&range.lo);
        self.term(&range.hi);
    }

    /// `what` is the word for it: a constraint or a condition.
    fn condition(&mut self, expr: &'a Expr, what: &str) {
        use Comparison::*;
        match &expr.kind {
            ExprKind::Compare(first, rest) => {
                let has = |ops: &[Comparison]| rest.iter().any(|(op, _)| ops.contains(op));
                let fault = match what {
                    "condition" => None,
                    _ if has(&[Less, AtMost]) && has(&[Greater, AtLeast]) => Some((
                        "this chain runs in two directions",
                        "write it as two constraints",
                    )),
                    _ => (has(&[Unequal]) && rest.len() > 1).then_some((
                        "a chain cannot use `!=`",
                        "compare each pair by itself, as in `a != b && b != c`",
                    )),
                };
                if let Some((message, help)) = fault {
                    self.report(Diagnostic::error(expr.span, message).help(help));
                }
                self.term(first);
                rest.iter().for_each(|(_, term)| self.term(term));
            }
            ExprKind::In(term, range) => {
                self.term(term);
                self.range(range);
            }
            ExprKind::Around(term, centre, radius) => {
                [term, centre]
                    .into_iter()
                    .chain(radius)
                    .for_each(|it| self.term(it));
            }
            ExprKind::All(parts) | ExprKind::Any(parts) => {
                parts.iter().for_each(|part| self.condition(part, what));
            }
            ExprKind::Not(part) => self.condition(part, what),
            ExprKind::Vote(quorum, rounds, part) => {
                if let Quorum::AtLeast(count) = quorum {
                    self.term(count);
                }
                self.rounds(rounds, |this| this.condition(part, what));
            }
            ExprKind::Error => {}
            ExprKind::Call(name, _) if self.needs_index(name) => self.term(expr),
            _ => {
                let error = Diagnostic::error(expr.span, format!("this is a term, not a {what}"));
                let example = if what == "condition" { "!=" } else { "==" };
                self.report(
                    error.help(format!("compare it with something, as in `… {example} 0`")),
                );
                self.term(expr);
            }
        }
    }

    /// Whether a call is one of logic that lacks its loop.
    fn needs_index(&self, name: &Name) -> bool {
        let text = name.text.as_str();
        matches!(text, "any" | "all" | "at_least")
            && !self.resolved.functions.by_name.contains_key(text)
    }

    fn term(&mut self, expr: &'a Expr) {
        if let (Some(function), 0) = (self.function, self.folds) {
            self.resolved.functions.all[function].steps += 1;
        }
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Error => {}
            ExprKind::Name(name) => self.name(name, expr.span),
            ExprKind::Array(items) => items.iter().for_each(|item| self.term(item)),
            ExprKind::Index(array, indices) => {
                self.term(array);
                indices.iter().for_each(|index| self.term(index));
            }
            ExprKind::Negate(term) => self.term(term),
            ExprKind::Chain(first, rest) => {
                self.term(first);
                rest.iter().for_each(|(_, term)| self.term(term));
            }
            ExprKind::Power(base, exponent) => {
                self.term(base);
                self.term(exponent);
            }
            ExprKind::Call(name, arguments) if self.needs_index(name) => {
                let count = if name.text == "at_least" { "k, " } else { "" };
                let help = format!(
                    "write `{name}({count}j in 0..n, u[j] <= 1)`, or join a few with `||` or `&&`"
                );
                self.report(
                    Diagnostic::error(name.span, format!("`{name}` needs an index")).help(help),
                );
                for argument in arguments.iter().filter(|it| !it.is_condition()) {
                    self.term(argument);
                }
            }
            ExprKind::Call(name, arguments) => {
                self.call(name, arguments.len(), expr.span);
                arguments.iter().for_each(|argument| self.term(argument));
            }
            ExprKind::Fold(_, rounds, term) | ExprKind::Extreme(_, rounds, term) => {
                self.folds += 1;
                self.rounds(rounds, |this| this.term(term));
                self.folds -= 1;
            }
            ExprKind::If(branches, otherwise) => {
                self.folds += 1;
                for (condition, value) in branches {
                    self.condition(condition, "condition");
                    self.term(value);
                }
                self.term(otherwise);
                self.folds -= 1;
            }
            ExprKind::Block(names, value) => {
                let mark = self.scopes.enter_block();
                for (name, value) in names {
                    self.term(value);
                    self.bind(name, true);
                }
                self.term(value);
                self.scopes.leave(mark);
            }
            _ => {
                let error = Diagnostic::error(expr.span, "a condition has no value");
                self.report(
                    error.help("make it a constraint, or choose a value: `if … { 1 } else { 0 }`"),
                );
                self.condition(expr, "condition");
            }
        }
    }

    /// Reads the functions' bodies, which see all the model's names.
    fn bodies(&mut self) {
        for index in 0..self.resolved.functions.all.len() {
            let function = &self.resolved.functions.all[index];
            let (parameters, body) = (function.parameters, function.body);
            self.function = Some(index);
            let mark = self.scopes.enter_function();
            parameters
                .iter()
                .for_each(|parameter| self.bind(parameter, false));
            self.term(body);
            self.scopes.leave(mark);
        }
        for error in self.resolved.functions.settle() {
            self.report(error);
        }
    }

    fn warn_of_unused(&mut self) {
        let lets = self.bindings.iter().filter(|binding| binding.is_unused_let);
        let functions = self
            .resolved
            .functions
            .all
            .iter()
            .filter(|function| !function.is_called);
        let lets = lets.map(|binding| (Lint::UnusedLet, "let", binding.name));
        let functions = functions.map(|function| (Lint::UnusedFn, "fn", function.name));
        for (lint, keyword, name) in lets.chain(functions) {
            if !name.text.starts_with('_') {
                let message = format!("nothing uses `{keyword} {name}`");
                self.diagnostics
                    .push(Diagnostic::warning(lint, name.span, message).help("remove it"));
            }
        }
    }
}

//! Runs a model's statements, round by round.
//!
//! A step that gives `None` has met a mistake that is already reported, and what depends on it is
//! left out in silence.

use std::sync::Arc;

use icsp_runtime::Interval;
use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::Frame;
use super::lookup::Sources;
use super::model::{Lowered, Objective};
use super::resolve::Resolved;
use super::round::Round;
use super::scope::Scopes;
use super::truth::Truths;
use super::value::{Array, Value};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::{self, Expr, Loop, Sense, Statement, StatementKind};
use crate::term::Term;

/// After this many faulty statements, further rounds would only delay the errors.
const FAULTS: usize = 10_000;

pub(super) struct Unroller<'a> {
    pub resolved: &'a Resolved<'a>,
    pub model: Lowered,
    pub scopes: Scopes<'a, Option<Value>>,
    /// The loops, sums and products around the place, with their values.
    pub round: Round,
    /// The calls around the place.
    pub calls: Vec<Span>,
    /// How many expressions are around the place, through all the calls.
    pub depth: usize,
    /// For each variable, whether a term holds it.
    pub is_used: Vec<bool>,
    /// The quoted text of each statement that has been met in a loop, by its address.
    pub quotes: FxHashMap<*const Expr, Arc<str>>,
    /// The term of each number that has been met in a loop or a function, by its address.
    pub numbers: FxHashMap<*const Expr, Term>,
    /// One copy of each label and each loop's index.
    names: FxHashMap<&'a str, Arc<str>>,
    /// Whether an operand of the operation in hand is written with a variable.
    pub reads_variable: bool,
    /// The constants that are proved to have no value.
    pub undefined: FxHashMap<Term, &'a Expr>,
    /// The branches and quantifiers around the place.
    pub frames: Vec<Frame>,
    pub truths: Truths,
    /// Steps that have been taken since the limit was last tested.
    pub work: u64,
    /// The index of the table of each pair of arrays, by their addresses.
    pub tables: FxHashMap<[Option<*const Array>; 2], (u32, Sources)>,
    /// For the first terms, whether each is always whole.
    pub wholes: Vec<bool>,
    /// The place of each parameter among the measurements.
    pub measured: FxHashMap<Term, usize>,
    /// The variables that have a bound which is no number.
    pub has_moving_range: FxHashSet<Term>,
    /// How often a name of a block or a function has been read.
    pub local_reads: u64,
    /// How many bounds and conditions have read such a name, and so may differ between rounds.
    choices: u64,
    steps: u64,
    enclosures: Vec<Interval>,
    errors: Vec<Diagnostic>,
    reported: FxHashSet<Span>,
    /// The first statement that was left out.
    dropped: Option<Span>,
    /// How many were, counting each round.
    faults: usize,
}

/// Unrolls a model, and adds what it finds to `diagnostics`.
pub(super) fn unroll<'a>(
    model: &'a syntax::Model,
    resolved: &'a Resolved<'a>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Lowered {
    let mut unroller = Unroller {
        resolved,
        model: Lowered {
            settings: model.settings.clone(),
            ..Lowered::default()
        },
        scopes: Scopes::new(),
        round: Round::default(),
        calls: Vec::new(),
        depth: 0,
        is_used: Vec::new(),
        quotes: FxHashMap::default(),
        numbers: FxHashMap::default(),
        names: FxHashMap::default(),
        reads_variable: false,
        undefined: FxHashMap::default(),
        frames: Vec::new(),
        truths: Truths::default(),
        work: 0,
        tables: FxHashMap::default(),
        wholes: Vec::new(),
        measured: FxHashMap::default(),
        has_moving_range: FxHashSet::default(),
        local_reads: 0,
        choices: 0,
        steps: 0,
        enclosures: Vec::new(),
        errors: Vec::new(),
        reported: FxHashSet::default(),
        dropped: None,
        faults: 0,
    };
    unroller.statements(&model.statements);
    diagnostics.append(&mut unroller.errors);
    // A model that lacks a statement must never pass for the one that was written.
    if let Some(span) = unroller.dropped
        && !diagnostics.iter().any(Diagnostic::is_error)
    {
        diagnostics.push(Diagnostic::error(span, "this statement has a mistake"));
    }
    diagnostics.extend(unroller.unused_unknowns());
    diagnostics.extend(unroller.undefined_constants());
    unroller.order_variables();
    unroller.model
}

impl<'a> Unroller<'a> {
    /// Reports an error, in the first round that meets it.
    pub fn fail<T>(&mut self, mut error: Diagnostic) -> Option<T> {
        if self.errors.len() <= limits::ERRORS && self.reported.insert(error.primary.span) {
            if !self.round.is_outermost() {
                error = error.note(format!("with {}", self.round));
            }
            if let Some(&call) = self.calls.first() {
                error = error.also(call, "the mistake comes up in this call");
            }
            self.errors.push(error);
        }
        None
    }

    /// An enclosure of a term's values on the declared ranges. It is empty if it has none.
    pub fn values(&mut self, term: Term) -> Interval {
        let Lowered {
            terms, variables, ..
        } = &self.model;
        match terms.constant(term) {
            Some(constant) => constant.enclosure(),
            None => terms.values(term, &mut self.enclosures, |slot| {
                variables[slot].range.outer
            }),
        }
    }

    /// Whether the place is in a loop or a function, and so may be met again.
    pub fn is_repeated(&self) -> bool {
        !(self.round.is_outermost() && self.calls.is_empty())
    }

    /// The one copy of a name.
    pub fn share(&mut self, name: &'a str) -> Arc<str> {
        Arc::clone(self.names.entry(name).or_insert_with(|| name.into()))
    }

    /// Counts a step if it is a repeated one. What the source spells out is bounded by its size.
    pub fn step(&mut self, span: Span) -> Option<()> {
        if !self.is_repeated() {
            return Some(());
        }
        self.foresee(1, span)?;
        self.steps += 1;
        Some(())
    }

    /// Counts steps that the source does not spell out, and the `work` so far.
    pub fn spend(&mut self, steps: u64, span: Span) -> Option<()> {
        let steps = steps + std::mem::take(&mut self.work);
        self.foresee(steps, span)?;
        self.steps += steps;
        Some(())
    }

    /// Whether the `work` so far has passed the limit, so that the next [`Self::spend`] fails.
    pub fn is_overworked(&self) -> bool {
        self.steps.saturating_add(self.work) > limits::UNROLLED
    }

    /// Fails now if `steps` that are sure to come would pass the limit.
    pub fn foresee(&mut self, steps: u64, span: Span) -> Option<()> {
        if self.steps.saturating_add(steps) <= limits::UNROLLED {
            return Some(());
        }
        if std::mem::replace(&mut self.steps, u64::MAX) != u64::MAX {
            let message = format!("this unrolls past the limit of {} steps", limits::UNROLLED);
            let span = self.calls.first().copied().unwrap_or(span);
            self.errors.push(Diagnostic::error(span, message).note(
                "each round of a loop is a step, as is each term that a loop, a `fn`, a branch or an array repeats",
            ));
        }
        None
    }

    /// Works out something that decides which rounds or branches are taken.
    pub fn choose<T>(&mut self, decide: impl FnOnce(&mut Self) -> T) -> T {
        let reads = self.local_reads;
        let choice = decide(self);
        self.choices += u64::from(self.local_reads != reads);
        choice
    }

    /// Runs `body` once for each round that the filter lets through.
    pub fn rounds(
        &mut self,
        rounds: &'a Loop,
        mut body: impl FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let what = "a loop's bound";
        let ends =
            self.choose(|this| (this.whole(&rounds.from, what), this.whole(&rounds.to, what)));
        let (from, to) = (ends.0?, ends.1?);
        let length = i128::from(to) - i128::from(from) + i128::from(rounds.inclusive);
        let count = length.max(0) as u64;
        let span = rounds.index.span.to(rounds.to.span);
        if length < 0 && is_literal(&rounds.from) && is_literal(&rounds.to) {
            let error = Diagnostic::error(span, "this loop's range is reversed");
            return self.fail(error.help("a loop counts upward: put the lower bound first"));
        }
        self.foresee(count, span)?;
        let (outer, name) = (self.round.clone(), self.share(&rounds.index.text));
        for round in 0..count {
            let (steps, choices) = (self.steps, self.choices);
            let index = from + round as i64;
            let mark = self.scopes.enter_block();
            let value = Value::Term(self.model.terms.number(index.into()));
            self.scopes.bind(&rounds.index.text, Some(value));
            self.round = outer.inner(Arc::clone(&name), index);
            let outcome = self.step(span).and_then(|()| match &rounds.filter {
                Some(filter) if !self.choose(|this| this.holds(filter))? => Some(()),
                _ => body(self),
            });
            self.round = outer.clone();
            self.scopes.leave(mark);
            outcome.filter(|()| self.faults < FAULTS)?;
            // A round that made no choice costs what each of the others will.
            let each = if self.choices == choices {
                self.steps - steps
            } else {
                1
            };
            self.foresee(each.saturating_mul(count - round - 1), span)?;
        }
        Some(())
    }

    fn statements(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            if self.statement(statement, None).is_none() {
                self.dropped.get_or_insert(statement.span);
                self.faults += 1;
            }
        }
    }

    pub fn block(&mut self, statements: &'a [Statement]) -> Option<()> {
        let mark = self.scopes.enter_block();
        self.statements(statements);
        self.scopes.leave(mark);
        Some(())
    }

    fn statement(
        &mut self,
        statement: &'a Statement,
        label: Option<&'a syntax::Name>,
    ) -> Option<()> {
        match &statement.kind {
            StatementKind::Declare(declaration) => self.declare(declaration, statement.span),
            StatementKind::Const(declarator, value) => {
                let value = self.constant(declarator, value);
                self.bind(&declarator.name.text, value)
            }
            StatementKind::Let(name, value) => {
                let value = self.evaluate(value);
                self.bind(&name.text, value)
            }
            StatementKind::Function { .. } => self.step(statement.span),
            StatementKind::Constraint(label, condition) => {
                self.constrain(label.as_ref(), condition, statement.span, false)
            }
            StatementKind::Ensure(label, condition) => {
                self.constrain(label.as_ref(), condition, statement.span, true)
            }
            StatementKind::Objective(sense, term) => self.objective(*sense, term, statement.span),
            StatementKind::For(rounds, body) => self.rounds(rounds, |this| this.block(body)),
            StatementKind::If(branches, otherwise) => {
                self.branches(label, branches, otherwise, statement.span)
            }
            StatementKind::Quantified(quantifier, names, body) => {
                self.quantified(label, *quantifier, names, body, statement.span)
            }
            StatementKind::Labelled(label, inner) => self.statement(inner, Some(label)),
        }
    }

    pub fn bind(&mut self, name: &'a str, value: Option<Value>) -> Option<()> {
        let outcome = value.as_ref().map(|_| ());
        self.scopes.bind(name, value);
        outcome
    }

    fn objective(&mut self, sense: Sense, term: &'a Expr, span: Span) -> Option<()> {
        let term = self.term(term);
        if !self.frames.is_empty() {
            let error = Diagnostic::error(
                span,
                "an objective cannot stand in a quantifier, or in an `if` on unknowns",
            );
            return self.fail(error.help("write `minimize if a { e } else { f };`, or bound it by an unknown: `e <= z;` here, and `minimize z;` outside"));
        }
        if let Some(first) = self.model.objective {
            let mut error = Diagnostic::error(span, "a model has at most one objective")
                .help("add the terms with weights, or make all but one a constraint");
            if first.span != span {
                error = error.also(first.span, "the first objective is here");
            }
            return self.fail(error);
        }
        // One that has a mistake still counts as the first.
        let written = term.unwrap_or_else(|| self.model.terms.number(0.into()));
        let (written, truths) = self.unguarded(written);
        let defined = self.model.terms.at_least(truths.len(), &truths);
        let guard = self.requirement(defined);
        let cost = if sense == Sense::Maximize {
            self.model.terms.neg(written)
        } else {
            written
        };
        self.model.objective = Some(Objective {
            sense,
            cost,
            guard,
            span,
        });
        term.map(drop)
    }
}

/// A loop whose bounds are computed may well have no rounds, but `5..0` is a mistake.
fn is_literal(bound: &Expr) -> bool {
    matches!(bound.kind, syntax::ExprKind::Number(_))
}

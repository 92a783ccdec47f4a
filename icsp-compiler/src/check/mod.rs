//! The fifth stage: refutes a model that has no solution, and proves its claims.
//!
//! Each of these is a question of one kind: do some constraints have a solution in the declared
//! ranges? All the work is counted in steps, so the outcome is the same on every machine.
//!
//! ```
//! use icsp_compiler::check::{Outcome, check};
//!
//! let model = icsp_compiler::compile_text("var x in [0, 0.1]; ensure 3 * x <= 0.3;").unwrap();
//! assert_eq!(check(&model, None, None).outcome, Outcome::Passed);
//! ```

mod claim;
mod conflict;
mod decide;
mod decimal;

mod explain;
mod graph;
mod negation;
mod redundant;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use claim::{Claims, Solutions};
pub use conflict::Conflict;
use decide::{Goal, Question, decide_each, propagate};
use graph::Graph;

use crate::budget::Budget;
use crate::canonical::Canonical;
use crate::diagnostic::{Diagnostic, Lint, Severity};
use crate::lower::{Constraint, Lowered};
use crate::schedule::Schedule;
use crate::term::Terms;
use crate::{Compiled, select};

/// The steps that any model's checks may take, unless it says otherwise.
pub const BASE_BUDGET: u64 = 1_000_000;

/// What each primitive constraint adds to them, which is enough to propagate a model of any size.
pub const BUDGET_PER_PRIMITIVE: u64 = 40;

/// What each claim adds to them, in each round of a loop.
pub const BUDGET_PER_CLAIM: u64 = 5_000;

/// Whether a model may be compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// It is not refuted, or may be, and each of its claims is proved.
    Passed,
    /// Some claim is neither proved nor refuted, or the work was cancelled.
    Undecided,
    /// It has no solution, or some claim is false.
    Refuted,
}

/// What the checks found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether the model may be compiled.
    pub outcome: Outcome,
    /// Whether the caller cancelled the work before the outcome was known.
    pub is_cancelled: bool,
    /// The errors, or else all the model's warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether it has a solution for some value of its parameters, if that was found out.
    pub has_solution: Option<bool>,
    /// Why it has none, unless it is allowed to.
    pub conflict: Option<Conflict>,
    /// How many claims are proved, with each round of a loop counted.
    pub proved: usize,
    /// The steps taken, but for those that went into an error.
    pub steps: u64,
}

/// Checks a model. `budget` overrides the model's own, and the work ends soon after `cancel` is set.
pub fn check(compiled: &Compiled, budget: Option<u64>, cancel: Option<&Arc<AtomicBool>>) -> Report {
    let reified = reified(compiled);
    let (model, schedule) = reified
        .as_ref()
        .map_or((&compiled.lowered, &compiled.schedule), |it| (&it.0, &it.1));
    let default = BASE_BUDGET + BUDGET_PER_PRIMITIVE * compiled.tables().primitives.len() as u64;
    let claims = model.claims.chunk_by(|a, b| a.origin == b.origin).count();
    let total = budget
        .or(model.settings.budget)
        .unwrap_or(default + BUDGET_PER_CLAIM * claims as u64);
    let mut budget = Budget::new(total, cancel);
    let mut report = Report {
        outcome: Outcome::Passed,
        is_cancelled: false,
        diagnostics: compiled.warnings.clone(),
        has_solution: None,
        conflict: None,
        proved: 0,
        steps: 0,
    };
    let mut terms = model.terms.clone();
    let verdicts = solutions(model, schedule, &mut terms, &mut budget).and_then(|solutions| {
        report.has_solution = solutions.exist(model).then_some(true);
        Claims::new(model, &mut terms, solutions, total).examine(&mut budget)
    });
    report.steps = budget.spent();
    match verdicts {
        Ok(verdicts) => {
            (report.outcome, report.proved) = (verdicts.outcome, verdicts.proved);
            report.steps += verdicts.steps;
            report.diagnostics.extend(verdicts.errors);
            // The steps that were not taken might have refuted the model.
            if verdicts.outcome != Outcome::Refuted && budget.is_cancelled() {
                (report.outcome, report.is_cancelled) = (Outcome::Undecided, true);
            }
        }
        Err(_) if model.settings.allow_infeasible => {
            report.has_solution = Some(false);
            report.proved = claims;
        }
        Err(refuted) => {
            // The build has failed, and a clear message is worth more time than a good build takes.
            let steps = total.max(default);
            let mut budget = Budget::new(steps.saturating_mul(5), cancel);
            let mut trials = conflict::Trials {
                model,
                terms: &mut terms,
                each: steps / 4 + 2 * (default - BASE_BUDGET),
            };
            let conflict = trials.minimize(schedule, &refuted, &mut budget);
            let mut budget = Budget::new(steps, cancel);
            let error = explain::conflict(&conflict, &mut trials, &mut budget);
            // An error hides the warnings, and these may be its cause.
            let undefined = (compiled.warnings.iter())
                .filter(|it| it.severity == Severity::Warning(Lint::UndefinedConstant));
            report.diagnostics.push(
                undefined
                    .take(3)
                    .fold(error, |error, it| error.note(it.message.clone())),
            );
            (report.outcome, report.has_solution) = (Outcome::Refuted, Some(false));
            report.conflict = Some(conflict);
        }
    }
    if report.outcome == Outcome::Passed && !model.settings.allowed.contains(&Lint::AlwaysHolds) {
        report.diagnostics.extend(redundant::always_holding(model));
    }
    report.diagnostics = select(report.diagnostics, &model.settings);
    report
}

/// A model that has logic, as the checks see it: each formula is a term, and the ends of a measurement
/// are any two numbers of its range that are in order.
fn reified(compiled: &Compiled) -> Option<(Lowered, Schedule)> {
    let model = &compiled.lowered;
    let mut model =
        (!model.formulas.is_empty() || !model.measurements.is_empty()).then(|| model.clone())?;
    for measurement in &model.measurements {
        let ([lo, hi], zero) = (measurement.ends, model.terms.truth(false));
        for (below, above) in [(lo, measurement.parameter), (measurement.parameter, hi)] {
            let order = Constraint::between(model.terms.sub(above, below), [Some(zero), None]);
            model.constraints.push(Constraint {
                origin: measurement.origin,
                ..order
            });
        }
    }
    // Here an instance of a `forall` is as good as any constraint.
    model
        .constraints
        .iter_mut()
        .for_each(|it| it.is_implied = false);
    model.constraints.sort_by_key(|it| it.origin);
    let schedule = Schedule::new(
        &Canonical::new(&model.terms, model.ranges(), &model.constraints, None),
        model.fields(),
    );
    Some((model, schedule))
}

/// What a quarter of the budget finds out about the solutions, or else the places of constraints
/// that have none.
fn solutions(
    model: &Lowered,
    schedule: &Schedule,
    terms: &mut Terms,
    budget: &mut Budget<'_>,
) -> Result<Solutions, Vec<usize>> {
    let allowed = budget.left() / 4;
    let domains = budget.share(allowed, |part| {
        propagate(&schedule.tables(), &|_| true, part)
    });
    let domains = domains.ok_or_else(|| Vec::from_iter(0..model.constraints.len()))?;
    let graph = Graph::new(terms, &model.constraints, budget);
    let question = Question {
        model,
        constraints: &model.constraints,
        keeps_end: &|_, _| true,
        goal: Goal::Refutation,
    };
    let mut solved = Vec::new();
    if let Some(graph) = &graph {
        solved = (budget.share(allowed, |part| decide_each(terms, question, graph, part)))
            .map_err(|component| graph.components[component].clone())?;
    }
    Ok(Solutions {
        domains,
        graph,
        solved,
    })
}

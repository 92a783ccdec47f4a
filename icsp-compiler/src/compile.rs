//! The stages in a row: from a syntax tree or a text to tables.

use std::fmt;
use std::sync::OnceLock;

use icsp_runtime::Interval;
use icsp_runtime::tables::{Mark, Tables};

use crate::canonical::Canonical;
use crate::diagnostic::{Diagnostic, Severity};
use crate::lower::{Constraint, Lowered, Origin, lower_after};
use crate::presolve::{Presolved, Purpose, presolve};
use crate::schedule::{Blocks, Schedule};
use crate::syntax::{self, Sense, Settings};
use crate::term::{Term, Terms};
use crate::{limits, parse};

/// A model that is ready for the runtime.
///
/// Its `Display` lists its canonical form, its primitive constraints and its seeds.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// The model with its names and terms.
    pub lowered: Lowered,
    /// Its tables as it is written, without the objective.
    pub schedule: Schedule,
    /// Its tables for the searches, which are made when they are first needed.
    searches: OnceLock<Searches>,
    /// The warnings that it does not allow.
    pub warnings: Vec<Diagnostic>,
}

/// A model's tables after presolve, where they differ from the others.
#[derive(Clone, Debug, Default)]
struct Searches {
    /// Without the objective.
    plain: Option<Schedule>,
    /// With the objective, if there is one.
    objective: Option<Schedule>,
    /// For a search with an equality slack.
    slack: Option<Schedule>,
}

impl Searches {
    fn new(model: &Lowered) -> Self {
        let blocks = Blocks::of(model);
        let guard = model.objective.and_then(|it| it.guard);
        let tables = |terms: &Terms,
                      variables,
                      constraints: &[Constraint],
                      objective: Option<Term>,
                      marks: &[Mark]| {
            let guard = guard.filter(|_| objective.is_some());
            let constraints: Vec<_> = constraints.iter().copied().chain(guard).collect();
            let form = Canonical::new(terms, variables, &constraints, objective);
            Schedule::marked(&form, model.fields(), &[marks, &model.marks()].concat())
                .with_blocks(&blocks)
        };
        let schedule = |presolved: &Presolved, with_objective: bool| {
            let own = presolved
                .objective_constraints
                .iter()
                .filter(|_| with_objective);
            let constraints: Vec<_> = presolved.constraints.iter().chain(own).copied().collect();
            let objective = presolved.objective.filter(|_| with_objective);
            tables(
                &presolved.terms,
                presolved.variables.clone(),
                &constraints,
                objective,
                &presolved.marks,
            )
        };
        let Some(presolved) = presolve(model, Purpose::Search) else {
            let as_it_is = |objective| {
                tables(
                    &model.terms,
                    model.ranges(),
                    &model.constraints,
                    objective,
                    &[],
                )
            };
            return Self {
                plain: (!model.formulas.is_empty()).then(|| as_it_is(None)),
                objective: model.objective.map(|it| as_it_is(Some(it.cost))),
                slack: None,
            };
        };
        let is_pinned = presolved
            .variables
            .iter()
            .zip(&model.variables)
            .any(|(new, old)| new.outer != old.range.outer);
        let differs = is_pinned || presolved.constraints != model.constraints;
        let has_slack = model.constraints.iter().any(|it| it.takes_slack);
        let relaxed = has_slack && (differs || !presolved.objective_constraints.is_empty());
        Self {
            plain: (differs
                || !model.formulas.is_empty()
                || presolved
                    .marks
                    .iter()
                    .any(|it| !matches!(it, Mark::Guess { .. })))
            .then(|| schedule(&presolved, false)),
            objective: model.objective.map(|_| schedule(&presolved, true)),
            slack: relaxed
                .then(|| presolve(model, Purpose::Slack))
                .flatten()
                .map(|it| schedule(&it, true)),
        }
    }
}

/// Compiles the text of a `.icsp` file.
///
/// # Errors
///
/// Every mistake that it finds, in the order of the text.
pub fn compile_text(source: &str) -> Result<Compiled, Vec<Diagnostic>> {
    let (model, errors) = parse::text(source);
    let lowered = lower_after(&model, errors);
    drop(model);
    Compiled::new(lowered).map_err(|(_, errors)| errors)
}

/// Compiles a syntax tree.
///
/// # Errors
///
/// Every mistake that it finds, in the order of the source.
pub fn compile(model: &syntax::Model) -> Result<Compiled, Vec<Diagnostic>> {
    Compiled::new(lower_after(model, Vec::new())).map_err(|(_, errors)| errors)
}

/// What to show of a model's diagnostics: its errors if it has any, since a mistake makes false
/// warnings, and otherwise the warnings that it does not allow. They come in the source's order.
pub fn select(mut diagnostics: Vec<Diagnostic>, settings: &Settings) -> Vec<Diagnostic> {
    let has_errors = diagnostics.iter().any(Diagnostic::is_error);
    diagnostics.retain(|diagnostic| match diagnostic.severity {
        Severity::Error => true,
        Severity::Warning(lint) => !has_errors && !settings.allowed.contains(&lint),
    });
    diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
    if diagnostics.len() > limits::ERRORS {
        diagnostics.truncate(limits::ERRORS);
        let note = format!(
            "the limit is {} messages, and there are more",
            limits::ERRORS
        );
        diagnostics[limits::ERRORS - 1].notes.push(note);
    }
    diagnostics
}

impl Compiled {
    /// Schedules what lowering gave, or hands it back with its errors.
    pub(crate) fn new(
        (lowered, diagnostics): (Lowered, Vec<Diagnostic>),
    ) -> Result<Self, (Box<Lowered>, Vec<Diagnostic>)> {
        let diagnostics = select(diagnostics, &lowered.settings);
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err((Box::new(lowered), diagnostics));
        }
        Ok(Self {
            warnings: diagnostics,
            ..Self::from(lowered)
        })
    }

    /// The tables of the model as it is written, without its objective: for `contract`, explanations
    /// and the types that use no heap.
    pub fn tables(&self) -> Tables<'_> {
        self.schedule.tables()
    }

    fn searches(&self) -> &Searches {
        self.searches.get_or_init(|| Searches::new(&self.lowered))
    }

    /// The tables for the searches, in which the objective has no part, if presolve or logic makes them differ.
    pub fn presolved_tables(&self) -> Option<Tables<'_>> {
        self.searches().plain.as_ref().map(Schedule::tables)
    }

    /// The tables for the searches, in which the objective has no part.
    pub fn search_tables(&self) -> Tables<'_> {
        self.presolved_tables().unwrap_or(self.tables())
    }

    /// The tables for `optimize`, if the model has an objective.
    pub fn objective_tables(&self) -> Option<Tables<'_>> {
        Some(self.directed(self.searches().objective.as_ref()?))
    }

    /// The tables for `optimize` with an equality slack, if the others will not do.
    pub fn slack_tables(&self) -> Option<Tables<'_>> {
        Some(self.directed(self.searches().slack.as_ref()?))
    }

    /// The tables of the model as it is written, with its objective.
    pub fn written(&self) -> Schedule {
        written(&self.lowered, true)
    }

    fn directed<'a>(&self, schedule: &'a Schedule) -> Tables<'a> {
        Tables {
            maximizes: self.sense() == Some(Sense::Maximize),
            ..schedule.tables()
        }
    }

    /// Each member of an `at_least`: the index of its branch, and its statement in the member's own round.
    pub fn members(&self) -> impl Iterator<Item = (u32, Origin)> {
        self.schedule
            .members()
            .iter()
            .map(|(branch, origin, round)| {
                (
                    *branch,
                    Origin {
                        round: round.clone(),
                        ..self.lowered.origins[*origin].clone()
                    },
                )
            })
    }

    /// The direction of the objective, if the model has one.
    pub fn sense(&self) -> Option<Sense> {
        self.lowered.objective.map(|objective| objective.sense)
    }

    /// The declared ranges of the unknowns and parameters, rounded outward.
    pub fn domain(&self) -> Vec<Interval> {
        let tables = self.tables();
        tables.variables[..tables.fields]
            .iter()
            .map(|variable| variable.outer)
            .collect()
    }

    /// The variables' names by slot, such as `x` and `u[0]`.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.lowered
            .variables
            .iter()
            .map(|variable| variable.name.as_str())
    }
}

fn canonical(model: &Lowered, with_objective: bool) -> Canonical<'_> {
    let objective = model
        .objective
        .filter(|_| with_objective)
        .map(|objective| objective.cost);
    if model.formulas.is_empty() {
        return Canonical::new(&model.terms, model.ranges(), &model.constraints, objective);
    }
    let is_plain = |it: &&Constraint| {
        model
            .formulas
            .binary_search_by_key(&it.origin, |it| it.0)
            .is_err()
    };
    let plain: Vec<_> = model.constraints.iter().filter(is_plain).copied().collect();
    Canonical::new(&model.terms, model.ranges(), &plain, objective).with_logic(&model.formulas)
}

fn written(model: &Lowered, with_objective: bool) -> Schedule {
    Schedule::marked(
        &canonical(model, with_objective),
        model.fields(),
        &model.marks(),
    )
    .with_seeds()
}

/// Schedules a lowered model that has no errors.
impl From<Lowered> for Compiled {
    fn from(lowered: Lowered) -> Self {
        Self {
            schedule: written(&lowered, false),
            searches: OnceLock::new(),
            warnings: Vec::new(),
            lowered,
        }
    }
}

impl fmt::Display for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("# Canonical form\n")?;
        canonical(&self.lowered, true).write(&self.lowered, f)?;
        f.write_str("\n")?;
        match self.lowered.objective {
            Some(_) => self.written().write(&self.lowered, f),
            None => self.schedule.write(&self.lowered, f),
        }
    }
}

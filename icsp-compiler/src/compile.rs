//! The stages in a row: from a syntax tree or a text to tables.

use std::fmt;

use icsp_runtime::Interval;
use icsp_runtime::tables::Tables;

use crate::canonical::Canonical;
use crate::diagnostic::{Diagnostic, Severity};
use crate::lower::{Lowered, lower_after};
use crate::schedule::Schedule;
use crate::syntax::{self, Sense, Settings};
use crate::{limits, parse};

/// A model that is ready for the runtime.
///
/// Its `Display` lists its canonical form, its primitive constraints and its seeds.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// The model with its names and terms.
    pub lowered: Lowered,
    /// Its tables without the objective.
    pub schedule: Schedule,
    /// Its tables with the objective, if it has one.
    pub objective_schedule: Option<Schedule>,
    /// The warnings that it does not allow.
    pub warnings: Vec<Diagnostic>,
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

    /// The tables for `contract`, `solve` and `pave`, in which the objective has no part.
    pub fn tables(&self) -> Tables<'_> {
        self.schedule.tables()
    }

    /// The tables for `optimize`, if the model has an objective.
    pub fn objective_tables(&self) -> Option<Tables<'_>> {
        Some(Tables {
            maximizes: self.sense() == Some(Sense::Maximize),
            ..self.objective_schedule.as_ref()?.tables()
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
    Canonical::new(&model.terms, model.ranges(), &model.constraints, objective)
}

/// Schedules a lowered model that has no errors.
impl From<Lowered> for Compiled {
    fn from(lowered: Lowered) -> Self {
        let schedule = |with| Schedule::new(&canonical(&lowered, with), lowered.fields());
        Self {
            schedule: schedule(false),
            objective_schedule: lowered.objective.map(|_| schedule(true)),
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
        self.objective_schedule
            .as_ref()
            .unwrap_or(&self.schedule)
            .write(&self.lowered, f)
    }
}

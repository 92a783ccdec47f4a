//! What the macro does with a model while it compiles, for one that is loaded.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use icsp_compiler::Compiled;
pub use icsp_compiler::check::Outcome as CheckOutcome;
use icsp_compiler::check::check;
use icsp_runtime::rounding::mode::in_default_mode;

use super::loader::Loader;
use super::message::{LoadError, Message};
use crate::Stop;

/// A model that is ready to be checked. Each value that is set is an exact constraint of it.
pub struct Checks {
    loader: Loader,
    compiled: Compiled,
    /// The warnings about the values that are set.
    warnings: Vec<Message>,
}

/// What the checks found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckReport {
    /// Whether the macro would let the model compile.
    pub outcome: CheckOutcome,
    /// What left that undecided, if something did.
    pub stop: Option<Stop>,
    /// The errors, or else the model's warnings, after those about the values that are set.
    pub messages: Vec<Message>,
    /// Whether it has a solution for some value of its parameters, if that was found out.
    pub has_solution: Option<bool>,
    /// How many claims are proved, with each round of a loop counted.
    pub proved: usize,
    /// The steps taken, as a model's `budget` counts them.
    pub steps: u64,
}

impl Loader {
    /// Compiles the model, to refute it and to prove its claims as the macro does.
    pub fn checks(&self) -> Result<Checks, LoadError> {
        self.compile(|compiled, settings| {
            let mut warnings = Vec::new();
            let compiled = settings.confine(compiled, &mut warnings);
            Checks {
                loader: self.clone(),
                compiled,
                warnings,
            }
        })
    }
}

impl Checks {
    /// The unknowns' names in order of declaration.
    pub fn unknowns(&self) -> impl Iterator<Item = &str> {
        self.compiled.names().take(self.compiled.tables().unknowns)
    }

    /// Runs the checks. `budget` overrides the model's own, and they end soon after `cancel` is set.
    pub fn run(&self, budget: Option<u64>, cancel: Option<&Arc<AtomicBool>>) -> CheckReport {
        let mut report = CheckReport {
            outcome: CheckOutcome::Undecided,
            stop: Some(Stop::FloatMode),
            messages: self.warnings.clone(),
            has_solution: None,
            proved: 0,
            steps: 0,
        };
        if let Some(found) = in_default_mode(|| check(&self.compiled, budget, cancel)) {
            let stop = found.is_cancelled.then_some(Stop::Cancelled);
            let stop = stop.unwrap_or(Stop::Steps);
            report.stop = (found.outcome == CheckOutcome::Undecided).then_some(stop);
            report
                .messages
                .extend(self.loader.messages(&found.diagnostics));
            (report.outcome, report.has_solution) = (found.outcome, found.has_solution);
            (report.proved, report.steps) = (found.proved, found.steps);
        }
        report
    }
}

impl fmt::Debug for Checks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Checks").field(&self.loader.name()).finish()
    }
}

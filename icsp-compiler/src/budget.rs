//! The steps that a check or presolve may take. One step is about the time of one interval product.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use icsp_runtime::primitive::Op;
use icsp_runtime::tables::Tables;
use icsp_solver::Options;

/// The steps for one entry of a hash map or the like, put in and looked up.
pub(crate) const LOOKUP: u64 = 4;

/// Steps that are left, and the caller's means to end the work sooner.
pub(crate) struct Budget<'a> {
    left: u64,
    spent: u64,
    cancel: Option<&'a Arc<AtomicBool>>,
}

impl<'a> Budget<'a> {
    pub fn new(steps: u64, cancel: Option<&'a Arc<AtomicBool>>) -> Self {
        Self {
            left: steps,
            spent: 0,
            cancel,
        }
    }

    /// Whether the caller has ended the work. No steps are left then.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn left(&self) -> u64 {
        if self.is_cancelled() { 0 } else { self.left }
    }

    /// The limits for a search of the runtime, each of whose steps is `weight` of these.
    pub fn limit(&self, options: Options, weight: u64) -> Options {
        let options = options.max_steps(self.left() / weight);
        self.cancel
            .into_iter()
            .cloned()
            .fold(options, Options::cancel)
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Charges steps. Gives `None` if that leaves none.
    pub fn spend(&mut self, steps: u64) -> Option<()> {
        self.spent = self.spent.saturating_add(steps);
        self.left = self.left().saturating_sub(steps);
        (self.left > 0).then_some(())
    }

    /// Charges for work that cannot be cut short, or gives `None` and charges nothing.
    pub fn afford(&mut self, steps: u64) -> Option<()> {
        (steps < self.left()).then(|| self.spend(steps))?
    }

    /// Steps that are not taken from these.
    pub fn apart(&self, steps: u64) -> Self {
        Self::new(steps, self.cancel)
    }

    /// Does some work with at most `most` of the steps.
    pub fn share<T>(&mut self, most: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut part = self.apart(most.min(self.left));
        let result = work(&mut part);
        self.spend(part.spent);
        result
    }
}

/// The steps for one of the runtime's, which counts a sum and a sine alike.
pub(crate) fn weight(tables: &Tables<'_>) -> u64 {
    let cost = |op: Op| match tables.operands().function(op) {
        Some(function) => u64::from(function.facts.cost),
        None => 2 - u64::from(op.is_linear()),
    };
    let total: u64 = tables.primitives.iter().map(|it| cost(it.op)).sum();
    total.div_ceil(tables.primitives.len().max(1) as u64).max(1)
}

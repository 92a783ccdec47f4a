//! Decides how much work a contractor gets, from what it has gained on a box's ancestors.
//!
//! Every box pays an allowance into the account that it inherits. A contractor runs while the
//! balance is positive, pays its steps out of it, and earns what it gains. One that gains nothing
//! thus costs no more than its allowance, and one that gains much runs as long as it does. Nothing
//! is learnt from other branches, so the decisions do not depend on the order of the search.

use icsp_runtime::tables::Tables;

/// The terms of an account, in steps.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// What each box pays in.
    allowance: f64,
    /// What a gain of 1 earns, as [`gain`](super::gain) measures it.
    pub worth: f64,
    /// The most that can be saved.
    cap: f64,
}

impl Terms {
    /// Terms that are given in passes over the model, which is what a box costs at least.
    pub fn new(tables: &Tables<'_>, allowance: f64, worth: f64, cap: f64) -> Self {
        let pass = (tables.primitives.len() + 20) as f64;
        Self {
            allowance: allowance * pass,
            worth: worth * pass,
            cap: cap * pass,
        }
    }

    /// Makes room for a contractor whose least run takes so many steps. Where a model needs such a
    /// one, each box costs that much, and so a gain is worth it.
    pub fn for_runs_of(self, steps: f64) -> Self {
        Self {
            worth: self.worth.max(steps),
            cap: self.cap.max(8.0 * steps),
            ..self
        }
    }
}

/// A contractor's balance, in steps.
#[derive(Clone, Copy, Default)]
pub(crate) struct Account(f32);

impl Account {
    /// A full account, less a debt.
    pub fn opening(terms: Terms, debt: f64) -> Self {
        Self((terms.cap - debt) as f32)
    }

    pub fn balance(self) -> f64 {
        f64::from(self.0)
    }

    /// Pays in one box's allowance, and says whether the contractor may run.
    pub fn renew(&mut self, terms: Terms) -> bool {
        self.add(terms, terms.allowance)
    }

    /// Books a run, and says whether the contractor may go on.
    pub fn settle(&mut self, terms: Terms, steps: u64, gain: f64) -> bool {
        self.add(terms, gain * terms.worth - steps as f64)
    }

    fn add(&mut self, terms: Terms, amount: f64) -> bool {
        self.0 = (self.balance() + amount).min(terms.cap) as f32;
        self.0 > 0.0
    }
}

//! Adaptive effort: how much work a contractor gets, from what it has gained on a box's ancestors.
//!
//! Every box adds an allowance to the balance that it inherits. A contractor runs while the balance
//! is positive, pays its steps out of it, and earns what it gains. One that gains nothing thus costs
//! no more than its allowance, and one that gains much runs as long as it does. Nothing is learnt
//! from other branches, so the decisions do not depend on the order of the search.

use super::cell::{BALANCES, Note};
use crate::problem::Plan;

/// The terms on which one contractor runs, in steps.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Which of a note's balances is its own.
    place: usize,
    /// What each box adds.
    allowance: f64,
    /// What a gain of 1 earns.
    pub worth: f64,
    /// The most that can be saved, and how many least runs that must be enough for.
    cap: f64,
    saved_runs: f64,
    /// The balance of the first box, if it is not full.
    opening: Option<f64>,
}

impl Effort {
    /// That of a contractor that always runs.
    pub const FREE: Self = Self {
        place: BALANCES,
        allowance: 0.0,
        worth: 0.0,
        cap: 0.0,
        saved_runs: 0.0,
        opening: None,
    };

    /// The efforts of one search, from each one's allowance, worth and cap. Those are in passes over
    /// the model, which is what a box costs at least.
    pub fn each(plan: &Plan<'_>, passes: [[f64; 3]; BALANCES]) -> [Self; BALANCES] {
        let pass = plan.problem.tables.primitives.len() as f64 + plan.tuning.pass_overhead;
        core::array::from_fn(|place| {
            let [allowance, worth, cap] = passes[place].map(|passes| passes * pass);
            Self {
                place,
                allowance,
                worth,
                cap,
                saved_runs: plan.tuning.saved_runs,
                opening: None,
            }
        })
    }

    /// Starts one run in debt, so that a dear contractor waits until cheaper ways have failed.
    pub fn deferred(mut self) -> Self {
        self.opening = Some(self.cap);
        self
    }

    /// Makes room for a contractor whose least run takes so many steps. Where a model needs such a
    /// one, each box costs that much, and so a gain is worth it.
    pub(super) fn for_runs_of(mut self, steps: f64) -> Self {
        self.worth = self.worth.max(steps);
        self.cap = self.cap.max(self.saved_runs * steps);
        self.opening = self.opening.map(|opening| opening - steps);
        self
    }

    /// The steps that the contractor may still take on a box.
    pub fn balance(&self, note: &Note) -> f64 {
        f64::from(match note.balances.get(self.place) {
            Some(balance) if balance.is_nan() => self.opening.unwrap_or(self.cap) as f32,
            Some(&balance) => balance,
            None => f32::INFINITY,
        })
    }

    /// Adds one box's allowance, and says whether the contractor may run.
    pub(super) fn allow(&self, note: &mut Note) -> bool {
        self.add(note, self.allowance)
    }

    /// Books a run, and says whether the contractor may go on.
    pub fn book(&self, note: &mut Note, steps: u64, gain: f64) -> bool {
        self.add(note, gain * self.worth - steps as f64)
    }

    fn add(&self, note: &mut Note, amount: f64) -> bool {
        let sum = (self.balance(note) + amount).min(self.cap) as f32;
        note.balances.get_mut(self.place).is_none_or(|balance| {
            *balance = sum;
            sum > 0.0
        })
    }
}

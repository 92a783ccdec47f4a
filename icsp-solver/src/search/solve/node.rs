//! One box in the solver's hands.

use alloc::vec;
use alloc::vec::Vec;

use super::Plan;
use super::rank::Ranking;
use crate::contract::{Account, gain};
use icsp_runtime::interval::Interval;
use icsp_runtime::interval::Raw;
use icsp_runtime::interval::split::halves;

/// One of something for each contractor that runs only while it pays.
#[derive(Clone, Copy, Default)]
pub(super) struct Each<T> {
    pub newton: T,
    pub relaxation: T,
    pub shaving: T,
}

/// What travels with a box on the stack.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    /// The unknown that was split, if its seed set is all that must wake.
    pub split: Option<u32>,
    pub accounts: Each<Account>,
}

#[derive(Clone)]
pub(super) struct Node {
    pub state: Vec<Interval>,
    /// Its unknowns as they were evaluated and ranked.
    pub evaluated: Vec<Interval>,
    pub ranking: Ranking,
    /// Its share of the whole search.
    pub share: f32,
    pub note: Note,
}

impl Node {
    pub fn new(plan: &Plan<'_>) -> Self {
        let tables = plan.problem.tables;
        Self {
            state: vec![Interval::ENTIRE; tables.state_len()],
            evaluated: vec![Interval::ENTIRE; tables.unknowns],
            ranking: Ranking::new(tables.unknowns),
            share: 0.0,
            note: Note::default(),
        }
    }

    /// How much it has shrunk since it was evaluated.
    pub fn gain(&self) -> f64 {
        gain(&self.evaluated, &self.state)
    }

    /// An unknown's rank, if it is worth splitting.
    #[inline]
    pub fn score(&self, plan: &Plan<'_>, unknown: usize) -> Option<(f64, f64)> {
        let (domain, whole) = (self.state[unknown], plan.problem.is_whole(unknown));
        let wide = whole || domain.sup() - domain.inf() > plan.tolerance;
        self.ranking
            .score(unknown, domain)
            .filter(|_| wide && halves(domain, whole).is_some())
    }

    /// The unknown to split, if one is worth it.
    pub fn choose(&self, plan: &Plan<'_>) -> Option<usize> {
        let (mut chosen, mut best) = (None, None);
        for unknown in 0..self.evaluated.len() {
            let score = self.score(plan, unknown);
            if score > best {
                (chosen, best) = (Some(unknown), score);
            }
        }
        chosen
    }
}

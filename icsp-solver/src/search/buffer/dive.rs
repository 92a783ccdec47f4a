//! Short dives by turns with the oldest box, one box in each round.
//!
//! Depth first, a search may spend all its steps beside one tangent point. This looks at every
//! region early.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use icsp_runtime::{Interval, Kind};

use super::{Buffer, Context, Plan, Stack};
use crate::contractor::Note;

/// It shows each box that it is given in the context's `found`, as a pending one.
pub(crate) struct Dive {
    pub waiting: VecDeque<(Vec<Interval>, Note)>,
    inbox: Stack,
    rounds: usize,
}

impl Dive {
    pub fn new(plan: &Plan<'_>) -> Self {
        Self {
            waiting: VecDeque::from([(plan.root.clone(), Note::default())]),
            inbox: Stack::new(plan.root.len()),
            rounds: 0,
        }
    }
}

impl Buffer for Dive {
    fn take(&mut self, cx: &mut Context<'_>) -> usize {
        let [least, each] = cx.plan.tuning.refute_dive;
        self.rounds += 1;
        let next = match self
            .rounds
            .checked_rem((least + each * cx.plan.unknowns() as f64) as usize)
        {
            Some(0) => self.waiting.pop_front(),
            _ => self.waiting.pop_back(),
        };
        next.map(|next| (cx.cells[0].state, cx.cells[0].note) = next)
            .is_some()
            .into()
    }

    fn inbox(&mut self) -> &mut Stack {
        &mut self.inbox
    }

    fn settle(&mut self, cx: &mut Context<'_>) {
        for (state, note) in self.inbox.iter() {
            cx.found.push(Kind::Pending, state);
            self.waiting.push_back((state.to_vec(), note));
        }
        self.inbox.clear();
    }
}

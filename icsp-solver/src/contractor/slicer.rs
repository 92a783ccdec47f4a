//! Trials on the slices of one box, with a slice on each lane.

use alloc::vec::Vec;

use icsp_runtime::interval::Interval;
use icsp_runtime::interval::split::halves;
use icsp_runtime::rounding::BATCH;
use icsp_runtime::tables::Role;

use crate::batch::{Batch, LaneSet, lanes};

/// By state index, the last trial that touched it.
#[derive(Default)]
pub(super) struct Trials {
    touched: Vec<u64>,
    count: u64,
}

/// One box, of which every lane has a copy.
pub(super) struct Slicer<'s, 'a> {
    pub batch: &'s mut Batch<'a>,
    pub state: &'s mut [Interval],
    trials: &'s mut Trials,
}

impl<'s, 'a> Slicer<'s, 'a> {
    pub fn new(
        batch: &'s mut Batch<'a>,
        state: &'s mut [Interval],
        trials: &'s mut Trials,
    ) -> Self {
        trials.touched.resize(state.len(), 0);
        batch.forget_visited();
        for (index, &domain) in state.iter().enumerate() {
            batch.set_all(index, domain);
        }
        Self {
            batch,
            state,
            trials,
        }
    }

    /// Cuts a domain into slices, ascending, and puts one on each lane. Their number is that of a
    /// batch, not that of the processor's lanes, or fewer if there are too few values.
    pub fn slice(&mut self, unknown: usize, domain: Interval) -> LaneSet {
        let whole = self.batch.tables.variables[unknown].role == Role::Integer;
        let (mut slices, mut count) = ([domain; BATCH], 1);
        while 2 * count <= BATCH {
            let (coarse, before) = (slices, core::mem::take(&mut count));
            for &slice in &coarse[..before] {
                let parts = halves(slice, whole);
                for &part in parts.as_ref().map_or(&[slice][..], |parts| parts) {
                    slices[count] = part;
                    count += 1;
                }
            }
            if count == before {
                break;
            }
        }
        for (lane, &slice) in slices[..count].iter().enumerate() {
            self.batch.set(lane, unknown, slice);
        }
        lanes::first(count)
    }

    /// Propagates each slice from the unknown's seed set, and returns those that are not refuted.
    pub fn propagate(&mut self, unknown: usize, slices: LaneSet, sweeps: f64) -> LaneSet {
        self.batch.wake(unknown, slices);
        self.batch.steps += 1;
        self.batch.propagate(slices, sweeps as usize)
    }

    /// Ends a trial: each state index that it touched gets a new domain, from its old one.
    pub fn settle(
        &mut self,
        unknown: usize,
        mut domain: impl FnMut(&Batch<'_>, usize, Interval) -> Interval,
    ) {
        let Trials { touched, count } = self.trials;
        *count += 1;
        let mut visit = |batch: &mut Batch<'_>, index: usize| {
            if core::mem::replace(&mut touched[index], *count) != *count {
                self.state[index] = domain(batch, index, self.state[index]);
                batch.set_all(index, self.state[index]);
            }
        };
        visit(self.batch, unknown);
        self.batch.drain_visited(visit);
    }
}

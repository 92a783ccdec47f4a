//! Shaving and box consistency (§3.9), with the lanes full of slices of one box.

use alloc::vec;
use alloc::vec::Vec;

use crate::batch::{Batch, LaneSet, lanes};
use crate::limits::Meter;
use icsp_runtime::interval::Interval;
use icsp_runtime::interval::Raw;
use icsp_runtime::interval::split::halves;
use icsp_runtime::rounding::BATCH;
use icsp_runtime::tables::Role;

/// The most passes that propagation makes on a slice.
const SLICE_SWEEPS: usize = 16;

/// The most rounds over the unknowns that box consistency takes. Bounds that creep would take 10¹².
const ROUNDS: usize = 1000;

/// How a slice is shown to hold no solution.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Refutation {
    /// By interval evaluation, which gives functional box consistency.
    Evaluation,
    /// By propagation, which gives relational box consistency.
    Propagation,
}

/// Works on one box at a time, of which every lane has a copy.
pub(crate) struct Shaver<'a> {
    batch: Batch<'a>,
    /// By state index, the last trial that touched it.
    touched: Vec<u64>,
    trial: u64,
    /// The slices that the search for a bound has still to try, the outermost on top.
    slices: Vec<Interval>,
}

impl<'a> Shaver<'a> {
    pub fn new(batch: Batch<'a>) -> Self {
        let touched = vec![0; batch.tables.state_len()];
        Self {
            batch,
            touched,
            trial: 0,
            slices: Vec::new(),
        }
    }

    /// Takes a box in hand. Each later call must be given the same state, as the last one left it.
    pub fn begin(&mut self, state: &[Interval]) {
        state
            .iter()
            .enumerate()
            .for_each(|(index, &domain)| self.batch.set_all(index, domain));
    }

    /// Cuts a domain into slices, ascending, and puts one on each lane. Their number is that of a
    /// batch, not that of the processor's lanes, or fewer if there are too few values.
    fn slice(&mut self, unknown: usize, domain: Interval) -> LaneSet {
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
        slices[..count]
            .iter()
            .enumerate()
            .for_each(|(lane, &slice)| self.batch.set(lane, unknown, slice));
        lanes::first(count)
    }

    /// Propagates each slice from the unknown's seed set, and returns those that are not refuted.
    fn propagate(&mut self, unknown: usize, slices: LaneSet, meter: &mut Meter<'_>) -> LaneSet {
        self.batch.wake(unknown, slices);
        let alive = self.batch.propagate(slices, SLICE_SWEEPS);
        meter.spend(self.batch.take_steps() + 1);
        alive
    }

    /// Gives every lane a new domain for each state index that the last trial touched.
    fn settle(
        &mut self,
        unknown: usize,
        state: &mut [Interval],
        mut domain: impl FnMut(&Batch<'_>, usize, Interval) -> Interval,
    ) {
        self.trial += 1;
        let mut visit = |batch: &mut Batch<'_>, index: usize| {
            if core::mem::replace(&mut self.touched[index], self.trial) != self.trial {
                state[index] = domain(batch, index, state[index]);
                batch.set_all(index, state[index]);
            }
        };
        visit(&mut self.batch, unknown);
        self.batch.drain_visited(visit);
    }

    /// Narrows the box to the hull of what the slices of one unknown contract to, and shows each
    /// unknown that this narrows to `narrowed`, with its old and new domains. Returns `false` if
    /// every slice is refuted.
    pub fn shave(
        &mut self,
        state: &mut [Interval],
        unknown: usize,
        meter: &mut Meter<'_>,
        mut narrowed: impl FnMut(usize, Interval, Interval),
    ) -> bool {
        let slices = self.slice(unknown, state[unknown]);
        let alive = self.propagate(unknown, slices, meter);
        self.settle(unknown, state, |batch, index, old| {
            let new = if alive == 0 {
                old
            } else {
                batch.column(index).hull(alive)
            };
            if index < batch.tables.unknowns && new != old {
                narrowed(index, old, new);
            }
            new
        });
        alive != 0
    }

    /// Narrows the box until it is box consistent: at each bound of each unknown is a slice that
    /// cannot be refuted, no wider than `precision` gives for its domain. Returns `false` if the
    /// box is refuted. At a limit, or if bounds creep, it stops early, with a box that still holds every solution.
    pub fn make_consistent(
        &mut self,
        state: &mut [Interval],
        refutation: Refutation,
        precision: impl Fn(Interval) -> f64,
        meter: &mut Meter<'_>,
    ) -> bool {
        self.begin(state);
        let unknowns = self.batch.tables.unknowns;
        let mut steady = 0;
        for unknown in (0..unknowns).cycle().take(ROUNDS * unknowns) {
            if steady == unknowns || !meter.is_running() {
                break;
            }
            let (old, precision) = (state[unknown], precision(state[unknown]));
            for upper in [false, true] {
                let Some(slice) =
                    self.outermost(state, unknown, upper, refutation, precision, meter)
                else {
                    return false;
                };
                state[unknown] = match upper {
                    true => Interval::from_bounds(state[unknown].inf(), slice.sup()),
                    false => Interval::from_bounds(slice.inf(), state[unknown].sup()),
                };
            }
            self.batch.set_all(unknown, state[unknown]);
            let moved = state[unknown].inf() - old.inf() > precision
                || old.sup() - state[unknown].sup() > precision;
            steady = if moved { 1 } else { steady + 1 };
        }
        true
    }

    /// The outermost narrow slice that cannot be refuted, by a search that tries eight at a time.
    fn outermost(
        &mut self,
        state: &mut [Interval],
        unknown: usize,
        upper: bool,
        refutation: Refutation,
        precision: f64,
        meter: &mut Meter<'_>,
    ) -> Option<Interval> {
        self.slices.clear();
        self.slices.push(state[unknown]);
        loop {
            let slice = self.slices.pop()?;
            if slice.width() <= precision || !meter.is_running() {
                return Some(slice);
            }
            let parts = self.slice(unknown, slice);
            let alive = match refutation {
                Refutation::Propagation => self.propagate(unknown, parts, meter),
                Refutation::Evaluation => self.batch.evaluate(parts).alive,
            };
            meter.spend(self.batch.take_steps());
            let start = self.slices.len();
            self.slices
                .extend(lanes::each(alive).map(|lane| self.batch.slots[unknown].get(lane)));
            if !upper {
                self.slices[start..].reverse();
            }
            self.settle(unknown, state, |_, _, old| old);
            if parts == 1 && alive == 1 {
                return self.slices.pop();
            }
        }
    }
}

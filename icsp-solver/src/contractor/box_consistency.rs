//! Box consistency (§3.9): at each bound of each unknown is a thin slice that cannot be refuted.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};

use super::slicer::{Slicer, Trials};
use super::{Context, Contractor};
use crate::Strategy;
use crate::batch::{LaneSet, lanes};
use crate::limits::Meter;

/// The most rounds over the unknowns. Bounds that creep would take 10¹².
const ROUNDS: usize = 1000;

/// At a limit, or if bounds creep, it stops early.
#[derive(Default)]
pub(crate) struct BoxConsistency {
    /// A slice is thin at the plan's tolerance, or at this share of its domain.
    share: f64,
    trials: Trials,
}

impl BoxConsistency {
    /// Slices are refuted by propagation, or by evaluation alone if the strategy is the functional one.
    pub fn down_to(share: f64) -> Self {
        Self {
            share,
            ..Self::default()
        }
    }

    fn narrow(&mut self, cx: &mut Context<'_>, lane: usize) -> Option<()> {
        let (plan, unknowns, mut steady) = (cx.plan, cx.plan.unknowns(), 0);
        let mut bounds = Dichotomy {
            slicer: Slicer::new(cx.spare.get(), &mut cx.cells[lane].state, &mut self.trials),
            sweeps: (plan.problem.options.strategy != Strategy::FunctionalBox)
                .then_some(plan.tuning.slice_sweeps),
            slices: Vec::new(),
        };
        for unknown in (0..unknowns).cycle().take(ROUNDS * unknowns) {
            if steady == unknowns || !cx.meter.is_running() {
                break;
            }
            let old = bounds.slicer.state[unknown];
            let coarse = (self.share * old.width().min(f64::MAX)).min(1e300);
            let thin = coarse.max(plan.tolerances[unknown]);
            let lo = bounds.outermost(unknown, false, thin, &mut cx.meter)?.inf();
            bounds.slicer.state[unknown] = Interval::from_bounds(lo, old.sup());
            let hi = bounds.outermost(unknown, true, thin, &mut cx.meter)?.sup();
            bounds.slicer.state[unknown] = Interval::from_bounds(lo, hi);
            let Slicer { batch, state, .. } = &mut bounds.slicer;
            batch.set_all(unknown, state[unknown]);
            let moved = lo - old.inf() > thin || old.sup() - hi > thin;
            steady = if moved { 1 } else { steady + 1 };
        }
        Some(())
    }
}

impl Contractor for BoxConsistency {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        cx.each(lanes, |cx, lane| self.narrow(cx, lane).is_some())
    }
}

/// The search for one box's bounds.
struct Dichotomy<'s, 'a> {
    slicer: Slicer<'s, 'a>,
    /// The passes of propagation on a slice, if it is propagated.
    sweeps: Option<f64>,
    /// The slices that are still to be tried, the outermost on top.
    slices: Vec<Interval>,
}

impl Dichotomy<'_, '_> {
    /// The outermost thin slice that cannot be refuted, by a search that tries eight at a time.
    fn outermost(
        &mut self,
        unknown: usize,
        upper: bool,
        thin: f64,
        meter: &mut Meter<'_>,
    ) -> Option<Interval> {
        let Self { slicer, slices, .. } = self;
        slices.clear();
        slices.push(slicer.state[unknown]);
        loop {
            let slice = slices.pop()?;
            if slice.width() <= thin || !meter.is_running() {
                return Some(slice);
            }
            let parts = slicer.slice(unknown, slice);
            let alive = match self.sweeps {
                Some(sweeps) => slicer.propagate(unknown, parts, sweeps),
                None => slicer.batch.evaluate(parts).alive,
            };
            meter.spend(slicer.batch.take_steps());
            let start = slices.len();
            slices.extend(lanes::each(alive).map(|lane| slicer.batch.slots[unknown].get(lane)));
            if !upper {
                slices[start..].reverse();
            }
            slicer.settle(unknown, |_, _, old| old);
            if parts == 1 && alive == 1 {
                return slices.pop();
            }
        }
    }
}

//! Propagation of the cells, by HC4-revise on each tree that is awake.

use icsp_runtime::interval::Raw;

use super::{Context, Origin};
use crate::batch::{LaneSet, lanes};

/// A split wakes only its unknown's seeds, and a cutoff that has fallen only the objective's.
pub(crate) fn hc4(cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
    cx.propagated_cutoff = cx.cutoff();
    let (plan, cutoff, batch) = (cx.plan, cx.propagated_cutoff, cx.spare.get());
    let mut everything = 0;
    let lanes = lanes::filter(lanes, |lane| {
        let cell = &mut cx.cells[lane];
        if let Some(index) = plan.objective.filter(|&it| cutoff < cell.state[it].sup()) {
            if !cell.meet(plan, f64::NEG_INFINITY, cutoff) {
                return false;
            }
            batch.wake(index, 1 << lane);
        }
        batch.load(lane, &cell.state);
        match core::mem::take(&mut cell.note.origin) {
            Origin::Split(unknown) => batch.wake(unknown as usize, 1 << lane),
            _ => everything |= 1 << lane,
        }
        true
    });
    if everything != 0 {
        batch.wake_all(everything);
    }
    let alive = batch.propagate(lanes, plan.problem.sweeps());
    cx.meter.spend(batch.take_steps());
    lanes::filter(alive, |lane| {
        batch.unload(lane, &mut cx.cells[lane].state);
        plan.problem.round(&mut cx.cells[lane].state)
    })
}

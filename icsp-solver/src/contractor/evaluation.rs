//! The evaluation and the Jacobian of the cells, which the contractors after these read.

use alloc::borrow::ToOwned;

use icsp_runtime::interval::Raw;

use super::Context;
use crate::batch::{LaneSet, lanes};

/// Notes each cell's unknowns as `evaluated`, so that its gain can be measured.
pub(crate) fn snapshot(cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
    for lane in lanes::each(lanes) {
        let cell = &mut cx.cells[lane];
        cell.state[..cx.plan.unknowns()].clone_into(&mut cell.evaluated);
    }
    lanes
}

/// Fills the context's `boxes` and `known`.
pub(crate) fn evaluate(cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
    let columns = &mut cx.boxes.slots[..cx.plan.unknowns()];
    for lane in lanes::each(lanes) {
        let pairs = columns.iter_mut().zip(&cx.cells[lane].state);
        pairs.for_each(|(column, &domain)| column.set(lane, domain));
    }
    (cx.known, cx.centred) = (cx.boxes.evaluate(lanes), 0);
    cx.meter.spend(cx.boxes.take_steps());
    cx.known.alive
}

/// The evaluated cells on which derivatives may tell more.
pub(super) fn unsettled(cx: &Context<'_>, lanes: LaneSet) -> LaneSet {
    match cx.plan.objective {
        Some(_) => lanes,
        None => lanes & !cx.known.satisfied,
    }
}

/// Fills the context's `jacobian`, after an evaluation.
pub(crate) fn differentiate(cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
    let steps = cx.jacobian.update(&cx.boxes, unsettled(cx, lanes));
    cx.meter.spend(steps);
    lanes
}

/// Narrows the objective of each evaluated cell to its image.
pub(crate) fn bound_objective(cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
    let Some(objective) = cx.plan.objective else {
        return lanes;
    };
    lanes::filter(lanes, |lane| {
        let (lo, hi) = cx.boxes.column(objective).get(lane).ends();
        cx.cells[lane].meet(cx.plan, lo, hi)
    })
}

//! Upper bounds: points that floats suggest, and interval arithmetic proves feasible.

mod certify;
mod local;
pub mod probe;
mod scores;
mod sqp;

use icsp_runtime::interval::Raw;
use local::LocalSearch;
pub(super) use local::polish;
use probe::{Probe, clamped, everyday};
use scores::{Branching, Evidence};

use super::{Cell, Context, Contractor};
use crate::batch::{LaneSet, lanes};
use crate::problem::Plan;

/// Takes the centre of each cell as its vertex, with no prices, until a linear program knows better.
pub(crate) fn aim_at_centres(cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
    for lane in lanes::each(lanes) {
        let Cell { state, vertex, .. } = &mut cx.cells[lane];
        let sides = state[..cx.plan.unknowns()]
            .iter()
            .map(|&side| everyday(side).ends());
        vertex.point.clear();
        vertex
            .point
            .extend(sides.map(|(lo, hi)| 0.5 * lo + 0.5 * hi));
        vertex.prices.clear();
    }
    lanes
}

/// Tries each cell's vertex and scores its unknowns by it, and now and then searches locally. It
/// narrows nothing itself, and needs the Jacobian and the vertices.
pub(crate) struct UpperBound<'a> {
    probe: Probe<'a>,
    branching: Branching,
    local: LocalSearch<'a>,
}

impl<'a> UpperBound<'a> {
    pub fn new(plan: &'a Plan<'a>, probe: Probe<'a>) -> Self {
        Self {
            local: LocalSearch::new(plan, &probe),
            probe,
            branching: Branching::default(),
        }
    }

    fn try_vertices(&mut self, cx: &mut Context<'_>, lanes: LaneSet) {
        let (plan, probe) = (cx.plan, &mut self.probe);
        let constrained = plan.rows.constraints > 0;
        // With no constraint the program's optimum is a corner, which is a poor guess.
        if !constrained {
            aim_at_centres(cx, lanes);
        }
        for lane in lanes::each(lanes) {
            let Cell { state, vertex, .. } = &mut cx.cells[lane];
            for (unknown, (x, &side)) in vertex.point.iter_mut().zip(&*state).enumerate() {
                *x = clamped(*x, side);
                probe.place_whole(lane, unknown, *x);
                // What cannot be split is taken whole, to see whether splitting the rest can help.
                let gap = side.is_bounded() && side.inf().next_up() == side.sup();
                if gap && side.is_subset(probe.room[unknown]) && !plan.problem.is_whole(unknown) {
                    probe.batch.slots[unknown].set(lane, side);
                }
            }
        }
        let valued = probe.evaluate(lanes).alive;
        cx.meter.spend(probe.batch.take_steps());
        for lane in lanes::each(lanes) {
            if probe.batch.pace.is_over(4 * plan.rows.indices.len() as u64) {
                break;
            }
            let (cell, value) = (&mut cx.cells[lane], probe.value(lane));
            let (lower, valued) = (cell.lower(plan), lanes::holds(valued, lane));
            let evidence = Evidence {
                lane,
                state: &cell.state,
                boxes: &cx.boxes,
                jacobian: &cx.jacobian,
                vertex: (valued && constrained).then_some(&probe.batch),
                prices: &cell.vertex.prices,
            };
            self.branching.score(plan, &evidence, &mut cell.scores);
            // Cells with no lower bound are searched depth first, to find out soon why they have none.
            let is_guessed = valued && lower > f64::NEG_INFINITY;
            cell.note.guess = if is_guessed { value.sup() } else { f64::MAX };
            if valued && value.inf() < cx.plausible && probe.is_plausible(lane) {
                cx.plausible = cx.plausible.min(value.inf().max(lower));
            }
        }
    }
}

impl Contractor for UpperBound<'_> {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        core::mem::swap(&mut self.probe.incumbent, &mut cx.incumbent);
        self.try_vertices(cx, lanes);
        // One cell is offered to local search: the one with the best point, or where points are
        // seldom feasible, the one that came first.
        let mut cells = lanes::each(lanes).map(|lane| &cx.cells[lane]);
        let chosen = match cx.plan.rows.constraints {
            0 => cells.min_by(|a, b| a.note.guess.total_cmp(&b.note.guess)),
            _ => cells.next(),
        };
        if let Some(Cell { state, vertex, .. }) = chosen.filter(|_| !cx.is_cut_short()) {
            let (local, probe, spare) = (&mut self.local, &mut self.probe, cx.spare.get());
            local.explore(state, &vertex.point, probe, spare, &mut cx.meter);
            let plausible = core::mem::replace(&mut self.local.plausible, f64::INFINITY);
            cx.plausible = cx.plausible.min(plausible);
        }
        core::mem::swap(&mut self.probe.incumbent, &mut cx.incumbent);
        lanes
    }
}

//! Splits the unknown with the best score where that raises the lower bound most.

use icsp_runtime::interval::split::halves;
use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::rounding::{BATCH, float};

use super::{Bisector, Context, LaneSet, Stack};
use crate::batch::lanes;
use crate::contractor::{Cell, Origin};
use crate::problem::Plan;

/// It needs each cell's vertex. A cell that has shrunk much goes round again unsplit.
pub(crate) struct AtVertex;

impl Bisector for AtVertex {
    fn bisect(&mut self, cx: &mut Context<'_>, lanes: LaneSet, inbox: &mut Stack) {
        let plan = cx.plan;
        // Without a linear program to solve for each cell, idle lanes cost as much as full ones.
        let levels = match plan.rows.constraints == 0 && cx.taken != LaneSet::MAX {
            true => (BATCH as u32 / lanes.count_ones().max(1)).ilog2().max(1),
            false => 1,
        };
        for lane in lanes::each(lanes) {
            let cell = &mut cx.cells[lane];
            let open = cell.evaluated.iter().filter(|it| !it.is_point()).count();
            let shrunk = cell.gain() > plan.tuning.optimize_again_gain * open as f64;
            cell.note.origin = match cell.choose(plan) {
                None if !shrunk => {
                    cx.floor = cx.floor.min(cell.lower(plan));
                    continue;
                }
                Some(unknown) if levels == 1 && !shrunk => Origin::Split(unknown as u32),
                _ => Origin::Narrowed,
            };
            split(plan, cell, levels - u32::from(shrunk), inbox);
        }
    }
}

/// Pushes each part of a cell after splitting it `levels` times.
fn split(plan: &Plan<'_>, cell: &mut Cell, levels: u32, inbox: &mut Stack) {
    let chosen = (levels > 0).then(|| cell.choose(plan)).flatten();
    let Some((unknown, parts)) = chosen.and_then(|it| Some((it, cut(plan, cell, it)?))) else {
        return inbox.push(&cell.state, cell.note);
    };
    let domain = cell.state[unknown];
    for part in parts {
        cell.state[unknown] = part;
        split(plan, cell, levels - 1, inbox);
    }
    cell.state[unknown] = domain;
}

/// Two parts that together hold all of an unknown's domain.
fn cut(plan: &Plan<'_>, cell: &Cell, unknown: usize) -> Option<[Interval; 2]> {
    let (domain, x) = (cell.state[unknown], cell.vertex.point[unknown]);
    let ((lo, hi), whole) = (domain.ends(), plan.problem.is_whole(unknown));
    let part = Interval::from_bounds;
    let parts = |end: f64, start: f64| Some([part(lo, end), part(start, hi)]);
    let (near, far, below) = (domain.mig().max(1.0), domain.mag(), float::floor(x));
    let is_spread = far > plan.tuning.optimize_geometric_ratio * near && far < f64::INFINITY;
    if whole && plan.rows.constraints > 0 && lo <= below && below < x && x < hi {
        // Neither part holds the linear program's fractional value.
        parts(below, below + 1.0)
    } else if !whole && (lo >= 0.0 || hi <= 0.0) && is_spread {
        let mean = (float::sqrt(near) * float::sqrt(far)).copysign(lo + hi);
        parts(mean, mean)
    } else {
        halves(domain, whole)
    }
}

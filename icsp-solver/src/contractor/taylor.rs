//! Narrows cells by Taylor models, and finds the rows that only rounding keeps open.

use alloc::vec::Vec;

use icsp_runtime::Kind;
use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Relation;

use super::roots::roundest;
use super::{Context, Contractor};
use crate::batch::{LaneSet, lanes};
use crate::derivative::Row;
use crate::problem::Plan;
use crate::taylor::{Taylor, Widths};

/// It needs the Jacobian, and fills the context's `noisy`. Unless the plan is thorough, it runs only
/// where a small cell has a row that seems flat, as around a multiple root.
pub(crate) struct TaylorForm<'a>(Taylor<'a>);

impl<'a> TaylorForm<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Self(Taylor::new(plan.problem.tables))
    }

    /// Expands about the middle, and then about a round point nearby. Terms often vanish there exactly.
    fn narrow(&mut self, cx: &mut Context<'_>, lane: usize) -> bool {
        let sides = (0..cx.plan.unknowns()).map(|it| (it, cx.boxes.slots[it].get(lane)));
        let free = sides.filter(|it| it.1.inf().next_up() < it.1.sup() && it.1.is_bounded());
        let [reach, least] = cx.plan.tuning.taylor_round_centre;
        let round = |side: Interval| {
            let reach = (reach * side.width()).max(least * side.mag().max(1.0));
            roundest(side + Interval::from_bounds(-reach, reach), Interval::EMPTY).mid()
        };
        let (middle, round): (Vec<_>, Vec<_>) = free
            .map(|(it, side)| ((it, side.mid()), (it, round(side))))
            .unzip();
        let (centres, mut widths) = ([&middle, &round], [Vec::new(), Vec::new()]);
        for (centre, widths) in centres
            .into_iter()
            .zip(&mut widths)
            .take(1 + usize::from(middle != round))
        {
            let alive =
                self.0.expand(&cx.boxes, lane, centre).is_none() || self.apply(cx, lane, widths);
            cx.meter.spend(self.0.take_steps());
            if !alive {
                return false;
            }
        }
        let (plan, cell, [ratio, sharper]) =
            (cx.plan, &cx.cells[lane], cx.plan.tuning.taylor_noise);
        let is_noise = |&&(tree, own): &&(usize, Widths)| {
            let other = widths[1]
                .iter()
                .find(|it| it.0 == tree && it.1.noise * sharper < own.noise);
            let Widths {
                linear,
                curved,
                noise,
            } = other.map_or(own, |it| it.1);
            linear + curved <= ratio * noise
        };
        // Once one row is noise, the linear methods can do what is left to do with those that are near linear.
        if !plan.problem.is_blurred() && widths[0].iter().any(|it| is_noise(&it)) {
            let settled = widths[0]
                .iter()
                .filter(|it| is_noise(it) || it.1.curved <= it.1.linear);
            cx.noisy.extend(settled.map(|it| (lane, it.0)));
        }
        // A cell that has shrunk to next to nothing is worth a new evaluation before it is decided.
        let is_new = plan.objective.is_none() && plan.is_narrow(&cell.state) && cell.gain() > 0.9;
        if is_new {
            cx.slivers.push(Kind::Pending, &cell.state);
        }
        !is_new
    }

    /// Narrows a cell by the rows' polynomials, and gives the `widths` of each that stays open.
    fn apply(
        &mut self,
        cx: &mut Context<'_>,
        lane: usize,
        widths: &mut Vec<(usize, Widths)>,
    ) -> bool {
        let (plan, cutoff) = (cx.plan, cx.cutoff());
        for (index, row) in plan.rows.all.iter().enumerate() {
            let Some(tree) = row.tree.filter(|_| row.repeats) else {
                continue;
            };
            let (cell, facts) = (&mut cx.cells[lane], &mut cx.boxes.facts[tree]);
            if index == plan.rows.constraints {
                let outer = Interval::from_bounds(f64::NEG_INFINITY, cutoff);
                let below = Relation {
                    outer,
                    ..Relation::NONE
                };
                let (lo, hi) = self.0.narrow(row.slot, &below, &mut cell.state).ends();
                return lo <= hi && cell.meet(plan, lo, hi);
            } else if lanes::holds(facts.holds, lane) {
                continue;
            }
            let image = self.0.narrow(row.slot, &row.relation, &mut cell.state);
            if image.is_empty() {
                return false;
            } else if image.is_subset(row.relation.inner) {
                facts.holds |= facts.defined & 1 << lane;
            } else if lanes::holds(facts.continuous, lane) {
                widths.extend(self.0.widths(row.slot).map(|it| (tree, it)));
            }
        }
        true
    }
}

impl Contractor for TaylorForm<'_> {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        cx.noisy.clear();
        cx.flat = lanes::filter(lanes, |lane| is_flat(cx, lane));
        let due = if cx.plan.is_thorough { lanes } else { cx.flat };
        if due == 0 {
            return lanes;
        }
        let alive = lanes & !due | cx.each(due, |cx, lane| self.narrow(cx, lane));
        cx.known.satisfied = cx
            .boxes
            .facts
            .iter()
            .fold(alive, |all, facts| all & facts.holds);
        cx.known.continuous &= alive;
        alive
    }
}

/// Whether an open equality has a small box, on which none of its slopes is known in sign, or its image
/// is not far from its rounding errors.
#[inline]
fn is_flat(cx: &Context<'_>, lane: usize) -> bool {
    let (plan, rows, [small, noise]) = (cx.plan, &cx.plan.rows, cx.plan.tuning.solve_flat_width);
    let width = |side: Interval| side.sup() - side.inf();
    let side = |entry: usize| cx.boxes.slots[rows.index(entry)].get(lane);
    let is_small = |entry: usize| {
        width(side(entry))
            <= small
                * side(entry)
                    .mag()
                    .max(plan.root[rows.index(entry)].mag().min(1.0))
    };
    let is_level =
        |entry: usize| side(entry).is_point() || cx.jacobian.entries[entry].get(lane).contains(0.0);
    let is_noise = |row: &Row| {
        let centre = cx
            .centre
            .peek()
            .filter(|_| lanes::holds(cx.centred, lane) && !plan.problem.is_blurred());
        centre.is_some_and(|it| {
            width(cx.boxes.slots[row.slot].get(lane)) < noise * width(it.slots[row.slot].get(lane))
        })
    };
    let is_flat = |row: &Row| {
        row.unknowns.clone().all(is_small)
            && row
                .tree
                .is_some_and(|tree| !lanes::holds(cx.boxes.facts[tree].holds, lane))
            && (row.unknowns.clone().all(is_level) || is_noise(row))
    };
    plan.unknowns() as f64 <= plan.tuning.solve_flat_unknowns
        && (rows.constraints().iter())
            .any(|row| row.repeats && row.relation.equality && is_flat(row))
}

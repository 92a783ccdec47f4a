//! First-order tests: where the objective falls steadily along an unknown, the optimum is not.
//!
//! If every term is continuous on a box, and moving one unknown towards a face raises no objective
//! and breaks no constraint, then each solution in the box is matched on that face. So the box may
//! shrink to the face. That holds at a kink, at a range's edge and for an integer.
//!
//! The box may be dropped if, besides, it is bounded, the objective falls strictly, and the move can
//! go on a little past the face: each solution in it is then beaten by some margin.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::rounding::BATCH;

use super::{Context, Contractor};
use crate::batch::{Batch, LaneSet, lanes};
use crate::derivative::Jacobian;
use crate::problem::Plan;

/// It needs an objective and the Jacobian.
#[derive(Default)]
pub(crate) struct Monotonicity {
    /// By unknown, the lanes on which it may not move down, and those on which it may not move up.
    barred: Vec<[LaneSet; 2]>,
    /// By unknown, the lanes on which some constraint with it is not proved to hold.
    bound: Vec<LaneSet>,
}

impl Contractor for Monotonicity {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        let (plan, smooth) = (cx.plan, lanes & cx.known.continuous);
        if smooth == 0 || plan.objective.is_none() {
            return lanes;
        }
        self.examine(plan, &cx.boxes, &cx.jacobian, smooth);
        let beaten = self.beaten(plan, &cx.boxes, &cx.jacobian, smooth, cx.spare.get());
        cx.meter.spend(cx.spare.get().take_steps());
        for lane in lanes::each(smooth & !beaten) {
            self.collapse(plan, lane, &mut cx.cells[lane].state);
        }
        lanes & !beaten
    }
}

impl Monotonicity {
    /// Finds the ways that each unknown may move in some evaluated and differentiated boxes, on
    /// which every term must be continuous.
    fn examine(
        &mut self,
        plan: &Plan<'_>,
        boxes: &Batch<'_>,
        jacobian: &Jacobian<'_>,
        lanes: LaneSet,
    ) {
        let rows = &plan.rows;
        self.barred.clear();
        self.barred.resize(plan.unknowns(), [!lanes; 2]);
        self.bound.clear();
        self.bound.resize(plan.unknowns(), 0);
        for &unknown in &rows.unlisted {
            (self.barred[unknown], self.bound[unknown]) = ([LaneSet::MAX; 2], LaneSet::MAX);
        }
        for (index, row) in rows.all.iter().enumerate() {
            let (image, inner) = (&boxes.slots[row.slot], row.relation.inner);
            // The lanes on which the row must not fall, and those on which it must not rise.
            let (floor, ceiling) = match index < rows.constraints {
                true => (
                    !every(|lane| image.lo[lane] >= inner.inf()),
                    !every(|lane| image.hi[lane] <= inner.sup()),
                ),
                false => (0, LaneSet::MAX),
            };
            for entry in row.unknowns.clone() {
                let (slope, unknown) = (&jacobian.entries[entry], rows.index(entry));
                let may_fall = !every(|lane| slope.lo[lane] >= 0.0);
                let may_rise = !every(|lane| slope.hi[lane] <= 0.0);
                self.barred[unknown][0] |= floor & may_rise | ceiling & may_fall;
                self.barred[unknown][1] |= floor & may_fall | ceiling & may_rise;
                if index < rows.constraints {
                    self.bound[unknown] |= floor | ceiling;
                }
            }
        }
    }

    /// Shrinks one lane's box to the faces that may hold the optimum. It must lie inside the box
    /// that was examined.
    fn collapse(&self, plan: &Plan<'_>, lane: usize, unknowns: &mut [Interval]) {
        let claimable = &plan.problem.claimable;
        for ((domain, barred), inner) in unknowns.iter_mut().zip(&self.barred).zip(claimable) {
            // The exact range may end just inside the face, so the box keeps that sliver.
            let (lo, hi) = domain.ends();
            if !lanes::holds(barred[0], lane) && lo > f64::NEG_INFINITY {
                *domain = Interval::from_bounds(lo, hi.min(lo.max(inner.inf())));
            } else if !lanes::holds(barred[1], lane) && hi < f64::INFINITY {
                *domain = Interval::from_bounds(lo.max(hi.min(inner.sup())), hi);
            }
        }
    }

    /// The lanes whose boxes may be dropped. It evaluates on `spare`.
    fn beaten(
        &self,
        plan: &Plan<'_>,
        boxes: &Batch<'_>,
        jacobian: &Jacobian<'_>,
        lanes: LaneSet,
        spare: &mut Batch<'_>,
    ) -> LaneSet {
        let (problem, rows, unknowns) = (plan.problem, &plan.rows, plan.unknowns());
        let mut moved = [(0, Interval::EMPTY); BATCH];
        let mut found = 0;
        for entry in rows.all[rows.constraints].unknowns.clone() {
            let (slope, unknown) = (&jacobian.entries[entry], rows.index(entry));
            let strict = every(|lane| (slope.lo[lane] > 0.0) | (slope.hi[lane] < 0.0));
            for lane in lanes::each(lanes & strict & !found & !self.bound[unknown]) {
                let (lo, hi) = boxes.slots[unknown].get(lane).ends();
                let (inner, down) = (problem.claimable[unknown], slope.lo[lane] > 0.0);
                let has_room = (down && lo > inner.inf()) || (!down && hi < inner.sup());
                let lo = if down { lo.next_down() } else { lo };
                let hi = if down { hi } else { hi.next_up() };
                if has_room && !problem.is_whole(unknown) {
                    moved[lane] = (unknown, Interval::from_bounds(lo, hi));
                    found |= 1 << lane;
                }
            }
        }
        for column in &boxes.slots[..unknowns] {
            found &= every(|lane| column.hi[lane] - column.lo[lane] < f64::INFINITY);
        }
        if found == 0 {
            return 0;
        }
        // One float past the face, every term must still be continuous, and the constraints that
        // move must still hold. The slopes hold those on both sides of a kink on the face.
        let variables = problem.tables.variables.len();
        spare.slots[..variables].copy_from_slice(&boxes.slots[..variables]);
        lanes::each(found).for_each(|lane| spare.slots[moved[lane].0].set(lane, moved[lane].1));
        found = spare.evaluate_terms(found).continuous;
        for row in rows.constraints() {
            let holds = row.tree.map_or(0, |tree| spare.facts[tree].holds);
            let indices = &rows.indices[row.unknowns.clone()];
            found &= !lanes::filter(found & !holds, |lane| {
                indices.binary_search(&(moved[lane].0 as u32)).is_ok()
            });
        }
        found
    }
}

/// The lanes that pass a test, which is made on all of them so that it can be vectorised.
#[inline(always)]
fn every(test: impl Fn(usize) -> bool) -> LaneSet {
    (0..BATCH).fold(0, |set, lane| set | LaneSet::from(test(lane)) << lane)
}

//! The termination test: finds the constraints that splitting a box would not decide.
//!
//! A constraint's image has a width even at one point: from the parameters, from rounding, or from
//! an overflow. Once that is most of its width on the box, smaller boxes tell no more, and there
//! can be astronomically many of them. These tests only choose where to stop, so an error in them
//! leaves a box undecided and loses nothing.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Op;
use icsp_runtime::tables::Tables;

use super::Context;
use crate::batch::{Batch, LaneSet, lanes};
use crate::problem::Problem;

/// When a constraint counts as stalled.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rule {
    /// No part of the box could be refuted or shown to be inner.
    Hopeless,
    /// The box adds little to the image's width at a point.
    Blurred,
}

/// The test, and its room.
#[derive(Default)]
pub(super) struct Termination {
    /// For each tree, the lanes on which it is a stalled constraint.
    pub stalled: Vec<LaneSet>,
    /// For each tree, the lanes on which each probe so far was unbounded or undefined in part.
    lost: Vec<LaneSet>,
}

impl Termination {
    /// Returns the evaluated cells on which some constraint may be stalled. If there are any, it
    /// fills [`Self::stalled`].
    #[inline]
    pub fn test(&mut self, cx: &mut Context<'_>, mut lanes: LaneSet, rule: Rule) -> LaneSet {
        let (problem, boxes) = (cx.plan.problem, &cx.boxes);
        if !problem.is_blurred() {
            let images = constraints(problem.tables).map(|(_, slot)| &boxes.slots[slot]);
            lanes &= images.fold(0, |unbounded, image| unbounded | image.unbounded());
        }
        if lanes != 0 {
            let probe = cx.spare.with_parameters();
            self.fill(problem, boxes, probe, lanes, rule);
            cx.meter.spend(probe.take_steps());
        }
        lanes
    }

    fn fill(
        &mut self,
        problem: &Problem<'_>,
        boxes: &Batch<'_>,
        probe: &mut Batch<'_>,
        lanes: LaneSet,
        rule: Rule,
    ) {
        self.stalled.clear();
        self.stalled.resize(boxes.facts.len(), 0);
        self.lost.resize(boxes.facts.len(), 0);
        let centred = evaluate(boxes, probe, lanes, Interval::mid);
        let mut suspect = 0;
        for (index, slot) in constraints(problem.tables) {
            let open = lanes & !boxes.facts[index].holds;
            let (image, centre) = (&boxes.slots[slot], &probe.slots[slot]);
            self.lost[index] = lost_lanes(probe, index, slot, open & centred);
            suspect |= self.lost[index];
            self.stalled[index] = lanes::filter(open, |lane| {
                let (image, centre) = (image.get(lane), centre.get(lane));
                if !image.is_bounded() {
                    // A continuous term on a bounded box is bounded, so this is an overflow. Its
                    // edge is a curve of its own, which the search must not trace.
                    lanes::holds(boxes.facts[index].continuous, lane)
                        && is_narrow(problem, boxes, lane)
                } else {
                    lanes::holds(centred, lane) && is_stalled(problem, index, image, centre, rule)
                }
            });
        }
        // One unbounded probe may be a pole, or the far end of a range that has solutions near zero.
        let corners: [fn(Interval) -> f64; 3] = [
            |domain| 0.0_f64.max(domain.inf()).min(domain.sup()),
            |domain| domain.inf().max(f64::MIN),
            |domain| domain.sup().min(f64::MAX),
        ];
        for corner in corners {
            if suspect != 0 {
                let alive = evaluate(boxes, probe, suspect, corner);
                suspect = 0;
                for (index, slot) in constraints(problem.tables) {
                    self.lost[index] = lost_lanes(probe, index, slot, self.lost[index] & alive);
                    suspect |= self.lost[index];
                }
            }
        }
        for (stalled, lost) in self.stalled.iter_mut().zip(&self.lost) {
            *stalled |= lost;
        }
    }
}

/// Evaluates at one point of each box, and returns the lanes on which the terms have values.
fn evaluate(
    boxes: &Batch<'_>,
    probe: &mut Batch<'_>,
    lanes: LaneSet,
    point: fn(Interval) -> f64,
) -> LaneSet {
    for unknown in 0..boxes.tables.unknowns {
        for lane in lanes::each(lanes) {
            let x = point(boxes.slots[unknown].get(lane));
            probe.slots[unknown].set(lane, Interval::from_bounds(x, x));
        }
    }
    probe.evaluate_terms(lanes).alive
}

/// The lanes on which the probe can neither refute a constraint nor bound its term.
fn lost_lanes(probe: &Batch<'_>, index: usize, slot: usize, lanes: LaneSet) -> LaneSet {
    let tables = probe.tables;
    let range = tables.relations[tables.root(&tables.trees[index]).b as usize].outer;
    let facts = probe.facts[index];
    lanes::filter(lanes & !facts.holds, |lane| {
        let image = probe.slots[slot].get(lane);
        let known = image.is_bounded() && lanes::holds(facts.defined, lane);
        !known && !image.intersection(range).is_empty()
    })
}

fn is_narrow(problem: &Problem<'_>, boxes: &Batch<'_>, lane: usize) -> bool {
    let mut domains = boxes.slots[..problem.tables.unknowns]
        .iter()
        .map(|it| it.get(lane));
    domains.all(|domain| {
        domain.sup() - domain.inf() <= problem.tuning.overflow_width * domain.mig().max(1.0)
    })
}

fn is_stalled(
    problem: &Problem<'_>,
    index: usize,
    image: Interval,
    centre: Interval,
    rule: Rule,
) -> bool {
    let tables = problem.tables;
    let relation = &tables.relations[tables.root(&tables.trees[index]).b as usize];
    let added = (centre.inf() - image.inf()).max(image.sup() - centre.sup());
    if rule == Rule::Blurred {
        return added <= problem.tuning.solve_blur * (centre.sup() - centre.inf())
            && !centre.intersection(relation.outer).is_empty();
    }
    // If the term is near linear, its image at every point of the box holds this core.
    let core = Interval::or_empty(centre.inf() + added, centre.sup() - added);
    !core.intersection(relation.outer).is_empty() && !core.is_subset(relation.inner)
}

/// Each constraint's tree, and the slot that an evaluation leaves its image in.
fn constraints<'t>(tables: &'t Tables<'t>) -> impl Iterator<Item = (usize, usize)> + 't {
    let trees = tables.trees.iter().enumerate();
    trees
        .filter(|(_, tree)| tables.root(tree).op == Op::Within)
        .map(|(index, tree)| (index, tables.result(tree.end as usize - 1)))
}

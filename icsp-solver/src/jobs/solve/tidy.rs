//! From the boxes that a search found to one box for each root.

use alloc::vec::Vec;

use icsp_runtime::{Interval, Kind};

use super::cluster;
use crate::contractor::Context;
use crate::problem::Boxes;

/// Merges the undecided boxes that are near each other, reports each root once, and sorts.
pub(super) fn tidy(cx: &mut Context<'_>, found: &Boxes) -> Boxes {
    let (plan, limits, unknowns) = (cx.plan, cx.plan.problem.limits, cx.plan.unknowns());
    let of_kind = |boxes: &Boxes, kind: Kind| {
        let mut chosen = Boxes::new(unknowns);
        for (_, bounds) in boxes.iter().filter(|it| it.0 == kind) {
            chosen.push(kind, bounds);
        }
        chosen
    };
    // Different whole values are never near each other.
    let mut near = plan.tolerances.clone();
    plan.problem.integers.iter().for_each(|&it| near[it] = 0.0);
    let touching = alloc::vec![0.0; unknowns];

    cx.meter.report();
    let mut settle = |boxes: &Boxes, gaps: &[f64], settled: &mut Boxes| {
        let merged = cluster::merge(boxes, gaps, &limits.alarm, |hull, members| {
            if members == 1 {
                return settled.push(boxes.get(0).0, hull);
            }
            if !(cx.meter.is_running() && cx.roots.settle(hull, true, settled, &mut cx.meter)) {
                settled.push(Kind::Undecided, hull);
            }
        });
        // With no time to merge them, proofs are kept as they are, and the other boxes are one.
        match merged {
            Some(()) => {}
            None if boxes.get(0).0 == Kind::Proved => settled.extend(boxes),
            None => settled.push_hull(Kind::Pending, boxes.iter().map(|it| it.1)),
        }
    };
    let mut first = of_kind(found, Kind::Proved);
    settle(&of_kind(found, Kind::Undecided), &near, &mut first);
    // A root on a splitting plane is proved from both sides, in boxes that overlap.
    let mut second = of_kind(&first, Kind::Undecided);
    settle(&of_kind(&first, Kind::Proved), &touching, &mut second);

    let rest =
        (found.iter().chain(first.iter())).filter(|it| matches!(it.0, Kind::Inner | Kind::Pending));
    sorted(second.iter().chain(rest).collect(), unknowns)
}

/// Some boxes by their bounds, with the pending ones last.
pub(super) fn sorted(mut all: Vec<(Kind, &[Interval])>, unknowns: usize) -> Boxes {
    all.sort_unstable_by(|a, b| {
        let mut bounds =
            a.1.iter()
                .zip(b.1)
                .map(|(a, b)| a.lo().total_cmp(&b.lo()).then(a.hi().total_cmp(&b.hi())));
        let by_bounds = || bounds.find(|it| it.is_ne()).unwrap_or(a.0.cmp(&b.0));
        (a.0 == Kind::Pending)
            .cmp(&(b.0 == Kind::Pending))
            .then_with(by_bounds)
    });
    let mut sorted = Boxes::new(unknowns);
    all.into_iter()
        .for_each(|(kind, bounds)| sorted.push(kind, bounds));
    sorted
}

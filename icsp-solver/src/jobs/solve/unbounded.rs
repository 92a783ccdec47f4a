//! The search of a box that is not bounded.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::Interval;

use super::{briefly, in_turn};
use crate::jobs::confine::confine;
use crate::problem::difference::cut_slabs;
use crate::problem::{Boxes, Plan, Problem};

/// The magnitudes up to which a box is searched before the rest, if the rest cannot be refuted.
const SHELLS: [f64; 3] = [1e2, 1e4, 1e8];

/// The boxes of a state, and whether none is pending.
pub(super) fn cover(problem: &Problem<'_>, root: Vec<Interval>, tolerance: f64) -> (Boxes, bool) {
    // Many such searches end at once.
    let steps = problem.allowance(problem.tuning.solve_unbounded_effort);
    let quick = problem.within(steps, u64::MAX, |part| {
        briefly(part, root.clone(), tolerance, false)
    });
    if let Some(found) = quick {
        return (found, true);
    }
    let Some(root) = confine(problem, root) else {
        return (Boxes::new(problem.tables.unknowns), true);
    };
    problem.limits.refund(problem.limits.steps.get());
    let lists = match problem.is_vast(&root) {
        true => shells(problem, &root),
        false => vec![vec![root.clone()]],
    };
    in_turn(&Plan::new(problem, root, tolerance), &lists)
}

/// A state cut into its part of ordinary size, and the slabs of ever larger shells around that.
fn shells(problem: &Problem<'_>, root: &[Interval]) -> Vec<Vec<Vec<Interval>>> {
    let (mut core, mut lists) = (root.to_vec(), Vec::new());
    for radius in SHELLS.into_iter().rev() {
        let mut slabs = Vec::new();
        // Each unknown adds two slabs of the box's own size.
        let far = (0..problem.tables.unknowns).filter(|&it| root[it].mag() > problem.tuning.vast);
        for unknown in far.take((1 << 20) / root.len()) {
            let reach = radius * root[unknown].mig().clamp(1.0, 1e100);
            let inner = core[unknown].intersection(Interval::from_bounds(-reach, reach));
            if !inner.is_empty() {
                cut_slabs(&mut core, unknown, inner, problem.is_whole(unknown), |it| {
                    slabs.push(it.to_vec())
                });
            }
        }
        lists.extend((!slabs.is_empty()).then_some(slabs));
    }
    lists.push(vec![core]);
    lists.reverse();
    lists
}

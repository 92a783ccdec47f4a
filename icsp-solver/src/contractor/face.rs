//! Proves a root that lies on a face: at the end of a range, or where an unknown is zero.
//!
//! Newton's box around such a root reaches over the face. But if the unknown is fixed there and one
//! equality then holds by itself, the others are a smaller square system, whose root is the same one.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::tables::Mark;

use crate::newton::{Proof, Prover, Square};
use crate::problem::Plan;

/// A box that holds exactly one solution, which is the one root of the square in `root`.
pub(super) fn prove(
    plan: &Plan<'_>,
    prover: &mut Prover<'_>,
    square: &Square,
    root: &[Interval],
) -> Option<Vec<Interval>> {
    let (problem, tables) = (plan.problem, plan.problem.tables);
    let (mut face, mut free, mut exact) = (root.to_vec(), Vec::new(), Vec::new());
    // The relations that presolve has found to hold on the face.
    let mut marked = Vec::new();
    for &unknown in &square.unknowns {
        let (room, side) = (problem.claimable[unknown], root[unknown]);
        let is_touched = |&upper: &bool| {
            end_of_range(plan, unknown, upper).is_some_and(|it| !it.is_disjoint(side))
        };
        let upper = [false, true].into_iter().find(is_touched);
        let before = marked.len();
        marked.extend(tables.marks.iter().filter_map(|&mark| match mark {
            Mark::Face {
                relation,
                unknown: own,
                upper: end,
            } if own as usize == unknown && Some(end) == upper => Some(relation),
            _ => None,
        }));
        let mut ends = [room.inf(), room.sup(), 0.0].into_iter();
        if marked.len() > before {
            face[unknown] = end_of_range(plan, unknown, upper?)?;
            exact.push(unknown);
        } else if let Some(x) = ends.find(|&x| side.contains(x) && room.contains(x)) {
            face[unknown] = Interval::from_bounds(x, x);
        } else {
            free.push(unknown);
        }
    }
    let is_marked = |row: usize| {
        let root = plan.rows.all[row]
            .tree
            .map(|tree| tables.root(&tables.trees[tree]));
        root.is_some_and(|root| plan.rows.all[row].relation.equality && marked.contains(&root.b))
    };
    if free.len() == square.unknowns.len() || !problem.in_range || prover.evaluate(&face).alive == 0
    {
        return None;
    }
    let is_open = |&row: &usize| !is_marked(row) && !prover.holds(row);
    let rest = Square {
        rows: square.rows.iter().copied().filter(is_open).collect(),
        unknowns: free,
    };
    if rest.rows.len() != rest.unknowns.len() {
        return None;
    } else if !rest.rows.is_empty() {
        (prover.isolate(&rest, &mut face, true) == Proof::OneRoot).then_some(())?;
        face.clone_from(&prover.root);
    }
    let is_inside = |it: usize| {
        face[it].is_subset(problem.claimable[it]) || problem.is_single(it) || exact.contains(&it)
    };
    let is_solved = |&row: &usize| is_marked(row) || rest.rows.contains(&row);
    let solved = Square {
        rows: (0..plan.rows.constraints).filter(is_solved).collect(),
        unknowns: Vec::new(),
    };
    if !(0..face.len()).all(is_inside)
        || prover.evaluate(&face).alive == 0
        || !prover.others_hold(&solved)
    {
        return None;
    }
    // The face's box holds a solution. It is the root if a box around both has only one.
    let mut both: Vec<_> = root.iter().zip(&face).map(|(&a, &b)| a.hull(b)).collect();
    (prover.isolate(square, &mut both, true) == Proof::OneRoot).then_some(face)
}

/// The floats around one end of an unknown's exact range, if the caller's box has them.
fn end_of_range(plan: &Plan<'_>, unknown: usize, upper: bool) -> Option<Interval> {
    let variable = plan.problem.tables.variables[unknown];
    let (outer, inner) = (variable.outer, variable.inner);
    let end = match upper {
        true => Interval::or_empty(inner.sup(), outer.sup()),
        false => Interval::or_empty(outer.inf(), inner.inf()),
    };
    (!inner.is_empty() && end.is_subset(plan.problem.start[unknown])).then_some(end)
}

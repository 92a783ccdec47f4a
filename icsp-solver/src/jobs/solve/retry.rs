//! A second look at each undecided box of a complete search, with means too dear for every box.

use alloc::vec::Vec;

use icsp_runtime::Kind;
use icsp_runtime::interval::Interval;
use icsp_runtime::tables::Tables;

use super::{briefly, lift, tidy, wide};
use crate::contractor::Context;
use crate::jobs::confine::confine;
use crate::problem::{Boxes, Plan, Problem, are_apart};

/// The most boxes of a second search. It is to tell a few roots apart, and not to trace a curve.
const MOST_BOXES: u64 = 1 << 12;
/// The most times that a box is searched again, each time more finely.
const LEVELS: usize = 3;

/// Each search has few steps, and a box stays as it is if they run out.
pub(super) fn retry(problem: &Problem<'_>, mut found: Boxes, tolerance: f64) -> Boxes {
    if found.iter().all(|it| it.0 != Kind::Undecided) {
        return found;
    }
    let plan = Plan::new(problem, problem.state(), tolerance);
    let steps = problem.allowance(problem.tuning.solve_retry_effort);
    if plan.square.is_some() && problem.is_blurred() {
        found = problem.within(4.0 * steps, MOST_BOXES, |part| {
            wide::prove_each(part, found, tolerance)
        });
    }
    let (mut all, mut failures) = (Boxes::new(plan.unknowns()), 0.0);
    for (place, (kind, bounds)) in found.iter().enumerate() {
        let is_due = kind == Kind::Undecided && failures < problem.tuning.solve_retry_failures;
        let is_alone = |root: &[Interval]| {
            found
                .iter()
                .enumerate()
                .all(|it| it.0 == place || are_apart(it.1.1, root))
        };
        let again = |part: &Problem<'_>| search_again(part, &plan, bounds, tolerance, &is_alone);
        match is_due
            .then(|| problem.within(steps, MOST_BOXES, again))
            .flatten()
        {
            Some(better) => {
                failures += f64::from(better.iter().any(|it| it.0 == Kind::Undecided)) / 8.0;
                all.extend(&better);
            }
            None if is_due && problem.limits.alarm.has_rung() => all.push(Kind::Pending, bounds),
            None => {
                failures += f64::from(is_due);
                all.push(kind, bounds);
            }
        }
    }
    match all == found {
        true => found,
        false => tidy::tidy(&mut Context::new(&plan), &all),
    }
}

/// Boxes that tell no less than an undecided one. A box `is_alone` if it meets no other of the result.
fn search_again(
    problem: &Problem<'_>,
    plan: &Plan<'_>,
    bounds: &[Interval],
    mut tolerance: f64,
    is_alone: &dyn Fn(&[Interval]) -> bool,
) -> Option<Boxes> {
    let finer = plan.square.is_some() && !problem.is_blurred();
    let (unknowns, mut state) = (bounds.len(), problem.state_of(bounds));
    let mut best: Option<Boxes> = None;
    let is_vast = problem.is_vast(&state);
    if is_vast {
        match confine(problem, state) {
            Some(confined) => state = confined,
            None => return Some(Boxes::new(unknowns)),
        }
    }
    let widest = |state: &[Interval]| {
        state[..unknowns]
            .iter()
            .map(|it| it.width())
            .fold(0.0, f64::max)
    };
    for level in 0..LEVELS {
        if finer && !(is_vast && level == 0) {
            tolerance = tolerance.min(problem.tuning.solve_retry_share * widest(&state));
        }
        // Simple roots take far fewer steps without the thorough means.
        let simple = (level == 0 && !is_vast)
            .then(|| simple_roots(problem, plan, bounds, tolerance, is_alone));
        let Some(found) = simple
            .flatten()
            .or_else(|| briefly(problem, state.clone(), tolerance, true))
        else {
            break;
        };
        let has = |kind: Kind| found.iter().any(|it| it.0 == kind);
        if found.is_empty() || (has(Kind::Proved) && !has(Kind::Inner)) || (is_vast && level == 0) {
            return Some(found);
        }
        let (mut hull, before) = (Boxes::new(unknowns), widest(&state));
        hull.push_hull(Kind::Undecided, found.iter().map(|it| it.1));
        state = problem.state_of(hull.get(0).1);
        best = Some(hull);
        // Only near zero are there floats enough to go on.
        let is_tiny = |it: &Interval| it.mig() <= it.width();
        if !finer || widest(&state) > 1e-4 * before || !state[..unknowns].iter().any(is_tiny) {
            break;
        }
    }
    best
}

/// A proved box for each solution in a small one: of the model as it is, with its tiny terms as unknowns,
/// or with the equalities that it has to spare as mere conditions.
fn simple_roots(
    problem: &Problem<'_>,
    plan: &Plan<'_>,
    bounds: &[Interval],
    tolerance: f64,
    is_alone: &dyn Fn(&[Interval]) -> bool,
) -> Option<Boxes> {
    let steps = problem.limits.max_steps as f64 / 4.0;
    let search = |part: &Problem<'_>| {
        briefly(part, part.state_of(bounds), tolerance, false)
            .filter(|found| found.iter().all(|it| it.0 == Kind::Proved))
    };
    if plan.square.is_some() {
        let lifted = |part: &Problem<'_>| lift::roots(part, bounds, tolerance, is_alone);
        return (!problem.is_blurred()).then(|| {
            problem
                .within(steps, MOST_BOXES, search)
                .or_else(|| problem.within(steps, MOST_BOXES, lifted))
        })?;
    }
    let tables = problem.tables;
    let equalities: Vec<_> = (0..tables.relations.len())
        .filter(|&it| tables.relations[it].equality)
        .collect();
    let free = (0..tables.unknowns)
        .filter(|&it| problem.is_free(it))
        .count();
    let spare = equalities
        .len()
        .checked_sub(free)
        .filter(|&it| it > 0 && free > 0)?;
    (0..equalities.len().min(4)).find_map(|turn| {
        let mut relations = tables.relations.to_vec();
        for &place in equalities.iter().rev().cycle().skip(turn).take(spare) {
            relations[place].equality = false;
        }
        let tables = &Tables {
            relations: &relations,
            ..*tables
        };
        Problem {
            tables,
            ..problem.clone()
        }
        .within(steps / 4.0, MOST_BOXES, search)
    })
}

//! More digits for a small optimum, of which an absolute tolerance says nothing.

use icsp_runtime::Interval;

use super::branch::branch_and_bound;
use crate::contractor::upper::probe::Probe;
use crate::problem::{Goal, Incumbent, Problem, objective_index};

/// An objective that can be as small as this may have the infimum zero.
const NEXT_TO_ZERO: f64 = 1e-60;

/// Goes on for a few steps towards the relative tolerance alone. An optimum of zero has no digits to
/// find, so there must be a sign that this is another: a proof, or an objective that is small throughout.
pub(super) fn sharpen(problem: &Problem<'_>, goal: Goal, best: &mut Incumbent) {
    let relative = Goal {
        absolute: 0.0,
        ..goal
    };
    let Some(objective) = objective_index(problem.tables) else {
        return;
    };
    let is_small = best.bounds().mag() < problem.tuning.optimize_small_optimum * goal.absolute;
    if !is_small || relative.is_met(best.lower, best.upper) || problem.is_blurred() {
        return;
    }
    let mut batch = problem.batch_with_parameters();
    batch.put(0, &problem.start);
    batch.evaluate_terms(1);
    let size = batch.column(objective).get(0).mag();
    let mut goal = Goal {
        absolute: goal.absolute * size * f64::EPSILON.max(goal.relative),
        ..goal
    };
    batch.load(0, &problem.state());
    batch.set(
        0,
        objective,
        Interval::from_bounds(f64::NEG_INFINITY, NEXT_TO_ZERO),
    );
    batch.wake_all(1);
    if !best.bounds().contains(0.0) || batch.propagate(1, problem.sweeps()) == 0 {
        goal = relative;
    } else if size > problem.tuning.optimize_small_objective {
        return;
    }
    let steps = problem.allowance(problem.tuning.optimize_retry_effort) / 4.0;
    *best = problem.within(steps, u64::MAX, |part| {
        let mut probe = Probe::new(part, 0);
        probe.incumbent = best.clone();
        branch_and_bound(probe, goal, &|_, _, _, _| {}, &mut false)
    });
}

//! Global optimisation (§2): branch and bound, with both bounds proved.
//!
//! Everything below this file minimises. Refuting `objective <= c` on a box proves a lower bound
//! there, and a point that is proved feasible gives an upper bound.

mod branch;
mod cases;
mod digits;
mod exchange;
pub(super) mod extract;
mod optimum;
mod parts;

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Relation;
use icsp_runtime::rounding::is_below;
use icsp_runtime::rounding::mode::in_default_mode;
use icsp_runtime::tables::Tables;
pub use optimum::{BoundProof, Ending, Optimum};
use parts::Parts;

use super::confine::confine;
use crate::contractor::upper::probe::{Probe, is_closed_and_bounded};
use crate::limits::{Limits, Stop};
use crate::problem::{Goal, Incumbent, Options, Problem, Progress};
use crate::search::buffer::Watcher;

const DEFAULT_TOLERANCE: f64 = 1e-6;

/// Optimises in the box `fields`. The point has one interval for each unknown. Tables with no
/// objective have the objective zero.
pub fn optimize(
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
) -> Optimum<Vec<Interval>> {
    let goal = Goal::within(options.tolerance.unwrap_or(DEFAULT_TOLERANCE));
    let answer = answer(tables, fields, options, goal);
    let Incumbent {
        lower,
        upper,
        point,
    } = answer.incumbent;
    let ending = match answer.stop {
        _ if lower == f64::INFINITY => Ending::Infeasible,
        _ if answer.is_met => Ending::Optimal,
        Some(stop) => Ending::Stopped(stop),
        None if point.is_none() => Ending::Unproved,
        None if lower == f64::NEG_INFINITY => Ending::Unbounded,
        None => Ending::Imprecise,
    };
    let relaxed = tables.relations.iter().any(|relation| relation.takes_slack);
    Optimum {
        value: enclosure(tables, lower, upper),
        point,
        ending,
        attained: answer.attained,
        maximizes: tables.maximizes,
        equality_slack: if relaxed { options.equality_slack } else { 0.0 },
        steps: answer.steps,
        visited: answer.visited,
    }
}

/// Tries to prove that the objective is worse than `bound` at every solution in the box `fields`.
pub fn prove_bound(
    tables: &Tables<'_>,
    fields: &[Interval],
    bound: f64,
    options: &Options,
) -> BoundProof<Vec<Interval>> {
    if bound.is_nan() {
        return BoundProof::Undecided;
    }
    let target = if tables.maximizes { -bound } else { bound };
    if target == f64::NEG_INFINITY {
        return BoundProof::Proved;
    }
    let goal = Goal {
        target: Some(target),
        ..Goal::within(1e-9)
    };
    let Answer {
        incumbent, stop, ..
    } = answer(tables, fields, options, goal);
    match incumbent.point {
        Some(point) if !is_below(target, incumbent.upper) => BoundProof::Reached(point),
        _ if is_below(target, incumbent.lower) || incumbent.lower == f64::INFINITY => {
            BoundProof::Proved
        }
        _ => stop.map_or(BoundProof::Undecided, BoundProof::Stopped),
    }
}

/// What one call has found out.
struct Answer {
    incumbent: Incumbent,
    /// Whether it answers the question.
    is_met: bool,
    attained: bool,
    /// The limit that cut the search short, if one did.
    stop: Option<Stop>,
    steps: u64,
    visited: u64,
}

fn answer(tables: &Tables<'_>, fields: &[Interval], options: &Options, goal: Goal) -> Answer {
    in_default_mode(|| search(tables, fields, options, goal)).unwrap_or(Answer {
        incumbent: Incumbent::NOTHING,
        is_met: false,
        attained: false,
        stop: Some(Stop::FloatMode),
        steps: 0,
        visited: 0,
    })
}

fn search(tables: &Tables<'_>, fields: &[Interval], options: &Options, goal: Goal) -> Answer {
    let mut limits = options.limits(0);
    // Here the limit on boxes caps the queue, and stops nothing.
    limits.max_boxes = u64::MAX;
    let relax = |&relation: &Relation| relaxed(relation, options.equality_slack);
    let relations: Vec<_> = tables.relations.iter().map(relax).collect();
    let tables = &Tables {
        relations: &relations,
        ..*tables
    };
    let watch = |limits: &Limits<'_>, lower: f64, upper: f64, waiting: usize| {
        options.report(limits, || Progress {
            done: goal.share_done(lower, upper),
            boxes: waiting as u64,
            optimum: Some(enclosure(tables, lower, upper)),
        });
    };
    let mut stopped = false;
    let (incumbent, attained) = match Problem::new(tables, fields, options, &limits) {
        Some(problem) => examine(&problem, goal, &watch, &mut stopped),
        None => (Incumbent::INFEASIBLE, false),
    };
    Answer {
        is_met: goal.is_met(incumbent.lower, incumbent.upper),
        incumbent,
        attained,
        stop: limits.stop().filter(|_| stopped || limits.alarm.has_rung()),
        steps: limits.steps.get(),
        visited: limits.visited.get(),
    }
}

/// Bounds the least value, and says whether some point is proved to attain it.
fn examine(
    problem: &Problem<'_>,
    goal: Goal,
    watch: Watcher<'_>,
    stopped: &mut bool,
) -> (Incumbent, bool) {
    let (mut best, compact) = minimize(problem, goal, watch, stopped);
    if problem.tables.objective.is_none() {
        let attained = best.point.is_some();
        return (best, attained);
    }
    if goal.target.is_none() && goal.is_met(best.lower, best.upper) {
        digits::sharpen(problem, goal, &mut best);
    }
    let attained = best.point.is_some()
        && (compact || best.lower == best.upper || is_compact(problem, best.upper));
    (best, attained)
}

/// Bounds the least value, and says whether a glance has shown the solutions to be a closed and
/// bounded set, on which every term is continuous.
pub(super) fn minimize(
    problem: &Problem<'_>,
    goal: Goal,
    watch: Watcher<'_>,
    stopped: &mut bool,
) -> (Incumbent, bool) {
    improve(problem, Incumbent::NOTHING, goal, watch, stopped)
}

/// The same, from a point that may be of another case.
fn improve(
    problem: &Problem<'_>,
    known: Incumbent,
    goal: Goal,
    watch: Watcher<'_>,
    stopped: &mut bool,
) -> (Incumbent, bool) {
    if problem.tables.objective.is_none() {
        return (
            Parts::new(problem).minimize(known, goal, watch, stopped),
            false,
        );
    }
    let mut probe = Probe::new(problem, 0);
    probe.incumbent = known;
    let compact = probe.glance();
    let mut incumbent = probe.incumbent.clone();
    if !goal.is_met(incumbent.lower, incumbent.upper) {
        let parts = Parts::new(problem);
        if parts.len() > 1 {
            incumbent = parts.minimize(incumbent, goal, watch, stopped);
        }
        // The parts find the optimum only to a tolerance, which may not settle a target.
        let unsettled = goal.target.is_some() && !goal.is_met(incumbent.lower, incumbent.upper);
        if parts.len() <= 1 || unsettled {
            probe.incumbent = incumbent;
            incumbent = branch::branch_and_bound(probe, goal, watch, stopped);
        }
    }
    (incumbent, compact)
}

/// Whether the solutions with an objective of at most `upper` are proved to be a closed and bounded
/// set on which the objective is continuous. Then it has a minimum there.
fn is_compact(problem: &Problem<'_>, upper: f64) -> bool {
    let steps = problem.allowance(problem.tuning.far_effort);
    let below = |part: &Problem<'_>| confine(part, part.under(problem.state(), upper)?);
    let Some(state) = problem.within(steps, u64::MAX, below) else {
        return false;
    };
    let mut batch = problem.batch_with_parameters();
    batch.put(0, &state[..problem.tables.unknowns]);
    let known = batch.evaluate(1);
    is_closed_and_bounded(&batch, known, 0)
}

/// An equality as the range within `slack` of its value. Any other relation stays as it is.
fn relaxed(relation: Relation, slack: f64) -> Relation {
    if !relation.takes_slack || slack == 0.0 {
        return relation;
    }
    // The value is some member of `outer`, and the inner range must suit each of them.
    let (value, slack) = (relation.outer, Interval::from_bounds(slack, slack));
    Relation {
        outer: value + slack.hull(-slack),
        inner: Interval::or_empty((value - slack).sup(), (value + slack).inf()),
        // A slack below the rounding of the value leaves no float to aim at. A point that meets
        // the equality itself still meets the relaxed one.
        equality: (value - slack).sup() >= (value + slack).inf(),
        ..relation
    }
}

/// Bounds on the least value of the tables' term, as an enclosure of the model's optimum.
fn enclosure(tables: &Tables<'_>, lower: f64, upper: f64) -> Interval {
    let least = Interval::new(lower, upper).unwrap_or(Interval::EMPTY);
    if tables.maximizes { -least } else { least }
}

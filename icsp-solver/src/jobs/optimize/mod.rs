//! Global optimisation (§2): branch and bound, with both bounds proved.
//!
//! Everything below this file minimises. Refuting `objective <= c` on a box proves a lower bound
//! there, and a point that is proved feasible gives an upper bound.

mod branch;
mod extract;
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

use crate::contractor::upper::probe::{Probe, is_closed_and_bounded};
use crate::limits::{Limits, Stop};
use crate::problem::{Goal, Incumbent, Options, Problem, Progress, objective_index};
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
        Some(problem) => minimize(&problem, goal, &watch, &mut stopped),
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
fn minimize(
    problem: &Problem<'_>,
    goal: Goal,
    watch: Watcher<'_>,
    stopped: &mut bool,
) -> (Incumbent, bool) {
    if problem.tables.objective.is_none() {
        let incumbent = Parts::new(problem).minimize(Incumbent::NOTHING, goal, watch, stopped);
        let attained = incumbent.point.is_some();
        return (incumbent, attained);
    }
    let mut probe = Probe::new(problem, 0);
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
    let attained = incumbent.point.is_some()
        && (compact || incumbent.lower == incumbent.upper || is_compact(problem, incumbent.upper));
    (incumbent, attained)
}

/// Whether the solutions with an objective of at most `upper` are proved to be a closed and bounded
/// set on which the objective is continuous. Then it has a minimum there.
fn is_compact(problem: &Problem<'_>, upper: f64) -> bool {
    let mut batch = problem.batch();
    batch.load(0, &problem.start);
    if let Some(index) = objective_index(problem.tables) {
        let below = Interval::from_bounds(f64::NEG_INFINITY, upper);
        batch.set(0, index, batch.column(index).get(0).intersection(below));
    }
    batch.wake_all(1);
    if batch.propagate(1, problem.sweeps()) == 0 {
        return false;
    }
    problem.restore_parameters(&mut batch);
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

//! Solving: one box for each isolated solution.

mod cluster;
mod examine;
mod narrow;
mod node;
mod rank;
mod root;
mod solver;
mod survey;

use alloc::vec::Vec;

use super::drive::Driver;
use super::problem::{Problem, from_root};
use super::{Boxes, Kind, Options, Outcome, Strategy};
use crate::contract::{Refutation, Rows, Shaver, Square};
use crate::limits::{Limits, Meter};
use icsp_runtime::interval::Interval;
use icsp_runtime::tables::Tables;
use root::Roots;
use solver::Solver;
pub use survey::survey;

const DEFAULT_TOLERANCE: f64 = 1e-8;

/// The default limit on the boxes that are kept before they are merged.
const MOST_BYTES: usize = 1 << 25;

/// What every thread of `solve` shares.
struct Plan<'a> {
    problem: &'a Problem<'a>,
    rows: Rows,
    /// The system that Newton's method solves, if the model has as many equalities as real
    /// unknowns that the caller left free.
    square: Option<Square>,
    tolerance: f64,
    strategy: Strategy,
}

impl<'a> Plan<'a> {
    fn new(problem: &'a Problem<'a>, tolerance: f64, strategy: Strategy) -> Self {
        let rows = Rows::new(problem.tables);
        let free =
            |unknown: usize| !problem.is_whole(unknown) && !problem.start[unknown].is_point();
        Self {
            problem,
            square: Square::of_model(&rows, problem.tables.unknowns, free),
            rows,
            tolerance,
            strategy,
        }
    }

    /// The square system, if there is one and the box has a single value for each integer.
    fn square_for(&self, state: &[Interval]) -> Option<&Square> {
        self.square
            .as_ref()
            .filter(|_| self.problem.integers.iter().all(|&it| state[it].is_point()))
    }
}

/// Solves in the box `fields`, and hands the result to `sink`.
pub fn solve(
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
    sink: &mut dyn FnMut(&Boxes),
) -> Outcome {
    let limits = options.limits(Boxes::fitting(tables.unknowns, MOST_BYTES));
    let search = |problem: &Problem<'_>, root: Vec<Interval>, sink: &mut dyn FnMut(&Boxes)| {
        let tolerance = options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        let plan = Plan::new(problem, tolerance, options.strategy);
        let mut found = Boxes::new(tables.unknowns);
        let hire = || Solver::new(&plan);
        let mut solver = hire();
        let complete = Driver::new(problem, &plan.rows, options, &limits).run(
            &root,
            solver.first_note(),
            &mut solver,
            hire,
            &mut |part| found.extend(part),
        );
        sink(&tidy(&plan, &found, &mut solver.roots, &limits));
        complete
    };
    from_root(tables, fields, options, &limits, sink, search)
}

/// Merges the undecided boxes that are near each other, reports each root once, and sorts.
fn tidy(plan: &Plan<'_>, found: &Boxes, roots: &mut Roots<'_>, limits: &Limits<'_>) -> Boxes {
    let unknowns = plan.problem.tables.unknowns;
    let of_kind = |boxes: &Boxes, kind: Kind| {
        let mut chosen = Boxes::new(unknowns);
        boxes
            .iter()
            .filter(|it| it.0 == kind)
            .for_each(|(_, bounds)| chosen.push(kind, bounds));
        chosen
    };
    // Different whole values are never near each other.
    let near: Vec<_> = (0..unknowns)
        .map(|it| {
            if plan.problem.is_whole(it) {
                0.0
            } else {
                plan.tolerance
            }
        })
        .collect();
    let touching = alloc::vec![0.0; unknowns];

    let mut meter = Meter::new(limits);
    let mut settle = |boxes: &Boxes, gaps: &[f64], settled: &mut Boxes| {
        let merged = cluster::merge(boxes, gaps, &limits.alarm, |hull, members| {
            if members == 1 {
                return settled.push(boxes.get(0).0, hull);
            }
            if !(meter.is_running() && roots.settle(hull, true, settled)) {
                settled.push(Kind::Undecided, hull);
            }
            meter.spend(roots.take_steps());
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
    let mut all: Vec<_> = second.iter().chain(rest).collect();
    all.sort_by(|a, b| {
        let bounds =
            a.1.iter()
                .zip(b.1)
                .map(|(a, b)| a.lo().total_cmp(&b.lo()).then(a.hi().total_cmp(&b.hi())));
        let by_bounds = || {
            bounds
                .clone()
                .find(|order| order.is_ne())
                .unwrap_or(a.0.cmp(&b.0))
        };
        (a.0 == Kind::Pending)
            .cmp(&(b.0 == Kind::Pending))
            .then_with(by_bounds)
    });
    let mut sorted = Boxes::new(unknowns);
    all.into_iter()
        .for_each(|(kind, bounds)| sorted.push(kind, bounds));
    sorted
}

/// Narrows the box `fields` to one box around all its solutions, by box consistency (§3.9), and
/// hands it to `sink` unless it is refuted.
pub fn enclose(
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
    sink: &mut dyn FnMut(&Boxes),
) -> Outcome {
    let limits = options.limits(usize::MAX);
    let search = |problem: &Problem<'_>, mut state: Vec<Interval>, sink: &mut dyn FnMut(&Boxes)| {
        let tolerance = options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        let refutation = match options.strategy {
            Strategy::FunctionalBox => Refutation::Evaluation,
            _ => Refutation::Propagation,
        };
        let mut meter = Meter::new(&limits);
        let alive = Shaver::new(problem.batch()).make_consistent(
            &mut state,
            refutation,
            |_| tolerance,
            &mut meter,
        );
        let complete = meter.is_running() && !limits.alarm.has_rung();
        meter.report();
        if !alive || !problem.round(&mut state) {
            return true;
        }
        let mut batch = problem.batch_with_parameters();
        batch.load(0, &state[..tables.unknowns]);
        let mut found = Boxes::new(tables.unknowns);
        if batch.evaluate(1).satisfied != 0 && problem.may_claim(&state) {
            found.push_inner(&state);
        } else {
            found.push(
                if complete {
                    Kind::Undecided
                } else {
                    Kind::Pending
                },
                &state,
            );
        }
        sink(&found);
        found.get(0).0 != Kind::Pending
    };
    from_root(tables, fields, options, &limits, sink, search)
}

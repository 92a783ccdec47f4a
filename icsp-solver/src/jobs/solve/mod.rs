//! Solving: one box for each isolated solution.

mod cases;
mod cluster;
mod lift;
mod retry;
mod tidy;
mod unbounded;
mod wide;

use alloc::vec::Vec;

use icsp_runtime::Interval;

use super::distinct::Distinct;
use super::frame::{Outcome, Request, Sink, depth_first, from_root};
use crate::contractor::asymptotic::Asymptotic;
use crate::contractor::box_consistency::BoxConsistency;
use crate::contractor::centred::CentredForm;
use crate::contractor::decide::decide;
use crate::contractor::evaluation::{differentiate, evaluate, snapshot};
use crate::contractor::hc4::hc4;
use crate::contractor::newton::NewtonStep;
use crate::contractor::relaxation::LinearRelaxation;
use crate::contractor::shaving::Shaving;
use crate::contractor::smear::Smear;
use crate::contractor::taylor::TaylorForm;
use crate::contractor::{Combine, Contractor, Effort};
use crate::problem::{Boxes, Plan, Problem, Strategy};
use crate::search::Search;
use crate::search::bisector::BestScore;
use crate::search::buffer::{Buffer, DepthFirst, Tally};

pub(super) const DEFAULT_TOLERANCE: f64 = 1e-8;

/// The default limit on the boxes that are kept before they are merged.
const MOST_BYTES: usize = 1 << 25;

/// Solves in a box, and hands the result to `sink`.
pub fn solve(request: Request<'_>, sink: Sink<'_>) -> Outcome {
    from_root(request, MOST_BYTES, sink, |problem, root, sink| {
        let (found, complete) = cover(problem, root);
        sink(&found);
        complete
    })
}

/// The boxes of a state, and whether none is pending.
pub(super) fn cover(problem: &Problem<'_>, root: Vec<Interval>) -> (Boxes, bool) {
    let tolerance = problem.options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    if !problem.is_case {
        return cases::cover(problem, tolerance);
    }
    let (found, complete) = match problem.is_vast(&root) {
        true => unbounded::cover(problem, root, tolerance),
        false => in_turn(
            &Plan::new(problem, root.clone(), tolerance),
            &[alloc::vec![root]],
        ),
    };
    match complete {
        true => (retry::retry(problem, found, tolerance), true),
        false => (found, false),
    }
}

/// Searches each list of states to its end before the next.
fn in_turn(plan: &Plan<'_>, lists: &[Vec<Vec<Interval>>]) -> (Boxes, bool) {
    let (mut first, mut found, mut complete) = (search(plan, 0), Boxes::new(plan.unknowns()), true);
    for states in lists {
        complete &= depth_first(&mut first, search, states, &mut |part| found.extend(part));
    }
    (tidy::tidy(&mut first.cx, &found), complete)
}

/// Searches a state on one thread, as a stage of a job. Gives `None` at a limit.
pub(super) fn briefly(
    problem: &Problem<'_>,
    root: Vec<Interval>,
    tolerance: f64,
    is_thorough: bool,
) -> Option<Boxes> {
    let (plan, tally) = (
        Plan {
            is_thorough,
            ..Plan::new(problem, root, tolerance)
        },
        Tally::default(),
    );
    let mut search = search(&plan, 0);
    let mut buffer = DepthFirst::new(&plan, core::slice::from_ref(&plan.root), &tally);
    search.run(&mut buffer, u64::MAX);
    (buffer.inbox().len() == 0 && !search.cx.is_cut_short()).then(|| {
        let found = core::mem::replace(&mut search.cx.found, Boxes::new(plan.unknowns()));
        tidy::tidy(
            &mut search.cx,
            Distinct::new(problem, &plan.root).of(&found),
        )
    })
}

fn search<'a>(plan: &'a Plan<'a>, _thread: u64) -> Search<'a> {
    Search::new(
        plan,
        contractor(
            plan,
            plan.is_thorough || plan.problem.options.strategy == Strategy::Automatic,
        ),
        BestScore::LowerOnTop,
    )
}

pub(super) fn contractor<'a>(plan: &'a Plan<'a>, has_taylor: bool) -> impl Contractor + 'a {
    let (tuning, strategy) = (plan.tuning, plan.problem.options.strategy);
    let efforts = [
        tuning.solve_newton_effort,
        tuning.solve_relaxation_effort,
        tuning.solve_shaving_effort,
    ];
    let [newton, relaxation, shaving] = Effort::each(plan, efforts);
    let automatic = strategy == Strategy::Automatic;
    let by_slices = matches!(strategy, Strategy::FunctionalBox | Strategy::RelationalBox);
    let linear = automatic.then(|| LinearRelaxation::new(plan)).flatten();
    hc4.then(snapshot)
        .then(evaluate)
        .then(differentiate)
        .then(CentredForm::WithCorners)
        .then(
            plan.is_thorough
                .then(|| Asymptotic::new(plan).when(Asymptotic::is_needed)),
        )
        .then(has_taylor.then(|| TaylorForm::new(plan)))
        .then(Smear::default())
        .then(decide)
        .then(NewtonStep::new(plan).while_it_pays(newton))
        .then(linear.while_it_pays(relaxation.deferred()))
        .then(hc4.when(|cx, lane| cx.cells[lane].gain() > cx.plan.tuning.solve_repropagation_gain))
        .then(automatic.then(Shaving::in_waves).while_it_pays(shaving))
        .then(by_slices.then(|| BoxConsistency::down_to(tuning.solve_slice_share)))
}

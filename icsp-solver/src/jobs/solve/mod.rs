//! Solving: one box for each isolated solution.

mod cluster;
mod tidy;

use super::frame::{Outcome, Request, Sink, depth_first, from_root};
use crate::contractor::box_consistency::BoxConsistency;
use crate::contractor::centred::CentredForm;
use crate::contractor::decide::decide;
use crate::contractor::evaluation::{differentiate, evaluate, snapshot};
use crate::contractor::hc4::hc4;
use crate::contractor::newton::NewtonStep;
use crate::contractor::relaxation::LinearRelaxation;
use crate::contractor::shaving::Shaving;
use crate::contractor::smear::Smear;
use crate::contractor::{Combine, Contractor, Effort};
use crate::problem::{Boxes, Plan, Strategy};
use crate::search::Search;
use crate::search::bisector::BestScore;

pub(super) const DEFAULT_TOLERANCE: f64 = 1e-8;

/// The default limit on the boxes that are kept before they are merged.
const MOST_BYTES: usize = 1 << 25;

/// Solves in a box, and hands the result to `sink`.
pub fn solve(request: Request<'_>, sink: Sink<'_>) -> Outcome {
    from_root(request, MOST_BYTES, sink, |problem, root, sink| {
        let tolerance = problem.options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        let plan = Plan::new(problem, root, tolerance);
        let (mut first, mut found) = (search(&plan, 0), Boxes::new(plan.unknowns()));
        let complete = depth_first(&mut first, search, &mut |part| found.extend(part));
        sink(&tidy::tidy(&mut first.cx, &found));
        complete
    })
}

fn search<'a>(plan: &'a Plan<'a>, _thread: u64) -> Search<'a> {
    Search::new(plan, contractor(plan), BestScore::LowerOnTop)
}

pub(super) fn contractor<'a>(plan: &'a Plan<'a>) -> impl Contractor + 'a {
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
        .then(Smear::default())
        .then(decide)
        .then(NewtonStep::new(plan).while_it_pays(newton))
        .then(linear.while_it_pays(relaxation.deferred()))
        .then(hc4.when(|cx, lane| cx.cells[lane].gain() > cx.plan.tuning.solve_repropagation_gain))
        .then(automatic.then(Shaving::in_waves).while_it_pays(shaving))
        .then(by_slices.then(|| BoxConsistency::down_to(tuning.solve_slice_share)))
}

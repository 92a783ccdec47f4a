//! Branch and bound on one problem.

use alloc::boxed::Box;

use icsp_runtime::interval::Raw;

use crate::contractor::asymptotic::Asymptotic;
use crate::contractor::centred::CentredForm;
use crate::contractor::evaluation::{bound_objective, differentiate, evaluate, snapshot};
use crate::contractor::hc4::hc4;
use crate::contractor::monotonicity::Monotonicity;
use crate::contractor::relaxation::LinearRelaxation;
use crate::contractor::shaving::Shaving;
use crate::contractor::upper::probe::Probe;
use crate::contractor::upper::{UpperBound, aim_at_centres};
use crate::contractor::{Combine, Context, Effort};
use crate::problem::{Goal, Incumbent, Plan, objective_index};
use crate::search::Search;
use crate::search::bisector::AtVertex;
use crate::search::buffer::{BestFirst, Frontier, Watcher};
use crate::search::driver::{Hire, drive};
use crate::search::threads::Lock;

/// Searches the whole of a probe's problem, from what the probe has found. It sets `stopped` if a
/// limit cuts it short.
pub(super) fn branch_and_bound(
    mut probe: Probe<'_>,
    goal: Goal,
    watch: Watcher<'_>,
    stopped: &mut bool,
) -> Incumbent {
    let problem = probe.problem;
    let mut first = core::mem::replace(&mut probe.incumbent, Incumbent::NOTHING);
    let Some(root) = problem.root() else {
        first.lower = f64::INFINITY;
        return first;
    };
    // Setting up a large model's search takes long.
    if let Some(objective) =
        objective_index(problem.tables).filter(|_| problem.limits.alarm.rings())
    {
        first.lower = first.lower.max(root[objective].inf());
        return first;
    }
    let plan = Plan {
        goal,
        ..Plan::new(problem, root, 0.0)
    };
    let frontier = Lock::new(Frontier::new(&plan, first));
    if !frontier.lock().is_finished(&plan) && problem.limits.stop().is_none() {
        let first = Box::new(BestFirst::new(&plan, &frontier, watch));
        let hire: Hire = |plan, seed| search(plan, Probe::new(plan.problem, seed));
        drive(&mut search(&plan, probe), hire, first, &mut |_| {});
    }
    let frontier = frontier.lock();
    *stopped |= !frontier.is_finished(&plan);
    frontier.incumbent.clone()
}

fn search<'a>(plan: &'a Plan<'a>, probe: Probe<'a>) -> Search<'a> {
    let (tuning, linear) = (plan.tuning, LinearRelaxation::new(plan));
    let efforts = [
        tuning.optimize_asymptotic_effort,
        tuning.optimize_tightening_effort,
        tuning.optimize_shaving_effort,
    ];
    let [asymptotic, tightening, shaving] = Effort::each(plan, efforts);
    let shaves = plan.unknowns() as f64 >= tuning.optimize_fewest_to_shave;
    let again = hc4
        .when(has_changed)
        .then(shaves.then(Shaving::once).while_it_pays(shaving));
    let contractor = hc4
        .then(snapshot)
        .then(evaluate)
        .then(differentiate)
        // It stands in for the relaxation, which does better, in a model too large for one.
        .then(linear.is_none().then_some(CentredForm::WithCorners))
        .then(bound_objective)
        .then(Asymptotic::new(plan).while_it_pays(asymptotic))
        .then(Monotonicity::default())
        .then(aim_at_centres)
        .then(linear.while_it_pays(tightening))
        .then(UpperBound::new(plan, probe))
        .then(again.when(is_unanswered));
    let mut search = Search::new(plan, contractor, AtVertex);
    search.overhead = 64 + 8 * plan.rows.indices.len() as u64;
    search
}

fn has_changed(cx: &Context<'_>, lane: usize) -> bool {
    cx.cutoff() < cx.propagated_cutoff
        || cx.cells[lane].gain() > cx.plan.tuning.optimize_repropagation_gain
}

fn is_unanswered(cx: &Context<'_>, _lane: usize) -> bool {
    cx.meter.is_running() && !cx.plan.goal.is_met(cx.incumbent.lower, cx.incumbent.upper)
}

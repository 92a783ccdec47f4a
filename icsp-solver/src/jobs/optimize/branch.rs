//! Branch and bound on one problem.

use alloc::boxed::Box;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};

use crate::contractor::asymptotic::Asymptotic;
use crate::contractor::centred::CentredForm;
use crate::contractor::convex::ConvexBound;
use crate::contractor::evaluation::{bound_objective, differentiate, evaluate, snapshot};
use crate::contractor::hc4::hc4;
use crate::contractor::monotonicity::Monotonicity;
use crate::contractor::relaxation::LinearRelaxation;
use crate::contractor::shaving::Shaving;
use crate::contractor::taylor::TaylorForm;
use crate::contractor::upper::probe::Probe;
use crate::contractor::upper::{UpperBound, aim_at_centres};
use crate::contractor::{Combine, Context, Effort};
use crate::jobs::confine::confine;
use crate::problem::{Goal, Incumbent, Plan, Problem, objective_index};
use crate::search::Search;
use crate::search::bisector::AtVertex;
use crate::search::buffer::{BestFirst, Frontier, Watcher};
use crate::search::driver::{Hire, drive};
use crate::search::threads::Lock;

/// How often a search of an unbounded box tries to confine it, each time after more steps.
const LOOKS: usize = 4;

/// Searches the whole of a probe's problem, from what the probe has found. It sets `stopped` if a
/// limit cuts it short.
pub(super) fn branch_and_bound(
    mut probe: Probe<'_>,
    goal: Goal,
    watch: Watcher<'_>,
    stopped: &mut bool,
) -> Incumbent {
    let problem = probe.problem;
    let mut best = core::mem::replace(&mut probe.incumbent, Incumbent::NOTHING);
    let Some(root) = problem.root() else {
        best.lower = f64::INFINITY;
        return best;
    };
    if !problem.is_case {
        best.lower = best
            .lower
            .max(objective_index(problem.tables).map_or(best.lower, |it| root[it].inf()));
        return super::cases::minimize(problem, best, goal, watch, stopped);
    }
    // Setting up a large model's search takes long.
    if let Some(objective) =
        objective_index(problem.tables).filter(|_| problem.limits.alarm.rings())
    {
        best.lower = best.lower.max(root[objective].inf());
        return best;
    }
    let mut plan = Plan {
        goal,
        ..Plan::new(problem, root, 0.0)
    };
    let mut run = first_search(&plan, probe, &mut best, watch);
    if let Run::Confined(root) = run {
        plan.root = root;
        run = search_to_the_end(&plan, Probe::new(problem, 0), &mut best, watch);
    }
    *stopped |= run == Run::Stopped;
    if run == Run::Finished && !goal.is_met(best.lower, best.upper) && !problem.is_blurred() {
        let steps = problem.allowance(problem.tuning.optimize_retry_effort);
        problem.within(steps, u64::MAX, |part| {
            search_thoroughly(part, plan.root.clone(), goal, &mut best)
        });
    }
    best
}

#[derive(PartialEq)]
enum Run {
    Finished,
    Stopped,
    /// It was left off, since this state holds all the solutions that matter.
    Confined(Vec<Interval>),
}

/// A search of an unbounded box looks now and then whether its best point so far confines the others.
fn first_search<'a>(
    plan: &'a Plan<'a>,
    probe: Probe<'a>,
    best: &mut Incumbent,
    watch: Watcher<'_>,
) -> Run {
    let problem = plan.problem;
    if !problem.is_vast(&plan.root) {
        return search_to_the_end(plan, probe, best, watch);
    }
    let frontier = Lock::new(Frontier::new(plan, best.clone()));
    let (mut search, mut buffer) = (search(plan, probe), BestFirst::new(plan, &frontier, watch));
    let (mut steps, mut tried) = (
        problem.allowance(plan.tuning.optimize_unbounded_effort),
        f64::NAN,
    );
    for _ in 0..LOOKS {
        let is_finished = search.run(&mut buffer, steps as u64);
        *best = frontier.lock().incumbent.clone();
        if plan.goal.is_met(best.lower, best.upper) || problem.limits.stop().is_some() {
            break;
        } else if best.upper != core::mem::replace(&mut tried, best.upper) {
            let before = problem.limits.steps.get();
            let root = problem.within(16.0 * steps, u64::MAX, |part| {
                confined(part, plan.root.clone(), plan.goal, best)
            });
            problem.limits.refund(problem.limits.steps.get() - before);
            match root {
                None => return Run::Finished,
                Some(root) if !problem.is_vast(&root) => {
                    problem.limits.refund(search.cx.meter.spent);
                    return Run::Confined(root);
                }
                Some(_) => {}
            }
        }
        if is_finished {
            break;
        }
        steps *= 8.0;
    }
    finish(&mut search, buffer, &frontier, best)
}

fn search_to_the_end<'a>(
    plan: &'a Plan<'a>,
    probe: Probe<'a>,
    best: &mut Incumbent,
    watch: Watcher<'_>,
) -> Run {
    let frontier = Lock::new(Frontier::new(plan, best.clone()));
    if frontier.lock().is_finished(plan) {
        *best = frontier.lock().incumbent.clone();
        return Run::Finished;
    }
    finish(
        &mut search(plan, probe),
        BestFirst::new(plan, &frontier, watch),
        &frontier,
        best,
    )
}

fn finish(
    first: &mut Search<'_>,
    buffer: BestFirst<'_>,
    frontier: &Lock<Frontier>,
    best: &mut Incumbent,
) -> Run {
    let plan = first.cx.plan;
    if !frontier.lock().is_finished(plan) {
        let hire: Hire = |plan, seed| search(plan, Probe::new(plan.problem, seed));
        drive(first, hire, Box::new(buffer), &mut |_| {});
    }
    let frontier = frontier.lock();
    *best = frontier.incumbent.clone();
    if frontier.is_finished(plan) {
        Run::Finished
    } else {
        Run::Stopped
    }
}

/// Searches a state on one thread with every contractor, as a stage of the job.
fn search_thoroughly(problem: &Problem<'_>, root: Vec<Interval>, goal: Goal, best: &mut Incumbent) {
    if let Some(root) = confined(problem, root, goal, best) {
        let plan = Plan {
            goal,
            is_thorough: true,
            ..Plan::new(problem, root, 0.0)
        };
        let frontier = Lock::new(Frontier::new(&plan, best.clone()));
        let mut buffer = BestFirst::new(&plan, &frontier, &|_, _, _, _| {});
        search(&plan, Probe::new(problem, 1)).run(&mut buffer, u64::MAX);
        *best = frontier.lock().incumbent.clone();
    }
}

/// The part of a state that may beat the best point or reach the target. If there is none, it raises
/// the lower bound.
fn confined(
    problem: &Problem<'_>,
    state: Vec<Interval>,
    goal: Goal,
    best: &mut Incumbent,
) -> Option<Vec<Interval>> {
    let ceiling = goal.target.unwrap_or(best.upper);
    let state = problem
        .under(state, ceiling)
        .and_then(|it| confine(problem, it));
    if state.is_none() {
        best.lower = best.lower.max(goal.target.map_or(ceiling, f64::next_up));
    }
    state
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
        .then(plan.is_thorough.then(|| TaylorForm::new(plan)))
        .then(Monotonicity::default())
        .then(aim_at_centres)
        .then(linear.while_it_pays(tightening))
        .then(UpperBound::new(plan, probe))
        .then(ConvexBound::new(plan).when(is_unanswered))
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

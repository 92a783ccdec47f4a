//! One box around all the solutions.

use icsp_runtime::Kind;

use super::frame::{Outcome, Request, Sink, from_root};
use super::hull;
use super::solve::DEFAULT_TOLERANCE;
use crate::contractor::box_consistency::BoxConsistency;
use crate::contractor::{Context, Contractor};
use crate::problem::{Plan, Strategy};

/// Narrows a box by box consistency, and with the default strategy on to the hull of its solutions.
/// It hands the box to `sink` unless it is refuted.
pub fn enclose(request: Request<'_>, sink: Sink<'_>) -> Outcome {
    from_root(request, usize::MAX, sink, |problem, root, sink| {
        let tolerance = problem.options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        let plan = Plan::new(problem, root, tolerance);
        let mut cx = Context::new(&plan);
        cx.cells[0].state.clone_from(&plan.root);
        let alive = BoxConsistency::down_to(0.0).contract(&mut cx, 1);
        let mut complete = cx.meter.is_running() && !cx.is_cut_short();
        cx.meter.report();
        let state = &mut cx.cells[0].state[..plan.unknowns()];
        if alive == 0 || !problem.round(state) {
            return true;
        }
        if complete && problem.options.strategy == Strategy::Automatic {
            problem.limits.refund(problem.limits.steps.get());
            let Some(is_hull) =
                hull::narrow(problem, &plan, state).filter(|_| problem.round(state))
            else {
                return true;
            };
            complete = is_hull;
        }
        cx.boxes.put(0, state);
        match cx.boxes.evaluate(1).satisfied != 0 && problem.may_claim(state) {
            true => cx.found.push_inner(state),
            false if complete => cx.found.push(Kind::Undecided, state),
            false => cx.found.push(Kind::Pending, state),
        }
        sink(&cx.found);
        cx.found.get(0).0 != Kind::Pending
    })
}

//! Paving: a cover of the solution set by inner boxes and small undecided ones.

use super::frame::{Outcome, Request, Sink, depth_first, from_root};
use crate::contractor::Combine;
use crate::contractor::centred::CentredForm;
use crate::contractor::evaluation::{differentiate, evaluate};
use crate::contractor::separator::Separator;
use crate::problem::Plan;
use crate::search::Search;
use crate::search::bisector::Widest;

/// The default limit on the size of a paving.
const MOST_BYTES: usize = 1 << 30;

/// Paves a box, and hands the result to `sink` part by part.
pub fn pave(request: Request<'_>, sink: Sink<'_>) -> Outcome {
    from_root(request, MOST_BYTES, sink, |problem, mut root, sink| {
        // Nothing is propagated, so a cell needs only its unknowns.
        root.truncate(problem.tables.unknowns);
        let plan = Plan::new(problem, root, 0.0);
        depth_first(
            &mut search(&plan, 0),
            search,
            core::slice::from_ref(&plan.root),
            sink,
        )
    })
}

fn search<'a>(plan: &'a Plan<'a>, _thread: u64) -> Search<'a> {
    let repeats = plan.rows.constraints().iter().any(|row| row.repeats);
    let contractor = evaluate
        .then(repeats.then(|| differentiate.then(CentredForm::Plain)))
        .then(Separator::new(plan));
    let bisector = Widest::new(plan.problem.options.tolerance, &plan.root);
    Search::new(plan, contractor, bisector)
}

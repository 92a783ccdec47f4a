//! Paving: a cover of the solution set by inner boxes and small undecided ones.

use icsp_runtime::Interval;
use icsp_runtime::tables::Tables;

use super::frame::{Outcome, depth_first, from_root};
use crate::contractor::Combine;
use crate::contractor::centred::CentredForm;
use crate::contractor::evaluation::{differentiate, evaluate};
use crate::contractor::separator::Separator;
use crate::problem::{Boxes, Options, Plan};
use crate::search::Search;
use crate::search::bisector::Widest;

/// The default limit on the size of a paving.
const MOST_BYTES: usize = 1 << 30;

/// Paves the box `fields`, and hands the result to `sink` part by part.
pub fn pave(
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
    sink: &mut dyn FnMut(&Boxes),
) -> Outcome {
    from_root(
        (tables, fields, options),
        MOST_BYTES,
        sink,
        |problem, mut root, sink| {
            // Nothing is propagated, so a cell needs only its unknowns.
            root.truncate(problem.tables.unknowns);
            depth_first(&mut search(&Plan::new(problem, root, 0.0), 0), search, sink)
        },
    )
}

fn search<'a>(plan: &'a Plan<'a>, _thread: u64) -> Search<'a> {
    let repeats = plan.rows.constraints().iter().any(|row| row.repeats);
    let contractor = evaluate
        .then(repeats.then(|| differentiate.then(CentredForm::Plain)))
        .then(Separator::new(plan));
    Search::new(
        plan,
        contractor,
        Widest::new(plan.problem.options.tolerance, &plan.root),
    )
}

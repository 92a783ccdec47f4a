//! Paving: a cover of the solution set by inner boxes and small undecided ones.

use alloc::vec::Vec;

use icsp_runtime::Interval;
use icsp_runtime::interval::split::halves;
use icsp_runtime::primitive::Op;

use super::cases::{Policy, each};
use super::frame::{Outcome, Request, Sink, depth_first, from_root};
use crate::contractor::Combine;
use crate::contractor::centred::CentredForm;
use crate::contractor::evaluation::{differentiate, evaluate};
use crate::contractor::separator::Separator;
use crate::limits::Meter;
use crate::problem::{Plan, Problem, Scale};
use crate::search::Search;
use crate::search::bisector::Widest;

/// The default limit on the size of a paving.
const MOST_BYTES: usize = 1 << 30;

/// Paves a box, and hands the result to `sink` part by part.
pub fn pave(request: Request<'_>, sink: Sink<'_>) -> Outcome {
    from_root(request, MOST_BYTES, sink, |problem, mut root, sink| {
        // Nothing is propagated, so a cell needs only its unknowns.
        root.truncate(problem.tables.unknowns);
        let scales = Scale::all(problem, &root);
        by_parts(problem, root, &scales, sink)
    })
}

/// Paves a box with tables that have nothing left of the comparisons which are decided on it. While many
/// others are left, it does the same for each half.
fn by_parts(problem: &Problem<'_>, root: Vec<Interval>, scales: &[Scale], sink: Sink<'_>) -> bool {
    if problem.is_case {
        let plan = Plan {
            scales,
            ..Plan::new(problem, root, 0.0)
        };
        return depth_first(
            &mut search(&plan, 0),
            search,
            core::slice::from_ref(&plan.root),
            sink,
        );
    }
    let (mut part, mut complete) = (problem.clone(), true);
    part.start[..root.len()].copy_from_slice(&root);
    each(&part, Policy::Whole, f64::INFINITY, &mut |case| {
        let [most, least_cells] = problem.tuning.cases_paving;
        let comparisons = case
            .tables
            .primitives
            .iter()
            .filter(|it| it.op == Op::Holds)
            .count();
        let cells = |unknown: usize| scales[unknown].cells(root[unknown]);
        let widest = (0..root.len()).max_by(|&a, &b| cells(a).total_cmp(&cells(b)));
        let is_due = |&it: &usize| {
            comparisons as f64 > most
                && (least_cells..1e9).contains(&cells(it))
                && Meter::new(case.limits).is_running()
        };
        complete = match widest
            .filter(is_due)
            .and_then(|it| Some((it, halves(root[it], case.is_whole(it))?)))
        {
            Some((unknown, sides)) => sides.into_iter().fold(true, |complete, side| {
                let mut half = root.clone();
                half[unknown] = side;
                by_parts(
                    &Problem {
                        is_case: false,
                        ..case.clone()
                    },
                    half,
                    scales,
                    sink,
                ) && complete
            }),
            None => by_parts(case, root.clone(), scales, sink),
        };
        None
    });
    complete
}

fn search<'a>(plan: &'a Plan<'a>, _thread: u64) -> Search<'a> {
    let repeats = plan.rows.constraints().iter().any(|row| row.repeats);
    let contractor = evaluate
        .then(repeats.then(|| differentiate.then(CentredForm::Plain)))
        .then(Separator::new(plan));
    Search::new(plan, contractor, Widest)
}

//! What the jobs whose result is a list of boxes have in common.

use alloc::boxed::Box;
use alloc::vec::Vec;

use icsp_runtime::rounding::mode::in_default_mode;
use icsp_runtime::tables::Tables;
use icsp_runtime::{Interval, Kind};

use super::distinct::Distinct;
use crate::limits::Stop;
use crate::problem::{Boxes, Options, Problem};
use crate::search::Search;
use crate::search::buffer::{DepthFirst, Tally};
use crate::search::driver::{Hire, drive};

/// The most memory for the pending boxes of a result. Handing over more would delay a timeout.
const PENDING_BYTES: usize = 1 << 22;

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Outcome {
    /// The limit that left some box pending, if one did.
    pub stop: Option<Stop>,
    /// The steps that it took.
    pub steps: u64,
    /// The boxes that it worked on.
    pub visited: u64,
}

/// Is handed the boxes of a result, part by part.
pub type Sink<'s> = &'s mut dyn FnMut(&Boxes);

/// A model, and a caller's box and settings.
#[derive(Clone, Copy)]
pub struct Request<'r>(pub &'r Tables<'r>, pub &'r [Interval], pub &'r Options);

/// A job such as `solve` or `pave`.
pub type Job = fn(Request<'_>, Sink<'_>) -> Outcome;

/// Runs a job, and gathers its boxes.
pub fn collect(
    job: Job,
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
) -> (Boxes, Outcome) {
    let mut boxes = Boxes::new(tables.unknowns);
    let outcome = job(Request(tables, fields, options), &mut |part| {
        boxes.extend(part)
    });
    (boxes, outcome)
}

/// Runs a search on the box as one propagation leaves it, unless that settles the matter.
/// The search says whether it is complete. By default its result may take `most_bytes`.
pub(super) fn from_root(
    Request(tables, fields, options): Request<'_>,
    most_bytes: usize,
    sink: Sink<'_>,
    search: fn(&Problem<'_>, Vec<Interval>, Sink<'_>) -> bool,
) -> Outcome {
    let limits = options.limits(Boxes::fitting(tables.unknowns, most_bytes));
    let leave = |state: &[Interval], sink: Sink<'_>| {
        let mut pending = Boxes::new(tables.unknowns);
        pending.push(Kind::Pending, state);
        sink(&pending);
        false
    };
    let complete = in_default_mode(|| {
        let problem = Problem::new(tables, fields, options, &limits)?;
        let root = problem.root()?;
        // Setting up a large model's search takes long.
        Some(match limits.alarm.rings() {
            true => leave(&root, sink),
            false => search(&problem, root, sink) && !limits.alarm.has_rung(),
        })
    });
    let complete = complete.unwrap_or_else(|| {
        limits.halt(Stop::FloatMode);
        Some(leave(fields, sink))
    });
    Outcome {
        stop: limits.stop().filter(|_| complete == Some(false)),
        steps: limits.steps.get(),
        visited: limits.visited.get(),
    }
}

/// Searches some states depth first, and says whether that left no box pending.
pub(super) fn depth_first(
    search: &mut Search<'_>,
    hire: Hire,
    states: &[Vec<Interval>],
    sink: Sink<'_>,
) -> bool {
    let (plan, tally) = (search.cx.plan, Tally::default());
    let mut distinct = Distinct::new(plan.problem, &plan.root);
    let first = Box::new(DepthFirst::new(plan, states, &tally));
    let mut left = drive(search, hire, first, &mut |part| sink(distinct.of(part)));

    let stacks = left.iter_mut().rev().map(|task| &*task.inbox());
    let mut states = stacks.flat_map(|stack| stack.iter().rev().map(|(state, _)| state));
    let mut pending = Boxes::new(plan.unknowns());
    for state in states
        .by_ref()
        .take(Boxes::fitting(plan.unknowns(), PENDING_BYTES))
    {
        pending.push(Kind::Pending, state);
    }
    pending.push_hull(Kind::Pending, states);
    sink(&pending);
    pending.is_empty()
}

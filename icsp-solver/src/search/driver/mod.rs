//! Runs a search to its end, on one thread or many.

#[cfg(feature = "std")]
mod crew;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Search;
use super::buffer::Task;
use crate::problem::{Boxes, Plan};

/// The steps between two pauses of a task, and before any thread starts: a millisecond or so.
const QUANTUM: u64 = 400_000;

/// Results are handed on in parts of so many boxes, which stay in the processor's cache.
const PART: usize = 256;

/// Sets the search up for one more thread, which has the given number.
pub(crate) type Hire = for<'a> fn(&'a Plan<'a>, u64) -> Search<'a>;

type Tasks<'t> = Vec<Box<dyn Task<'t> + 't>>;

/// Works on a task and all that it gives away, and hands their results to `sink` in order. Returns
/// the tasks that a limit has left, the first on top.
#[cfg_attr(not(feature = "std"), expect(unused_variables))]
pub(crate) fn drive<'t>(
    search: &mut Search<'_>,
    hire: Hire,
    first: Box<dyn Task<'t> + 't>,
    sink: &mut dyn FnMut(&Boxes),
) -> Tasks<'t> {
    let (problem, mut tasks) = (search.cx.plan.problem, alloc::vec![first]);
    #[cfg(feature = "std")]
    let mut alone = problem.options.threads == 1;
    while problem.limits.stop().is_none()
        && let Some(mut task) = tasks.pop()
    {
        let mut flush = |found: &mut Boxes| {
            sink(found);
            found.clear();
        };
        let (more, given) = work(search, &mut *task, &mut flush);
        flush(&mut search.cx.found);
        tasks.extend(given);
        tasks.extend(more.then_some(task));
        #[cfg(feature = "std")]
        if tasks.len() > 1 && !core::mem::replace(&mut alone, true) {
            tasks = crew::share_out(search, hire, tasks, sink);
        }
    }
    tasks
}

/// Works on a task for one quantum. Returns whether it may have more, and what it gave away.
fn work<'t>(
    search: &mut Search<'_>,
    task: &mut dyn Task<'t>,
    flush: &mut dyn FnMut(&mut Boxes),
) -> (bool, Option<Box<dyn Task<'t> + 't>>) {
    let (end, mut more) = (search.cx.meter.spent + QUANTUM, true);
    search.cx.meter.report();
    while more && search.cx.meter.is_running() && search.cx.meter.spent < end {
        more = search.round(task);
        if search.cx.found.len() >= PART {
            flush(&mut search.cx.found);
        }
    }
    search.cx.meter.report();
    let running = search.cx.meter.is_running();
    (more, running.then(|| task.pause(search.cx.plan)).flatten())
}

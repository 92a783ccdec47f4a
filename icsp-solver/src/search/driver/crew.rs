//! The threads of one search, each of which takes a task and works on it to its end.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use std::sync::Condvar;
use std::thread;

use super::{Hire, Search, Task, Tasks, work};
use crate::batch::Column;
use crate::limits::{Limits, Stop};
use crate::problem::{Boxes, Plan};
use crate::search::threads::{Lock, MOST};

/// By default there are no more threads than can work in this much memory.
const MOST_BYTES: usize = 1 << 30;

/// A task, and where its boxes come in the result.
type Ranked<'t> = (Vec<u64>, Box<dyn Task<'t> + 't>);

struct Crew<'c, 't> {
    limits: &'c Limits<'c>,
    /// The tasks that wait, and how many are being worked on.
    board: Lock<(Vec<Ranked<'t>>, usize)>,
    changed: Condvar,
    parts: Lock<Vec<(Vec<u64>, Boxes)>>,
}

/// A task's time on a thread. It ends even by a panic, so that no other thread waits for ever.
struct Turn<'s, 'c, 't>(&'s Crew<'c, 't>);

impl Drop for Turn<'_, '_, '_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.limits.halt(Stop::Cancelled);
        }
        let mut board = self.0.board.lock();
        board.1 -= 1;
        if board.1 == 0 {
            self.0.changed.notify_all();
        }
    }
}

/// As `drive`, with the threads that the options allow and the system gives. With none but the
/// caller's it returns the tasks as they are.
pub(super) fn share_out<'t>(
    search: &mut Search<'_>,
    hire: Hire,
    tasks: Tasks<'t>,
    sink: &mut dyn FnMut(&Boxes),
) -> Tasks<'t> {
    let (plan, last) = (search.cx.plan, tasks.len() as u64);
    let threads = count(plan);
    if threads <= 1 {
        return tasks;
    }
    let ranked = tasks
        .into_iter()
        .zip(0..)
        .map(|(task, place)| (vec![last - place], task));
    let crew = &Crew {
        limits: plan.problem.limits,
        board: Lock::new((ranked.collect(), 0)),
        changed: Condvar::new(),
        parts: Lock::new(Vec::new()),
    };
    thread::scope(|scope| {
        let help = |number: u64| {
            move || {
                let mut own = None;
                while let Some((_turn, task)) = crew.next() {
                    crew.finish(own.get_or_insert_with(|| hire(plan, number)), task);
                }
            }
        };
        let spawn = |it: u64| thread::Builder::new().spawn_scoped(scope, help(it)).ok();
        let helpers: Vec<_> = (1..threads as u64).map_while(spawn).collect();
        while let Some((_turn, task)) = crew.next() {
            crew.finish(search, task);
        }
        for helper in helpers {
            helper
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
    let mut parts = core::mem::take(&mut *crew.parts.lock());
    parts.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    parts.into_iter().for_each(|(_, boxes)| sink(&boxes));
    let left = core::mem::take(&mut crew.board.lock().0);
    left.into_iter().map(|(_, task)| task).collect()
}

/// How many threads are to work.
fn count(plan: &Plan<'_>) -> usize {
    // About the most that one works in: its batches, its sweeps of derivatives, and two Jacobians
    // with their linear systems.
    let columns = 24 * plan.problem.tables.slots() + 3 * plan.rows.indices.len();
    let fitting = MOST_BYTES / size_of::<Column>() / columns.max(1);
    match plan.problem.options.threads {
        0 => thread::available_parallelism().map_or(1, |cores| cores.get().min(fitting)),
        asked => asked.min(MOST),
    }
}

impl<'c, 't> Crew<'c, 't> {
    /// Waits for a task. `None` if no more will come, or at a limit.
    fn next(&self) -> Option<(Turn<'_, 'c, 't>, Ranked<'t>)> {
        let waited = self
            .changed
            .wait_while(self.board.lock(), |it| it.0.is_empty() && it.1 > 0);
        let mut board = waited.unwrap_or_else(|poisoned| poisoned.into_inner());
        let task = board.0.pop_if(|_| self.limits.stop().is_none())?;
        board.1 += 1;
        Some((Turn(self), task))
    }

    fn finish(&self, search: &mut Search<'_>, (rank, mut task): Ranked<'t>) {
        // As on one thread, what is given away last comes first.
        let (mut more, mut place) = (true, u64::MAX);
        while more && self.limits.stop().is_none() {
            let given;
            (more, given) = work(search, &mut *task, &mut |_| {});
            if let Some(given) = given {
                let rank = [&rank[..], &[place]].concat();
                self.board.lock().0.push((rank, given));
                self.changed.notify_one();
                place -= 1;
            }
        }
        let found = core::mem::replace(&mut search.cx.found, Boxes::new(search.cx.plan.unknowns()));
        self.parts
            .lock()
            .extend((!found.is_empty()).then(|| (rank.clone(), found)));
        self.board.lock().0.extend(more.then_some((rank, task)));
    }
}

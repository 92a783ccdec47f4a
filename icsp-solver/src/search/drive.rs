//! Runs a depth-first search to its end, on one thread or many, with the same result.
//!
//! A search is cut into tasks by counting steps, never by asking who is idle. After each quantum a
//! task deals half of its stack to a new task, whose boxes follow its own in the result. The tasks
//! and their order are therefore the same however many threads there are.

#[cfg(feature = "std")]
use alloc::vec::Vec;

use super::distinct::Distinct;
use super::problem::Problem;
use super::stack::Stack;
use super::{Boxes, Kind, Options, Progress};
use crate::contract::Rows;
use crate::limits::{Counter, Limits, Meter, Stop};
use icsp_runtime::interval::Interval;

/// The steps that a task takes before it gives work away: a millisecond or so.
const QUANTUM: u64 = 400_000;

/// A whole search's share, in the units that progress is counted in.
const WHOLE: f64 = 1e15;

/// The most memory for the boxes that wait, unless the caller allows more boxes. With thousands of
/// unknowns a search can go down for thousands of splits before it decides anything.
pub(crate) const WAITING_BYTES: usize = 1 << 28;

/// The most memory for the pending boxes of a result. Handing over more would delay a timeout.
const PENDING_BYTES: usize = 1 << 22;

/// One thread's means of working on boxes.
pub(crate) trait Worker: Send {
    /// What travels with each box.
    type Note: Copy + Send;

    /// Takes some boxes from the top of the stack, and puts whatever of them may hold a solution
    /// back on it or in `found`. What it does must depend on those boxes alone.
    fn advance(&mut self, stack: &mut Stack<Self::Note>, found: &mut Boxes, meter: &mut Meter<'_>);
}

/// What the tasks of one search share.
pub(crate) struct Driver<'d> {
    problem: &'d Problem<'d>,
    options: &'d Options,
    limits: &'d Limits<'d>,
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    bytes_for_each_thread: usize,
    done: Counter,
    /// How many more boxes wait than the first.
    waiting: Counter,
}

impl<'d> Driver<'d> {
    pub fn new(
        problem: &'d Problem<'d>,
        rows: &Rows,
        options: &'d Options,
        limits: &'d Limits<'d>,
    ) -> Self {
        Self {
            problem,
            options,
            limits,
            bytes_for_each_thread: problem.bytes_for_each_thread(rows),
            done: Counter::default(),
            waiting: Counter::default(),
        }
    }

    /// Searches a box, and hands the result to `sink` in order. Returns whether it left no box
    /// pending. `first` does the work, with more from `hire` if the search grows long.
    pub fn run<W: Worker>(
        &self,
        root: &[Interval],
        note: W::Note,
        first: &mut W,
        #[cfg(feature = "std")] hire: impl Fn() -> W + Sync,
        #[cfg(not(feature = "std"))] _hire: impl Fn() -> W,
        sink: &mut dyn FnMut(&Boxes),
    ) -> bool {
        // The task on top comes first in the result.
        let mut tasks = alloc::vec![Stack::new(root, note)];
        let mut found = Boxes::new(self.problem.tables.unknowns);
        let mut distinct = Distinct::new(self.problem, root);
        #[cfg(feature = "std")]
        let mut alone = self.options.threads == 1;
        while self.limits.stop().is_none()
            && let Some(mut task) = tasks.pop()
        {
            let given = self.work(first, &mut task, &mut found);
            sink(distinct.of(&found));
            found.clear();
            tasks.extend(given);
            if task.len() > 0 {
                tasks.push(task);
            }
            #[cfg(feature = "std")]
            if !alone && tasks.len() > 1 && self.limits.stop().is_none() {
                alone = true;
                if let Some(pool) =
                    super::threads::pool(self.options.threads, self.bytes_for_each_thread)
                {
                    let sink = &mut |part: &Boxes| sink(distinct.of(part));
                    tasks = self.share_out(&pool, tasks, &hire, sink);
                }
            }
        }
        let mut pending = tasks.iter().rev().flat_map(Stack::states);
        let listed = Boxes::fitting(self.problem.tables.unknowns, PENDING_BYTES);
        pending
            .by_ref()
            .take(listed)
            .for_each(|state| found.push(Kind::Pending, state));
        found.push_hull(Kind::Pending, pending);
        sink(&found);
        found.is_empty()
    }

    /// Works on a task for one quantum, and returns the task that it gave away.
    fn work<W: Worker>(
        &self,
        worker: &mut W,
        task: &mut Stack<W::Note>,
        found: &mut Boxes,
    ) -> Option<Stack<W::Note>> {
        let mut meter = Meter::new(self.limits);
        let (share, length) = (task.share(), task.len() as u64);
        while task.len() > 0 && meter.is_running() && meter.spent < QUANTUM {
            let before = found.len();
            worker.advance(task, found, &mut meter);
            meter.keep(found.len() - before);
        }
        let waiting = self
            .waiting
            .add((task.len() as u64).wrapping_sub(length))
            .wrapping_add(1);
        let fitting = Boxes::fitting(task.stride(), WAITING_BYTES);
        if waiting > fitting.max(self.options.max_boxes.unwrap_or(0)) as u64 {
            self.limits.halt(Stop::Boxes);
        }
        meter.report();
        if !meter.is_running() {
            return None;
        }
        self.options.report(self.limits, || {
            let done = self.done.add(((share - task.share()) * WHOLE) as u64) as f64 / WHOLE;
            Progress {
                done: done.min(1.0),
                boxes: self.limits.boxes.get(),
                optimum: None,
            }
        });
        (task.len() > 1).then(|| task.deal())
    }

    /// Works on the tasks with a pool of threads, and returns those that a limit has left.
    #[cfg(feature = "std")]
    fn share_out<W: Worker>(
        &self,
        pool: &rayon_core::ThreadPool,
        tasks: Vec<Stack<W::Note>>,
        hire: &(impl Fn() -> W + Sync),
        sink: &mut dyn FnMut(&Boxes),
    ) -> Vec<Stack<W::Note>> {
        let crew = Crew {
            driver: self,
            hire,
            idle: Default::default(),
            parts: Default::default(),
            left: Default::default(),
        };
        pool.scope(|scope| {
            for (task, rank) in tasks.into_iter().rev().zip(0..) {
                crew.spawn(scope, task, alloc::vec![rank]);
            }
        });
        let mut parts = core::mem::take(&mut *super::threads::lock(&crew.parts));
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        parts.into_iter().for_each(|(_, boxes)| sink(&boxes));
        core::mem::take(&mut *super::threads::lock(&crew.left))
    }
}

/// The workers of a pool, and the boxes that each task found, by its rank in the result.
#[cfg(feature = "std")]
struct Crew<'c, W: Worker, H> {
    driver: &'c Driver<'c>,
    hire: &'c H,
    idle: std::sync::Mutex<Vec<W>>,
    parts: std::sync::Mutex<Vec<(Vec<u64>, Boxes)>>,
    left: std::sync::Mutex<Vec<Stack<W::Note>>>,
}

#[cfg(feature = "std")]
impl<W: Worker, H: Fn() -> W + Sync> Crew<'_, W, H> {
    fn spawn<'s>(
        &'s self,
        scope: &rayon_core::Scope<'s>,
        mut task: Stack<W::Note>,
        rank: Vec<u64>,
    ) {
        use super::threads::lock;

        scope.spawn(move |scope| {
            let is_running = || self.driver.limits.stop().is_none();
            if !is_running() {
                return lock(&self.left).push(task);
            }
            let idle = lock(&self.idle).pop();
            let mut worker = idle.unwrap_or_else(self.hire);
            let mut found = Boxes::new(self.driver.problem.tables.unknowns);
            // As on one thread, what is given away last comes first.
            let mut place = u64::MAX;
            while task.len() > 0 && is_running() {
                if let Some(given) = self.driver.work(&mut worker, &mut task, &mut found) {
                    self.spawn(scope, given, rank.iter().copied().chain([place]).collect());
                    place -= 1;
                }
            }
            lock(&self.idle).push(worker);
            if task.len() > 0 {
                lock(&self.left).push(task);
            }
            if !found.is_empty() {
                lock(&self.parts).push((rank, found));
            }
        });
    }
}

//! Runs a depth-first search to its end, on one thread or many, with the same result.
//!
//! A search is cut into tasks by counting steps, never by asking who is idle. After each quantum a
//! task deals half of its stack to a new task, whose boxes follow its own in the result. The tasks
//! and their order are therefore the same however many threads there are.

#[cfg(feature = "std")]
use alloc::vec::Vec;

use super::stack::Stack;
use super::{Boxes, Kind, Options, Progress};
use crate::limits::{Counter, Limits, Meter};

/// The steps that a task takes before it gives work away: a millisecond or so.
const QUANTUM: u64 = 400_000;

/// A whole search's share, in the units that progress is counted in.
const WHOLE: f64 = 1e15;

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
    options: &'d Options,
    limits: &'d Limits<'d>,
    unknowns: usize,
    done: Counter,
    pending: Counter,
}

impl<'d> Driver<'d> {
    pub fn new(options: &'d Options, limits: &'d Limits<'d>, unknowns: usize) -> Self {
        Self {
            options,
            limits,
            unknowns,
            done: Counter::default(),
            pending: Counter::default(),
        }
    }

    /// Searches the stack, and hands the boxes to `sink` in order. Returns whether it left none
    /// pending. `first` does the work, with more from `hire` if the search grows long.
    pub fn run<W: Worker>(
        &self,
        stack: Stack<W::Note>,
        first: &mut W,
        #[cfg(feature = "std")] hire: impl Fn() -> W + Sync,
        #[cfg(not(feature = "std"))] _hire: impl Fn() -> W,
        sink: &mut dyn FnMut(&Boxes),
    ) -> bool {
        // The task on top comes first in the result.
        let mut tasks = alloc::vec![stack];
        let mut found = Boxes::new(self.unknowns);
        #[cfg(feature = "std")]
        let mut alone = self.options.threads == 1;
        while let Some(mut task) = tasks.pop() {
            let given = self.work(first, &mut task, &mut found);
            sink(&found);
            found.clear();
            tasks.extend(given);
            if task.len() > 0 {
                tasks.push(task);
            }
            #[cfg(feature = "std")]
            if !alone && tasks.len() > 1 {
                match super::threads::pool(self.options.threads) {
                    Some(pool) => self.share_out(&pool, core::mem::take(&mut tasks), &hire, sink),
                    None => alone = true,
                }
            }
        }
        self.pending.get() == 0
    }

    /// Works on a task for one quantum, and returns the task that it gave away.
    fn work<W: Worker>(
        &self,
        worker: &mut W,
        task: &mut Stack<W::Note>,
        found: &mut Boxes,
    ) -> Option<Stack<W::Note>> {
        let mut meter = Meter::new(self.limits);
        let share = task.share();
        while task.len() > 0 && meter.is_running() && meter.spent < QUANTUM {
            let before = found.len();
            worker.advance(task, found, &mut meter);
            meter.keep(found.len() - before);
        }
        meter.report();
        if !meter.is_running() {
            self.pending.add(task.len() as u64);
            while task.pop(|state| found.push(Kind::Pending, state)).is_some() {}
        } else if let Some(report) = &self.options.progress {
            let done = self.done.add(((share - task.share()) * WHOLE) as u64) as f64 / WHOLE;
            report(Progress {
                done: done.min(1.0),
                boxes: self.limits.boxes.get(),
                optimum: None,
            });
        }
        (task.len() > 1).then(|| task.deal())
    }

    /// Finishes the tasks on a pool of threads.
    #[cfg(feature = "std")]
    fn share_out<W: Worker>(
        &self,
        pool: &rayon_core::ThreadPool,
        tasks: Vec<Stack<W::Note>>,
        hire: &(impl Fn() -> W + Sync),
        sink: &mut dyn FnMut(&Boxes),
    ) {
        let crew = Crew {
            driver: self,
            hire,
            idle: Default::default(),
            parts: Default::default(),
        };
        pool.scope(|scope| {
            for (task, rank) in tasks.into_iter().rev().zip(0..) {
                crew.spawn(scope, task, alloc::vec![rank]);
            }
        });
        let mut parts = core::mem::take(&mut *super::threads::lock(&crew.parts));
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        parts.into_iter().for_each(|(_, boxes)| sink(&boxes));
    }
}

/// The workers of a pool, and the boxes that each task found, by its rank in the result.
#[cfg(feature = "std")]
struct Crew<'c, W, H> {
    driver: &'c Driver<'c>,
    hire: &'c H,
    idle: std::sync::Mutex<Vec<W>>,
    parts: std::sync::Mutex<Vec<(Vec<u64>, Boxes)>>,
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
            let idle = lock(&self.idle).pop();
            let mut worker = idle.unwrap_or_else(self.hire);
            let mut found = Boxes::new(self.driver.unknowns);
            // As on one thread, what is given away last comes first.
            let mut place = u64::MAX;
            while task.len() > 0 {
                if let Some(given) = self.driver.work(&mut worker, &mut task, &mut found) {
                    self.spawn(scope, given, rank.iter().copied().chain([place]).collect());
                    place -= 1;
                }
            }
            lock(&self.idle).push(worker);
            if !found.is_empty() {
                lock(&self.parts).push((rank, found));
            }
        });
    }
}

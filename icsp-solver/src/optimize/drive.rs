//! Runs a branch and bound to its end, on one thread or many.

use super::finding::Finding;
use super::frontier::Frontier;
use super::goal::Goal;
use super::plan::{Plan, objective_index};
use super::round::Worker;
use super::upper::Probe;
use crate::limits::{Limits, Meter, Stop};
use crate::search::Options;
use icsp_runtime::interval::Raw;

/// The steps between two reports of progress, and before any thread starts: about a millisecond.
const QUANTUM: u64 = 400_000;

/// Is told of the bounds and of how many boxes are waiting.
pub(super) type Watcher<'w> = &'w (dyn Fn(&Limits<'_>, f64, f64, usize) + Sync);

/// What the searches of one call share.
pub(super) struct Job<'j> {
    pub options: &'j Options,
    pub limits: &'j Limits<'j>,
    /// Whether a limit has cut some search short.
    pub stopped: bool,
}

impl Job<'_> {
    /// Searches the whole of a probe's problem, from what the probe has found.
    pub fn search(&mut self, probe: Probe<'_>, goal: Goal, watch: Watcher<'_>) -> Finding {
        let mut first = probe.finding.clone();
        let Some(root) = probe.problem.root(self.limits) else {
            first.lower = f64::INFINITY;
            return first;
        };
        // Setting up a large model's search takes long.
        if self.limits.alarm.rings() {
            first.lower = first
                .lower
                .max(root[objective_index(probe.problem.tables)].inf());
            return first;
        }
        let plan = Plan::new(probe.problem, goal, root);
        let mut frontier = Frontier::new(&plan, first, self.options.max_boxes);
        if !frontier.is_finished() && self.limits.stop().is_none() {
            self.run(&plan, &mut frontier, &mut Worker::new(&plan, probe), watch);
        }
        self.stopped |= !frontier.is_finished();
        frontier.finding
    }

    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    fn run<'a>(
        &self,
        plan: &'a Plan<'a>,
        frontier: &mut Frontier<'a>,
        worker: &mut Worker<'a>,
        watch: Watcher<'_>,
    ) {
        let mut meter = Meter::new(self.limits);
        let mut due = QUANTUM;
        #[cfg(feature = "std")]
        let mut alone = self.options.threads == 1;
        while meter.is_running() && !frontier.is_finished() {
            if let Some(ticket) = frontier.deal(worker) {
                worker.advance(&mut meter);
                frontier.collect(worker, ticket);
            }
            if frontier.is_full() {
                self.limits.halt(Stop::Boxes);
                break;
            }
            if meter.spent >= due {
                due = meter.spent + QUANTUM;
                watch(
                    self.limits,
                    frontier.finding.lower,
                    frontier.finding.upper,
                    frontier.waiting(),
                );
                #[cfg(feature = "std")]
                if !alone && frontier.waiting() > 2 * icsp_runtime::rounding::BATCH {
                    alone = true;
                    let bytes = plan.problem.bytes_for_each_thread(&plan.rows);
                    if let Some(pool) = crate::search::threads::pool(self.options.threads, bytes) {
                        self.share_out(&pool, plan, frontier, watch);
                        break;
                    }
                }
            }
        }
        meter.report();
    }

    /// Lets each thread of a pool take boxes from the one queue, until the search ends.
    #[cfg(feature = "std")]
    fn share_out<'a>(
        &self,
        pool: &rayon_core::ThreadPool,
        plan: &'a Plan<'a>,
        frontier: &mut Frontier<'a>,
        watch: Watcher<'_>,
    ) {
        use crate::search::threads::lock;

        let (shared, refilled) = (std::sync::Mutex::new(frontier), std::sync::Condvar::new());
        pool.broadcast(|thread| {
            let mut worker = Worker::new(plan, Probe::new(plan.problem, thread.index() as u64 + 1));
            let (mut meter, mut due) = (Meter::new(self.limits), QUANTUM);
            let mut frontier = lock(&shared);
            while self.limits.stop().is_none() && !frontier.is_finished() {
                let Some(ticket) = frontier.deal(&mut worker) else {
                    // Another thread holds boxes, and will say when it is done with them.
                    if !frontier.is_finished() {
                        frontier = refilled.wait(frontier).unwrap_or_else(|it| it.into_inner());
                    }
                    continue;
                };
                let Finding { lower, upper, .. } = frontier.finding;
                let waiting = frontier.waiting();
                drop(frontier);
                worker.advance(&mut meter);
                frontier = lock(&shared);
                frontier.collect(&mut worker, ticket);
                if frontier.is_full() {
                    self.limits.halt(Stop::Boxes);
                }
                refilled.notify_all();
                if meter.spent >= due {
                    due = meter.spent + QUANTUM;
                    drop(frontier);
                    watch(self.limits, lower, upper, waiting);
                    frontier = lock(&shared);
                }
            }
            refilled.notify_all();
            meter.report();
        });
    }
}

//! The boxes with the least lower bounds first, from one queue that all threads share.

use alloc::boxed::Box;
use alloc::vec::Vec;

use icsp_runtime::rounding::BATCH;

use super::queue::Queue;
use super::{Buffer, Context, Plan, Stack, Task};
use crate::contractor::Note;
use crate::limits::{Limits, Stop};
use crate::problem::Incumbent;
use crate::search::threads::{self, Lock};

/// The default cap on the queue's memory.
const MOST_BYTES: usize = 1 << 29;

/// A point this good shows that the objective is as good as unbounded.
const ABYSS: f64 = -1e300;

/// Is told of the bounds and of how many boxes are waiting.
pub(crate) type Watcher<'w> = &'w (dyn Fn(&Limits<'_>, f64, f64, usize) + Sync);

/// One thread's access to the frontier. It is done with once it finds no box waiting.
pub(crate) struct BestFirst<'t> {
    frontier: &'t Lock<Frontier>,
    watch: Watcher<'t>,
    inbox: Stack,
    /// The least lower bound of the cells in hand, if there are any, and the steps before them.
    held: Option<(f64, u64)>,
}

impl<'t> BestFirst<'t> {
    pub fn new(plan: &Plan<'_>, frontier: &'t Lock<Frontier>, watch: Watcher<'t>) -> Self {
        frontier.lock().takers += 1;
        Self {
            frontier,
            watch,
            inbox: Stack::new(plan.root.len()),
            held: None,
        }
    }
}

impl Buffer for BestFirst<'_> {
    fn take(&mut self, cx: &mut Context<'_>) -> usize {
        let (plan, frontier) = (cx.plan, &mut *self.frontier.lock());
        cx.incumbent.merge(&frontier.incumbent);
        let cutoff = cx.cutoff();
        let most = if frontier.is_finished(plan) { 0 } else { BATCH };
        let count = cx.cells[..most]
            .iter_mut()
            .map_while(|it| frontier.queue.pop(cutoff, it))
            .count();
        let lower = cx.cells[..count]
            .iter()
            .map(|cell| cell.lower(plan))
            .reduce(f64::min);
        self.held = lower.map(|lower| (lower, cx.meter.spent));
        frontier.in_hand.extend(lower);
        frontier.takers -= usize::from(count == 0);
        // Boxes above the cutoff may have been dropped.
        if count == 0 && most > 0 {
            frontier.update(plan);
        }
        count
    }

    fn inbox(&mut self) -> &mut Stack {
        &mut self.inbox
    }

    fn settle(&mut self, cx: &mut Context<'_>) {
        let (plan, frontier) = (cx.plan, &mut *self.frontier.lock());
        let before = frontier.incumbent.upper;
        frontier.incumbent.merge(&cx.incumbent);
        if frontier.incumbent.upper < before - plan.goal.gap(before) {
            frontier.deadline = None;
        }
        for (state, note) in self.inbox.iter() {
            frontier.queue.push(state, plan.lower(state), note);
        }
        self.inbox.clear();
        frontier.floor = frontier.floor.min(cx.floor);
        let plausible = core::mem::replace(&mut cx.plausible, f64::INFINITY);
        frontier.plausible = frontier.plausible.min(plausible);
        if let Some((lower, start)) = self.held
            && let Some(place) = frontier.in_hand.iter().position(|&held| held == lower)
        {
            frontier.in_hand.swap_remove(place);
            frontier.steps += cx.meter.spent - start;
        }
        frontier.update(plan);
        // The depth-first search beyond the cap has itself run out of room.
        if frontier.queue.is_full() {
            plan.problem.limits.halt(Stop::Boxes);
            cx.meter.report();
        }
    }
}

impl<'t> Task<'t> for BestFirst<'t> {
    fn pause(&mut self, plan: &Plan<'_>) -> Option<Box<dyn Task<'t> + 't>> {
        self.held?;
        let frontier = self.frontier.lock();
        let Incumbent { lower, upper, .. } = frontier.incumbent;
        let (waiting, takers) = (frontier.queue.len(), frontier.takers);
        drop(frontier);
        (self.watch)(plan.problem.limits, lower, upper, waiting);
        let is_rich = waiting > 2 * BATCH * takers && takers < threads::MOST;
        is_rich.then(|| Box::new(Self::new(plan, self.frontier, self.watch)) as Box<dyn Task<'t>>)
    }
}

/// The state of a branch and bound.
pub(crate) struct Frontier {
    queue: Queue,
    pub incumbent: Incumbent,
    /// The least lower bound of the boxes that cannot be split.
    floor: f64,
    /// How many buffers take from it, and for each that is busy the least lower bound of its cells.
    takers: usize,
    in_hand: Vec<f64>,
    /// The least objective at a point that could not be refuted: the lower bound will hardly pass it.
    plausible: f64,
    steps: u64,
    /// If the lower bound can rise no more, the steps at which to give up.
    deadline: Option<u64>,
}

impl Frontier {
    pub fn new(plan: &Plan<'_>, incumbent: Incumbent) -> Self {
        let (stride, cap) = (plan.root.len(), plan.problem.options.max_boxes);
        let mut queue = Queue::new(stride, cap.unwrap_or(Queue::fitting(stride, MOST_BYTES)));
        queue.push(&plan.root, plan.lower(&plan.root), Note::default());
        let mut frontier = Self {
            queue,
            incumbent,
            floor: f64::INFINITY,
            takers: 0,
            in_hand: Vec::new(),
            plausible: f64::INFINITY,
            steps: 0,
            deadline: None,
        };
        frontier.update(plan);
        frontier
    }

    /// Whether more search would tell no more.
    pub fn is_finished(&self, plan: &Plan<'_>) -> bool {
        let Incumbent { lower, upper, .. } = self.incumbent;
        plan.goal.is_met(lower, upper)
            || (self.queue.len() == 0 && self.in_hand.is_empty())
            || (upper < ABYSS && lower == f64::NEG_INFINITY)
            || self.deadline.is_some_and(|deadline| self.steps > deadline)
    }

    /// Raises the lower bound, and notes whether it can rise further.
    fn update(&mut self, plan: &Plan<'_>) {
        let (goal, upper) = (plan.goal, self.incumbent.upper);
        let held = self.in_hand.iter().copied();
        let open = held.fold(self.queue.lower(), f64::min);
        // What was dropped lies above a cutoff, and the cutoffs never rise.
        let (least, cutoff) = (open.min(self.floor), goal.cutoff(upper));
        let proved = match goal.target {
            // Every solution is above the target, and the next float stands for that.
            Some(target) if least > target => target.next_up(),
            _ => least.min(cutoff),
        };
        self.incumbent.lower = self.incumbent.lower.max(proved);

        let blurred = plan.problem.is_blurred();
        let near = |value: f64| {
            let noise = 1e-12 * value.abs().clamp(1e-3, f64::MAX);
            let blur = Some(upper - value).filter(|gap| blurred && gap.is_finite());
            goal.gap(value)
                .max(noise)
                .max(plan.tuning.optimize_blur * blur.unwrap_or(0.0))
        };
        if open > self.plausible + near(self.plausible) {
            self.plausible = f64::INFINITY;
        }
        let limit = self.floor.min(self.plausible);
        if limit < f64::INFINITY && open >= limit - near(limit) {
            self.deadline
                .get_or_insert(2 * self.steps + plan.tuning.optimize_patience as u64);
        } else {
            self.deadline = None;
        }
    }
}

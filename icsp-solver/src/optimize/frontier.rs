//! The state of a branch and bound that all its threads share.

use alloc::vec::Vec;

use super::finding::Finding;
use super::node::Note;
use super::plan::Plan;
use super::queue::Queue;
use super::round::Worker;
use icsp_runtime::interval::Raw;

/// The default cap on the queue's memory.
const MOST_BYTES: usize = 1 << 29;

/// Once the lower bound can rise no more, the search for a better point goes on for this many
/// steps, and for as many again as it had taken.
const PATIENCE: u64 = 2_000_000;

/// A point this good shows that the objective is as good as unbounded.
const ABYSS: f64 = -1e300;

/// With parameters of some width, the bound need only come within this share of the gap.
const BLUR: f64 = 1.0 / 256.0;

pub(super) struct Frontier<'a> {
    plan: &'a Plan<'a>,
    queue: Queue<Note>,
    pub finding: Finding,
    /// The least lower bound of the boxes that cannot be split.
    floor: f64,
    /// For each worker that is busy, the least lower bound of its boxes.
    in_hand: Vec<f64>,
    /// The least objective at a point that could not be refuted: the lower bound will hardly pass it.
    plausible: f64,
    steps: u64,
    /// If the lower bound can rise no more, the steps at which to give up.
    deadline: Option<u64>,
}

impl<'a> Frontier<'a> {
    pub fn new(plan: &'a Plan<'a>, finding: Finding, cap: Option<usize>) -> Self {
        let stride = plan.root.len();
        let cap = cap.unwrap_or(Queue::<Note>::fitting(stride, MOST_BYTES));
        let mut queue = Queue::new(stride, cap);
        queue.push(
            &plan.root,
            plan.root[plan.objective].inf(),
            0.0,
            Note::default(),
        );
        let mut frontier = Self {
            plan,
            queue,
            finding,
            floor: f64::INFINITY,
            in_hand: Vec::new(),
            plausible: f64::INFINITY,
            steps: 0,
            deadline: None,
        };
        frontier.update();
        frontier
    }

    /// How many boxes are waiting.
    pub fn waiting(&self) -> usize {
        self.queue.len()
    }

    /// Whether the depth-first search beyond the cap has itself run out of room.
    pub fn is_full(&self) -> bool {
        self.queue.is_full()
    }

    /// Whether more search would tell no more.
    pub fn is_finished(&self) -> bool {
        let Finding { lower, upper, .. } = self.finding;
        self.plan.goal.is_met(lower, upper)
            || (self.queue.len() == 0 && self.in_hand.is_empty())
            || (upper < ABYSS && lower == f64::NEG_INFINITY)
            || self.deadline.is_some_and(|deadline| self.steps > deadline)
    }

    /// Gives a worker the best boxes, and returns the ticket for [`Self::collect`]. `None` if no
    /// box is waiting.
    pub fn deal(&mut self, worker: &mut Worker<'_>) -> Option<f64> {
        let cutoff = self.plan.goal.cutoff(self.finding.upper);
        let ticket = worker.take(&self.finding, |state| self.queue.pop(cutoff, state));
        match ticket {
            Some(ticket) => self.in_hand.push(ticket),
            None => self.update(),
        }
        ticket
    }

    /// Takes back what a worker has left of its boxes.
    pub fn collect(&mut self, worker: &mut Worker<'_>, ticket: f64) {
        let before = self.finding.upper;
        self.finding.merge(worker.finding());
        if self.finding.upper < before - self.plan.goal.gap(before) {
            self.deadline = None;
        }
        let report = worker.give(|node| {
            self.queue
                .push(&node.state, node.lower(self.plan), node.guess, node.note);
        });
        self.floor = self.floor.min(report.floor);
        self.plausible = self.plausible.min(report.plausible);
        self.steps += report.steps;
        if let Some(place) = self.in_hand.iter().position(|&held| held == ticket) {
            self.in_hand.swap_remove(place);
        }
        self.update();
    }

    /// Raises the lower bound, and notes whether it can rise further.
    fn update(&mut self) {
        let (goal, upper) = (self.plan.goal, self.finding.upper);
        let open = self
            .in_hand
            .iter()
            .fold(self.queue.lower(), |a, &b| a.min(b));
        // What was dropped lies above a cutoff, and the cutoffs never rise.
        let (least, cutoff) = (open.min(self.floor), goal.cutoff(upper));
        let proved = match goal.target {
            // Every solution is above the target, and the next float stands for that.
            Some(target) if least > target => target.next_up(),
            _ => least.min(cutoff),
        };
        self.finding.lower = self.finding.lower.max(proved);

        let blurred = self.plan.problem.is_blurred();
        let near = |value: f64| {
            let noise = 1e-12 * value.abs().clamp(1e-3, f64::MAX);
            let blur = Some(upper - value).filter(|gap| blurred && gap.is_finite());
            goal.gap(value).max(noise).max(BLUR * blur.unwrap_or(0.0))
        };
        if open > self.plausible + near(self.plausible) {
            self.plausible = f64::INFINITY;
        }
        let limit = self.floor.min(self.plausible);
        if limit < f64::INFINITY && open >= limit - near(limit) {
            self.deadline.get_or_insert(2 * self.steps + PATIENCE);
        } else {
            self.deadline = None;
        }
    }
}

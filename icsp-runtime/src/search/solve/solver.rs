//! One round of `solve` on eight boxes: narrow each, decide it if possible, and else split it.
//!
//! The stages that are the same work for every box run with a box on each lane. Shaving then fills
//! the lanes with slices of one box, and the linear algebra fills them with rows.

use alloc::vec;
use alloc::vec::Vec;

use super::Plan;
use super::rank::Ranking;
use super::root::Roots;
use crate::contract::{Jacobian, Newton, Refutation, Relaxation, Sharpener, Shaver, gain};
use crate::interval::Interval;
use crate::interval::split::halves;
use crate::limits::Meter;
use crate::propagate::batch::{Batch, LaneSet, SWEEPS, lanes};
use crate::rounding::BATCH;
use crate::search::drive::Worker;
use crate::search::stack::Stack;
use crate::search::stall::{Rule, Stall};
use crate::search::{Boxes, Kind, Strategy};

/// Newton's method is tried on a box that is bent less than this.
const NEWTON_BEND: f64 = 0.5;
/// A proof is tried once a Newton step leaves no more than this share of each width.
const CONVERGING: f64 = 0.9;
const NEWTON_WAIT: f64 = 1.0;
const RELAXATION_GAIN: f64 = 0.2;
const RELAXATION_WAIT: f64 = 2.0;
const CREDIT: f64 = 1.0;
const CREDIT_EACH: f64 = 0.0;
const SHAVE_GAIN: f64 = 0.3;
const SHAVE_WAIT: f64 = 2.0;
/// A box whose unknowns lost this share of their widths, on average, is narrowed again.
const AGAIN: f64 = 0.25;

/// What travels with a box.
#[derive(Clone, Copy)]
pub(super) struct Note {
    /// The unknown that was split, if nothing else has changed since the last propagation.
    split: Option<u32>,
    relaxation: Backoff,
    shaving: Backoff,
    newton: Backoff,
}

impl Note {
    pub const ROOT: Self = Self {
        split: None,
        relaxation: Backoff::EAGER,
        shaving: Backoff::EAGER,
        newton: Backoff::EAGER,
    };
}

/// A contractor that gains too little sits out ever more of a box's descendants.
#[derive(Clone, Copy)]
struct Backoff {
    failures: u8,
    wait: u8,
}

impl Backoff {
    const EAGER: Self = Self {
        failures: 0,
        wait: 0,
    };

    /// Whether it is the contractor's turn.
    fn is_due(&mut self) -> bool {
        let due = self.wait == 0;
        self.wait = self.wait.saturating_sub(1);
        due
    }

    fn record(&mut self, paid: bool, most: u8) {
        self.failures = if paid {
            0
        } else {
            self.failures.saturating_add(1)
        };
        self.wait = self.failures.min(most);
    }
}

/// One box in hand.
#[derive(Clone)]
struct Node {
    state: Vec<Interval>,
    /// Its unknowns as they were evaluated.
    evaluated: Vec<Interval>,
    ranking: Ranking,
    share: f32,
    note: Note,
}

pub(super) struct Solver<'a> {
    plan: &'a Plan<'a>,
    nodes: Vec<Node>,
    propagation: Batch<'a>,
    /// The boxes, evaluated with the parameters at their full width.
    boxes: Batch<'a>,
    jacobian: Jacobian<'a>,
    sharpener: Sharpener<'a>,
    stall: Option<Stall<'a>>,
    newton: Newton,
    relaxation: Option<Relaxation<'a>>,
    shaver: Shaver<'a>,
    pub roots: Roots<'a>,
    order: Vec<(f64, usize)>,
}

impl<'a> Solver<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let (problem, unknowns) = (plan.problem, plan.problem.tables.unknowns);
        let node = Node {
            state: vec![Interval::ENTIRE; problem.tables.state_len()],
            evaluated: vec![Interval::ENTIRE; unknowns],
            ranking: Ranking::new(unknowns),
            share: 0.0,
            note: Note::ROOT,
        };
        let boxes = problem.batch_with_parameters();
        Self {
            plan,
            nodes: vec![node; BATCH],
            propagation: problem.batch(),
            jacobian: Jacobian::new(&plan.rows, &boxes),
            sharpener: Sharpener::new(
                problem.batch_with_parameters(),
                problem.batch_with_parameters(),
            ),
            stall: None,
            newton: Newton::new(problem.path, unknowns),
            relaxation: (plan.strategy == Strategy::Automatic)
                .then(|| Relaxation::new(&plan.rows, &boxes))
                .flatten(),
            shaver: Shaver::new(problem.batch()),
            roots: Roots::new(plan),
            order: Vec::new(),
            boxes,
        }
    }

    /// Propagates the boxes on some lanes, and returns those that are not refuted.
    fn propagate(&mut self, lanes: LaneSet, meter: &mut Meter<'_>) -> LaneSet {
        let mut everything = 0;
        for lane in lanes::each(lanes) {
            self.propagation.load(lane, &self.nodes[lane].state);
            match self.nodes[lane].note.split {
                Some(unknown) => self.propagation.wake(unknown as usize, 1 << lane),
                None => everything |= 1 << lane,
            }
        }
        if everything != 0 {
            self.propagation.wake_all(everything);
        }
        let alive = self.propagation.propagate(lanes, SWEEPS);
        meter.spend(self.propagation.take_steps());
        lanes::filter(alive, |lane| {
            self.propagation.unload(lane, &mut self.nodes[lane].state);
            self.plan.problem.round(&mut self.nodes[lane].state)
        })
    }

    /// Evaluates and differentiates the boxes, and ranks their unknowns. Takes out those that are
    /// refuted, inner, or not worth splitting, and returns the others.
    fn examine(&mut self, lanes: LaneSet, found: &mut Boxes, meter: &mut Meter<'_>) -> LaneSet {
        let (plan, problem) = (self.plan, self.plan.problem);
        for lane in lanes::each(lanes) {
            let node = &mut self.nodes[lane];
            node.evaluated
                .copy_from_slice(&node.state[..problem.tables.unknowns]);
            self.boxes
                .slots
                .iter_mut()
                .zip(&node.evaluated)
                .for_each(|(to, &domain)| to.set(lane, domain));
        }
        let mut known = self.boxes.evaluate(lanes);
        meter.spend(self.jacobian.update(&self.boxes, known.alive));
        self.sharpener
            .sharpen(&mut self.boxes, &self.jacobian, &mut known);
        meter.spend(self.boxes.take_steps());

        let open = known.alive & !known.satisfied;
        let suspect = Stall::suspects(problem, &self.boxes, open);
        if suspect != 0 {
            let stall = self.stall.get_or_insert_with(|| Stall::new(problem));
            meter.spend(stall.test(&self.boxes, suspect, Rule::Blurred));
        }
        lanes::filter(known.alive, |lane| {
            if lanes::holds(known.satisfied, lane) {
                let state = &mut self.nodes[lane].state;
                let inner = problem.clip(state, |sliver| found.push(Kind::Undecided, sliver));
                if inner {
                    found.push_inner(state)
                } else {
                    found.push(Kind::Undecided, state)
                }
                return false;
            }
            self.rank(lane, lanes::holds(suspect, lane));
            let node = &self.nodes[lane];
            let splittable = plan.choose(node).is_some();
            if !splittable && !self.roots.settle(&node.state, true, found) {
                found.push(Kind::Undecided, &node.state);
            }
            splittable
        })
    }

    /// Ranks one box's unknowns by the rows that splitting may help to decide.
    fn rank(&mut self, lane: usize, suspect: bool) {
        let Node { state, ranking, .. } = &mut self.nodes[lane];
        let (plan, stall) = (self.plan, self.stall.as_ref().filter(|_| suspect));
        let is_stalled =
            |tree: usize| stall.is_some_and(|stall| lanes::holds(stall.stalled[tree], lane));
        // Once a parameter keeps one row from being decided, the solutions fill a region. Splitting
        // then only helps with the rows that are too bent for the linear methods.
        let blurred =
            suspect && plan.problem.is_blurred() && (0..self.boxes.facts.len()).any(is_stalled);
        ranking.clear();
        for row in plan.rows.constraints() {
            let open = row.tree.is_some_and(|tree| {
                !lanes::holds(self.boxes.facts[tree].holds, lane) && !is_stalled(tree)
            });
            if open && !(blurred && Ranking::bend_of(&self.jacobian, row, lane, state) < FLAT) {
                ranking.add(
                    &self.jacobian,
                    row,
                    lane,
                    state,
                    self.boxes.slots[row.slot].get(lane),
                );
            }
        }
        if plan.square.is_some() && !blurred {
            plan.problem
                .integers
                .iter()
                .for_each(|&unknown| ranking.admit(unknown));
        }
        if plan.strategy != Strategy::Automatic {
            ranking.level();
        }
    }

    /// One Newton step on a box that is near linear, and a proof if it converges. Returns `false`
    /// if that settles the box.
    fn try_newton(&mut self, lane: usize, found: &mut Boxes, meter: &mut Meter<'_>) -> bool {
        let node = &mut self.nodes[lane];
        let Some(square) = self.plan.square_for(&node.state) else {
            return true;
        };
        let continuous = |&row: &usize| {
            let tree = self.plan.rows.all[row].tree;
            tree.is_some_and(|tree| {
                lanes::holds(
                    self.boxes.facts[tree].continuous & self.sharpener.centred,
                    lane,
                )
            })
        };
        if node.ranking.bend > NEWTON_BEND
            || !node.note.newton.is_due()
            || !square.rows.iter().all(continuous)
        {
            return true;
        }
        let thorough = node.ranking.bend < 1e-3;
        let stepped = self.newton.step(
            square,
            &self.boxes,
            &self.sharpener.centre,
            &self.jacobian,
            lane,
            thorough,
        );
        meter.spend(core::mem::take(&mut self.newton.steps));
        let mut converges = stepped;
        for (&unknown, &image) in square
            .unknowns
            .iter()
            .zip(&self.newton.image)
            .filter(|_| stepped)
        {
            let domain = &mut node.state[unknown];
            let noise = 64.0 * f64::EPSILON * domain.mag();
            converges &= image.width()
                <= (domain.width() * CONVERGING)
                    .max(noise)
                    .max(self.plan.tolerance);
            *domain = domain.intersection(image);
            if domain.is_empty() {
                return false;
            }
        }
        node.note
            .newton
            .record(gain(&node.evaluated, &node.state) > 0.1, NEWTON_WAIT as u8);
        let settled = converges && self.roots.settle(&node.state, false, found);
        meter.spend(self.roots.take_steps());
        !settled
    }

    /// Narrows the boxes by their linear relaxations, and returns those that are not refuted.
    fn relax(&mut self, lanes: LaneSet, meter: &mut Meter<'_>) -> LaneSet {
        let Some(relaxation) = &mut self.relaxation else {
            return lanes;
        };
        let due = lanes::filter(lanes, |lane| self.nodes[lane].note.relaxation.is_due());
        if due != 0 {
            meter.spend(relaxation.update(&self.boxes, due));
        }
        let refuted = lanes::filter(due, |lane| {
            if !meter.is_running() {
                return false;
            }
            let node = &mut self.nodes[lane];
            let unknowns = &mut node.state[..node.evaluated.len()];
            let alive = relaxation.load(lane, f64::INFINITY) && relaxation.contract(lane, unknowns);
            meter.spend(relaxation.program.take_steps());
            node.note.relaxation.record(
                gain(&node.evaluated, unknowns) > RELAXATION_GAIN,
                RELAXATION_WAIT as u8,
            );
            !alive
        });
        lanes & !refuted
    }

    /// Shaves a box's unknowns, best ranked first, for as long as that gains. Returns `false` if it
    /// refutes the box.
    fn shave(&mut self, lane: usize, meter: &mut Meter<'_>) -> bool {
        let (plan, node) = (self.plan, &mut self.nodes[lane]);
        let refutation = match plan.strategy {
            Strategy::Automatic => None,
            Strategy::Greedy => return true,
            Strategy::FunctionalBox => Some(Refutation::Evaluation),
            Strategy::RelationalBox => Some(Refutation::Propagation),
        };
        if let Some(refutation) = refutation {
            let precision = |domain: Interval| {
                (domain.width() / 60.0)
                    .clamp(0.0, 1e300)
                    .max(plan.tolerance)
            };
            return self
                .shaver
                .make_consistent(&mut node.state, refutation, precision, meter);
        }
        if !node.note.shaving.is_due() {
            return true;
        }
        self.order.clear();
        self.order.extend(
            (0..node.evaluated.len())
                .filter_map(|unknown| Some((plan.score(node, unknown)?.0, unknown))),
        );
        self.order
            .sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.shaver.begin(&node.state);
        // Each shave costs one credit and earns what it gains.
        let (mut credit, mut paid) = (CREDIT + CREDIT_EACH * self.order.len() as f64, false);
        for &(_, unknown) in &self.order {
            let Some(gain) = self.shaver.shave(&mut node.state, unknown, meter) else {
                return false;
            };
            let earned = gain / SHAVE_GAIN;
            paid |= earned >= 1.0;
            credit += earned - 1.0;
            if credit <= 0.0 || !meter.is_running() {
                break;
            }
        }
        node.note.shaving.record(paid, SHAVE_WAIT as u8);
        true
    }
}

/// A row that is bent less than this is as good as linear.
const FLAT: f64 = 0.1;

impl Plan<'_> {
    /// An unknown's rank, if it is worth splitting.
    fn score(&self, node: &Node, unknown: usize) -> Option<(f64, f64)> {
        let (domain, whole) = (node.state[unknown], self.problem.is_whole(unknown));
        let wide = whole || domain.hi - domain.lo > self.tolerance;
        node.ranking
            .score(unknown, domain)
            .filter(|_| wide && halves(domain, whole).is_some())
    }

    /// The unknown to split.
    fn choose(&self, node: &Node) -> Option<usize> {
        let mut best = None;
        for unknown in 0..node.evaluated.len() {
            let score = self.score(node, unknown);
            if score > best.map(|(score, _)| score) {
                best = score.map(|score| (score, unknown));
            }
        }
        best.map(|(_, unknown)| unknown)
    }
}

impl Worker for Solver<'_> {
    type Note = Note;

    fn advance(&mut self, stack: &mut Stack<Note>, found: &mut Boxes, meter: &mut Meter<'_>) {
        let (plan, count) = (self.plan, stack.len().min(BATCH));
        for node in &mut self.nodes[..count] {
            let popped = stack.pop(|state| node.state.copy_from_slice(state));
            (node.share, node.note) = popped.unwrap_or((0.0, Note::ROOT));
        }
        meter.visited += count as u64;
        meter.spend(count as u64);

        let mut alive = self.propagate(lanes::first(count), meter);
        alive = self.examine(alive, found, meter);
        meter.spend(self.roots.take_steps());
        alive = lanes::filter(alive, |lane| {
            !meter.is_running() || self.try_newton(lane, found, meter)
        });
        alive = self.relax(alive, meter);
        let narrowed = lanes::filter(alive, |lane| {
            let node = &mut self.nodes[lane];
            node.note.split = None;
            gain(&node.evaluated, &node.state) > 0.1
        });
        if narrowed != 0 {
            alive &= !narrowed | self.propagate(narrowed, meter);
        }
        alive = lanes::filter(alive, |lane| !meter.is_running() || self.shave(lane, meter));

        for lane in lanes::each(alive) {
            let node = &mut self.nodes[lane];
            if !plan.problem.round(&mut node.state) {
                continue;
            }
            // A box that has shrunk much is narrowed again before it is split.
            let shrunk = gain(&node.evaluated, &node.state) > AGAIN * node.evaluated.len() as f64;
            match plan.choose(node).filter(|_| !shrunk) {
                Some(unknown) => {
                    node.note.split = Some(unknown as u32);
                    stack.push_halves(
                        &node.state,
                        unknown,
                        plan.problem.is_whole(unknown),
                        node.share,
                        node.note,
                    );
                }
                None => stack.push(&node.state, node.share, node.note),
            }
        }
    }
}

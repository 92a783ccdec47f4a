//! One round of branch and bound on eight boxes: narrow each, look for points, and split it.

use alloc::vec;
use alloc::vec::Vec;

use super::finding::Finding;
use super::lower::{Branching, Gauges, Monotonicity};
use super::plan::Plan;
use super::upper::{Explorer, Probe, clamped, everyday};
use crate::contract::{Account, Jacobian, Relaxation, Sharpener, Shaver, Terms, Vertex, gain};
use crate::interval::Interval;
use crate::interval::split::halves;
use crate::limits::Meter;
use crate::propagate::batch::{Batch, LaneSet, SWEEPS, lanes};
use crate::rounding::BATCH;

/// One of something for each contractor that runs only while it pays.
#[derive(Clone, Copy, Default)]
struct Each<T> {
    tightening: T,
    shaving: T,
    gauges: T,
}

/// What travels with a box.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    /// The unknown that was split, if nothing else has changed since the last propagation.
    split: Option<u32>,
    accounts: Each<Account>,
}

impl Note {
    /// The note of the first box.
    pub fn first(plan: &Plan<'_>) -> Self {
        let terms = Each::terms(plan);
        let accounts = Each {
            tightening: Account::opening(terms.tightening, 0.0),
            shaving: Account::opening(terms.shaving, 0.0),
            gauges: Account::default(),
        };
        Self {
            split: None,
            accounts,
        }
    }
}

impl Each<Terms> {
    fn terms(plan: &Plan<'_>) -> Self {
        let tables = plan.problem.tables;
        Self {
            tightening: Terms::new(tables, 10.0, 200.0, 200.0),
            shaving: Terms::new(tables, 2.0, 30.0, 50.0),
            gauges: Terms::new(tables, 20.0, 1e4, 1e4),
        }
    }
}

/// One box in hand. Its lower bound is that of the objective in its state.
#[derive(Clone)]
struct Node {
    state: Vec<Interval>,
    /// Its unknowns as they were evaluated.
    evaluated: Vec<Interval>,
    /// Its most promising point, and the objective there.
    vertex: Vertex,
    guess: f64,
    branching: Branching,
    note: Note,
}

impl Node {
    /// Narrows the objective, and says whether it has a value left.
    fn meet(&mut self, objective: usize, lo: f64, hi: f64) -> bool {
        let value = &mut self.state[objective];
        *value = value.intersection(Interval::from_bounds(lo, hi));
        !value.is_empty()
    }
}

/// What a round has learnt, besides its boxes and its points.
pub(super) struct Report {
    /// The least lower bound of a box that cannot be split.
    pub floor: f64,
    /// The least objective at a point that could be neither refuted nor proved.
    pub plausible: f64,
    pub steps: u64,
}

/// One thread's means of working on boxes.
pub(super) struct Worker<'a> {
    plan: &'a Plan<'a>,
    terms: Each<Terms>,
    nodes: Vec<Node>,
    /// The lanes that it was dealt, and those that are left of them.
    dealt: LaneSet,
    alive: LaneSet,
    /// Steps, and a plausible value, that are still to be reported.
    steps: u64,
    plausible: f64,
    propagation: Batch<'a>,
    /// The boxes, evaluated with the parameters at their full width.
    boxes: Batch<'a>,
    jacobian: Jacobian<'a>,
    sharpener: Sharpener<'a>,
    monotonicity: Monotonicity<'a>,
    relaxation: Option<Relaxation<'a>>,
    /// These two are set up when they are first needed.
    gauges: Option<Gauges<'a>>,
    shaver: Option<Shaver<'a>>,
    order: Vec<(f64, usize)>,
    probe: Probe<'a>,
    explorer: Explorer<'a>,
}

impl<'a> Worker<'a> {
    pub fn new(plan: &'a Plan<'a>, probe: Probe<'a>) -> Self {
        let (problem, unknowns) = (plan.problem, plan.unknowns());
        let node = Node {
            state: plan.root.clone(),
            evaluated: vec![Interval::ENTIRE; unknowns],
            vertex: Vertex::new(unknowns),
            guess: 0.0,
            branching: Branching::new(unknowns),
            note: Note::default(),
        };
        let batch = || problem.batch_with_parameters();
        let boxes = batch();
        Self {
            plan,
            terms: Each::terms(plan),
            nodes: vec![node; BATCH],
            dealt: 0,
            alive: 0,
            steps: 0,
            plausible: f64::INFINITY,
            propagation: problem.batch(),
            jacobian: Jacobian::new(&plan.rows, &boxes),
            sharpener: Sharpener::new(batch(), batch()),
            monotonicity: Monotonicity::new(plan),
            relaxation: Relaxation::new(&plan.rows, &boxes),
            gauges: None,
            shaver: None,
            order: Vec::new(),
            explorer: Explorer::new(plan, &probe),
            probe,
            boxes,
        }
    }

    /// The best point that it knows of.
    pub fn finding(&self) -> &Finding {
        &self.probe.finding
    }

    /// Takes up to eight boxes from `next`, and returns their least lower bound.
    pub fn take(
        &mut self,
        finding: &Finding,
        mut next: impl FnMut(&mut [Interval]) -> Option<Note>,
    ) -> Option<f64> {
        self.probe.finding.merge(finding);
        let nodes = self.nodes.iter_mut();
        let count = nodes
            .map_while(|node| next(&mut node.state).map(|note| node.note = note))
            .count();
        self.dealt = lanes::first(count);
        let lower = |node: &Node| node.state[self.plan.objective].lo;
        self.nodes[..count].iter().map(lower).reduce(f64::min)
    }

    /// Narrows the boxes that it has taken, and looks for better points in them.
    pub fn advance(&mut self, meter: &mut Meter<'_>) {
        let start = meter.spent;
        meter.visited += u64::from(self.dealt.count_ones());
        meter.spend(32 * u64::from(self.dealt.count_ones()));

        let mut alive = self.propagate(self.dealt, meter);
        alive = self.examine(alive, meter);
        alive = self.relax(alive, meter);
        let cutoff = self.cutoff();
        self.look_for_points(alive, meter);
        let finding = &self.probe.finding;
        if meter.is_running() && !self.plan.goal.is_met(finding.lower, finding.upper) {
            let changed = lanes::filter(alive, |lane| {
                let node = &self.nodes[lane];
                gain(&node.evaluated, &node.state) > 0.1
            });
            let changed = if self.cutoff() < cutoff {
                alive
            } else {
                changed
            };
            alive &= !changed | self.propagate(changed, meter);
            alive = lanes::filter(alive, |lane| !meter.is_running() || self.shave(lane, meter));
        }
        self.alive = alive;
        self.steps += meter.spent - start;
    }

    /// Splits the boxes that are left, and hands the parts to `push` with a lower bound and a guess.
    pub fn give(&mut self, mut push: impl FnMut(&[Interval], f64, f64, Note)) -> Report {
        let (plan, mut floor) = (self.plan, f64::INFINITY);
        // Without a linear program to solve for each box, idle lanes cost as much as full ones.
        let spare = match plan.rows.constraints == 0 && self.dealt != LaneSet::MAX {
            true => (BATCH as u32 / self.alive.count_ones().max(1))
                .ilog2()
                .max(1),
            false => 1,
        };
        for lane in lanes::each(core::mem::take(&mut self.alive)) {
            let node = &mut self.nodes[lane];
            if !plan.problem.round(&mut node.state) {
                continue;
            }
            // A box that has shrunk much is narrowed again before it is split.
            let open = node
                .evaluated
                .iter()
                .filter(|side| !side.is_point())
                .count();
            let shrunk = gain(&node.evaluated, &node.state) > 0.25 * open as f64;
            node.note.split = None;
            let lower = node.state[plan.objective].lo;
            if !shrunk
                && node
                    .branching
                    .choose(plan, &node.state, &node.vertex.point)
                    .is_none()
            {
                floor = floor.min(lower);
            } else {
                split(plan, node, spare - u32::from(shrunk), spare == 1, &mut push);
            }
        }
        let plausible = self.plausible.min(self.explorer.plausible);
        (self.plausible, self.explorer.plausible) = (f64::INFINITY, f64::INFINITY);
        Report {
            floor,
            plausible,
            steps: core::mem::take(&mut self.steps),
        }
    }

    fn cutoff(&self) -> f64 {
        self.plan.goal.cutoff(self.probe.finding.upper)
    }

    /// Propagates the boxes on some lanes, with the cutoff as one more constraint, and returns
    /// those that are not refuted.
    fn propagate(&mut self, lanes: LaneSet, meter: &mut Meter<'_>) -> LaneSet {
        let (objective, cutoff) = (self.plan.objective, self.cutoff());
        let (mut everything, mut lowered) = (0, 0);
        let lanes = lanes::filter(lanes, |lane| {
            let node = &mut self.nodes[lane];
            lowered |= LaneSet::from(cutoff < node.state[objective].hi) << lane;
            if !node.meet(objective, f64::NEG_INFINITY, cutoff) {
                return false;
            }
            self.propagation.load(lane, &node.state);
            match node.note.split.take() {
                Some(unknown) => self.propagation.wake(unknown as usize, 1 << lane),
                None => everything |= 1 << lane,
            }
            true
        });
        if everything != 0 {
            self.propagation.wake_all(everything);
        }
        self.propagation.wake(objective, lowered & lanes);
        let alive = self.propagation.propagate(lanes, SWEEPS);
        meter.spend(self.propagation.take_steps());
        lanes::filter(alive, |lane| {
            self.propagation.unload(lane, &mut self.nodes[lane].state);
            self.plan.problem.round(&mut self.nodes[lane].state)
        })
    }

    /// Evaluates and differentiates the boxes, narrows them by what that shows, and returns those
    /// that may still hold the optimum.
    fn examine(&mut self, lanes: LaneSet, meter: &mut Meter<'_>) -> LaneSet {
        let (plan, unknowns) = (self.plan, self.plan.unknowns());
        if lanes == 0 {
            return 0;
        }
        for lane in lanes::each(lanes) {
            let node = &mut self.nodes[lane];
            node.evaluated.copy_from_slice(&node.state[..unknowns]);
            for (unknown, &side) in node.evaluated.iter().enumerate() {
                self.boxes.slots[unknown].set(lane, side);
                let Interval { lo, hi } = everyday(side);
                node.vertex.point[unknown] = 0.5 * lo + 0.5 * hi;
            }
            node.vertex.prices.clear();
        }
        let mut known = self.boxes.evaluate(lanes);
        meter.spend(self.jacobian.update(&self.boxes, known.alive));
        self.sharpener
            .sharpen(&mut self.boxes, &self.jacobian, &mut known);
        meter.spend(self.boxes.take_steps());
        let mut alive = lanes::filter(known.alive, |lane| {
            let image = self.boxes.column(plan.objective).get(lane);
            self.nodes[lane].meet(plan.objective, image.lo, image.hi) && self.gauge(lane, meter)
        });

        let smooth = alive & known.continuous;
        if smooth != 0 {
            self.monotonicity
                .examine(&self.boxes, &self.jacobian, smooth);
            let spare = &mut self.sharpener.centre;
            alive &= !self
                .monotonicity
                .beaten(&self.boxes, &self.jacobian, smooth, spare);
            meter.spend(spare.take_steps());
            for lane in lanes::each(smooth & alive) {
                self.monotonicity
                    .collapse(lane, &mut self.nodes[lane].state[..unknowns]);
            }
        }
        alive
    }

    /// Bounds the terms of a box that are unbounded, and returns `false` if that refutes it.
    fn gauge(&mut self, lane: usize, meter: &mut Meter<'_>) -> bool {
        let (plan, node) = (self.plan, &mut self.nodes[lane]);
        let is_lost = |row: &crate::contract::Row| {
            let (image, range) = (self.boxes.slots[row.slot].get(lane), row.relation.outer);
            (image.lo == f64::NEG_INFINITY && range.hi < f64::INFINITY)
                || (image.hi == f64::INFINITY && range.lo > f64::NEG_INFINITY)
        };
        let bottomless = self.boxes.column(plan.objective).lo[lane] == f64::NEG_INFINITY;
        if !(bottomless || plan.rows.constraints().iter().any(is_lost))
            || !node.note.accounts.gauges.renew(self.terms.gauges)
        {
            return true;
        }
        let before = node.state[plan.objective].lo;
        let gauges = self
            .gauges
            .get_or_insert_with(|| Gauges::new(plan.problem.tables));
        let alive = gauges.narrow(&self.boxes, lane, &mut node.state);
        meter.spend(gauges.steps());
        let gained = f64::from(node.state[plan.objective].lo > before);
        node.note
            .accounts
            .gauges
            .settle(self.terms.gauges, gauges.steps(), gained);
        alive
    }

    /// Bounds and narrows the boxes by their linear programs, and ranks their unknowns. Returns
    /// those that are not refuted.
    fn relax(&mut self, lanes: LaneSet, meter: &mut Meter<'_>) -> LaneSet {
        let (plan, cutoff) = (self.plan, self.cutoff());
        if let Some(relaxation) = self.relaxation.as_mut().filter(|_| lanes != 0) {
            meter.spend(relaxation.update(&self.boxes, lanes));
        }
        lanes::filter(lanes, |lane| {
            let node = &mut self.nodes[lane];
            if let Some(relaxation) = self.relaxation.as_mut().filter(|_| meter.is_running()) {
                let lower = relaxation.minimize(lane, cutoff, &mut node.vertex);
                let mut alive = lower.is_some_and(|lower| node.meet(plan.objective, lower, cutoff));
                meter.spend(relaxation.program.take_steps());
                if alive {
                    let (account, terms) =
                        (&mut node.note.accounts.tightening, self.terms.tightening);
                    let unknowns = &mut node.state[..plan.unknowns()];
                    let (due, before) = (account.renew(terms), gain(&node.evaluated, unknowns));
                    alive =
                        relaxation.contract_some(lane, unknowns, |it| due && plan.nonlinear[it]);
                    let steps = relaxation.program.take_steps();
                    meter.spend(steps);
                    account.settle(terms, steps, gain(&node.evaluated, unknowns) - before);
                }
                if !alive {
                    return false;
                }
            }
            let prices = &node.vertex.prices;
            node.branching
                .rank(&self.boxes, &self.jacobian, lane, &node.state, prices);
            true
        })
    }

    /// Evaluates one point of each box, and perhaps searches on from one of them.
    fn look_for_points(&mut self, lanes: LaneSet, meter: &mut Meter<'_>) {
        let (plan, probe) = (self.plan, &mut self.probe);
        if lanes == 0 {
            return;
        }
        for lane in lanes::each(lanes) {
            let node = &mut self.nodes[lane];
            for (unknown, (x, &side)) in node.vertex.point.iter_mut().zip(&node.state).enumerate() {
                // With no constraint the program's optimum is a corner, which is a poor guess.
                if plan.rows.constraints == 0 {
                    let Interval { lo, hi } = everyday(side);
                    *x = 0.5 * lo + 0.5 * hi;
                }
                *x = clamped(*x, side);
                probe.place_whole(lane, unknown, *x);
                // What cannot be split is taken whole, to see whether splitting the rest can help.
                let gap = side.is_bounded() && side.lo.next_up() == side.hi;
                if gap && side.is_subset(probe.room[unknown]) && !plan.problem.is_whole(unknown) {
                    probe.batch.slots[unknown].set(lane, side);
                }
            }
        }
        let valued = probe.evaluate(lanes).alive;
        meter.spend(probe.batch.take_steps());
        for lane in lanes::each(lanes) {
            let (node, value) = (&mut self.nodes[lane], probe.value(lane));
            let lower = node.state[plan.objective].lo;
            let valued = lanes::holds(valued, lane);
            // Boxes with no lower bound are searched depth first, to find out soon why they have none.
            node.guess = if valued && lower > f64::NEG_INFINITY {
                value.hi
            } else {
                f64::MAX
            };
            if valued && value.lo < self.plausible && probe.is_plausible(lane) {
                self.plausible = self.plausible.min(value.lo.max(lower));
            }
        }
        let by_guess = |a: &usize, b: &usize| self.nodes[*a].guess.total_cmp(&self.nodes[*b].guess);
        let chosen = match plan.rows.constraints {
            0 => lanes::each(lanes).min_by(by_guess),
            _ => lanes::each(lanes).next(),
        };
        if let Some(node) = chosen.map(|lane| &self.nodes[lane]) {
            self.explorer
                .explore(&node.state, &node.vertex.point, probe, meter);
        }
    }

    /// Shaves a box's unknowns, best ranked first, for as long as that gains. Returns `false` if it
    /// refutes the box.
    fn shave(&mut self, lane: usize, meter: &mut Meter<'_>) -> bool {
        let (plan, node) = (self.plan, &mut self.nodes[lane]);
        if plan.unknowns() < 3 || !node.note.accounts.shaving.renew(self.terms.shaving) {
            return true;
        }
        let score = |unknown: usize| {
            let score = node.branching.score(plan, unknown, node.state[unknown])?;
            Some((score.0, unknown))
        };
        self.order.clear();
        self.order.extend((0..plan.unknowns()).filter_map(score));
        self.order
            .sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let shaver = self
            .shaver
            .get_or_insert_with(|| Shaver::new(plan.problem.batch()));
        shaver.begin(&node.state);
        for &(_, unknown) in &self.order {
            let before = meter.spent;
            let mut gain = 0.0;
            let narrowed = |_, old, new| gain += crate::contract::share_gone(old, new);
            if !shaver.shave(&mut node.state, unknown, meter, narrowed) {
                return false;
            }
            let (account, steps) = (&mut node.note.accounts.shaving, meter.spent - before);
            if !account.settle(self.terms.shaving, steps, gain) || !meter.is_running() {
                break;
            }
        }
        true
    }
}

/// Hands over a box after halving it `levels` times. If it is halved `once`, the parts need only
/// the seeds of that unknown.
fn split(
    plan: &Plan<'_>,
    node: &mut Node,
    levels: u32,
    once: bool,
    push: &mut impl FnMut(&[Interval], f64, f64, Note),
) {
    let chosen = (levels > 0).then(|| node.branching.choose(plan, &node.state, &node.vertex.point));
    let cut = |unknown: usize| {
        let (domain, x) = (node.state[unknown], libm::floor(node.vertex.point[unknown]));
        let whole = plan.problem.is_whole(unknown);
        // An integer is cut at the program's fractional value, so that neither part holds that.
        let between = whole && plan.rows.constraints > 0 && x < node.vertex.point[unknown];
        let parts = match between && domain.lo <= x && x < domain.hi {
            true => [
                Interval::from_bounds(domain.lo, x),
                Interval::from_bounds(x + 1.0, domain.hi),
            ],
            false => halves(domain, whole)?,
        };
        Some((unknown, parts))
    };
    let Some((unknown, parts)) = chosen.flatten().and_then(cut) else {
        return push(
            &node.state,
            node.state[plan.objective].lo,
            node.guess,
            node.note,
        );
    };
    let domain = node.state[unknown];
    node.note.split = once.then_some(unknown as u32);
    for part in parts {
        node.state[unknown] = part;
        split(plan, node, levels - 1, once, push);
    }
    node.state[unknown] = domain;
}

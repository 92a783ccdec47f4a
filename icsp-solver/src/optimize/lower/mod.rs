//! Lower bounds: each way to narrow a box, with the objective at most the cutoff, and how much work
//! each one gets.

mod gauge;
mod growth;
mod monotone;

use alloc::vec::Vec;

use super::node::{Each, Node};
use super::plan::Plan;
use crate::batch::{Batch, LaneSet, SWEEPS, lanes};
use crate::contract::{
    Account, Jacobian, Relaxation, Row, Sharpener, Shaver, Terms, gain, share_gone,
};
use crate::limits::Meter;
use gauge::Gauges;
use icsp_runtime::interval::Raw;
use monotone::Monotonicity;

/// With fewer unknowns than this, splitting does the work of shaving at less cost.
const FEWEST_TO_SHAVE: usize = 3;

pub(super) struct Narrower<'a> {
    plan: &'a Plan<'a>,
    terms: Each<Terms>,
    /// It holds nothing between two calls, so others may use it meanwhile.
    pub propagation: Batch<'a>,
    /// After [`Self::examine`]: the boxes, with the parameters at their full width, and their slopes.
    pub boxes: Batch<'a>,
    pub jacobian: Jacobian<'a>,
    /// It stands in for the relaxation, which does better, in a model too large for one.
    sharpener: Option<Sharpener<'a>>,
    monotonicity: Monotonicity<'a>,
    relaxation: Option<Relaxation<'a>>,
    /// These two are set up when they are first needed.
    gauges: Option<Gauges<'a>>,
    shaver: Option<Shaver<'a>>,
    order: Vec<(f64, usize)>,
}

impl<'a> Narrower<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let (problem, tables) = (plan.problem, plan.problem.tables);
        let batch = || problem.batch_with_parameters();
        let boxes = batch();
        let relaxation = Relaxation::new(&plan.rows, &boxes);
        let program = relaxation
            .as_ref()
            .map_or(0.0, |it| it.program.first_cost());
        Self {
            plan,
            terms: Each {
                tightening: Terms::new(tables, 10.0, 200.0, 200.0).for_runs_of(program),
                shaving: Terms::new(tables, 2.0, 30.0, 50.0),
                gauges: Terms::new(tables, 10.0, 1e3, 1e3),
            },
            propagation: problem.batch(),
            jacobian: Jacobian::new(&plan.rows, &boxes),
            sharpener: relaxation
                .is_none()
                .then(|| Sharpener::new(batch(), batch())),
            monotonicity: Monotonicity::new(plan),
            relaxation,
            gauges: None,
            shaver: None,
            order: Vec::new(),
            boxes,
        }
    }

    /// Propagates the boxes on some lanes, and returns those that are not refuted. A cutoff that has
    /// fallen wakes only the objective's own seeds.
    pub fn propagate(
        &mut self,
        nodes: &mut [Node],
        lanes: LaneSet,
        cutoff: f64,
        meter: &mut Meter<'_>,
    ) -> LaneSet {
        let (plan, batch) = (self.plan, &mut self.propagation);
        let (mut everything, mut lowered) = (0, 0);
        let lanes = lanes::filter(lanes, |lane| {
            let node = &mut nodes[lane];
            lowered |= LaneSet::from(cutoff < node.state[plan.objective].sup()) << lane;
            if !node.meet(plan, f64::NEG_INFINITY, cutoff) {
                return false;
            }
            batch.load(lane, &node.state);
            match node.note.split.take() {
                Some(unknown) => batch.wake(unknown as usize, 1 << lane),
                None => everything |= 1 << lane,
            }
            true
        });
        if everything != 0 {
            batch.wake_all(everything);
        }
        batch.wake(plan.objective, lowered & lanes);
        let alive = batch.propagate(lanes, SWEEPS);
        meter.spend(batch.take_steps());
        lanes::filter(alive, |lane| {
            batch.unload(lane, &mut nodes[lane].state);
            plan.problem.round(&mut nodes[lane].state)
        })
    }

    /// Evaluates and differentiates the boxes, narrows them by what that shows, and returns those
    /// that may still hold the optimum.
    pub fn examine(
        &mut self,
        nodes: &mut [Node],
        lanes: LaneSet,
        meter: &mut Meter<'_>,
    ) -> LaneSet {
        let (plan, unknowns) = (self.plan, self.plan.unknowns());
        for lane in lanes::each(lanes) {
            let node = &mut nodes[lane];
            node.evaluated.copy_from_slice(&node.state[..unknowns]);
            self.boxes.put(lane, &node.evaluated);
        }
        let mut known = self.boxes.evaluate(lanes);
        meter.spend(self.jacobian.update(&self.boxes, known.alive));
        if let Some(sharpener) = &mut self.sharpener {
            sharpener.sharpen(&mut self.boxes, &self.jacobian, &mut known);
        }
        meter.spend(self.boxes.take_steps());
        let mut alive = lanes::filter(known.alive, |lane| {
            let (node, image) = (
                &mut nodes[lane],
                self.boxes.column(plan.objective).get(lane),
            );
            node.meet(plan, image.inf(), image.sup()) && self.gauge(node, lane, meter)
        });

        let smooth = alive & known.continuous;
        if smooth != 0 {
            self.monotonicity
                .examine(&self.boxes, &self.jacobian, smooth);
            let spare = &mut self.propagation;
            alive &= !self
                .monotonicity
                .beaten(&self.boxes, &self.jacobian, smooth, spare);
            meter.spend(spare.take_steps());
            for lane in lanes::each(smooth & alive) {
                self.monotonicity
                    .collapse(lane, &mut nodes[lane].state[..unknowns]);
            }
        }
        alive
    }

    /// Bounds the terms of an evaluated box that are unbounded. Returns `false` if that refutes it.
    fn gauge(&mut self, node: &mut Node, lane: usize, meter: &mut Meter<'_>) -> bool {
        let (plan, terms) = (self.plan, self.terms);
        let is_lost = |row: &Row| {
            let (image, range) = (self.boxes.slots[row.slot].get(lane), row.relation.outer);
            (image.inf() == f64::NEG_INFINITY && range.sup() < f64::INFINITY)
                || (image.sup() == f64::INFINITY && range.inf() > f64::NEG_INFINITY)
        };
        let wanted = !self.boxes.column(plan.objective).get(lane).is_bounded()
            || plan.rows.constraints().iter().any(is_lost);
        // Nothing else can give a box its first lower bound, so that is worth any price.
        let before = node.lower(plan);
        if !wanted
            || !(accounts(node, terms).gauges.renew(terms.gauges) || before == f64::NEG_INFINITY)
        {
            return true;
        }
        let gauges = self
            .gauges
            .get_or_insert_with(|| Gauges::new(plan.problem.tables));
        let alive = gauges.narrow(&self.boxes, lane, &mut node.state);
        meter.spend(gauges.steps());
        let gained = f64::from(node.lower(plan) > before);
        accounts(node, terms)
            .gauges
            .settle(terms.gauges, gauges.steps(), gained);
        alive
    }

    /// Bounds and narrows examined boxes by their linear programs, and returns those that are not
    /// refuted. An unknown in a nonlinear term also gets programs of its own, while that pays.
    pub fn relax(
        &mut self,
        nodes: &mut [Node],
        lanes: LaneSet,
        cutoff: f64,
        meter: &mut Meter<'_>,
    ) -> LaneSet {
        let (plan, terms) = (self.plan, self.terms);
        let Some(relaxation) = self.relaxation.as_mut().filter(|_| lanes != 0) else {
            return lanes;
        };
        meter.spend(relaxation.update(&self.boxes, lanes));
        lanes::filter(lanes, |lane| {
            if !meter.is_running() {
                return true;
            }
            let node = &mut nodes[lane];
            let lower = relaxation.minimize(lane, cutoff, &mut node.vertex);
            meter.spend(relaxation.program.take_steps());
            if !lower.is_some_and(|lower| node.meet(plan, lower, cutoff)) {
                return false;
            }
            let mut account = accounts(node, terms).tightening;
            let due = account.renew(terms.tightening);
            relaxation
                .program
                .allow(account.balance(), terms.tightening.worth);
            let unknowns = &mut node.state[..plan.unknowns()];
            let before = gain(&node.evaluated, unknowns);
            let alive = relaxation.contract_some(lane, unknowns, |it| due && plan.nonlinear[it]);
            let steps = relaxation.program.take_steps();
            meter.spend(steps);
            account.settle(terms.tightening, steps, node.gain() - before);
            accounts(node, terms).tightening = account;
            alive
        })
    }

    /// Shaves a ranked box's unknowns, best first, for as long as that pays. Returns `false` if it
    /// refutes the box.
    pub fn shave(&mut self, node: &mut Node, meter: &mut Meter<'_>) -> bool {
        let (plan, terms) = (self.plan, self.terms);
        if plan.unknowns() < FEWEST_TO_SHAVE || !accounts(node, terms).shaving.renew(terms.shaving)
        {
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
            let (before, mut gain) = (meter.spent, 0.0);
            let narrowed = |_, old, new| gain += share_gone(old, new);
            if !shaver.shave(&mut node.state, unknown, meter, narrowed) {
                return false;
            }
            let account = &mut accounts(node, terms).shaving;
            if !account.settle(terms.shaving, meter.spent - before, gain) || !meter.is_running() {
                break;
            }
        }
        true
    }
}

/// A box's accounts. Those of the first box start full.
fn accounts(node: &mut Node, terms: Each<Terms>) -> &mut Each<Account> {
    node.note.accounts.get_or_insert_with(|| Each {
        tightening: Account::opening(terms.tightening, 0.0),
        shaving: Account::opening(terms.shaving, 0.0),
        gauges: Account::opening(terms.gauges, 0.0),
    })
}

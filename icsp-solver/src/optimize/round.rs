//! One round of branch and bound on eight boxes: narrow each, look for points, and split it.

use alloc::vec;
use alloc::vec::Vec;

use super::branch::Evidence;
use super::finding::Finding;
use super::lower::Narrower;
use super::node::{Node, Note};
use super::plan::Plan;
use super::upper::{Explorer, Probe, clamped, everyday};
use crate::batch::{LaneSet, lanes};
use crate::limits::Meter;
use icsp_runtime::interval::Interval;
use icsp_runtime::interval::Raw;
use icsp_runtime::rounding::BATCH;

/// A box that has gained this much since its evaluation is propagated once more.
const WORTH_PROPAGATING: f64 = 0.1;

/// A box whose unknowns lost this share of their widths, on average, is narrowed again unsplit.
const AGAIN: f64 = 0.25;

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
    nodes: Vec<Node>,
    /// The lanes that it was dealt, and those that are left of them.
    dealt: LaneSet,
    alive: LaneSet,
    /// The steps of the last round.
    steps: u64,
    narrower: Narrower<'a>,
    probe: Probe<'a>,
    explorer: Explorer<'a>,
}

impl<'a> Worker<'a> {
    pub fn new(plan: &'a Plan<'a>, probe: Probe<'a>) -> Self {
        Self {
            plan,
            nodes: vec![Node::new(plan); BATCH],
            dealt: 0,
            alive: 0,
            steps: 0,
            narrower: Narrower::new(plan),
            explorer: Explorer::new(plan, &probe),
            probe,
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
        let fill = |node: &mut Node| next(&mut node.state).map(|note| node.note = note);
        let count = self.nodes.iter_mut().map_while(fill).count();
        self.dealt = lanes::first(count);
        let taken = self.nodes[..count].iter();
        taken.map(|node| node.lower(self.plan)).reduce(f64::min)
    }

    /// Narrows the boxes that it has taken, and looks for better points in them.
    pub fn advance(&mut self, meter: &mut Meter<'_>) {
        let (start, count) = (meter.spent, u64::from(self.dealt.count_ones()));
        meter.visited += count;
        meter.spend(count * (64 + 8 * self.plan.rows.indices.len() as u64));
        let cutoff = self.cutoff();
        self.alive = self
            .narrower
            .propagate(&mut self.nodes, self.dealt, cutoff, meter);
        if self.alive != 0 && !self.is_over() {
            self.alive = self.narrow(meter);
        }
        self.steps = meter.spent - start;
    }

    /// Whether the alarm has cut the round short, so that its boxes may not be ranked.
    fn is_over(&self) -> bool {
        self.plan.problem.alarm.has_rung()
    }

    fn cutoff(&self) -> f64 {
        self.plan.goal.cutoff(self.probe.finding.upper)
    }

    /// The stages after the first propagation. Returns the boxes that may still hold the optimum.
    fn narrow(&mut self, meter: &mut Meter<'_>) -> LaneSet {
        let (plan, cutoff) = (self.plan, self.cutoff());
        let mut alive = self.narrower.examine(&mut self.nodes, self.alive, meter);
        for lane in lanes::each(alive) {
            aim_at_centre(&mut self.nodes[lane]);
        }
        alive = self.narrower.relax(&mut self.nodes, alive, cutoff, meter);
        if alive != 0 && !self.is_over() {
            self.try_points(alive, meter);
        }
        if alive == 0 || self.is_over() {
            return alive;
        }
        self.explore(alive, meter);

        let Finding { lower, upper, .. } = self.probe.finding;
        if !meter.is_running() || plan.goal.is_met(lower, upper) {
            return alive;
        }
        let (fallen, cutoff) = (self.cutoff() < cutoff, self.cutoff());
        let changed = lanes::filter(alive, |lane| {
            fallen || self.nodes[lane].gain() > WORTH_PROPAGATING
        });
        alive &= !changed
            | self
                .narrower
                .propagate(&mut self.nodes, changed, cutoff, meter);
        lanes::filter(alive, |lane| {
            !meter.is_running() || self.narrower.shave(&mut self.nodes[lane], meter)
        })
    }

    /// Evaluates the most promising point of each box, and ranks the box's unknowns.
    fn try_points(&mut self, lanes: LaneSet, meter: &mut Meter<'_>) {
        let (plan, probe) = (self.plan, &mut self.probe);
        let constrained = plan.rows.constraints > 0;
        for lane in lanes::each(lanes) {
            let node = &mut self.nodes[lane];
            // With no constraint the program's optimum is a corner, which is a poor guess.
            if !constrained {
                aim_at_centre(node);
            }
            for (unknown, (x, &side)) in node.vertex.point.iter_mut().zip(&node.state).enumerate() {
                *x = clamped(*x, side);
                probe.place_whole(lane, unknown, *x);
                // What cannot be split is taken whole, to see whether splitting the rest can help.
                let gap = side.is_bounded() && side.inf().next_up() == side.sup();
                if gap && side.is_subset(probe.room[unknown]) && !plan.problem.is_whole(unknown) {
                    probe.batch.slots[unknown].set(lane, side);
                }
            }
        }
        let valued = probe.evaluate(lanes).alive;
        meter.spend(probe.batch.take_steps());
        for lane in lanes::each(lanes) {
            if probe.batch.pace.is_over(4 * plan.rows.indices.len() as u64) {
                break;
            }
            let (node, value) = (&mut self.nodes[lane], probe.value(lane));
            let (lower, valued) = (node.lower(plan), lanes::holds(valued, lane));
            let evidence = Evidence {
                lane,
                state: &node.state,
                boxes: &self.narrower.boxes,
                jacobian: &self.narrower.jacobian,
                vertex: (valued && constrained).then_some(&probe.batch),
                prices: &node.vertex.prices,
            };
            node.branching.rank(plan, &evidence);
            // Boxes with no lower bound are searched depth first, to find out soon why they have none.
            node.guess = if valued && lower > f64::NEG_INFINITY {
                value.sup()
            } else {
                f64::MAX
            };
            let plausible = &mut self.explorer.plausible;
            if valued && value.inf() < *plausible && probe.is_plausible(lane) {
                *plausible = plausible.min(value.inf().max(lower));
            }
        }
    }

    /// Offers one box to local search: the one with the best point, or where points are seldom
    /// feasible, the one that came first.
    fn explore(&mut self, lanes: LaneSet, meter: &mut Meter<'_>) {
        let mut nodes = lanes::each(lanes).map(|lane| &self.nodes[lane]);
        let chosen = match self.plan.rows.constraints {
            0 => nodes.min_by(|a, b| a.guess.total_cmp(&b.guess)),
            _ => nodes.next(),
        };
        if let Some(Node { state, vertex, .. }) = chosen {
            let spare = &mut self.narrower.propagation;
            self.explorer
                .explore(state, &vertex.point, &mut self.probe, spare, meter);
        }
    }

    /// Splits the boxes that are left, and shows each part to `take`.
    pub fn give(&mut self, mut take: impl FnMut(&Node)) -> Report {
        let (plan, mut floor) = (self.plan, f64::INFINITY);
        // Without a linear program to solve for each box, idle lanes cost as much as full ones.
        let levels = match plan.rows.constraints == 0 && self.dealt != LaneSet::MAX {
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
            if plan.problem.alarm.has_rung() {
                take(node);
                continue;
            }
            let open = node
                .evaluated
                .iter()
                .filter(|side| !side.is_point())
                .count();
            let shrunk = node.gain() > AGAIN * open as f64;
            let chosen = node.choose(plan);
            node.note.split = chosen
                .filter(|_| levels == 1 && !shrunk)
                .map(|it| it as u32);
            if shrunk || chosen.is_some() {
                node.split(plan, levels - u32::from(shrunk), &mut take);
            } else {
                floor = floor.min(node.lower(plan));
            }
        }
        Report {
            floor,
            plausible: core::mem::replace(&mut self.explorer.plausible, f64::INFINITY),
            steps: self.steps,
        }
    }
}

/// Takes the centre of a box as its most promising point, with no prices.
fn aim_at_centre(node: &mut Node) {
    for (x, &side) in node.vertex.point.iter_mut().zip(&node.state) {
        let (lo, hi) = everyday(side).ends();
        *x = 0.5 * lo + 0.5 * hi;
    }
    node.vertex.prices.clear();
}

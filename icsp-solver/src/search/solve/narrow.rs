//! The contractors that `solve` uses beyond propagation, and how much work each one gets.
//!
//! The numbers here were fitted together on some sixty systems from the literature. Near them the
//! time is flat: changing any one by a factor of 2.5 moves its geometric mean by a tenth at most.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::Plan;
use super::examine::Examiner;
use super::node::{Each, Node};
use crate::batch::{LaneSet, lanes};
use crate::contract::{Account, Newton, Refutation, Relaxation, Shaver, Terms, share_gone};
use crate::limits::Meter;
use crate::search::Strategy;
use icsp_runtime::interval::Interval;

/// Newton's method is tried on a box that is bent less than this.
const NEWTON_BEND: f64 = 1.2;
/// On a box that is bent less than this, a large system is worth a dense inverse.
const STRAIGHT: f64 = 1e-3;
/// Newton's method converges once a step leaves no more than this share of each width.
const CONVERGING: f64 = 0.9;

/// A shave earns only what it gains beyond this.
const SHAVE_FLOOR: f64 = 0.05;
/// One box gets at most this many shaves for each unknown, before the other contractors try again.
const SHAVES_EACH: usize = 3;
/// An unknown that gains this much is shaved next.
const HOT_GAIN: f64 = 0.4;
/// With more unknowns than this, a far smaller gain does. The ranking would take long to come
/// round to the edge of a wave, which would stall there.
const MANY: usize = 48;
const HOT_GAIN_AMONG_MANY: f64 = 0.05;
/// An unknown that is less urgent than this is not shaved.
const LEAST_URGENCY: f64 = 0.05;
/// In a search, box consistency goes down to this share of a domain: two rounds of eight slices.
const SLICE_SHARE: f64 = 1.0 / 60.0;

/// What a Newton step did to a box.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Refuted,
    /// The box is worth an attempt at a proof.
    Converging,
    Inconclusive,
}

pub(super) struct Narrower<'a> {
    plan: &'a Plan<'a>,
    pub terms: Each<Terms>,
    /// The accounts of the first box. A large linear program waits until cheaper ways have failed.
    pub opening: Each<Account>,
    newton: Newton,
    relaxation: Option<Relaxation<'a>>,
    shaver: Shaver<'a>,
    /// The unknowns to shave, with their scores, and those that go before them.
    ranked: Vec<(f64, usize)>,
    hot: VecDeque<usize>,
}

impl<'a> Narrower<'a> {
    pub fn new(plan: &'a Plan<'a>, examiner: &Examiner<'a>) -> Self {
        let (problem, tables) = (plan.problem, plan.problem.tables);
        let relaxation = match plan.strategy {
            Strategy::Automatic => Relaxation::new(&plan.rows, &examiner.boxes),
            _ => None,
        };
        let program = relaxation
            .as_ref()
            .map_or(0.0, |it| it.program.first_cost());
        let ordinary = Terms::new(tables, 10.0, 200.0, 100.0);
        let terms = Each {
            newton: Terms::new(tables, 2.0, 100.0, 20.0),
            relaxation: ordinary.for_runs_of(program),
            shaving: Terms::new(tables, 4.0, 40.0, 40.0),
        };
        Self {
            plan,
            terms,
            opening: Each {
                newton: Account::opening(terms.newton, 0.0),
                relaxation: Account::opening(ordinary, program),
                shaving: Account::opening(terms.shaving, 0.0),
            },
            newton: Newton::new(problem.path, tables.unknowns),
            relaxation,
            shaver: Shaver::new(problem.batch()),
            ranked: Vec::new(),
            hot: VecDeque::new(),
        }
    }

    /// One Newton step on an examined box, if it is near linear.
    pub fn newton(
        &mut self,
        examiner: &Examiner<'_>,
        node: &mut Node,
        lane: usize,
        meter: &mut Meter<'_>,
    ) -> Step {
        let (plan, bend) = (self.plan, node.ranking.bend);
        let Some(square) = plan.square_for(&node.state) else {
            return Step::Inconclusive;
        };
        let continuous = |&row: &usize| examiner.is_continuous(&plan.rows.all[row], lane);
        if bend > NEWTON_BEND
            || !node.note.accounts.newton.renew(self.terms.newton)
            || !square.rows.iter().all(continuous)
        {
            return Step::Inconclusive;
        }
        let Examiner {
            boxes,
            jacobian,
            sharpener,
            ..
        } = examiner;
        let stepped = self.newton.step(
            square,
            boxes,
            &sharpener.centre,
            jacobian,
            lane,
            bend < STRAIGHT,
        );
        let steps = core::mem::take(&mut self.newton.steps);
        meter.spend(steps);
        let mut converges = stepped;
        for (&unknown, &image) in square
            .unknowns
            .iter()
            .zip(&self.newton.image)
            .filter(|_| stepped)
        {
            let domain = &mut node.state[unknown];
            let finest = plan.tolerance.max(64.0 * f64::EPSILON * domain.mag());
            converges &= image.width() <= finest.max(CONVERGING * domain.width());
            *domain = domain.intersection(image);
            if domain.is_empty() {
                return Step::Refuted;
            }
        }
        let gain = node.gain();
        node.note
            .accounts
            .newton
            .settle(self.terms.newton, steps, gain);
        if converges {
            Step::Converging
        } else {
            Step::Inconclusive
        }
    }

    /// Narrows examined boxes by their linear relaxations, and returns those that are not refuted.
    pub fn relax(
        &mut self,
        examiner: &Examiner<'_>,
        nodes: &mut [Node],
        lanes: LaneSet,
        meter: &mut Meter<'_>,
    ) -> LaneSet {
        let Some(relaxation) = &mut self.relaxation else {
            return lanes;
        };
        let terms = self.terms.relaxation;
        let due = lanes::filter(lanes, |lane| {
            nodes[lane].note.accounts.relaxation.renew(terms)
        });
        if due != 0 {
            meter.spend(relaxation.update(&examiner.boxes, due));
        }
        let refuted = lanes::filter(due, |lane| {
            if !meter.is_running() {
                return false;
            }
            let node = &mut nodes[lane];
            let before = node.gain();
            relaxation
                .program
                .allow(node.note.accounts.relaxation.balance(), terms.worth);
            let alive = relaxation.load(lane, f64::INFINITY)
                && relaxation.contract(lane, &mut node.state[..node.evaluated.len()]);
            let (steps, gain) = (relaxation.program.take_steps(), node.gain() - before);
            meter.spend(steps);
            node.note.accounts.relaxation.settle(terms, steps, gain);
            !alive
        });
        lanes & !refuted
    }

    /// Cuts slices off a box, as the strategy has it. Returns `false` if that refutes the box.
    pub fn slice(&mut self, node: &mut Node, meter: &mut Meter<'_>) -> bool {
        let refutation = match self.plan.strategy {
            Strategy::Automatic => {
                return !node.note.accounts.shaving.renew(self.terms.shaving)
                    || self.shave(node, meter);
            }
            Strategy::Greedy => return true,
            Strategy::FunctionalBox => Refutation::Evaluation,
            Strategy::RelationalBox => Refutation::Propagation,
        };
        let tolerance = self.plan.tolerance;
        let precision = |domain: Interval| (SLICE_SHARE * domain.width()).min(1e300).max(tolerance);
        self.shaver
            .make_consistent(&mut node.state, refutation, precision, meter)
    }

    /// Shaves the unknowns, best ranked first, for as long as that pays. One that has just shrunk
    /// goes before the others, so that shaving follows a wave of narrowing through a sparse model.
    fn shave(&mut self, node: &mut Node, meter: &mut Meter<'_>) -> bool {
        let plan = self.plan;
        let scored = |unknown: usize| Some((node.score(plan, unknown)?.0, unknown));
        self.ranked.clear();
        self.ranked
            .extend((0..node.evaluated.len()).filter_map(scored));
        self.ranked
            .sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.hot.clear();
        self.shaver.begin(&node.state);

        let mut ranked = self.ranked.iter().map(|&(_, unknown)| unknown);
        let hot_gain = if self.ranked.len() > MANY {
            HOT_GAIN_AMONG_MANY
        } else {
            HOT_GAIN
        };
        let mut left = SHAVES_EACH * self.ranked.len();
        while left > 0
            && let Some(unknown) = self.hot.pop_front().or_else(|| ranked.next())
        {
            let urgency = node.ranking.urgency(unknown, node.state[unknown]);
            if urgency < LEAST_URGENCY || node.score(plan, unknown).is_none() {
                continue;
            }
            let (before, mut gain) = (meter.spent, 0.0);
            let narrowed = |index: usize, old: Interval, new: Interval| {
                let gained = share_gone(old, new) * node.ranking.urgency(index, old);
                gain += gained;
                // An unknown that is further back in a long queue may as well be in it twice.
                if gained > hot_gain && !self.hot.iter().rev().take(32).any(|&it| it == index) {
                    self.hot.push_back(index);
                }
            };
            if !self.shaver.shave(&mut node.state, unknown, meter, narrowed) {
                return false;
            }
            let (steps, earned) = (meter.spent - before, (gain - SHAVE_FLOOR).max(0.0));
            let solvent = node
                .note
                .accounts
                .shaving
                .settle(self.terms.shaving, steps, earned);
            left = if solvent && meter.is_running() {
                left - 1
            } else {
                0
            };
        }
        true
    }
}

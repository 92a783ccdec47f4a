//! One round of `solve` on eight boxes: narrow each, decide it if possible, and else split it.
//!
//! The stages that are the same work for every box run with a box on each lane. Shaving then fills
//! the lanes with slices of one box, and the linear algebra fills them with rows.

use alloc::vec;
use alloc::vec::Vec;

use super::Plan;
use super::examine::Examiner;
use super::narrow::{Narrower, Step};
use super::node::{Node, Note};
use super::root::Roots;
use crate::batch::{Batch, LaneSet, SWEEPS, lanes};
use crate::limits::Meter;
use crate::search::Boxes;
use crate::search::drive::Worker;
use crate::search::stack::Stack;
use icsp_runtime::Kind;
use icsp_runtime::rounding::BATCH;

/// A box that the linear methods have narrowed by this gain is propagated before it is shaved.
const REPROPAGATE: f64 = 0.2;
/// A box goes round again, and is not split, if it has gained this much for each unknown…
const AGAIN_EACH: f64 = 0.4;
/// …or this much in all.
const AGAIN: f64 = 4.0;

pub(super) struct Solver<'a> {
    plan: &'a Plan<'a>,
    nodes: Vec<Node>,
    propagation: Batch<'a>,
    examiner: Examiner<'a>,
    narrower: Narrower<'a>,
    pub roots: Roots<'a>,
}

impl<'a> Solver<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let examiner = Examiner::new(plan);
        Self {
            plan,
            nodes: vec![Node::new(plan); BATCH],
            propagation: plan.problem.batch(),
            narrower: Narrower::new(plan, &examiner),
            examiner,
            roots: Roots::new(plan),
        }
    }

    /// The note of the first box.
    pub fn first_note(&self) -> Note {
        Note {
            split: None,
            accounts: self.narrower.opening,
        }
    }

    /// Propagates the boxes on some lanes, and returns those that are not refuted.
    fn propagate(&mut self, lanes: LaneSet, meter: &mut Meter<'_>) -> LaneSet {
        let mut everything = 0;
        for lane in lanes::each(lanes) {
            self.propagation.load(lane, &self.nodes[lane].state);
            match self.nodes[lane].note.split.take() {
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

    /// Takes out the boxes that are refuted, inner or not worth splitting, and returns the others.
    fn decide(&mut self, lanes: LaneSet, found: &mut Boxes, meter: &mut Meter<'_>) -> LaneSet {
        let known = self.examiner.examine(&mut self.nodes, lanes, meter);
        lanes::filter(known.alive, |lane| {
            let node = &mut self.nodes[lane];
            let settled = if lanes::holds(known.satisfied, lane) {
                let inner = self.plan.problem.clip(&mut node.state, |sliver| {
                    found.push(Kind::Undecided, sliver)
                });
                if inner {
                    found.push_inner(&node.state);
                }
                inner
            } else if self.plan.problem.alarm.has_rung() || node.choose(self.plan).is_some() {
                return true;
            } else {
                self.roots.settle(&node.state, true, found)
            };
            if !settled {
                found.push(Kind::Undecided, &node.state);
            }
            meter.spend(self.roots.take_steps());
            false
        })
    }

    /// A Newton step, and a proof if it converges. Returns `false` if that settles the box.
    fn try_newton(&mut self, lane: usize, found: &mut Boxes, meter: &mut Meter<'_>) -> bool {
        let node = &mut self.nodes[lane];
        let step = self.narrower.newton(&self.examiner, node, lane, meter);
        if step != Step::Converging {
            return step != Step::Refuted;
        }
        let settled = self.roots.settle(&node.state, false, found);
        let steps = self.roots.take_steps();
        meter.spend(steps);
        node.note
            .accounts
            .newton
            .settle(self.narrower.terms.newton, steps, 0.0);
        !settled
    }
}

impl Worker for Solver<'_> {
    type Note = Note;

    fn advance(&mut self, stack: &mut Stack<Note>, found: &mut Boxes, meter: &mut Meter<'_>) {
        let (plan, count) = (self.plan, stack.len().min(BATCH));
        for node in &mut self.nodes[..count] {
            let popped = stack.pop(|state| node.state.copy_from_slice(state));
            (node.share, node.note) = popped.unwrap_or_default();
        }
        meter.visited += count as u64;
        meter.spend(count as u64);

        let mut alive = self.propagate(lanes::first(count), meter);
        if !plan.problem.alarm.has_rung() {
            alive = self.decide(alive, found, meter);
        }
        if plan.problem.alarm.has_rung() {
            for node in lanes::each(alive).map(|lane| &self.nodes[lane]) {
                stack.push(&node.state, node.share, node.note);
            }
            return meter.report();
        }
        alive = lanes::filter(alive, |lane| {
            !meter.is_running() || self.try_newton(lane, found, meter)
        });
        alive = self
            .narrower
            .relax(&self.examiner, &mut self.nodes, alive, meter);
        let narrowed = lanes::filter(alive, |lane| self.nodes[lane].gain() > REPROPAGATE);
        if narrowed != 0 {
            alive &= !narrowed | self.propagate(narrowed, meter);
        }
        alive = lanes::filter(alive, |lane| {
            !meter.is_running() || self.narrower.slice(&mut self.nodes[lane], meter)
        });

        for lane in lanes::each(alive) {
            let node = &mut self.nodes[lane];
            if !plan.problem.round(&mut node.state) {
                continue;
            }
            // A box that has become too small to split also goes round again, to be decided.
            let shrunk = node.gain() > AGAIN.min(AGAIN_EACH * node.evaluated.len() as f64);
            match node.choose(plan).filter(|_| !shrunk) {
                Some(unknown) => {
                    node.note.split = Some(unknown as u32);
                    stack.push_halves(
                        |it| node.state[it],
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

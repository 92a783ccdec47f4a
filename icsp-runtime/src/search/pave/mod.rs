//! Paving: a cover of the solution set by inner boxes and small undecided ones.
//!
//! Each box is evaluated once. One downward pass then cuts off what holds no solution, and another,
//! on the negated constraint, cuts off what holds only solutions. What is left is split.

mod tolerance;

use alloc::vec;
use alloc::vec::Vec;

use super::carve::{carve, whole_part};
use super::drive::{Driver, Worker};
use super::problem::Problem;
use super::stack::Stack;
use super::stall::{Rule, Stall};
use super::{Boxes, Kind, Options, Outcome};
use crate::interval::{Column, Interval};
use crate::limits::Meter;
use crate::propagate::batch::{Batch, LaneSet, lanes};
use crate::rounding::BATCH;
use crate::tables::Tables;
use tolerance::Tolerance;

/// The default limit on the size of a paving.
const MOST_BYTES: usize = 1 << 30;

/// An inner slab is cut off only if it is this share of the box: thinner ones bloat the result.
const WORTH_CARVING: f64 = 0.1;

/// Paves the box `fields`, and hands the result to `sink` part by part.
pub fn pave(
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
    sink: &mut dyn FnMut(&Boxes),
) -> Outcome {
    let limits = options.limits(Boxes::fitting(tables.unknowns, MOST_BYTES));
    let complete = Problem::new(tables, fields, options).is_none_or(|problem| {
        problem.root(&limits).is_none_or(|root| {
            let root = &root[..tables.unknowns];
            let tolerance = Tolerance::new(options.tolerance, root);
            let hire = || Paver::new(&problem, &tolerance);
            Driver::new(options, &limits, tables.unknowns).run(
                Stack::new(root, false),
                &mut hire(),
                hire,
                sink,
            )
        })
    });
    Outcome::new(&limits, complete)
}

struct Paver<'a> {
    problem: &'a Problem<'a>,
    tolerance: &'a Tolerance,
    batch: Batch<'a>,
    /// The slots, narrowed to where some constraint may be false.
    doubt: Vec<Column>,
    stall: Stall<'a>,
    /// The unknowns of the box in hand.
    state: Vec<Interval>,
}

impl<'a> Paver<'a> {
    fn new(problem: &'a Problem<'a>, tolerance: &'a Tolerance) -> Self {
        Self {
            problem,
            tolerance,
            batch: problem.batch(),
            doubt: vec![Column::splat(Interval::ENTIRE); problem.tables.slots()],
            stall: Stall::new(problem),
            state: vec![Interval::ENTIRE; problem.tables.unknowns],
        }
    }

    /// The lanes of the evaluated batch that splitting would tell nothing more about.
    fn hopeless(&mut self, open: LaneSet, meter: &mut Meter<'_>) -> LaneSet {
        let suspect = Stall::suspects(self.problem, &self.batch, open);
        if suspect == 0 {
            return 0;
        }
        meter.spend(self.stall.test(&self.batch, suspect, Rule::Hopeless));
        let tables = self.problem.tables;
        let trees = tables
            .trees
            .iter()
            .zip(&self.batch.facts)
            .zip(&self.stall.stalled);
        trees
            .filter(|((tree, _), _)| tables.root(tree).op.is_constraint())
            .fold(suspect, |hopeless, ((_, facts), stalled)| {
                hopeless & (facts.holds | stalled)
            })
    }

    /// Cuts off the parts of the box in hand that are outside the doubt on its lane. Returns
    /// whether they are all of it, in which case it leaves the box as it is.
    fn carve_inner(&mut self, lane: usize, found: &mut Boxes) -> bool {
        let problem = self.problem;
        let doubt = |unknown: usize, domain: Interval| {
            let doubt = self.doubt[unknown].get(lane);
            // One float more, so that no slab touches the doubt.
            let around = Interval::from_bounds(doubt.lo.next_down(), doubt.hi.next_up());
            let core = domain.intersection(around);
            if problem.is_whole(unknown) {
                whole_part(core)
            } else {
                core
            }
        };
        if self
            .state
            .iter()
            .enumerate()
            .any(|(unknown, &domain)| doubt(unknown, domain).is_empty())
        {
            return true;
        }
        if problem.may_claim(&self.state) {
            for unknown in 0..self.state.len() {
                let domain = self.state[unknown];
                let core = doubt(unknown, domain);
                let least = (WORTH_CARVING * (domain.hi - domain.lo)).min(f64::MAX);
                let lo = if core.lo - domain.lo > least {
                    core.lo
                } else {
                    domain.lo
                };
                let hi = if domain.hi - core.hi > least {
                    core.hi
                } else {
                    domain.hi
                };
                let core = Interval::from_bounds(lo, hi);
                carve(
                    &mut self.state,
                    unknown,
                    core,
                    problem.is_whole(unknown),
                    |slab| found.push_inner(slab),
                );
            }
        }
        false
    }
}

impl Worker for Paver<'_> {
    /// Whether the box is a point that has been evaluated as part of a larger one.
    type Note = bool;

    fn advance(&mut self, stack: &mut Stack<bool>, found: &mut Boxes, meter: &mut Meter<'_>) {
        let problem = self.problem;
        let count = stack.len().min(BATCH);
        let mut notes = [(0.0, false); BATCH];
        for (lane, note) in notes[..count].iter_mut().enumerate() {
            let slots = &mut self.batch.slots;
            let load = |state: &[Interval]| {
                slots
                    .iter_mut()
                    .zip(state)
                    .for_each(|(to, &it)| to.set(lane, it))
            };
            *note = stack.pop(load).unwrap_or(*note);
        }
        problem.restore_parameters(&mut self.batch);
        let evaluation = self.batch.evaluate(lanes::first(count));
        let open = evaluation.alive & !evaluation.satisfied;
        let hopeless = self.hopeless(open, meter);
        let (negated, doubted) = self.batch.narrow_negation(open, &mut self.doubt);
        let alive = evaluation.satisfied | self.batch.narrow(open);
        meter.visited += count as u64;
        meter.spend(self.batch.take_steps() + count as u64);

        for lane in lanes::each(alive) {
            self.state
                .iter_mut()
                .zip(&self.batch.slots)
                .for_each(|(to, from)| *to = from.get(lane));
            if !problem.round(&mut self.state) {
                continue;
            }
            let (share, again) = notes[lane];
            let inner = lanes::holds(evaluation.satisfied | (negated & !doubted), lane)
                || (lanes::holds(doubted, lane) && self.carve_inner(lane, found));
            // What lies outside the exact declared ranges goes back, to be split like any boundary.
            if inner && problem.clip(&mut self.state, |sliver| stack.push(sliver, 0.0, false)) {
                found.push_inner(&self.state);
                continue;
            }
            let stop = lanes::holds(hopeless, lane) || (inner && !problem.in_range);
            let split = !stop
                && self.tolerance.widest(&self.state).is_some_and(|unknown| {
                    stack.push_halves(
                        &self.state,
                        unknown,
                        problem.is_whole(unknown),
                        share,
                        false,
                    )
                });
            if split {
                continue;
            }
            // A box that has only now shrunk to a point may be a solution, so it is evaluated again.
            if !again && self.state.iter().all(|domain| domain.is_point()) {
                stack.push(&self.state, share, true);
            } else {
                found.push(Kind::Undecided, &self.state);
            }
        }
    }
}

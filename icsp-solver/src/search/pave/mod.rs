//! Paving: a cover of the solution set by inner boxes and small undecided ones.
//!
//! Each box is evaluated once. One downward pass then cuts off what holds no solution, and another,
//! on the negated constraint, cuts off what holds only solutions. Where a constraint reads a
//! variable twice, its mean-value form does the same. What is left is split.

mod cut;
mod tolerance;

use alloc::vec;
use alloc::vec::Vec;

use super::carve::slab;
use super::drive::{Driver, Worker};
use super::problem::{Problem, from_root};
use super::stack::Stack;
use super::stall::{Rule, Stall};
use super::{Boxes, Kind, Options, Outcome};
use crate::batch::{Batch, LaneSet, lanes};
use crate::contract::{MeanValue, Rows};
use crate::limits::Meter;
use cut::Cuts;
use icsp_runtime::interval::Interval;
use icsp_runtime::rounding::BATCH;
use icsp_runtime::tables::Tables;
use tolerance::Tolerance;

/// The default limit on the size of a paving.
const MOST_BYTES: usize = 1 << 30;

/// Paves the box `fields`, and hands the result to `sink` part by part.
pub fn pave(
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
    sink: &mut dyn FnMut(&Boxes),
) -> Outcome {
    let limits = options.limits(Boxes::fitting(tables.unknowns, MOST_BYTES));
    let search = |problem: &Problem<'_>, root: Vec<Interval>, sink: &mut dyn FnMut(&Boxes)| {
        let root = &root[..tables.unknowns];
        let tolerance = Tolerance::new(options.tolerance, root);
        let rows = Rows::new(tables);
        let hire = || Paver::new(problem, &rows, &tolerance);
        let driver = Driver::new(problem, &rows, options, &limits);
        driver.run(root, false, &mut hire(), hire, sink)
    };
    from_root(tables, fields, options, &limits, sink, search)
}

struct Paver<'a> {
    problem: &'a Problem<'a>,
    batch: Batch<'a>,
    forms: Option<MeanValue<'a>>,
    cuts: Cuts<'a>,
    stall: Stall<'a>,
    /// The unknowns of the box in hand.
    state: Vec<Interval>,
}

impl<'a> Paver<'a> {
    fn new(problem: &'a Problem<'a>, rows: &'a Rows, tolerance: &'a Tolerance) -> Self {
        Self {
            problem,
            batch: problem.batch(),
            forms: MeanValue::new(rows, || problem.batch_with_parameters()),
            cuts: Cuts::new(problem, tolerance),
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

    /// Puts the inner slabs of the boxes that are `alive` in the result. A slab has the core's
    /// domains before its own unknown, and the box's after it.
    fn keep_slabs(&mut self, alive: LaneSet, found: &mut Boxes) {
        let (boxes, cores) = (&self.batch.slots[..self.state.len()], &self.cuts.cores);
        for (unknown, &[below, above]) in self.cuts.slabs.iter().enumerate() {
            let whole = self.problem.is_whole(unknown);
            for (lanes, upper) in [(below, false), (above, true)] {
                for lane in lanes::each(lanes & alive) {
                    let slab = slab(
                        boxes[unknown].get(lane),
                        cores[unknown].get(lane),
                        whole,
                        upper,
                    );
                    let from = |other: usize| {
                        if other < unknown {
                            &cores[other]
                        } else {
                            &boxes[other]
                        }
                    };
                    found.push_with(Kind::Inner, |other| from(other).get(lane))[unknown] = slab;
                    if slab.is_point() {
                        found.promote_point();
                    }
                }
            }
        }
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
            let load = |state: &[Interval]| self.batch.put(lane, state);
            *note = stack.pop(load).unwrap_or(*note);
        }
        problem.restore_parameters(&mut self.batch);
        let mut evaluation = self.batch.evaluate(lanes::first(count));
        if let Some(forms) = &mut self.forms {
            forms.update(&mut self.batch, &mut evaluation);
        }
        let open = evaluation.alive & !evaluation.satisfied;
        let hopeless = self.hopeless(open, meter);
        let (negated, mut doubted) = self.batch.narrow_negation(open, &mut self.cuts.doubt);
        let mut open = self.batch.narrow(open);
        if let Some(forms) = &mut self.forms {
            open = forms.narrow(&mut self.batch.slots, open, false);
            doubted = forms.narrow(&mut self.cuts.doubt, doubted, true);
        }
        let alive = evaluation.satisfied | open;
        meter.visited += count as u64;
        meter.spend(self.batch.take_steps() + count as u64);

        let sorted = self.cuts.find(&mut self.batch.slots, alive, doubted);
        self.keep_slabs(sorted.alive, found);
        let cores = &self.cuts.cores;
        let inner = sorted.alive & (evaluation.satisfied | (negated & !doubted) | sorted.undoubted);
        let kept = lanes::filter(inner, |lane| {
            self.state
                .iter_mut()
                .zip(cores)
                .for_each(|(to, from)| *to = from.get(lane));
            // What lies outside the exact declared ranges goes back, to be split like any boundary.
            let kept = problem.clip(&mut self.state, |sliver| stack.push(sliver, 0.0, false));
            if kept {
                found.push_inner(&self.state);
            }
            kept
        });
        let left = sorted.alive & !kept;
        let futile = hopeless | if problem.in_range { 0 } else { inner };
        let split = lanes::filter(left & sorted.wide & !futile, |lane| {
            let unknown = self.cuts.widest(lane);
            stack.push_halves(
                |it| cores[it].get(lane),
                unknown,
                problem.is_whole(unknown),
                notes[lane].0,
                false,
            )
        });
        for lane in lanes::each(left & !split) {
            // A box that has only now shrunk to a point may be a solution, so it is evaluated again.
            let (share, again) = notes[lane];
            if !again && cores.iter().all(|core| core.get(lane).is_point()) {
                stack.push_with(|it| cores[it].get(lane), share, true);
            } else {
                found.push_with(Kind::Undecided, |it| cores[it].get(lane));
            }
        }
    }
}

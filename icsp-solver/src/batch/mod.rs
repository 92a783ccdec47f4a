//! Propagation and evaluation of eight boxes at once.
//!
//! This is PSI with a whole tree as the unit of work. A tree is evaluated deepest first and then,
//! only if its image leaves its root's domain, narrowed from the root down: HC4-revise. It has a bit
//! for each lane, and a lane is touched only by the trees that are awake for it. So a box's result
//! depends neither on its neighbours nor on how many lanes the processor has.

mod column;
mod evaluate;
mod hc4;
pub(crate) mod lanes;
mod oracle;
mod pass;
mod separate;
mod size;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

pub use column::Column;
pub use evaluate::Evaluation;
pub(crate) use evaluate::Facts;
use icsp_runtime::Interval;
use icsp_runtime::primitive::Path;
use icsp_runtime::rounding::BATCH;
use icsp_runtime::tables::Tables;
pub(crate) use oracle::{Oracle, inputs};
pub(crate) use size::{gain, radius, share_gone};

use crate::Tuning;
use crate::limits::{Alarm, Pace};

/// A set of lanes: bit `i` is lane `i`.
pub type LaneSet = u8;

/// The domains of eight boxes, and the trees that are awake for each.
pub struct Batch<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) path: Path,
    /// The domains, by slot.
    pub(crate) slots: Vec<Column>,
    /// For each call, its image at the last upward pass, or the whole line where it may be undefined
    /// or jump.
    pub(crate) images: Vec<Column>,
    /// For each state index, the half-width under which a narrowing wakes its readers.
    marks: Vec<[f64; BATCH]>,
    pub(crate) wake_ratio: f64,
    /// For each tree, the lanes for which it is awake. Only those in `window` can be.
    awake: Vec<LaneSet>,
    window: Window,
    /// The trees that have run since [`Batch::drain_visited`], all inside `visited_window`.
    visited: Vec<bool>,
    visited_window: Window,
    /// For each tree, what the last evaluation proved.
    pub(crate) facts: Vec<Facts>,
    /// How often a primitive has been applied to a box.
    pub(crate) steps: u64,
    /// What may end a long stage of work on it.
    pub(crate) pace: Pace<'a>,
    /// What decides the quantifiers that evaluation leaves open.
    pub(crate) oracle: Option<Box<dyn Oracle + 'a>>,
}

/// A range of trees, so that work follows what was touched and not the model's size.
#[derive(Clone, Copy)]
struct Window {
    start: usize,
    end: usize,
}

impl Window {
    const EMPTY: Self = Self {
        start: usize::MAX,
        end: 0,
    };

    #[inline(always)]
    fn include(&mut self, tree: usize) {
        self.start = self.start.min(tree);
        self.end = self.end.max(tree + 1);
    }
}

impl<'a> Batch<'a> {
    /// Room for eight boxes of a model. Nothing is allocated after this.
    pub fn new(tables: &'a Tables<'a>, path: Path) -> Self {
        let calls = tables.primitives.len() * usize::from(!tables.functions.is_empty());
        Self {
            tables,
            path,
            slots: vec![Column::splat(Interval::ENTIRE); tables.slots()],
            images: vec![Column::splat(Interval::ENTIRE); calls],
            marks: vec![[0.0; BATCH]; tables.state_len()],
            wake_ratio: Tuning::FITTED.wake_ratio,
            awake: vec![0; tables.trees.len()],
            window: Window::EMPTY,
            visited: vec![false; tables.trees.len()],
            visited_window: Window::EMPTY,
            facts: vec![Facts::default(); tables.trees.len()],
            steps: 0,
            pace: Pace::new(Alarm::silent()),
            oracle: None,
        }
    }

    /// The domains of one slot.
    pub fn slot(&self, slot: usize) -> &Column {
        &self.slots[slot]
    }

    /// The domains of one state index.
    #[inline(always)]
    pub fn column(&self, index: usize) -> &Column {
        &self.slots[self.tables.state_slot(index)]
    }

    /// The same, to write them for an evaluation. Propagation needs [`Batch::set`].
    #[inline(always)]
    pub fn column_mut(&mut self, index: usize) -> &mut Column {
        &mut self.slots[self.tables.state_slot(index)]
    }

    /// Sets one lane's domain of a state index. It must not be empty.
    #[inline(always)]
    pub fn set(&mut self, lane: usize, index: usize, domain: Interval) {
        self.column_mut(index).set(lane, domain);
        self.marks[index][lane % BATCH] = self.wake_ratio * radius(domain);
    }

    /// Sets every lane's domain of a state index.
    #[inline(always)]
    pub fn set_all(&mut self, index: usize, domain: Interval) {
        *self.column_mut(index) = Column::splat(domain);
        self.marks[index] = [self.wake_ratio * radius(domain); BATCH];
    }

    /// Sets one lane's domains, from the first state index on.
    pub fn load(&mut self, lane: usize, state: &[Interval]) {
        for (index, &domain) in state.iter().enumerate() {
            self.set(lane, index, domain);
        }
    }

    /// Sets one lane's first variables, for an evaluation only.
    #[inline]
    pub fn put(&mut self, lane: usize, variables: &[Interval]) {
        for (to, &domain) in self.slots.iter_mut().zip(variables) {
            to.set(lane, domain);
        }
    }

    /// Reads one lane's domains, from the first state index on.
    pub fn unload(&self, lane: usize, state: &mut [Interval]) {
        for (index, domain) in state.iter_mut().enumerate() {
            *domain = self.column(index).get(lane);
        }
    }

    /// Wakes the trees that read a state index: its seed set after a split (Theorem 6.1).
    #[inline(always)]
    pub fn wake(&mut self, index: usize, lanes: LaneSet) {
        let (readers, awake) = (&self.tables.readers, &mut self.awake[..]);
        if let Some((first, last)) = readers
            .items
            .visit(readers.places(index), |tree| awake[tree] |= lanes)
        {
            self.window.include(first);
            self.window.include(last);
        }
    }

    /// Wakes every tree.
    pub fn wake_all(&mut self, lanes: LaneSet) {
        self.awake.iter_mut().for_each(|awake| *awake |= lanes);
        self.window = Window {
            start: 0,
            end: self.awake.len(),
        };
    }

    /// Calls `visit`, perhaps more than once, with each state index that propagation may have
    /// narrowed since the last call of this.
    #[inline]
    pub fn drain_visited(&mut self, mut visit: impl FnMut(&mut Self, usize)) {
        let window = core::mem::replace(&mut self.visited_window, Window::EMPTY);
        for tree in window.start..window.end {
            if core::mem::take(&mut self.visited[tree]) {
                let tables = self.tables;
                tables
                    .leaves
                    .items
                    .visit(tables.leaves.places(tree), |leaf| visit(self, leaf));
            }
        }
    }

    /// Makes the next [`Batch::drain_visited`] start from here.
    pub(crate) fn forget_visited(&mut self) {
        let window = core::mem::replace(&mut self.visited_window, Window::EMPTY);
        (window.start..window.end).for_each(|tree| self.visited[tree] = false);
    }

    /// The steps taken since the last call of this.
    pub fn take_steps(&mut self) -> u64 {
        core::mem::take(&mut self.steps)
    }
}

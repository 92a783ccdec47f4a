//! Propagation with selective initialization (Figure 4), on one box and the caller's memory.
//!
//! Within a tree the order is the paper's: the upward halves deepest first, then the downward
//! halves from the root. The paper leaves the order of trees open. Here they are swept forward and
//! backward in turn, so that no tree can starve another, and a bound travels the whole length of a
//! chain in one sweep, whichever way the chain is written.

use super::queue::{Half, Marks, Queue, Watermarks, bit};
use super::slots::{domain, image, meet_ranges, preimage, raw};
use crate::interval::{Bounds, Interval};
use crate::primitive::{Arithmetic, Job, Op, Path, Primitive};
use crate::rounding::{Lanes, Mask, Portable};
use crate::tables::{Role, Tables};

/// How a propagation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Propagation {
    /// Nothing is left to do. The box holds every solution, but need not hold any.
    Fixpoint,
    /// It is proved that the box holds no solution.
    Infeasible,
    /// The steps ran out. The box holds every solution, and the next call goes on from here.
    Interrupted,
}

/// Where a propagation stands, besides its domains and bits. It starts as zero bytes.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    /// Whether every narrowing wakes its watchers, however small it is.
    pub exact: bool,
    pub(super) refuted: bool,

    /// Whether the trees are being taken from last to first.
    backward: bool,
    /// Whether the current tree's upward halves are done.
    descending: bool,
    /// The current tree, and its primitives.
    tree: usize,
    start: usize,
    end: usize,
    /// The boundary between the primitives that this pass over the tree has and has not seen.
    cursor: usize,
    touched: Watermarks,
}

impl Sweep {
    /// No work, and tiny narrowings wake nobody.
    pub const IDLE: Self = Self {
        exact: false,
        refuted: false,

        backward: false,
        descending: false,
        tree: 0,
        start: 0,
        end: 0,
        cursor: 0,
        touched: Watermarks::NONE,
    };

    /// Whether a domain has become empty.
    pub const fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// The primitive of the last step, and which half that was.
    pub(super) const fn last_step(&self) -> (usize, Half) {
        match self.descending {
            true => (self.cursor, Half::Down),
            false => (self.cursor.wrapping_sub(1), Half::Up),
        }
    }

    fn rest(&mut self) {
        *self = Self {
            exact: self.exact,
            ..Self::IDLE
        };
    }
}

/// Whether each bound has moved by less than 1/128 of both the domain's width and its own
/// magnitude. The second test matters to a logarithm or a quotient: to them, `[0, 1e30]` and
/// `[1, 1e30]` are far apart.
#[inline(always)]
fn is_tiny(old: Interval, new: Interval) -> bool {
    // Magnitudes are ordered as their bits are, and 128 adds seven to the exponent.
    let size = |x: f64| x.abs().to_bits();
    let width = size(old.hi - old.lo);
    let tiny = |old: f64, new: f64| {
        new.to_bits() == old.to_bits() || size(new - old) + (7 << 52) < width.min(size(old))
    };
    tiny(old.lo, new.lo) && tiny(old.hi, new.hi)
}

/// The propagator, on borrowed state.
pub struct Psi<'a> {
    /// The model.
    pub tables: &'a Tables<'a>,
    /// One domain for each slot. None is ever stored empty by a step.
    pub slots: &'a mut [Interval],
    /// As many as the tables have words of seeds.
    pub marks: &'a mut [Marks],
    /// The rest of the state.
    pub sweep: &'a mut Sweep,
}

impl Psi<'_> {
    #[inline(always)]
    pub(super) fn queue(&mut self) -> Queue<'_> {
        Queue {
            marks: self.marks,
            touched: &mut self.sweep.touched,
        }
    }

    /// A copy to call through a pointer with. The compiler then still knows what lies beside this one.
    #[inline(always)]
    fn lend(&mut self) -> Psi<'_> {
        Psi {
            tables: self.tables,
            slots: self.slots,
            marks: self.marks,
            sweep: self.sweep,
        }
    }

    /// Starts afresh on the box that the caller has put in the first slots. The active set is the
    /// tables' seeds, and the watchers of each variable that is narrower than declared.
    pub fn start(&mut self) {
        self.marks.fill(Marks::NONE);
        self.seed();
    }

    /// Starts afresh with only some of the constraints. A term that none of them uses is left out
    /// too, or a partial function in it would narrow its argument.
    pub fn start_with(&mut self, keeps_tree: &dyn Fn(usize) -> bool) {
        let tables = self.tables;
        self.marks.fill(Marks::NONE);
        for (index, tree) in tables.trees.iter().enumerate().rev() {
            let (start, end) = (tree.start as usize, tree.end as usize);
            let is_live = |reader: usize| {
                let marks = self.marks.get(reader / 32);
                marks.is_some_and(|marks| marks.muted & bit(reader) == 0)
            };
            let kept = if tables.root(tree).op.is_constraint() {
                keeps_tree(index)
            } else {
                let root = tables.result(end.wrapping_sub(1));
                tables.watchers.get(root).any(is_live)
            };
            for primitive in (start..end).filter(|_| !kept) {
                if let Some(marks) = self.marks.get_mut(primitive / 32) {
                    marks.muted |= bit(primitive);
                }
            }
        }
        self.seed();
    }

    fn seed(&mut self) {
        let tables = self.tables;
        self.sweep.rest();
        self.sweep.refuted = !meet_ranges(tables, self.slots);
        if let Some(terms) = self.slots.get_mut(tables.variables.len()..) {
            terms.fill(Interval::ENTIRE);
        }
        for (word, &seeds) in tables.seeds.iter().enumerate() {
            self.queue().add_word(word, Half::Up, seeds);
        }
        for (slot, variable) in tables.variables.iter().enumerate() {
            if domain(self.slots, slot) != variable.outer {
                self.wake(slot);
            }
        }
    }

    /// Meets a slot with an interval, as a split does. Only its watchers wake (Theorem 6.1).
    pub fn narrow(&mut self, slot: usize, to: Interval) {
        if self.meet(slot, to).is_some() {
            self.wake(slot);
            if let Some(producer) = slot.checked_sub(self.tables.variables.len()) {
                self.queue().add(producer, Half::Down);
            }
        }
    }

    /// Narrows a field of the caller's box. Returns `false` if that may add solutions, as a measurement
    /// under a negation can, so that propagation must start afresh.
    pub fn narrow_field(&mut self, slot: usize, to: Interval) -> bool {
        self.narrow(slot, to);
        self.tables
            .logic
            .is_none_or(|logic| (logic.remeasure)(self, slot, to))
    }

    /// Wakes the primitives that read a slot.
    pub fn wake(&mut self, slot: usize) {
        self.wake_others(slot, usize::MAX);
    }

    /// The halves that wait to run.
    pub fn pending(&self) -> impl Iterator<Item = (usize, Half)> {
        (0..self.tables.primitives.len()).flat_map(|primitive| {
            let marks = self.marks.get(primitive / 32).unwrap_or(&Marks::NONE);
            [(marks.up, Half::Up), (marks.down, Half::Down)]
                .into_iter()
                .filter(move |(bits, _)| bits & bit(primitive) != 0)
                .map(move |(_, half)| (primitive, half))
        })
    }

    /// Propagates, and takes one from `steps` for each half of an operator that it runs. Cutting a
    /// run into several calls changes nothing in it.
    #[inline(always)]
    pub fn run(&mut self, path: Path, steps: &mut u64) -> Propagation {
        match self.tables.logic {
            Some(logic) => (logic.propagate)(&mut self.lend(), path, steps),
            None => self
                .run_arithmetic(path, steps)
                .unwrap_or(Propagation::Interrupted),
        }
    }

    /// The same, but any empty domain refutes the box. Gives `None` when a step comes to a primitive of
    /// logic, which is then still to run.
    pub(super) fn run_arithmetic(&mut self, path: Path, steps: &mut u64) -> Option<Propagation> {
        struct Run<'a, 'b>(&'a mut Psi<'b>, &'a mut u64);

        impl Job for Run<'_, '_> {
            type Output = Option<Propagation>;

            #[inline(always)]
            fn run<L: Arithmetic>(self) -> Self::Output {
                if cfg!(compact) {
                    return self.0.sweep::<L>(self.1);
                }
                // On local copies the compiler can keep the state in registers, if it has enough.
                let (mut sweep, mut steps) = (*self.0.sweep, *self.1);
                let mut psi = Psi {
                    tables: self.0.tables,
                    slots: self.0.slots,
                    marks: self.0.marks,
                    sweep: &mut sweep,
                };
                let outcome = psi.sweep::<L>(&mut steps);
                (*self.0.sweep, *self.1) = (sweep, steps);
                outcome
            }
        }

        path.run(Run(self, steps))
    }

    /// The same, but it is also interrupted once `is_over` says so. That is asked every few
    /// milliseconds, and never of a short run.
    pub fn run_until(
        &mut self,
        path: Path,
        steps: &mut u64,
        is_over: &dyn Fn() -> bool,
    ) -> Propagation {
        // A step wakes the readers of its slots, each at about a tenth of its own cost.
        let readers = (0..self.slots.len()).map(|slot| self.tables.watchers.places(slot).len());
        let stretch = 1 + 2_000_000 / (10 + readers.max().unwrap_or(0) as u64);
        loop {
            let allowed = stretch.min(*steps);
            let mut left = allowed;
            let outcome = self.run(path, &mut left);
            *steps -= allowed - left;
            if outcome != Propagation::Interrupted || *steps == 0 || is_over() {
                return outcome;
            }
        }
    }

    #[inline(always)]
    fn sweep<L: Arithmetic>(&mut self, steps: &mut u64) -> Option<Propagation> {
        while !self.sweep.refuted {
            let Sweep {
                start, cursor, end, ..
            } = *self.sweep;
            if self.sweep.descending {
                let Some(index) = self.queue().last(Some(Half::Down), start..cursor) else {
                    if self.enter_next_tree() {
                        continue;
                    }
                    self.sweep.rest();
                    return Some(Propagation::Fixpoint);
                };
                let Some(left) = steps.checked_sub(1) else {
                    return Some(Propagation::Interrupted);
                };
                (*steps, self.sweep.cursor) = (left, index);
                self.down::<L>(index)?;
            } else {
                let Some(index) = self.queue().first(Some(Half::Up), cursor..end) else {
                    (self.sweep.descending, self.sweep.cursor) = (true, end);
                    continue;
                };
                let Some(left) = steps.checked_sub(1) else {
                    return Some(Propagation::Interrupted);
                };
                (*steps, self.sweep.cursor) = (left, index + 1);
                self.up::<L>(index)?;
            }
        }
        Some(Propagation::Infeasible)
    }

    /// Moves to the next tree that has work, and turns round if none is ahead.
    #[inline(always)]
    fn enter_next_tree(&mut self) -> bool {
        let (trees, all) = (self.tables.trees, self.tables.primitives.len());
        let (mut before, mut after) = (self.sweep.start, self.sweep.end);
        for _ in 0..2 {
            let (found, neighbour) = if self.sweep.backward {
                let neighbour = self.sweep.tree.wrapping_sub(1);
                (self.queue().last(None, 0..before), neighbour)
            } else {
                (self.queue().first(None, after..all), self.sweep.tree + 1)
            };
            if let Some(primitive) = found {
                let primitive = primitive as u32;
                let index = match trees.get(neighbour) {
                    Some(tree) if (tree.start..tree.end).contains(&primitive) => neighbour,
                    _ => trees.partition_point(|tree| tree.end <= primitive),
                };
                let Some(tree) = trees.get(index) else {
                    return false;
                };
                let sweep = &mut *self.sweep;
                (sweep.tree, sweep.start) = (index, tree.start as usize);
                (sweep.cursor, sweep.end) = (sweep.start, tree.end as usize);
                sweep.descending = false;
                return true;
            }
            // After the turn the current tree is the first that lies ahead.
            self.sweep.backward = !self.sweep.backward;
            (before, after) = (after, before);
        }
        false
    }

    /// Meets a slot with bounds, and gives its old and new domains if it has narrowed.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub(super) fn meet(&mut self, slot: usize, to: Interval) -> Option<(Interval, Interval)> {
        let domain = self.slots.get_mut(slot)?;
        let below = |a: f64, b: f64| Portable(a).lt(Portable(b));
        let (old, raises, lowers) = (*domain, below(domain.lo, to.lo), below(to.hi, domain.hi));
        if !(raises | lowers) {
            return None;
        }
        let new = Interval::from_bounds(
            if raises { to.lo } else { old.lo },
            if lowers { to.hi } else { old.hi },
        );
        if below(new.hi, new.lo) {
            self.sweep.refuted = true;
            return None;
        }
        *domain = new;
        Some((old, new))
    }

    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub(super) fn wake_others(&mut self, slot: usize, but: usize) {
        let watchers = &self.tables.watchers;
        for place in watchers.places(slot) {
            let watcher = watchers.items.get(place);
            if watcher != but {
                self.queue().add(watcher, Half::Up);
            }
        }
    }

    /// This and [`Self::down`] give `None` for a primitive of logic.
    #[inline(always)]
    fn up<L: Arithmetic>(&mut self, index: usize) -> Option<()> {
        self.queue().remove(index, Half::Up);
        let primitive = *self
            .tables
            .primitives
            .get(index)
            .filter(|it| !it.op.is_logical())?;
        let image = image::<L>(self.tables, self.slots, primitive);
        let mut entailed = image.defined.all();
        if !primitive.op.is_constraint() {
            let (result, value) = (self.tables.result(index), raw(image.value));
            let within = Bounds::splat(domain(self.slots, result));
            entailed = entailed && image.value.is_within(within).all();
            if self.meet(result, value).is_some() {
                self.wake_others(result, usize::MAX);
            }
            if let (true, Some(marks)) = (image.continuous.all(), self.marks.get_mut(index / 32)) {
                marks.continuous |= bit(index);
            }
        }
        // The functionality optimisation: every point of the arguments has its result in the domain.
        if !entailed {
            self.queue().add(index, Half::Down);
        }
        Some(())
    }

    #[inline(always)]
    fn down<L: Arithmetic>(&mut self, index: usize) -> Option<()> {
        self.queue().remove(index, Half::Down);
        let tables = self.tables;
        let primitive = *tables
            .primitives
            .get(index)
            .filter(|it| !it.op.is_logical())?;
        let result = domain(self.slots, tables.result(index));
        let [a, b] = preimage::<L>(tables, self.slots, primitive, result);
        let wakes_itself = self.sweep.exact || !self.is_idempotent(index, primitive);
        let but = if wakes_itself { usize::MAX } else { index };
        self.narrow_argument(primitive.a as usize, a, but);
        if primitive.op.arity() == 2 {
            self.narrow_argument(primitive.b as usize, b, but);
        }
        Some(())
    }

    /// Whether running a primitive again could gain only rounding errors. A continuous function
    /// takes every value of its image, so its result keeps its support as its arguments narrow.
    #[inline(always)]
    fn is_idempotent(&self, index: usize, primitive: Primitive) -> bool {
        let marks = self.marks.get(index / 32);
        let continuous = marks.is_some_and(|marks| marks.continuous & bit(index) != 0);
        let twice = primitive.op.arity() == 2 && primitive.a == primitive.b;
        primitive.op.is_constraint() || (continuous && !twice)
    }

    /// Any narrowing goes on down to the leaves, since a tiny one may be large for an argument.
    /// That ends. Only what turns upward again can cycle, and a tiny narrowing does not.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub(super) fn narrow_argument(&mut self, slot: usize, to: Interval, but: usize) {
        let Some((old, new)) = self.meet(slot, to) else {
            return;
        };
        let tables = self.tables;
        if let Some(producer) = slot.checked_sub(tables.variables.len()) {
            self.queue().add(producer, Half::Down);
        }
        let watchers = &tables.watchers;
        let places = watchers.places(slot);
        if places.len() == 1 && watchers.items.get(places.start) == but {
            return;
        }
        let role = tables.variables.get(slot).map(|variable| variable.role);
        if self.sweep.exact || !is_tiny(old, new) {
            self.wake_others(slot, but);
        } else if role == Some(Role::Integer) {
            // However little an integer has narrowed, its bounds must become whole again.
            for place in places {
                let watcher = watchers.items.get(place);
                let op = tables.primitives.get(watcher).map(|primitive| primitive.op);
                if op == Some(Op::Integer) {
                    self.queue().add(watcher, Half::Up);
                }
            }
        }
    }
}

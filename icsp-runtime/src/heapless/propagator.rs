//! The propagator that keeps its fixpoint between calls.

use core::{fmt, ptr};

use super::{Conflict, assemble};
use crate::compiled::{Compiled, Storage, Words};
use crate::interval::Interval;
use crate::primitive::Path;
use crate::propagate::{Propagation, Psi, Sweep, copy};
use crate::rounding::mode::{adding, updating};

/// Propagates a model's constraints, and keeps its fixpoint between calls.
///
/// It holds the box that the caller has *given*, which at first is `Model::DOMAIN`, and what
/// propagation has made of that box. Narrowing a variable wakes only the constraints that read it.
/// Giving a variable any value outside its last one makes the next call start afresh.
///
/// Its size is a constant of the model. [`new`](Self::new) is `const` and makes only zero bytes, so
/// it can live in a `static`. No method allocates, recurses or panics.
pub struct Propagator<M: Compiled> {
    given: M::Fields,
    slots: M::Slots,
    marks: <M::Bits as Words>::Marks,
    sweep: Sweep,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The given box is the declared one, and is not yet stored.
    Blank,
    /// The slots say nothing about the given box.
    Stale,
    /// The slots hold every solution in the given box.
    Live,
}

/// The slot of the field at an address. A model is `repr(C)`, with its fields in their slots' order.
#[inline(always)]
fn slot_at<M: Compiled>(model: *const M, field: *const Interval) -> Option<usize> {
    let offset = field.addr().wrapping_sub(model.addr());
    (offset < size_of::<M>()).then_some(offset / size_of::<Interval>())
}

/// The slot that an accessor picks. Once inlined, this copies no box.
#[inline(always)]
fn slot_of<M: Compiled>(field: impl FnOnce(&mut M) -> &mut Interval) -> Option<usize> {
    let mut probe = M::DECLARED;
    slot_at(&raw const probe, ptr::from_mut(field(&mut probe)))
}

impl<M: Compiled> Propagator<M> {
    /// A propagator on the declared ranges.
    pub const fn new() -> Self {
        Self {
            given: Storage::BLANK,
            slots: Storage::BLANK,
            marks: Storage::BLANK,
            sweep: Sweep::IDLE,
            stage: Stage::Blank,
        }
    }

    /// Chooses whether to run to the exact fixpoint, which does not depend on the order of calls.
    ///
    /// By default a tiny narrowing wakes no constraint, because bounds that creep can take 10¹²
    /// steps to settle. Turning this on makes the next call start afresh.
    pub fn set_exact(&mut self, exact: bool) {
        if exact && !self.sweep.exact && self.stage == Stage::Live {
            self.stage = Stage::Stale;
        }
        self.sweep.exact = exact;
    }

    /// Forgets all that was found, and gives a new box.
    pub fn reset(&mut self, bounds: &M) {
        bounds.write_fields(self.given.as_mut());
        self.stage = Stage::Stale;
    }

    /// Gives a new box, as [`set`](Self::set) would for each variable.
    pub fn update(&mut self, bounds: &M) {
        let mut fields = M::Fields::BLANK;
        bounds.write_fields(fields.as_mut());
        for (slot, &value) in fields.as_ref().iter().enumerate() {
            self.give(slot, value);
        }
    }

    /// Gives one unknown or parameter a new interval: `set(|b| &mut b.load, load)`.
    #[inline]
    pub fn set(&mut self, field: impl FnOnce(&mut M) -> &mut Interval, value: Interval) {
        if let Some(slot) = slot_of(field) {
            self.give(slot, value);
        }
    }

    /// Keeps only that part of a variable's given interval which lies in `to`. This never starts
    /// afresh, so its cost follows what the change touches and not the model's size. The exception is
    /// a measurement under `!` or in a condition, where less of it can mean more solutions.
    #[inline]
    pub fn narrow(&mut self, field: impl FnOnce(&mut M) -> &mut Interval, to: Interval) {
        if let Some(slot) = slot_of(field) {
            self.give(slot, self.given(slot).intersection(to));
        }
    }

    /// Propagates for at most `steps` steps. One step is half of one primitive's operator, or a
    /// fresh start. However a run is cut into calls, it ends in the same box.
    pub fn propagate(&mut self, steps: u64) -> Propagation {
        updating(self, |this| this.run(steps)).unwrap_or(Propagation::Interrupted)
    }

    fn run(&mut self, mut steps: u64) -> Propagation {
        if self.stage != Stage::Live {
            let Some(left) = steps.checked_sub(1) else {
                return Propagation::Interrupted;
            };
            steps = left;
            self.store_given();
            copy(self.given.as_ref(), self.slots.as_mut());
            self.psi().0.start();
            self.stage = Stage::Live;
        }
        self.psi().0.run(Path::best(), &mut steps)
    }

    /// One variable of [`bounds`](Self::bounds), without a copy of the rest: `get(|b| &b.x)`.
    #[inline]
    pub fn get(&self, field: impl FnOnce(&M) -> &Interval) -> Interval {
        let probe = M::DECLARED;
        let field = field(&probe);
        match slot_at(&raw const probe, field) {
            Some(slot) => self.bound(slot),
            None => *field,
        }
    }

    /// A box that holds every solution in the given one, at any time. Its parameters are as given.
    /// After [`Propagation::Infeasible`] its unknowns are empty.
    pub fn bounds(&self) -> M {
        let mut fields = M::Fields::BLANK;
        for (slot, field) in fields.as_mut().iter_mut().enumerate() {
            *field = self.bound(slot);
        }
        assemble(fields, &[])
    }

    /// After [`Propagation::Infeasible`], the constraints that conflict on the given box.
    ///
    /// It takes at most `steps` steps. If they run out the conflict is real, but may name more
    /// constraints than it needs: see [`Conflict::is_minimal`].
    pub fn explain(&mut self, steps: u64) -> Option<Conflict<M>> {
        if !self.is_refuted() {
            return None;
        }
        // Nothing reads the domains of a refuted box, so the trials may use them.
        let refuted = self.sweep;
        let conflict = updating(self, |this| {
            let (psi, given) = this.psi();
            Conflict::find(psi, given, true, steps)
        });
        self.sweep = refuted;
        conflict?
    }

    /// Copies the whole state, work in progress included.
    pub fn save(&self, snapshot: &mut Snapshot<M>) {
        snapshot.0.clone_from(self);
    }

    /// Goes back to a saved state.
    pub fn restore(&mut self, snapshot: &Snapshot<M>) {
        self.clone_from(&snapshot.0);
    }

    fn psi(&mut self) -> (Psi<'_>, &[Interval]) {
        let psi = Psi {
            tables: M::tables(),
            slots: self.slots.as_mut(),
            marks: self.marks.as_mut(),
            sweep: &mut self.sweep,
        };
        (psi, self.given.as_ref())
    }

    fn is_refuted(&self) -> bool {
        self.stage == Stage::Live && self.sweep.is_refuted()
    }

    fn store_given(&mut self) {
        if self.stage == Stage::Blank {
            for (field, variable) in self.given.as_mut().iter_mut().zip(M::tables().variables) {
                *field = variable.outer;
            }
            self.stage = Stage::Stale;
        }
    }

    fn given(&self, slot: usize) -> Interval {
        let given = match self.stage {
            Stage::Blank => M::tables().variables.get(slot).map(|it| &it.outer),
            _ => self.given.as_ref().get(slot),
        };
        given.copied().unwrap_or(Interval::ENTIRE)
    }

    fn bound(&self, slot: usize) -> Interval {
        if self.stage != Stage::Live || slot >= M::tables().unknowns {
            self.given(slot)
        } else if self.sweep.is_refuted() {
            Interval::EMPTY
        } else {
            let bound = self.slots.as_ref().get(slot);
            bound.copied().unwrap_or(Interval::ENTIRE)
        }
    }

    fn give(&mut self, slot: usize, value: Interval) {
        self.store_given();
        let Some(given) = self.given.as_mut().get_mut(slot) else {
            return;
        };
        let narrows = value.is_subset(core::mem::replace(given, value));
        if !(narrows
            && self.stage == Stage::Live
            && adding(|| self.psi().0.narrow_field(slot, value)) == Some(true))
        {
            self.stage = Stage::Stale;
        }
    }
}

impl<M: Compiled> Default for Propagator<M> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Compiled> Clone for Propagator<M> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }

    /// Copies in place, with no temporary on the stack.
    fn clone_from(&mut self, source: &Self) {
        self.given = source.given;
        self.slots = source.slots;
        self.marks = source.marks;
        self.sweep = source.sweep;
        self.stage = source.stage;
    }
}

impl<M: Compiled + fmt::Debug> fmt::Debug for Propagator<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Propagator")
            .field("bounds", &self.bounds())
            .finish_non_exhaustive()
    }
}

/// Room for a saved state of a [`Propagator`]. It starts as that of a new one.
#[derive(Clone, Debug)]
pub struct Snapshot<M: Compiled>(Propagator<M>);

impl<M: Compiled> Snapshot<M> {
    /// The state of a new propagator.
    pub const fn new() -> Self {
        Self(Propagator::new())
    }
}

impl<M: Compiled> Default for Snapshot<M> {
    fn default() -> Self {
        Self::new()
    }
}

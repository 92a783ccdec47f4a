//! The search of fixed capacity.

use core::{fmt, iter};

use super::assemble;
use super::depth_first::{DepthFirst, Progress};
use crate::compiled::{Compiled, Storage, Words};
use crate::interval::Interval;
#[cfg(doc)]
use crate::kind::Kind;
use crate::kind::Piece;
use crate::propagate::{Psi, Sweep};

/// A search that needs no heap, and can be spread over many cycles of a control loop.
///
/// It splits the widest unknown, depth first, and up to `CAPACITY` boxes wait on its stack. An
/// unknown needs one place more than the halvings from its first width to the tolerance. A range
/// wider than 1e12 is split by magnitude first, and needs up to 16 more than them, but for a
/// tolerance of 1e-15 or more at most 110. A full stack makes the answer coarser and loses nothing.
///
/// At any time, every solution lies in a box that was handed out or in a
/// [`pending`](Self::pending) one. However the work is cut into calls, the boxes are the same.
///
/// [`new`](Self::new) is `const` and makes only zero bytes, so it can live in a `static`. No method
/// allocates, recurses or panics.
#[derive(Clone)]
pub struct FixedSearch<M: Compiled, const CAPACITY: usize> {
    given: M::Fields,
    slots: M::Slots,
    marks: <M::Bits as Words>::Marks,
    stack: [M::Unknowns; CAPACITY],
    hull: M::Unknowns,
    sweep: Sweep,
    progress: Progress,
    started: bool,
}

impl<M: Compiled, const CAPACITY: usize> FixedSearch<M, CAPACITY> {
    /// A search of the declared ranges with a tolerance of zero, until [`start`](Self::start).
    pub const fn new() -> Self {
        Self {
            given: Storage::BLANK,
            slots: Storage::BLANK,
            marks: Storage::BLANK,
            stack: [Storage::BLANK; CAPACITY],
            hull: Storage::BLANK,
            sweep: Sweep::IDLE,
            progress: Progress::ENDED,
            started: false,
        }
    }

    /// Forgets the last search, and starts one of `bounds` in its place.
    ///
    /// A real unknown is split until it is no wider than `tolerance`, and an integer until it has
    /// one value. A tolerance that is negative or NaN counts as zero.
    pub fn start(&mut self, bounds: &M, tolerance: f64) {
        bounds.write_fields(self.given.as_mut());
        bounds.write_fields(self.slots.as_mut());
        self.hull.as_mut().fill(Interval::EMPTY);
        self.progress = Progress::start(tolerance);
        self.started = true;
    }

    /// Searches on for at most `steps` steps, and hands out each box as it is found.
    ///
    /// A box is [`Kind::Inner`], [`Kind::Proved`] if that is a single point, [`Kind::Undecided`] at
    /// the tolerance, or [`Kind::Pending`] if the stack had no room to split it. The iterator works
    /// only while it is asked, and dropping it early loses nothing.
    pub fn boxes(&mut self, mut steps: u64) -> impl Iterator<Item = Piece<M>> {
        iter::from_fn(move || {
            let kind = self.depth_first().next(false, &mut steps)?;
            let bounds = assemble(self.given, self.slots.as_ref());
            Some(Piece::new(kind, bounds))
        })
    }

    /// Searches on for at most `steps` steps, for the [`hull`](Self::hull) alone, and returns
    /// whether the search is complete.
    ///
    /// It skips each box inside the hull of those found so far, so it needs far fewer steps than
    /// [`boxes`](Self::boxes). What it finds or skips is in the hull, and is not handed out later.
    pub fn refine_hull(&mut self, mut steps: u64) -> bool {
        let mut search = self.depth_first();
        while search.next(true, &mut steps).is_some() {}
        self.is_complete()
    }

    /// A box that holds every solution, at any time: the hull of what has been found and what is
    /// pending. It is `None` if it is proved that there is no solution.
    pub fn hull(&self) -> Option<M> {
        if !self.started {
            return Some(M::DECLARED);
        }
        let mut hull = self.hull;
        for waiting in self.waiting() {
            for (hull, &domain) in hull.as_mut().iter_mut().zip(waiting) {
                *hull = hull.hull(domain);
            }
        }
        (self.progress.found || !self.is_complete()).then(|| assemble(self.given, hull.as_ref()))
    }

    /// The boxes that are still to be searched: at most `CAPACITY + 1`.
    pub fn pending(&self) -> impl Iterator<Item = M> {
        let waiting = self.waiting().map(|them| assemble(self.given, them));
        waiting.chain((!self.started).then_some(M::DECLARED))
    }

    /// Whether nothing is left to search.
    pub fn is_complete(&self) -> bool {
        self.started && !self.progress.has_current() && self.progress.depth == 0
    }

    /// Whether a full stack has left some box wider than the tolerance.
    pub const fn is_coarse(&self) -> bool {
        self.progress.coarse
    }

    /// The pending boxes, each as a slice that starts with its unknowns.
    fn waiting(&self) -> impl Iterator<Item = &[Interval]> {
        let current = self.progress.has_current().then(|| self.slots.as_ref());
        let stack = self.stack.iter().take(self.progress.depth);
        current.into_iter().chain(stack.rev().map(AsRef::as_ref))
    }

    fn depth_first(&mut self) -> DepthFirst<'_> {
        if !self.started {
            self.start(&M::DECLARED, 0.0);
        }
        DepthFirst {
            psi: Psi {
                tables: M::tables(),
                slots: self.slots.as_mut(),
                marks: self.marks.as_mut(),
                sweep: &mut self.sweep,
            },
            given: self.given.as_ref(),
            stack: Storage::flatten(&mut self.stack),
            hull: self.hull.as_mut(),
            progress: &mut self.progress,
        }
    }
}

impl<M: Compiled, const CAPACITY: usize> Default for FixedSearch<M, CAPACITY> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Compiled + fmt::Debug, const CAPACITY: usize> fmt::Debug for FixedSearch<M, CAPACITY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FixedSearch")
            .field("hull", &self.hull())
            .field("complete", &self.is_complete())
            .field("coarse", &self.is_coarse())
            .finish_non_exhaustive()
    }
}

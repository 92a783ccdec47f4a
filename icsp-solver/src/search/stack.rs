//! Boxes that wait, end to end, each with its note.

use alloc::vec::Vec;

use icsp_runtime::Interval;

use crate::contractor::{Cell, Note, Origin};

/// The most memory for the boxes that wait, unless the caller allows more boxes. With thousands of
/// unknowns a search can go down for thousands of splits before it decides anything.
pub(super) const WAITING_BYTES: usize = 1 << 28;

pub(crate) struct Stack {
    stride: usize,
    states: Vec<Interval>,
    notes: Vec<Note>,
}

impl Stack {
    /// An empty one, for boxes of `stride` intervals.
    pub fn new(stride: usize) -> Self {
        Self {
            stride,
            states: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.notes.len()
    }

    /// Its boxes, from the bottom up.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&[Interval], Note)> {
        let state = |index: usize| &self.states[index * self.stride..][..self.stride];
        (0..self.len()).map(move |index| (state(index), self.notes[index]))
    }

    pub fn clear(&mut self) {
        self.states.clear();
        self.notes.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, state: &[Interval], note: Note) {
        self.states.extend_from_slice(state);
        self.notes.push(note);
    }

    /// Pushes a box once for each part of an unknown's domain.
    #[inline(always)]
    pub fn push_parts(
        &mut self,
        state: impl Iterator<Item = Interval> + Clone,
        mut note: Note,
        unknown: usize,
        parts: [Interval; 2],
    ) {
        (note.origin, note.share) = (Origin::Split(unknown as u32), 0.5 * note.share);
        self.notes.extend([note; 2]);
        for part in parts {
            let place = self.states.len() + unknown;
            self.states.extend(state.clone());
            self.states[place] = part;
        }
    }

    /// Moves the top box into a cell, if there is one.
    #[inline(always)]
    pub fn pop(&mut self, cell: &mut Cell) -> Option<()> {
        cell.note = self.notes.pop()?;
        if cell.state.len() != self.stride {
            cell.state.resize(self.stride, Interval::ENTIRE);
        }
        // A small box is moved faster so than by a call to `memcpy`.
        for domain in cell.state.iter_mut().rev() {
            *domain = self.states.pop()?;
        }
        Some(())
    }

    /// Gives away every second box. Sizes fall from the bottom to the top, so that is about half
    /// of the work.
    pub fn deal(&mut self) -> Self {
        let mut hands = [Self::new(self.stride), Self::new(self.stride)];
        for (index, (state, note)) in self.iter().enumerate() {
            hands[index % 2].push(state, note);
        }
        let [given, kept] = hands;
        *self = kept;
        given
    }
}

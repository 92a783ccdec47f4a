//! The boxes that are still to be searched, least lower bound first.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Ordering;

use icsp_runtime::interval::Interval;

use crate::contractor::{Cell, Note};
use crate::search::stack::WAITING_BYTES;

/// A box's place in the order, and in the store.
struct Entry {
    lower: f64,

    /// How many boxes were pushed before it. Ties go to the lower guess, and then to the newer.
    age: u64,
    place: usize,
    note: Note,
}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.lower.total_cmp(&self.lower))
            .then(other.note.guess.total_cmp(&self.note.guess))
            .then(self.age.cmp(&other.age))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.age == other.age
    }
}

impl Eq for Entry {}

/// A priority queue with a cap. The boxes that do not fit go on a stack, and are searched depth
/// first before any other: that drops nothing, and takes memory only for the depth of the search.
pub(super) struct Queue {
    stride: usize,
    cap: usize,
    heap: BinaryHeap<Entry>,
    overflow: Vec<Entry>,
    states: Vec<Interval>,
    vacant: Vec<usize>,
    pushed: u64,
}

impl Queue {
    /// A queue for at most `cap` boxes of `stride` intervals.
    pub fn new(stride: usize, cap: usize) -> Self {
        Self {
            stride,
            cap,
            heap: BinaryHeap::new(),
            overflow: Vec::new(),
            states: Vec::new(),
            vacant: Vec::new(),
            pushed: 0,
        }
    }

    /// How many boxes of `stride` intervals fit in so many bytes.
    pub fn fitting(stride: usize, bytes: usize) -> usize {
        bytes / (size_of::<Entry>() + size_of::<usize>() + stride * size_of::<Interval>())
    }

    pub fn len(&self) -> usize {
        self.heap.len() + self.overflow.len()
    }

    /// Whether the stack has more boxes than a search may keep waiting.
    pub fn is_full(&self) -> bool {
        self.overflow.len() > Self::fitting(self.stride, WAITING_BYTES)
    }

    /// The least lower bound of any box, and `inf` if there is none.
    pub fn lower(&self) -> f64 {
        let entries = self.overflow.iter().chain(self.heap.peek());
        entries.fold(f64::INFINITY, |least, entry| least.min(entry.lower))
    }

    pub fn push(&mut self, state: &[Interval], lower: f64, note: Note) {
        let place = self.vacant.pop().unwrap_or(self.states.len());
        match self.states.get_mut(place..place + self.stride) {
            Some(vacant) => vacant.copy_from_slice(state),
            None => {
                // Doubling would reserve as much again as the cap allows.
                if self.states.capacity() < place + self.stride {
                    self.states.reserve_exact(self.stride + place / 4);
                }
                self.states.extend_from_slice(state);
            }
        }
        self.pushed += 1;
        let entry = Entry {
            lower: lower + 0.0,
            age: self.pushed,
            place,
            note,
        };
        if self.heap.len() < self.cap && self.overflow.is_empty() {
            self.heap.push(entry);
        } else {
            self.overflow.push(entry);
        }
    }

    /// Copies the next box to a cell, and drops those on the way that are above `cutoff`.
    pub fn pop(&mut self, cutoff: f64, cell: &mut Cell) -> Option<()> {
        loop {
            let entry = self.overflow.pop().or_else(|| self.heap.pop())?;
            self.vacant.push(entry.place);
            if entry.lower <= cutoff {
                cell.state.clear();
                cell.state
                    .extend_from_slice(&self.states[entry.place..][..self.stride]);
                cell.note = entry.note;
                return Some(());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use icsp_runtime::interval::Raw;

    use super::*;

    fn order(cap: usize, cutoff: f64) -> Vec<f64> {
        let mut queue = Queue::new(1, cap);
        for lower in [3.0, 1.0, 4.0, 2.0, 5.0] {
            queue.push(&[Interval::from_bounds(lower, 9.0)], lower, Note::default());
        }
        assert_eq!(queue.lower(), 1.0);
        let mut cell = Cell::default();
        core::iter::from_fn(|| queue.pop(cutoff, &mut cell).map(|()| cell.state[0].inf())).collect()
    }

    #[test]
    fn boxes_come_least_first_up_to_the_cutoff() {
        assert_eq!(order(9, 4.0), [1.0, 2.0, 3.0, 4.0]);
    }

    #[test]
    fn boxes_past_the_cap_come_first_and_none_is_lost() {
        assert_eq!(order(2, 9.0), [5.0, 2.0, 4.0, 1.0, 3.0]);
    }
}

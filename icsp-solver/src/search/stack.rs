//! The boxes that a depth-first search has still to visit.

use alloc::vec::Vec;

use icsp_runtime::interval::Interval;
use icsp_runtime::interval::split::halves;

/// Boxes end to end, each with its share of the search and a note that travels with it.
pub(crate) struct Stack<N> {
    stride: usize,
    states: Vec<Interval>,
    notes: Vec<(f32, N)>,
}

impl<N: Copy> Stack<N> {
    /// A stack with one box, which is the whole search.
    pub fn new(root: &[Interval], note: N) -> Self {
        Self {
            stride: root.len(),
            states: root.to_vec(),
            notes: alloc::vec![(1.0, note)],
        }
    }

    pub fn len(&self) -> usize {
        self.notes.len()
    }

    /// How many intervals each box has.
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// Its boxes, from the top down.
    pub fn states(&self) -> impl Iterator<Item = &[Interval]> {
        (0..self.len())
            .rev()
            .map(|index| &self.states[index * self.stride..][..self.stride])
    }

    /// The share of the whole search that its boxes stand for.
    pub fn share(&self) -> f64 {
        self.notes.iter().map(|&(share, _)| f64::from(share)).sum()
    }

    #[inline]
    pub fn push(&mut self, state: &[Interval], share: f32, note: N) {
        self.push_with(|index| state[index], share, note);
    }

    /// Pushes the box that has the given domain at each index.
    #[inline(always)]
    pub fn push_with(&mut self, domain: impl Fn(usize) -> Interval, share: f32, note: N) {
        self.states.extend((0..self.stride).map(domain));
        self.notes.push((share, note));
    }

    /// Pushes a box in two halves, the lower one on top. Returns `false`, having pushed nothing, if
    /// that unknown cannot be split.
    #[inline(always)]
    pub fn push_halves(
        &mut self,
        domain: impl Fn(usize) -> Interval,
        unknown: usize,
        whole: bool,
        share: f32,
        note: N,
    ) -> bool {
        let Some([lower, upper]) = halves(domain(unknown), whole) else {
            return false;
        };
        for half in [upper, lower] {
            let at = self.states.len() + unknown;
            self.push_with(&domain, 0.5 * share, note);
            self.states[at] = half;
        }
        true
    }

    /// Takes the top box, and shows it to `take`.
    #[inline]
    pub fn pop(&mut self, take: impl FnOnce(&[Interval])) -> Option<(f32, N)> {
        let note = self.notes.pop()?;
        let start = self.notes.len() * self.stride;
        take(&self.states[start..]);
        self.states.truncate(start);
        Some(note)
    }

    /// Gives away every second box. Sizes fall from the bottom to the top, so that is about half
    /// of the work.
    pub fn deal(&mut self) -> Self {
        let blank = || Self {
            stride: self.stride,
            states: Vec::new(),
            notes: Vec::new(),
        };
        let mut hands = [blank(), blank()];
        for (index, &(share, note)) in self.notes.iter().enumerate() {
            hands[index % 2].push(&self.states[index * self.stride..], share, note);
        }
        let [given, kept] = hands;
        *self = kept;
        given
    }
}

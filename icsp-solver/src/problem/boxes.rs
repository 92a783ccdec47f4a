//! The boxes of a result, in one block of memory.

use alloc::vec::Vec;

use icsp_runtime::interval::Raw;
use icsp_runtime::{Interval, Kind};

/// Whether two boxes have no point in common.
pub(crate) fn are_apart(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).any(|(a, &b)| a.is_disjoint(b))
}

/// Boxes end to end. Each has one interval for each unknown, and none for the parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Boxes {
    unknowns: usize,
    kinds: Vec<Kind>,
    bounds: Vec<Interval>,
}

impl Boxes {
    /// No boxes.
    #[doc(hidden)]
    pub const fn new(unknowns: usize) -> Self {
        Self {
            unknowns,
            kinds: Vec::new(),
            bounds: Vec::new(),
        }
    }

    /// How many boxes of this model fit in so many bytes.
    pub(crate) fn fitting(unknowns: usize, bytes: usize) -> usize {
        bytes / (8 + unknowns * size_of::<Interval>())
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.kinds.is_empty()
    }

    /// One box. It panics if there is none at this index.
    #[inline]
    pub fn get(&self, index: usize) -> (Kind, &[Interval]) {
        let bounds = &self.bounds[index * self.unknowns..][..self.unknowns];
        (self.kinds[index], bounds)
    }

    /// The boxes in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Kind, &[Interval])> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Adds the box whose unknowns `state` starts with.
    #[doc(hidden)]
    #[inline]
    pub fn push(&mut self, kind: Kind, state: &[Interval]) {
        self.push_sides(kind, state[..self.unknowns].iter().copied());
    }

    /// Adds a box from one side for each unknown, and returns it.
    #[inline(always)]
    pub(crate) fn push_sides(
        &mut self,
        kind: Kind,
        sides: impl Iterator<Item = Interval>,
    ) -> &mut [Interval] {
        let start = self.bounds.len();
        self.kinds.push(kind);
        self.bounds.extend(sides);
        &mut self.bounds[start..]
    }

    /// Adds the smallest box around some, each of which starts with its unknowns, if there are any.
    pub(crate) fn push_hull<'b>(
        &mut self,
        kind: Kind,
        mut boxes: impl Iterator<Item = &'b [Interval]>,
    ) {
        if let Some(first) = boxes.next() {
            let hull = self.push_sides(kind, first[..self.unknowns].iter().copied());
            for bounds in boxes {
                for (hull, &domain) in hull.iter_mut().zip(bounds) {
                    *hull = hull.hull(domain);
                }
            }
        }
    }

    /// Adds a box that holds only solutions.
    #[inline]
    pub(crate) fn push_inner(&mut self, state: &[Interval]) {
        self.push(Kind::Inner, state);
        self.promote_point();
    }

    /// If the last box, an inner one, is a single point, it holds exactly one solution.
    #[inline]
    pub(crate) fn promote_point(&mut self) {
        let last = self.len() - 1;
        if self.get(last).1.iter().all(|domain| domain.is_point()) {
            self.kinds[last] = Kind::Proved;
        }
    }

    /// Whether some side of some box is a single number.
    pub(crate) fn has_point_side(&self) -> bool {
        let sides = self.bounds.iter();
        sides.fold(false, |any, side| any | (side.inf() == side.sup()))
    }

    /// Adds all the boxes of `other`.
    #[doc(hidden)]
    pub fn extend(&mut self, other: &Self) {
        self.kinds.extend_from_slice(&other.kinds);
        self.bounds.extend_from_slice(&other.bounds);
    }

    pub(crate) fn clear(&mut self) {
        self.kinds.clear();
        self.bounds.clear();
    }
}

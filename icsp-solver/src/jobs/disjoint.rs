//! Disjoint sets of indices (union-find).

use alloc::vec::Vec;

/// By index, another of its set, or itself if it leads the set.
pub(super) struct DisjointSets(Vec<usize>);

impl DisjointSets {
    /// Each index under `count` in a set of its own.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The index that stands for this one's set.
    pub fn leader(&mut self, mut index: usize) -> usize {
        while self.0[index] != index {
            self.0[index] = self.0[self.0[index]];
            index = self.0[index];
        }
        index
    }

    /// Puts the set that `leader` leads into that of `other`, another leader or itself.
    pub fn attach(&mut self, leader: usize, other: usize) {
        self.0[leader] = other;
    }
}

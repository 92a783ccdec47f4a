//! Keeps a box from being listed twice.
//!
//! The halves of a box share a face. Solutions that lie in it, as those of `x * y == 0` do, are
//! found from both sides, in boxes that have contracted to that face. No other boxes can be equal.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};

use crate::problem::{Boxes, Problem};

pub(super) struct Distinct {
    /// The real unknowns that the search may split.
    split: Vec<usize>,
    /// The boxes so far that are flat in one of those, and the place of each by its [`key`].
    flat: Boxes,
    places: BTreeMap<(u64, u64), usize>,
    kept: Boxes,
}

/// Equal for equal boxes. Those that come in a row are near in its order, which keeps look-ups quick.
fn key(bounds: &[Interval]) -> (u64, u64) {
    let mix = |hash: u64, bound: f64| {
        (hash.rotate_left(29) ^ bound.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    let corner: f64 = bounds.iter().map(|side| side.inf().max(f64::MIN)).sum();
    let hash = bounds
        .iter()
        .fold(0, |hash, side| mix(mix(hash, side.lo()), side.hi()));
    ((corner + 0.0).to_bits(), hash)
}

impl Distinct {
    pub fn new(problem: &Problem<'_>, root: &[Interval]) -> Self {
        let unknowns = problem.tables.unknowns;
        let is_split = |&it: &usize| !problem.is_whole(it) && !root[it].is_point();
        Self {
            split: (0..unknowns).filter(is_split).collect(),
            flat: Boxes::new(unknowns),
            places: BTreeMap::new(),
            kept: Boxes::new(unknowns),
        }
    }

    /// The next part of a result, without the boxes that it has had.
    pub fn of<'b>(&'b mut self, part: &'b Boxes) -> &'b Boxes {
        let is_flat = |sides: &[Interval]| self.split.iter().any(|&it| sides[it].is_point());
        // The first test is quicker, but whole and fixed unknowns have point sides too.
        if !part.has_point_side() || !part.iter().any(|(_, bounds)| is_flat(bounds)) {
            return part;
        }
        self.kept.clear();
        for (kind, bounds) in part.iter() {
            if is_flat(bounds) {
                let place = *self.places.entry(key(bounds)).or_insert(self.flat.len());
                if place == self.flat.len() {
                    self.flat.push(kind, bounds);
                } else if self.flat.get(place) == (kind, bounds) {
                    continue;
                }
            }
            self.kept.push(kind, bounds);
        }
        &self.kept
    }
}

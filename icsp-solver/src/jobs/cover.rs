//! The result of a search, in a model's own type.

use alloc::vec::Vec;

use icsp_runtime::Piece;

use super::frame::Outcome;
use crate::limits::Stop;
use crate::problem::Boxes;

/// Boxes that together hold every solution, whether or not the search was complete.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Cover<M> {
    #[cfg_attr(feature = "serde", serde(rename = "boxes"))]
    pieces: Vec<Piece<M>>,
    outcome: Outcome,
}

impl<M> Cover<M> {
    /// Runs a search, which hands over its boxes in parts, and gives each box its type.
    #[doc(hidden)]
    pub fn gather(
        search: impl FnOnce(&mut dyn FnMut(&Boxes)) -> Outcome,
        typed: impl Fn(&[icsp_runtime::interval::Interval]) -> M,
    ) -> Self {
        let mut pieces = Vec::new();
        let outcome = search(&mut |boxes| {
            pieces.extend(boxes.iter().map(|it| Piece::new(it.0, typed(it.1))));
        });
        pieces.shrink_to_fit();
        Self { pieces, outcome }
    }

    /// The boxes. Those of a complete search are the same, and in the same order, on every
    /// processor and for any number of threads.
    pub fn boxes(&self) -> &[Piece<M>] {
        &self.pieces
    }

    /// Whether the search ended by itself. No box is then [`Pending`](icsp_runtime::Kind::Pending).
    pub fn is_complete(&self) -> bool {
        self.outcome.stop.is_none()
    }

    /// The limit that stopped the search, if one did.
    pub fn stop(&self) -> Option<Stop> {
        self.outcome.stop
    }

    /// How many steps the search took, as [`Options::max_steps`](crate::Options::max_steps) counts.
    pub fn steps(&self) -> u64 {
        self.outcome.steps
    }

    /// How many boxes the search worked on, kept or not.
    pub fn visited(&self) -> u64 {
        self.outcome.visited
    }
}

/// Covers are equal if they have the same boxes in the same order.
impl<M: PartialEq> PartialEq for Cover<M> {
    fn eq(&self, other: &Self) -> bool {
        self.pieces == other.pieces
    }
}

impl<'c, M> IntoIterator for &'c Cover<M> {
    type Item = &'c Piece<M>;
    type IntoIter = core::slice::Iter<'c, Piece<M>>;

    fn into_iter(self) -> Self::IntoIter {
        self.pieces.iter()
    }
}

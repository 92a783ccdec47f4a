//! Bisectors: which unknown of a cell is split, and where.

mod scored;
mod vertex;
mod widest;

pub(crate) use scored::BestScore;
pub(crate) use vertex::AtVertex;
pub(crate) use widest::Widest;

use super::stack::Stack;
use crate::batch::LaneSet;
use crate::contractor::Context;

pub(crate) trait Bisector {
    /// Pushes the parts of the cells on some lanes. One that it does not split it pushes whole, or
    /// accounts for in the context's `found` or `floor`.
    fn bisect(&mut self, cx: &mut Context<'_>, lanes: LaneSet, inbox: &mut Stack);
}

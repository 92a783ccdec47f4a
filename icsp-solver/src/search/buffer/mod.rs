//! Buffers: the boxes that wait, and which of them are next.

mod best_first;
mod depth_first;
mod dive;
mod queue;

use alloc::boxed::Box;

pub(crate) use best_first::{BestFirst, Frontier, Watcher};
pub(crate) use depth_first::{DepthFirst, Tally};
pub(crate) use dive::Dive;

use super::stack::Stack;
use super::threads::MaybeSend;
use crate::contractor::Context;
use crate::problem::Plan;

pub(crate) trait Buffer: MaybeSend {
    /// Moves its next boxes into the first cells, and says how many. After none it is done with.
    fn take(&mut self, cx: &mut Context<'_>) -> usize;

    /// Where a round puts what is left of them.
    fn inbox(&mut self) -> &mut Stack;

    /// Ends a round.
    fn settle(&mut self, _cx: &mut Context<'_>) {}
}

/// A buffer that can give work to other threads.
pub(crate) trait Task<'t>: Buffer {
    /// After each millisecond or so of a search that goes on: reports its progress, and perhaps
    /// gives some work away. The boxes that come of that follow its own in the result.
    fn pause(&mut self, plan: &Plan<'_>) -> Option<Box<dyn Task<'t> + 't>>;
}

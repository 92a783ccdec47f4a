//! Search (§3.9): take cells from a buffer, contract them, and bisect what is left.

pub mod bisector;
pub mod buffer;
pub mod driver;
mod stack;
pub mod threads;

use alloc::boxed::Box;

use bisector::Bisector;
use buffer::Buffer;

use crate::batch::lanes;
use crate::contractor::{Context, Contractor, Note};
use crate::problem::Plan;

/// One thread's means of working on cells.
pub(crate) struct Search<'a> {
    pub cx: Context<'a>,
    contractor: Box<dyn Contractor + 'a>,
    bisector: Box<dyn Bisector + 'a>,
    /// The steps that each cell costs beyond those that the contractors count.
    pub overhead: u64,
}

impl<'a> Search<'a> {
    pub fn new(
        plan: &'a Plan<'a>,
        contractor: impl Contractor + 'a,
        bisector: impl Bisector + 'a,
    ) -> Self {
        Self {
            cx: Context::new(plan),
            contractor: Box::new(contractor),
            bisector: Box::new(bisector),
            overhead: 1,
        }
    }

    /// Works on the caller's thread until the buffer has no cells, and says whether it came to that
    /// before a limit, and before it had taken so many steps in all.
    pub fn run(&mut self, buffer: &mut dyn Buffer, steps: u64) -> bool {
        let mut more = true;
        self.cx.meter.report();
        while more && self.cx.meter.is_running() && self.cx.meter.spent < steps {
            more = self.round(buffer);
        }
        self.cx.meter.report();
        !more && !self.cx.is_cut_short()
    }

    /// Works on one batch of cells. Returns `false` if the buffer has none.
    pub fn round(&mut self, buffer: &mut dyn Buffer) -> bool {
        let cx = &mut self.cx;
        let count = buffer.take(cx);
        if count == 0 {
            return false;
        }
        let (plan, kept) = (cx.plan, cx.found.len());
        cx.taken = lanes::first(count);
        cx.meter.visited += count as u64;
        cx.meter.spend(count as u64 * self.overhead);
        let mut open = self.contractor.contract(cx, cx.taken);
        if !plan.problem.integers.is_empty() {
            open = lanes::filter(open, |lane| plan.problem.round(&mut cx.cells[lane].state));
        }

        let inbox = buffer.inbox();
        for (_, sliver) in cx.slivers.iter() {
            let note = Note {
                share: 0.0,
                ..Note::default()
            };
            inbox.push(&[sliver, &plan.root[sliver.len()..]].concat(), note);
        }
        cx.slivers.clear();
        if cx.is_cut_short() {
            lanes::each(open)
                .for_each(|lane| inbox.push(&cx.cells[lane].state, cx.cells[lane].note));
            cx.meter.report();
        } else {
            self.bisector.bisect(cx, open, inbox);
        }
        cx.meter.keep(cx.found.len() - kept);
        buffer.settle(cx);
        true
    }
}

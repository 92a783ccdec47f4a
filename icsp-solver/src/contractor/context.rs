//! What the contractors of one thread share: the cells in hand, and what is known of them.

use alloc::vec::Vec;

use icsp_runtime::rounding::BATCH;

use super::cell::Cell;
use super::effort::Effort;
use super::roots::Roots;
use crate::batch::{Batch, Evaluation, LaneSet, lanes};
use crate::derivative::Jacobian;
use crate::limits::Meter;
use crate::problem::{Boxes, Incumbent, Plan, Problem};

pub(crate) struct Context<'a> {
    pub plan: &'a Plan<'a>,
    pub meter: Meter<'a>,
    /// The cells of this round are on the lanes `taken`.
    pub cells: [Cell; BATCH],
    pub taken: LaneSet,
    /// The terms on which the contractor in hand runs.
    pub effort: Effort,

    /// The last evaluation of the cells, with the parameters at their full width.
    pub boxes: Batch<'a>,
    pub known: Evaluation,
    pub jacobian: Jacobian<'a>,
    /// The evaluation at the centre of each cell, on the lanes `centred`.
    pub centre: LazyBatch<'a>,
    pub centred: LaneSet,
    /// Room for any contractor. It keeps nothing from one to the next.
    pub spare: LazyBatch<'a>,
    pub roots: Roots<'a>,

    /// Boxes of the result.
    pub found: Boxes,
    /// Parts of closed cells that are to be searched again.
    pub slivers: Boxes,
    /// The cells about which splitting would tell nothing more.
    pub stalled: LaneSet,
    /// Each lane and tree of a constraint whose image is little more than its rounding errors.
    pub noisy: Vec<(usize, usize)>,
    /// The cells whose slopes are mostly overestimate.
    pub flat: LaneSet,

    pub incumbent: Incumbent,
    /// The cutoff of the last propagation.
    pub propagated_cutoff: f64,
    /// The least lower bound of a cell that cannot be split.
    pub floor: f64,
    /// The least objective at a point that could be neither refuted nor proved.
    pub plausible: f64,
}

impl<'a> Context<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let problem = plan.problem;
        Self {
            plan,
            meter: Meter::new(problem.limits),
            cells: Default::default(),
            taken: 0,
            effort: Effort::FREE,
            boxes: problem.batch_with_parameters(),
            known: Evaluation::default(),
            jacobian: Jacobian::new(&plan.rows),
            centre: LazyBatch(problem, None),
            centred: 0,
            spare: LazyBatch(problem, None),
            roots: Roots::new(plan),
            found: Boxes::new(plan.unknowns()),
            slivers: Boxes::new(plan.unknowns()),
            stalled: 0,
            noisy: Vec::new(),
            flat: 0,
            incumbent: Incumbent::NOTHING,
            propagated_cutoff: f64::INFINITY,
            floor: f64::INFINITY,
            plausible: f64::INFINITY,
        }
    }

    /// Whether the alarm has left some work undone, so that only the cells' states can be trusted.
    #[inline]
    pub fn is_cut_short(&self) -> bool {
        self.plan.problem.limits.alarm.has_rung()
    }

    /// Points whose objective is above this may be dropped.
    pub fn cutoff(&self) -> f64 {
        self.plan.goal.cutoff(self.incumbent.upper)
    }

    /// Works on one cell at a time, and returns those that stay open. At a limit it leaves the rest.
    #[inline]
    pub fn each(
        &mut self,
        lanes: LaneSet,
        mut work: impl FnMut(&mut Self, usize) -> bool,
    ) -> LaneSet {
        lanes::filter(lanes, |lane| !self.meter.is_running() || work(self, lane))
    }
}

/// A batch that is set up when it is first needed.
pub(crate) struct LazyBatch<'a>(&'a Problem<'a>, Option<Batch<'a>>);

impl<'a> LazyBatch<'a> {
    #[inline]
    pub fn get(&mut self) -> &mut Batch<'a> {
        self.1.get_or_insert_with(|| self.0.batch_with_parameters())
    }

    /// The batch as it was left, if it is set up.
    pub fn peek(&self) -> Option<&Batch<'a>> {
        self.1.as_ref()
    }

    /// The batch, with the parameters at their full width again.
    pub fn with_parameters(&mut self) -> &mut Batch<'a> {
        let problem = self.0;
        problem.restore_parameters(self.get());
        self.get()
    }
}

//! Works out, on lanes, how each box of a batch is to be carved and split.

use alloc::vec;
use alloc::vec::Vec;

use super::tolerance::Tolerance;
use crate::batch::Column;
use crate::batch::LaneSet;
use crate::batch::lanes::{self, on_path};
use crate::search::problem::Problem;
use icsp_runtime::interval::{Bounds, Interval};
use icsp_runtime::primitive::Arithmetic;
use icsp_runtime::rounding::{BATCH, Mask};

/// An inner slab is cut off only if it is this share of the box: thinner ones bloat the result.
const WORTH_CARVING: f64 = 0.1;

/// The cuts of eight boxes.
pub(super) struct Cuts<'a> {
    problem: &'a Problem<'a>,
    tolerance: &'a Tolerance,
    /// The slots, narrowed to where some constraint may be false.
    pub doubt: Vec<Column>,
    /// By unknown: what is left when the inner slabs are cut off.
    pub cores: Vec<Column>,
    /// By unknown: the lanes that have a slab below the core, and those that have one above it.
    pub slabs: Vec<[LaneSet; 2]>,
    /// By lane: the unknown to split.
    widest: [f64; BATCH],
}

/// Sets of lanes.
#[derive(Clone, Copy)]
pub(super) struct Sorted {
    /// Each integer unknown has a whole value.
    pub alive: LaneSet,
    /// The box is all outside the doubt. Its core is the whole of it.
    pub undoubted: LaneSet,
    /// The core is wider than the tolerance, and can be split.
    pub wide: LaneSet,
}

impl<'a> Cuts<'a> {
    pub fn new(problem: &'a Problem<'a>, tolerance: &'a Tolerance) -> Self {
        let (tables, blank) = (problem.tables, Column::splat(Interval::ENTIRE));
        Self {
            problem,
            tolerance,
            doubt: vec![blank; tables.slots()],
            cores: vec![blank; tables.unknowns],
            slabs: vec![[0; 2]; tables.unknowns],
            widest: [0.0; BATCH],
        }
    }

    /// The unknown to split on a lane that is [`Sorted::wide`].
    #[inline]
    pub fn widest(&self, lane: usize) -> usize {
        self.widest[lane] as usize
    }

    /// Rounds the integers of the boxes that are `alive`, and finds their cuts. [`Self::doubt`]
    /// means something on the lanes that are `doubted`.
    pub fn find(&mut self, boxes: &mut [Column], alive: LaneSet, doubted: LaneSet) -> Sorted {
        let cuts = self;
        on_path!(cuts.problem.path, find(cuts: &'j mut Cuts<'a>, boxes: &'j mut [Column], alive: LaneSet, doubted: LaneSet) -> Sorted)
    }
}

#[inline(always)]
fn find<L: Arithmetic>(
    cuts: &mut Cuts<'_>,
    boxes: &mut [Column],
    alive: LaneSet,
    doubted: LaneSet,
) -> Sorted {
    let problem = cuts.problem;
    let boxes = &mut boxes[..cuts.cores.len()];
    let mut sorted = Sorted {
        alive,
        undoubted: 0,
        wide: 0,
    };
    cuts.slabs.fill([0; 2]);
    for group in lanes::groups::<L>(alive) {
        let doubted = lanes::mask::<L>(doubted, group);
        let (mut overlaps, mut claimable) =
            (L::Mask::splat(true), L::Mask::splat(problem.in_range));
        for (unknown, column) in boxes.iter_mut().enumerate() {
            // A little more than the doubt, so that no slab touches it.
            let margin = L::splat(f64::MIN_POSITIVE);
            let mut around = cuts.doubt[unknown].load::<L>(group)
                + Bounds {
                    lo: -margin,
                    hi: margin,
                };
            let mut domain = column.load::<L>(group);
            if problem.is_whole(unknown) {
                (domain, around) = (domain.whole(), around.whole());
                column.store(group, domain);
                sorted.alive &= !lanes::set::<L>(!domain.is_inhabited(), group);
            }
            let core = domain.meet(around);
            cuts.cores[unknown].store(group, core);
            overlaps = overlaps & core.is_inhabited();
            claimable = claimable & domain.is_within(Bounds::splat(problem.claimable[unknown]));
        }
        sorted.undoubted |= lanes::set::<L>(doubted & !overlaps, group);

        let carved = doubted & overlaps & claimable;
        let (mut widest, mut most) = (L::splat(0.0), L::splat(-1.0));
        for (unknown, column) in boxes.iter().enumerate() {
            let (domain, core) = (
                column.load::<L>(group),
                cuts.cores[unknown].load::<L>(group),
            );
            let least = ((domain.hi - domain.lo) * L::splat(WORTH_CARVING)).min(L::splat(f64::MAX));
            let below = carved & (core.lo - domain.lo).gt(least);
            let above = carved & (domain.hi - core.hi).gt(least);
            let core = Bounds {
                lo: L::select(below, core.lo, domain.lo),
                hi: L::select(above, core.hi, domain.hi),
            };
            cuts.cores[unknown].store(group, core);
            cuts.slabs[unknown][0] |= lanes::set::<L>(below, group);
            cuts.slabs[unknown][1] |= lanes::set::<L>(above, group);

            let excess = cuts.tolerance.excess(unknown, core);
            widest = L::select(excess.gt(most), L::splat(unknown as f64), widest);
            most = excess.max(most);
        }
        widest.store(&mut cuts.widest, group);
        sorted.wide |= lanes::set::<L>(most.ge(L::splat(0.0)), group);
    }
    sorted
}

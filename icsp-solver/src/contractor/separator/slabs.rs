//! The box difference of eight boxes and their doubts, as inner slabs around cores.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::Kind;
use icsp_runtime::interval::{Bounds, Interval};
use icsp_runtime::primitive::Arithmetic;
use icsp_runtime::rounding::Mask;

use crate::batch::lanes::{self, on_path};
use crate::batch::{Column, LaneSet};
use crate::problem::difference::slab;
use crate::problem::{Boxes, Problem};

pub(super) struct Slabs<'a> {
    problem: &'a Problem<'a>,
    /// The slots, narrowed to where some constraint may be false.
    pub doubt: Vec<Column>,
    /// By unknown: what is left when the inner slabs are cut off.
    pub cores: Vec<Column>,
    /// By unknown: the lanes that have a slab below the core, and those that have one above it.
    slabs: Vec<[LaneSet; 2]>,
}

impl<'a> Slabs<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let (tables, blank) = (problem.tables, Column::splat(Interval::ENTIRE));
        Self {
            problem,
            doubt: vec![blank; tables.slots()],
            cores: vec![blank; tables.unknowns],
            slabs: vec![[0; 2]; tables.unknowns],
        }
    }

    /// Rounds the integers of the boxes that are `alive`, and puts their slabs in `found`.
    /// [`Self::doubt`] means something on the lanes that are `doubted`. Returns the lanes that are
    /// still alive, and those whose core is all outside the doubt.
    pub fn cut(
        &mut self,
        boxes: &mut [Column],
        alive: LaneSet,
        doubted: LaneSet,
        found: &mut Boxes,
    ) -> (LaneSet, LaneSet) {
        let (cuts, slots) = (&mut *self, &mut *boxes);
        let (alive, undoubted) = on_path!(
            cuts.problem.path,
            find(cuts: &'j mut Slabs<'a>, slots: &'j mut [Column], alive: LaneSet, doubted: LaneSet) -> (LaneSet, LaneSet)
        );
        // A slab has the core's domains before its own unknown, and the box's after it.
        for (unknown, &[below, above]) in self.slabs.iter().enumerate() {
            let (whole, cores) = (self.problem.is_whole(unknown), &self.cores);
            for (lanes, upper) in [(below, false), (above, true)] {
                for lane in lanes::each(lanes & alive) {
                    let (domain, core) = (boxes[unknown].get(lane), cores[unknown].get(lane));
                    let slab = slab(domain, core, whole, upper);
                    let columns = cores.iter().zip(&*boxes).enumerate();
                    let columns =
                        columns.map(|(it, (core, all))| if it < unknown { core } else { all });
                    found.push_sides(Kind::Inner, columns.map(|it| it.get(lane)))[unknown] = slab;
                    if slab.is_point() {
                        found.promote_point();
                    }
                }
            }
        }
        (alive, undoubted)
    }
}

#[inline(always)]
fn find<L: Arithmetic>(
    cuts: &mut Slabs<'_>,
    boxes: &mut [Column],
    mut alive: LaneSet,
    doubted: LaneSet,
) -> (LaneSet, LaneSet) {
    let (problem, mut undoubted) = (cuts.problem, 0);
    let boxes = &mut boxes[..cuts.cores.len()];
    cuts.slabs.fill([0; 2]);
    for group in lanes::groups::<L>(alive) {
        let doubted = lanes::mask::<L>(doubted, group);
        let (mut overlaps, mut claimable) =
            (L::Mask::splat(true), L::Mask::splat(problem.in_range));
        for (unknown, column) in boxes.iter_mut().enumerate() {
            // A little more than the doubt, so that no slab touches it.
            let margin = L::splat(f64::MIN_POSITIVE);
            let mut around = cuts.doubt[unknown].load::<L>(group) + Bounds::new(-margin, margin);
            let mut domain = column.load::<L>(group);
            if problem.is_whole(unknown) {
                (domain, around) = (domain.whole(), around.whole());
                column.store(group, domain);
                alive &= !lanes::set::<L>(!domain.is_inhabited(), group);
            }
            let core = domain.meet(around);
            cuts.cores[unknown].store(group, core);
            overlaps = overlaps & core.is_inhabited();
            claimable = claimable & domain.is_within(Bounds::splat(problem.claimable[unknown]));
        }
        undoubted |= lanes::set::<L>(doubted & !overlaps, group);

        let cut = doubted & overlaps & claimable;
        let share = L::splat(problem.tuning.pave_least_slab);
        for (unknown, column) in boxes.iter().enumerate() {
            let domain = column.load::<L>(group);
            let core = cuts.cores[unknown].load::<L>(group);
            let least = ((domain.hi - domain.lo) * share).min(L::splat(f64::MAX));
            let below = cut & (core.lo - domain.lo).gt(least);
            let above = cut & (domain.hi - core.hi).gt(least);
            let core = Bounds {
                lo: L::select(below, core.lo, domain.lo),
                hi: L::select(above, core.hi, domain.hi),
            };
            cuts.cores[unknown].store(group, core);
            cuts.slabs[unknown][0] |= lanes::set::<L>(below, group);
            cuts.slabs[unknown][1] |= lanes::set::<L>(above, group);
        }
    }
    (alive, undoubted)
}

//! One downward pass over an evaluated batch: on the constraints, or on the negation of one.

use core::ops::Range;

use icsp_runtime::interval::Bounds;
use icsp_runtime::primitive::{Arithmetic, Domains, Op};
use icsp_runtime::tables::Tables;

use super::lanes::{self, on_path};
use super::pass::{View, descend};
use super::{Batch, LaneSet};
use crate::batch::Column;

impl Batch<'_> {
    /// Narrows the variables by one downward pass, after [`Batch::evaluate`]. Returns the lanes
    /// that were not refuted.
    pub fn narrow(&mut self, lanes: LaneSet) -> LaneSet {
        let batch = self;
        on_path!(batch.path, narrow(batch: &'j mut Batch<'a>, lanes: LaneSet) -> LaneSet)
    }

    /// After [`Batch::evaluate`], narrows a copy of the slots to where a constraint may be false.
    ///
    /// It takes only the lanes on which every term is defined and just one end of one range is in
    /// doubt, and returns them. The second set is those of them on which something is left. Every
    /// point of the box outside what is left is a solution for every value of the parameters.
    pub fn narrow_negation(&mut self, lanes: LaneSet, copy: &mut [Column]) -> (LaneSet, LaneSet) {
        let batch = self;
        on_path!(
            batch.path,
            narrow_negation(batch: &'j mut Batch<'a>, lanes: LaneSet, copy: &'j mut [Column])
                -> (LaneSet, LaneSet)
        )
    }
}

/// Both passes share one copy of this for each path.
#[inline(always)]
fn descend_apart<L: Arithmetic>(
    tables: &Tables<'_>,
    run: Range<usize>,
    view: &mut View<'_, L>,
    images: &[Column],
) {
    L::outline(
        #[inline(always)]
        || {
            // A view of its own stays in registers.
            let mut own = View {
                slots: &mut *view.slots,
                ..*view
            };
            descend(tables, run, &mut own, images);
            view.inhabited = own.inhabited;
        },
    );
}

#[inline(always)]
fn narrow<L: Arithmetic>(batch: &mut Batch<'_>, mut alive: LaneSet) -> LaneSet {
    let tables = batch.tables;
    for (tree, facts) in tables.trees.iter().zip(&batch.facts).rev() {
        // An integer unknown's constraint holds by definition, yet its bounds may need rounding.
        let is_range = tables.root(tree).op == Op::Within;
        let open = alive & !if is_range { facts.holds } else { 0 };
        batch.steps += u64::from(open.count_ones() * (tree.end - tree.start));
        for group in lanes::groups::<L>(open) {
            let mut view = View::<L>::new(&mut batch.slots, group, lanes::mask::<L>(open, group));
            let run = tree.start as usize..tree.end as usize;
            descend_apart(tables, run, &mut view, &batch.images);
            alive &= !lanes::set::<L>(view.active & !view.inhabited, group);
        }
    }
    alive
}

#[inline(always)]
fn narrow_negation<L: Arithmetic>(
    batch: &mut Batch<'_>,
    lanes: LaneSet,
    copy: &mut [Column],
) -> (LaneSet, LaneSet) {
    let tables = batch.tables;
    let (mut doubted, mut taken) = (0, lanes);
    for (tree, facts) in tables.trees.iter().zip(&batch.facts) {
        let (root, open) = (tables.root(tree), lanes & !facts.holds);
        taken &= facts.defined & !(doubted & open);
        doubted |= open;
        if root.op != Op::Within {
            taken &= !open;
            continue;
        }
        let inner = Bounds::<L>::splat(tables.relations[root.b as usize].inner);
        for group in lanes::groups::<L>(open & taken) {
            let image = batch.slots[tables.result(tree.end as usize - 1)].load::<L>(group);
            let one_end = image.lo.ge(inner.lo) | image.hi.le(inner.hi);
            taken &= !(open & lanes::set::<L>(!one_end, group));
        }
    }
    taken &= doubted;
    if taken == 0 {
        return (0, 0);
    }

    copy.copy_from_slice(&batch.slots);
    let mut left = taken;
    for (tree, facts) in tables.trees.iter().zip(&batch.facts).rev() {
        let root = tables.root(tree);
        let is_constraint = root.op.is_constraint();
        let open = left & !if is_constraint { facts.holds } else { 0 };
        batch.steps += u64::from(open.count_ones() * (tree.end - tree.start));
        for group in lanes::groups::<L>(open) {
            let mut view = View::<L>::new(copy, group, lanes::mask::<L>(open, group));
            if root.op.is_constraint() {
                let image = view.get(tables.result(tree.end as usize - 1) as u32);
                view.narrow(root.a, tables.relations[root.b as usize].beyond(image));
            }
            descend_apart(tables, tables.terms(tree), &mut view, &batch.images);
            left &= !lanes::set::<L>(view.active & !view.inhabited, group);
        }
    }
    (taken, left)
}

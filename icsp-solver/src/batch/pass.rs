//! One pass up or down a run of primitives, on one group of lanes. These are the hottest loops.
//!
//! Each loop tests for a call before it runs an operator. A call passes its operands through
//! memory, and on a shared path the compiler would send those of plain arithmetic there too.

use core::ops::Range;

use icsp_runtime::interval::Bounds;
use icsp_runtime::primitive::{Arithmetic, Domains, Image, Op, Primitive, down, logic, up};
use icsp_runtime::rounding::{Lanes, Mask};
use icsp_runtime::tables::Tables;

use crate::batch::Column;

/// One group of lanes, as the operators see it.
pub(super) struct View<'s, L: Lanes> {
    pub slots: &'s mut [Column],
    pub group: usize,
    /// The lanes that may be narrowed.
    pub active: L::Mask,
    /// The lanes on which no domain has become empty. It means nothing on one that is not active.
    pub inhabited: L::Mask,
}

impl<'s, L: Lanes> View<'s, L> {
    #[inline(always)]
    pub fn new(slots: &'s mut [Column], group: usize, active: L::Mask) -> Self {
        Self {
            slots,
            group,
            active,
            inhabited: L::Mask::splat(true),
        }
    }
}

impl<L: Lanes> Domains<L> for View<'_, L> {
    #[inline(always)]
    fn get(&self, slot: u32) -> Bounds<L> {
        self.slots[slot as usize].load(self.group)
    }

    #[inline(always)]
    fn narrow(&mut self, slot: u32, to: Bounds<L>) {
        // Masking the store instead would stall the next load of the slot.
        let to = Bounds::select(self.active, to, Bounds::entire());
        let column = &mut self.slots[slot as usize];
        let new = column.load(self.group).meet(to);
        self.inhabited = self.inhabited & new.is_inhabited();
        column.store(self.group, new);
    }
}

#[inline(always)]
fn is_call(op: Op) -> bool {
    matches!(op, Op::Call(_) | Op::CallBinary(_) | Op::CallConst(_))
}

/// The operators of logic have one copy for each path, outside the loops.
#[inline(always)]
fn up_logic<L: Arithmetic>(
    primitive: Primitive,
    tables: &Tables<'_>,
    slots: &mut [Column],
    group: usize,
) -> Image<L> {
    L::outline(
        #[inline(always)]
        move || {
            logic::up(
                primitive,
                &tables.operands(),
                &View::<L>::new(slots, group, L::Mask::splat(true)),
            )
        },
    )
}

/// Returns where no domain has become empty.
#[inline(always)]
fn down_logic<L: Arithmetic>(
    at: usize,
    tables: &Tables<'_>,
    slots: &mut [Column],
    group: usize,
    active: L::Mask,
) -> L::Mask {
    L::outline(
        #[inline(always)]
        move || {
            let mut view = View::<L>::new(slots, group, active);
            let result = view.get(tables.result(at) as u32);
            logic::down(tables.primitives[at], &tables.operands(), result, &mut view);
            view.inhabited
        },
    )
}

/// Overwrites the result of each primitive of a run, none a constraint, with its image. Returns
/// where they are all defined, and where they are all continuous.
#[inline(always)]
pub(super) fn ascend<L: Arithmetic>(
    tables: &Tables<'_>,
    run: Range<usize>,
    view: &mut View<'_, L>,
    images: &mut [Column],
) -> (L::Mask, L::Mask) {
    let (operands, first) = (tables.operands(), tables.result(0));
    let (mut defined, mut continuous) = (L::Mask::splat(true), L::Mask::splat(true));
    for (at, &primitive) in run.clone().zip(&tables.primitives[run]) {
        if is_call(primitive.op) || primitive.op == Op::Div {
            let image = up::<L>(primitive, &operands, view);
            view.slots[first + at].store(view.group, image.value);
            view.inhabited = view.inhabited & image.value.is_inhabited();
            (defined, continuous) = (defined & image.defined, continuous & image.continuous);
            if is_call(primitive.op) {
                images[at].store(
                    view.group,
                    Bounds::select(image.continuous, image.value, Bounds::entire()),
                );
            }
        } else if primitive.op.is_logical() {
            let image = up_logic::<L>(primitive, tables, view.slots, view.group);
            view.slots[first + at].store(view.group, image.value);
            view.inhabited = view.inhabited & image.value.is_inhabited();
            (defined, continuous) = (defined & image.defined, continuous & image.continuous);
        } else {
            let image = up::<L>(primitive, &operands, view);
            view.slots[first + at].store(view.group, image.value);
        }
    }
    (defined, continuous)
}

/// Narrows the arguments of a run of primitives, last first. `images` is as [`ascend`] left it.
#[inline(always)]
pub(super) fn descend<L: Arithmetic>(
    tables: &Tables<'_>,
    run: Range<usize>,
    view: &mut View<'_, L>,
    images: &[Column],
) {
    let (operands, first) = (tables.operands(), tables.result(0));
    for (at, &primitive) in run.clone().zip(&tables.primitives[run]).rev() {
        if is_call(primitive.op) {
            // An inverse is dear. Where the whole image is still wanted, every argument is
            // consistent, so the inverse would narrow nothing and skipping it changes no lane.
            let image = images[at].load::<L>(view.group);
            let result = view.slots[first + at].load(view.group);
            let wanted = image.is_within(result) & image.is_bounded();
            if (view.active & view.inhabited & !wanted).any() {
                down(primitive, &operands, result, view);
            }
        } else if primitive.op.is_logical() {
            view.inhabited =
                view.inhabited & down_logic::<L>(at, tables, view.slots, view.group, view.active);
        } else {
            let result = view.slots[first + at].load(view.group);
            down(primitive, &operands, result, view);
        }
    }
}

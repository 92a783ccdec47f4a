//! The propagation loop of a batch.

use super::lanes::{self, on_path};
use super::{Batch, LaneSet, WAKE_RATIO, Window};
use crate::interval::{Bounds, Column};
use crate::primitive::{Arithmetic, Domains, Op, down, up};
use crate::rounding::{Lanes, Mask};
use crate::tables::{Tables, Tree};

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
        let column = &mut self.slots[slot as usize];
        let old = column.load(self.group);
        let new = old.meet(to);
        self.inhabited = self.inhabited & new.is_inhabited();
        column.store(self.group, Bounds::select(self.active, new, old));
    }
}

impl Batch<'_> {
    /// Propagates the trees that are awake, for at most `sweeps` passes over them, and returns the
    /// lanes that were not refuted. The passes alternate in direction, so that one of them follows
    /// a chain of constraints whichever way it runs.
    pub fn propagate(&mut self, lanes: LaneSet, sweeps: usize) -> LaneSet {
        let batch = self;
        on_path!(batch.path, propagate(batch: &'j mut Batch<'a>, lanes: LaneSet, sweeps: usize) -> LaneSet)
    }
}

#[inline(always)]
fn propagate<L: Arithmetic>(batch: &mut Batch<'_>, mut alive: LaneSet, sweeps: usize) -> LaneSet {
    let mut sweep = 0;
    while sweep < sweeps && alive != 0 && batch.window.start < batch.window.end {
        // The bound behind the cursor is reset, to gather the trees that this sweep wakes there.
        let forward = sweep % 2 == 0;
        let mut next = if forward {
            core::mem::replace(&mut batch.window.start, usize::MAX)
        } else {
            core::mem::take(&mut batch.window.end) - 1
        };
        while if forward {
            next < batch.window.end
        } else {
            next.wrapping_add(1) > batch.window.start
        } {
            let awake = core::mem::take(&mut batch.awake[next]) & alive;
            if awake != 0 {
                alive &= !revise::<L>(batch, next, awake);
            }
            next = if forward {
                next + 1
            } else {
                next.wrapping_sub(1)
            };
        }
        sweep += 1;
    }
    let window = core::mem::replace(&mut batch.window, Window::EMPTY);
    if let Some(left) = batch.awake.get_mut(window.start..window.end) {
        left.fill(0);
    }
    alive
}

/// Runs one tree up and down, wakes the readers of what it narrowed, and returns the refuted lanes.
#[inline(always)]
fn revise<L: Arithmetic>(batch: &mut Batch<'_>, index: usize, awake: LaneSet) -> LaneSet {
    let tables = batch.tables;
    let tree = &tables.trees[index];
    batch.steps += u64::from(awake.count_ones() * (tree.end - tree.start));
    batch.visited[index] = true;
    batch.visited_window.include(index);

    let (mut refuted, mut narrowed) = (0, 0);
    for group in lanes::groups::<L>(awake) {
        let active = lanes::mask::<L>(awake, group);
        let mut view = View::<L>::new(&mut batch.slots, group, active);
        let settled = ascend(tables, tree, &mut view, &mut batch.images);
        view.active = active & view.inhabited & !settled;
        let mut empty = active & !view.inhabited;
        if view.active.any() {
            descend(tables, tree.start..tree.end, &mut view, &batch.images);
            empty = empty | (view.active & !view.inhabited);
            narrowed |= lanes::set::<L>(view.active, group);
        }
        refuted |= lanes::set::<L>(empty, group);
    }

    // Only a downward pass narrows the leaves. The upward one narrows a shared term's own slot.
    let mut leaves = tables.leaves.places(index);
    if narrowed & !refuted == 0 {
        leaves.start = tables.arguments(index).end;
    }
    let (half, most) = (L::splat(0.5), L::splat(f64::MAX));
    for place in leaves {
        let leaf = tables.leaves.items.get(place);
        let mut woken = 0;
        for group in lanes::groups::<L>(awake) {
            let domain = batch.column(leaf).load::<L>(group);
            let reach = domain.hi.min(most) * half - domain.lo.max(-most) * half;
            let mark = L::load(&batch.marks[leaf], group);
            let under = reach.lt(mark);
            L::select(
                under & lanes::mask::<L>(awake, group),
                reach * L::splat(WAKE_RATIO),
                mark,
            )
            .store(&mut batch.marks[leaf], group);
            woken |= lanes::set::<L>(under, group);
        }
        woken &= awake & !refuted;
        if woken != 0 {
            batch.wake(leaf, woken);
        }
    }
    if !tree.repeats {
        batch.awake[index] = 0;
    }
    refuted
}

/// Evaluates a tree, and meets a shared term's domain with its image. Returns the lanes that a
/// downward pass would leave as they are.
#[inline(always)]
fn ascend<L: Arithmetic>(
    tables: &Tables<'_>,
    tree: &Tree,
    view: &mut View<'_, L>,
    images: &mut [Column],
) -> L::Mask {
    let operands = tables.operands();
    let (start, last) = (tree.start as usize, tree.end as usize - 1);
    let mut settled = L::Mask::splat(true);
    for (at, &primitive) in (start..).zip(&tables.primitives[start..=last]) {
        let image = up::<L>(primitive, &operands, view);
        settled = settled & image.defined;
        if !primitive.op.is_linear() {
            view.inhabited = view.inhabited & image.value.is_inhabited();
            if is_call(primitive.op) {
                images[at].store(
                    view.group,
                    Bounds::select(image.continuous, image.value, Bounds::entire()),
                );
            }
        }
        let slot = tables.result(at);
        if at < last {
            view.slots[slot].store(view.group, image.value);
        } else if !primitive.op.is_constraint() {
            settled = settled & image.value.is_within(view.get(slot as u32));
            view.narrow(slot as u32, image.value);
        }
    }
    settled
}

#[inline(always)]
pub(super) fn is_call(op: Op) -> bool {
    matches!(op, Op::Call(_) | Op::CallBinary(_) | Op::CallConst(_))
}

/// Narrows the arguments of a run of primitives, last first. `images` is as [`Batch::images`].
#[inline(always)]
pub(super) fn descend<L: Arithmetic>(
    tables: &Tables<'_>,
    run: core::ops::Range<u32>,
    view: &mut View<'_, L>,
    images: &[Column],
) {
    let operands = tables.operands();
    let run = run.start as usize..run.end as usize;
    for (at, &primitive) in run.clone().zip(&tables.primitives[run]).rev() {
        let result = view.get(tables.result(at) as u32);
        if is_call(primitive.op) {
            // An inverse is dear. Where the whole image is still wanted, every argument is
            // consistent, so the inverse would narrow nothing and skipping it changes no lane.
            let image = images[at].load::<L>(view.group);
            let wanted = image.is_within(result) & image.is_bounded();
            if !(view.active & view.inhabited & !wanted).any() {
                continue;
            }
        }
        down(primitive, &operands, result, view);
    }
}

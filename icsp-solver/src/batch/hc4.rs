//! The propagation loop of a batch.

use icsp_runtime::primitive::{Arithmetic, Domains, Op};
use icsp_runtime::rounding::Mask;

use super::lanes::{self, on_path};
use super::pass::{View, ascend, descend};
use super::{Batch, LaneSet, Window};

impl Batch<'_> {
    /// Propagates the trees that are awake, for at most `sweeps` passes over them, and returns the
    /// lanes that were not refuted. The passes alternate in direction, so that one of them follows
    /// a chain of constraints whichever way it runs. The job's alarm may end it anywhere.
    pub fn propagate(&mut self, lanes: LaneSet, sweeps: usize) -> LaneSet {
        let batch = self;
        on_path!(batch.path, propagate(batch: &'j mut Batch<'a>, lanes: LaneSet, sweeps: usize) -> LaneSet)
    }
}

#[inline(always)]
fn propagate<L: Arithmetic>(batch: &mut Batch<'_>, mut alive: LaneSet, sweeps: usize) -> LaneSet {
    let mut sweep = 0;
    'sweeps: while sweep < sweeps && alive != 0 && batch.window.start < batch.window.end {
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
                let before = batch.steps;
                alive &= !hc4_revise::<L>(batch, next, awake);
                if batch.pace.is_over(batch.steps - before) {
                    // This widens the window to every tree, so that none stays awake.
                    batch.wake_all(0);
                    break 'sweeps;
                }
            }
            next = next.wrapping_add_signed(if forward { 1 } else { -1 });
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
fn hc4_revise<L: Arithmetic>(batch: &mut Batch<'_>, index: usize, awake: LaneSet) -> LaneSet {
    let tables = batch.tables;
    let tree = &tables.trees[index];
    batch.steps += u64::from(awake.count_ones() * (tree.end - tree.start));
    batch.visited[index] = true;
    batch.visited_window.include(index);

    let (root, terms) = (tables.root(tree), tables.terms(tree));
    let (mut refuted, mut narrowed) = (0, 0);
    for group in lanes::groups::<L>(awake) {
        let active = lanes::mask::<L>(awake, group);
        let mut view = View::<L>::new(&mut batch.slots, group, active);
        let slot = if root.op.is_constraint() {
            root.a
        } else {
            tables.result(terms.end - 1) as u32
        };
        let kept = view.get(slot);
        let (defined, _) = ascend(tables, terms.clone(), &mut view, &mut batch.images);
        let image = view.get(slot);
        let wanted = match root.op {
            Op::Within => tables.operands().relation(root.b).restrict(image),
            Op::Integer => image.whole(),
            // The upward pass has overwritten the shared term's domain.
            _ => {
                view.slots[slot as usize].store(group, kept);
                image
            }
        };
        view.narrow(slot, wanted);
        let settled = defined & image.is_within(view.get(slot));
        let mut empty = active & !view.inhabited;
        view.active = active & view.inhabited & !settled;
        if view.active.any() {
            descend(tables, terms.clone(), &mut view, &batch.images);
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
    let (half, most, live) = (L::splat(0.5), L::splat(f64::MAX), awake & !refuted);
    for place in leaves {
        let leaf = tables.leaves.items.get(place);
        let column = &batch.slots[tables.state_slot(leaf)];
        let marks = &mut batch.marks[leaf];
        let mut woken = 0;
        for group in lanes::groups::<L>(live) {
            let (domain, mark) = (column.load::<L>(group), L::load(marks, group));
            let radius = domain.hi.min(most) * half - domain.lo.max(-most) * half;
            let under = radius.lt(mark) & lanes::mask::<L>(live, group);
            L::select(under, radius * L::splat(batch.wake_ratio), most)
                .min(mark)
                .store(marks, group);
            woken |= lanes::set::<L>(under, group);
        }
        if woken != 0 {
            batch.wake(leaf, woken);
        }
    }
    if !tree.repeats {
        batch.awake[index] = 0;
    }
    refuted
}

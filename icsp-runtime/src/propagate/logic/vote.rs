//! The q-intersection of one variable's copies, in `n log n` and with no heap.

use super::super::Psi;
use super::super::queue::bit;
use super::super::slots::domain;
use super::{room, store};
use crate::interval::{Interval, Raw};
use crate::primitive::Primitive;
use crate::rounding::{Lanes, Portable};

/// How many more branches of a gate may die. Once one has, the gate's slot holds that.
pub(super) fn spare(psi: &Psi<'_>, gate: usize) -> u32 {
    let at_first = psi.tables.primitives.get(gate).map_or(0, |it| it.b);
    at_first.min(domain(psi.slots, psi.tables.result(gate)).sup() as u32)
}

/// The hull of the values that enough live branches allow. Its ends may be reversed.
pub(super) fn agreed(psi: &mut Psi<'_>, index: usize, vote: Primitive) -> Interval {
    let (tables, mut count) = (psi.tables, 0);
    let first = tables.result(0);
    let (mut slot, mut hull, mut common) = (
        vote.b as usize,
        Interval::EMPTY.bounds(),
        Interval::ENTIRE.bounds(),
    );
    while let Some(copy) = slot.checked_sub(first).filter(|&it| it < index) {
        if psi
            .marks
            .get(copy / 32)
            .is_some_and(|it| it.muted & bit(copy) == 0)
        {
            let allowed = domain(psi.slots, slot);
            (hull, common) = (hull.hull(allowed.bounds()), common.meet(allowed.bounds()));
            store(room(tables, psi.slots), count, allowed);
            count += 1;
        }
        slot = tables.primitives.get(copy).map_or(0, |it| it.b as usize);
    }
    // A copy is among the first primitives of its branch, outside any nested one.
    let gate = tables.branch_of((vote.b as usize).wrapping_sub(first));
    let spare = gate.map_or(u32::MAX, |(_, branch)| spare(psi, branch.gate as usize));
    match count.saturating_sub(spare as usize) {
        0 => Interval::ENTIRE,
        1 => hull.first(),
        needed if needed == count => common.first(),
        needed => {
            let all = room(tables, psi.slots).get_mut(..count).unwrap_or_default();
            sort(all, |it| &mut it.lo);
            sort(all, |it| &mut it.hi);
            let lo = least(
                all.iter().map(|it| it.lo),
                all.iter().map(|it| it.hi),
                needed,
            );
            let (starts, ends) = (
                all.iter().rev().map(|it| -it.hi),
                all.iter().rev().map(|it| -it.lo),
            );
            Interval::from_bounds(lo, -least(starts, ends, needed))
        }
    }
}

/// The least number in so many closed intervals, from their starts and their ends, each ascending.
fn least(starts: impl Iterator<Item = f64>, ends: impl Iterator<Item = f64>, needed: usize) -> f64 {
    let (mut ends, mut open) = (ends.peekable(), 0_usize);
    for start in starts {
        while ends
            .next_if(|&end| Portable(end).lt(Portable(start)))
            .is_some()
        {
            open = open.saturating_sub(1);
        }
        open += 1;
        if open == needed {
            return start;
        }
    }
    f64::INFINITY
}

/// Sorts one end of each interval, by heapsort: the standard library's sort can panic.
#[inline(never)]
fn sort(all: &mut [Interval], end: fn(&mut Interval) -> &mut f64) {
    let get = |all: &mut [Interval], place: usize| all.get_mut(place).map_or(0.0, |it| *end(it));
    let set = |all: &mut [Interval], place: usize, value: f64| {
        if let Some(it) = all.get_mut(place) {
            *end(it) = value;
        }
    };
    let below = |a: f64, b: f64| Portable(a).lt(Portable(b));
    let size = all.len();
    // The first turns build the heap, and each of the others takes its top.
    for turn in (1..size + size / 2).rev() {
        let (mut hole, heap) = (turn.saturating_sub(size), turn.min(size));
        let sinking = get(all, if turn < size { turn } else { hole });
        if turn < size {
            let top = get(all, 0);
            set(all, turn, top);
        }
        while 2 * hole + 1 < heap {
            let left = 2 * hole + 1;
            let child =
                left + usize::from(left + 1 < heap && below(get(all, left), get(all, left + 1)));
            let larger = get(all, child);
            if !below(sinking, larger) {
                break;
            }
            set(all, hole, larger);
            hole = child;
        }
        set(all, hole, sinking);
    }
}

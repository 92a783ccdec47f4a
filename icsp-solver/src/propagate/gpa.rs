//! The generic propagation algorithm (Figure 2), as the reference for tests and benchmarks.

use alloc::collections::VecDeque;
use alloc::vec;

use icsp_runtime::interval::Interval;
use icsp_runtime::primitive::{Arithmetic, Job, Path};
use icsp_runtime::propagate::{Propagation, image, preimage, raw};
use icsp_runtime::tables::Tables;

/// Runs to the exact fixpoint of the domains in `slots`, with every primitive active at first.
/// It takes one from `steps` for each whole operator.
#[inline] // So that only a caller pays for compiling it.
pub fn gpa(
    tables: &Tables<'_>,
    slots: &mut [Interval],
    path: Path,
    steps: &mut u64,
) -> Propagation {
    path.run(Gpa {
        tables,
        slots,
        steps,
    })
}

struct Gpa<'a> {
    tables: &'a Tables<'a>,
    slots: &'a mut [Interval],
    steps: &'a mut u64,
}

impl Job for Gpa<'_> {
    type Output = Propagation;

    #[inline(always)]
    fn run<L: Arithmetic>(self) -> Propagation {
        let (tables, slots) = (self.tables, self.slots);
        let mut active: VecDeque<usize> = (0..tables.primitives.len()).collect();
        let mut is_active = vec![true; active.len()];
        while let Some(index) = active.pop_front() {
            let Some(left) = self.steps.checked_sub(1) else {
                return Propagation::Interrupted;
            };
            (*self.steps, is_active[index]) = (left, false);

            let (primitive, result) = (tables.primitives[index], tables.result(index));
            let mut meet = |slots: &mut [Interval], slot: usize, to: Interval| {
                let narrowed = slots[slot].intersection(to);
                if narrowed != slots[slot] {
                    slots[slot] = narrowed;
                    let producer = slot.checked_sub(tables.variables.len());
                    for woken in tables.watchers.get(slot).chain(producer) {
                        if !core::mem::replace(&mut is_active[woken], true) {
                            active.push_back(woken);
                        }
                    }
                }
                !narrowed.is_empty()
            };
            if !primitive.op.is_constraint() {
                let value = raw(image::<L>(tables, slots, primitive).value);
                if !meet(slots, result, value) {
                    return Propagation::Infeasible;
                }
            }
            let narrowed = preimage::<L>(tables, slots, primitive, slots[result]);
            for (slot, to) in primitive.arguments().zip(narrowed) {
                if !meet(slots, slot, to) {
                    return Propagation::Infeasible;
                }
            }
        }
        Propagation::Fixpoint
    }
}

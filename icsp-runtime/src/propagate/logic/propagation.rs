//! The steps of PSI on logic, and the death of a branch.

use super::super::queue::Half;
use super::super::slots::{domain, raw};
use super::super::{Propagation, Psi};
use super::{image, measurement, store, vote};
use crate::interval::{Bounds, Interval, Raw};
use crate::primitive::{Domains, Op, Path, logic};
use crate::rounding::Portable;

pub(super) fn propagate(psi: &mut Psi<'_>, path: Path, steps: &mut u64) -> Propagation {
    if psi.sweep.refuted {
        return Propagation::Infeasible;
    }
    loop {
        let outcome = psi.run_arithmetic(path, steps);
        let (index, half) = psi.sweep.last_step();
        match outcome {
            None => step(psi, index, half),
            Some(Propagation::Infeasible) => {}
            Some(outcome) => return outcome,
        }
        if psi.sweep.refuted && !survives(psi, index) {
            return Propagation::Infeasible;
        }
    }
}

/// Narrows the arguments of a primitive, and wakes their readers.
struct Narrow<'p, 'a>(&'p mut Psi<'a>);

impl Domains<Portable> for Narrow<'_, '_> {
    fn get(&self, slot: u32) -> Bounds<Portable> {
        domain(self.0.slots, slot as usize).bounds()
    }

    #[inline(never)]
    fn narrow(&mut self, slot: u32, to: Bounds<Portable>) {
        self.0.narrow_argument(slot as usize, raw(to), usize::MAX);
    }
}

fn step(psi: &mut Psi<'_>, index: usize, half: Half) {
    let tables = psi.tables;
    let Some(&primitive) = tables.primitives.get(index) else {
        return;
    };
    let (argument, result) = (primitive.a as usize, tables.result(index));
    match (primitive.op, half) {
        (Op::Count, _) | (Op::Copy, Half::Down) => {}
        (Op::Vote, _) => {
            let agreed = vote::agreed(psi, index, primitive);
            psi.narrow_argument(argument, agreed, index);
        }
        (Op::Between, _) => {
            let [outer, _] = measurement::range(psi.slots, primitive.b);
            psi.narrow_argument(argument, outer, index);
        }
        (Op::Copy, Half::Up) => {
            if psi.meet(result, domain(psi.slots, argument)).is_some() {
                psi.wake(result);
            }
        }
        (_, Half::Up) => {
            let image = image(tables, psi.slots, primitive);
            if !(image.defined && image.value.is_within(domain(psi.slots, result).bounds())) {
                psi.queue().add(index, Half::Down);
            }
            if psi.meet(result, raw(image.value)).is_some() {
                psi.wake(result);
            }
        }
        (_, Half::Down) => {
            let z = domain(psi.slots, result).bounds();
            logic::down(primitive, &tables.operands(), z, &mut Narrow(psi));
        }
    }
}

/// Lets the branch die in which a primitive has failed, and each around it that then has too few.
/// Says whether the model goes on.
fn survives(psi: &mut Psi<'_>, mut failed: usize) -> bool {
    let tables = psi.tables;
    while let Some((_, branch)) = tables.branch_of(failed) {
        psi.queue().mute(branch.start as usize..branch.end as usize);
        failed = branch.gate as usize;
        if let Some(spare) = vote::spare(psi, failed).checked_sub(1) {
            store(
                psi.slots,
                tables.result(failed),
                Interval::from_bounds(0.0, spare.into()),
            );
            psi.wake(tables.result(failed));
            psi.sweep.refuted = false;
            return true;
        }
    }
    false
}

//! The three-way test of gates and branches. Each branch's truth goes in its slot.

use super::super::evaluation::judge;
use super::super::slots::{self, domain};
use super::super::{Evaluation, Verdict};
use super::{image, measurement, room, store};
use crate::interval::{Interval, Raw};
use crate::primitive::{Op, Primitive, logic::decided};
use crate::rounding::Portable;
use crate::tables::Tables;

pub(super) fn evaluate(
    state: &mut Evaluation,
    tables: &Tables<'_>,
    slots: &mut [Interval],
    steps: &mut u64,
) -> Option<Verdict> {
    if state.next == 0 {
        room(tables, slots).fill(Interval::ONE);
    }
    while state.next < tables.primitives.len() {
        match state.so_far {
            Verdict::Infeasible => break,
            Verdict::Unknown if !state.thorough => break,
            _ => *steps = steps.checked_sub(1)?,
        }
        match advance(&mut state.next, tables, slots) {
            Verdict::Satisfied => {}
            verdict => state.so_far = verdict,
        }
    }
    Some(state.so_far)
}

/// Evaluates every branch on the box in the first slots, and returns which are proved false there.
pub fn is_false<'s>(
    tables: &Tables<'_>,
    slots: &'s mut [Interval],
) -> impl Fn(usize) -> bool + use<'s> {
    room(tables, slots).fill(Interval::ONE);
    let mut next = if slots::meet_ranges(tables, slots) {
        0
    } else {
        usize::MAX
    };
    while next < tables.primitives.len() {
        // A branch reads only variables, so what fails outside it does not matter.
        let _ = advance(&mut next, tables, slots);
    }
    let truths = &*room(tables, slots);
    move |branch| decided(domain(truths, branch).bounds()).1
}

/// Evaluates one primitive, and says what follows for the whole model. It skips the rest of a branch
/// that is false.
fn advance(next: &mut usize, tables: &Tables<'_>, slots: &mut [Interval]) -> Verdict {
    let index = core::mem::replace(next, *next + 1);
    let Some(&primitive) = tables.primitives.get(index) else {
        return Verdict::Unknown;
    };
    let (possible, proved) = test(tables, slots, index, primitive);
    if possible && proved {
        return Verdict::Satisfied;
    }
    let Some((place, branch)) = tables.branch_of(index) else {
        return if possible {
            Verdict::Unknown
        } else {
            Verdict::Infeasible
        };
    };
    store(
        room(tables, slots),
        place,
        Interval::from_bounds(0.0, if possible { 1.0 } else { 0.0 }),
    );
    if !possible {
        *next = branch.end as usize;
    }
    Verdict::Satisfied
}

/// Whether a primitive may be defined and true in the box, and whether it is so throughout.
fn test(
    tables: &Tables<'_>,
    slots: &mut [Interval],
    index: usize,
    primitive: Primitive,
) -> (bool, bool) {
    let x = domain(slots, primitive.a as usize);
    let (value, proved) = match primitive.op {
        // The slot of a gate belongs to propagation.
        Op::Count => return count(tables, room(tables, slots), index, primitive),
        Op::Vote => return (true, true),
        Op::Between => {
            let [outer, inner] = measurement::range(slots, primitive.b);
            (
                x.bounds().meet(outer.bounds()).first(),
                x.bounds().is_within(inner.bounds()),
            )
        }
        Op::Copy => (x, true),
        op if op.is_constraint() => judge(tables, slots, primitive),
        op => {
            let image = match op.is_logical() {
                true => image(tables, slots, primitive),
                false => slots::image::<Portable>(tables, slots, primitive),
            };
            (image.value.first(), image.defined)
        }
    };
    store(
        slots,
        tables.result(index),
        if value.is_empty() {
            Interval::ENTIRE
        } else {
            value
        },
    );
    (!value.is_empty(), proved)
}

fn count(tables: &Tables<'_>, truths: &[Interval], index: usize, gate: Primitive) -> (bool, bool) {
    let (mut dead, mut unproved) = (0, 0);
    let branches = tables.branches.iter().zip(truths).skip(gate.a as usize);
    for (branch, truth) in branches.take_while(|it| (it.0.start as usize) < index) {
        let (yes, no) = decided(truth.bounds());
        if branch.gate as usize == index {
            (dead, unproved) = (dead + u32::from(no), unproved + u32::from(!yes));
        }
    }
    (dead <= gate.b, unproved <= gate.b)
}

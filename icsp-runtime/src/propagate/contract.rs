//! One propagation from start to end, and the verdict on what it leaves.

use super::slots::copy;
use super::{Evaluation, Marks, Propagation, Psi, Sweep, Verdict};
use crate::interval::Interval;
use crate::primitive::Path;
use crate::rounding::mode::in_default_mode;
use crate::tables::Tables;

/// The steps that [`contract`] may take to propagate. Real models need far fewer. Only bounds that
/// shrink or grow by a steady factor, through hundreds of powers of two, use them up.
pub const fn contract_steps(tables: &Tables<'_>) -> u64 {
    10_000 + 200 * tables.primitives.len() as u64
}

/// Narrows the unknowns among `fields`, and judges what is left. The parameters stay as they are.
pub fn contract(
    tables: &Tables<'_>,
    fields: &mut [Interval],
    slots: &mut [Interval],
    marks: &mut [Marks],
    path: Path,
) -> Verdict {
    let work = || {
        copy(fields, slots);
        let mut sweep = Sweep::IDLE;
        let mut psi = Psi {
            tables,
            slots,
            marks,
            sweep: &mut sweep,
        };
        psi.start();
        let outcome = psi.run(path, &mut contract_steps(tables));
        conclude(tables, fields, slots, path, outcome)
    };
    in_default_mode(work).unwrap_or(Verdict::Unknown)
}

/// Takes the unknowns from the slots that a propagation has left, and judges their box.
#[inline]
pub fn conclude(
    tables: &Tables<'_>,
    fields: &mut [Interval],
    slots: &mut [Interval],
    path: Path,
    outcome: Propagation,
) -> Verdict {
    copy(slots.get(..tables.unknowns).unwrap_or(&[]), fields);
    let verdict = match outcome {
        Propagation::Infeasible => Verdict::Infeasible,
        Propagation::Interrupted => Verdict::Unknown,
        Propagation::Fixpoint => {
            // Propagation narrows the parameters too, but a claim is for all their values.
            copy(fields, slots);
            evaluate(tables, slots, path, false)
        }
    };
    if verdict == Verdict::Infeasible {
        for field in fields.iter_mut().take(tables.unknowns) {
            *field = Interval::EMPTY;
        }
    }
    verdict
}

/// The three-way test of the box in the first slots. It leaves each term's value in its slot.
pub fn test(tables: &Tables<'_>, slots: &mut [Interval], path: Path) -> Verdict {
    in_default_mode(|| evaluate(tables, slots, path, true)).unwrap_or(Verdict::Unknown)
}

fn evaluate(tables: &Tables<'_>, slots: &mut [Interval], path: Path, thorough: bool) -> Verdict {
    let mut steps = u64::MAX;
    Evaluation::start(tables, slots, thorough)
        .run(tables, slots, path, &mut steps)
        .unwrap_or(Verdict::Unknown)
}

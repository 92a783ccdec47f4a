//! One propagation from start to end, and the verdict on what it leaves.

#[cfg(feature = "alloc")]
use alloc::{vec, vec::Vec};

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
fn conclude(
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

/// A propagator's memory, for tables whose size is known only at run time.
#[cfg(feature = "alloc")]
#[derive(Clone, Debug)]
pub struct Scratch {
    /// One domain for each slot.
    pub slots: Vec<Interval>,
    /// The active set.
    pub marks: Vec<Marks>,
    /// The rest of the state.
    pub sweep: Sweep,
}

#[cfg(feature = "alloc")]
impl Scratch {
    /// Memory for these tables, with `fields` in the first slots.
    pub fn new(tables: &Tables<'_>, fields: &[Interval]) -> Self {
        let mut slots = vec![Interval::ENTIRE; tables.slots()];
        copy(fields, &mut slots);
        Self {
            slots,
            marks: vec![Marks::NONE; tables.seeds.len()],
            sweep: Sweep::IDLE,
        }
    }

    /// The propagator on this memory.
    pub fn psi<'a>(&'a mut self, tables: &'a Tables<'a>) -> Psi<'a> {
        Psi {
            tables,
            slots: &mut self.slots,
            marks: &mut self.marks,
            sweep: &mut self.sweep,
        }
    }
}

/// [`contract`] with its memory on the heap.
#[cfg(feature = "alloc")]
pub fn contract_fields(tables: &Tables<'_>, fields: &mut [Interval], path: Path) -> Verdict {
    let mut scratch = Scratch::new(tables, &[]);
    contract(tables, fields, &mut scratch.slots, &mut scratch.marks, path)
}

/// The same, but `None` if `is_over` ends it early. The fields then still hold every solution. The
/// caller must be in the default floating-point mode.
#[cfg(feature = "alloc")]
pub fn contract_until(
    tables: &Tables<'_>,
    fields: &mut [Interval],
    is_over: &dyn Fn() -> bool,
) -> Option<Verdict> {
    let (mut scratch, mut steps) = (Scratch::new(tables, fields), contract_steps(tables));
    let mut psi = scratch.psi(tables);
    psi.start();
    let outcome = psi.run_until(Path::best(), &mut steps, is_over);
    let verdict = conclude(tables, fields, &mut scratch.slots, Path::best(), outcome);
    (outcome != Propagation::Interrupted || steps == 0).then_some(verdict)
}

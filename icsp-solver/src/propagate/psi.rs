//! The runtime's propagation of one box, with its memory on the heap.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::Interval;
use icsp_runtime::primitive::Path;
use icsp_runtime::propagate::{Marks, Psi, Sweep, Verdict, contract};
use icsp_runtime::tables::Tables;

/// A propagator's memory, for tables whose size is known only at run time.
#[derive(Clone, Debug)]
pub struct Scratch {
    /// One domain for each slot.
    pub slots: Vec<Interval>,
    /// The active set.
    pub marks: Vec<Marks>,
    /// The rest of the state.
    pub sweep: Sweep,
}

impl Scratch {
    /// Memory for these tables, with `fields` in the first slots.
    pub fn new(tables: &Tables<'_>, fields: &[Interval]) -> Self {
        let mut slots = vec![Interval::ENTIRE; tables.slots()];
        slots[..fields.len()].copy_from_slice(fields);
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
pub fn contract_fields(tables: &Tables<'_>, fields: &mut [Interval], path: Path) -> Verdict {
    let mut scratch = Scratch::new(tables, &[]);
    contract(tables, fields, &mut scratch.slots, &mut scratch.marks, path)
}

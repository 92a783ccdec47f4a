//! The fourth stage: primitive constraints (§3.8), deepest first, with their seeds (§4).
//!
//! Each formula of the canonical form becomes a tree of primitives, and each `allEq` constraint
//! becomes one slot that all the occurrences share.

mod print;
mod relation;
mod translate;

use icsp_runtime::tables::{Mark, Tables};
use icsp_solver::tables::OwnedTables;

use crate::canonical::Canonical;

/// A model's [`Tables`], and where each tree comes from.
#[derive(Clone, Debug)]
pub struct Schedule {
    tables: OwnedTables,
    origins: Vec<Option<usize>>,
}

impl Schedule {
    /// Schedules a canonical form, of whose variables a caller's box holds the first `fields`. The
    /// unknowns are those before the first parameter.
    pub fn new(form: &Canonical<'_>, fields: usize) -> Self {
        let (draft, origins) = translate::translate(form);
        let tables = draft.finish(fields).with_seeds();
        Self { tables, origins }
    }

    /// The same for the searches alone, with what presolve has found.
    pub(crate) fn marked(form: &Canonical<'_>, fields: usize, marks: &[Mark]) -> Self {
        let (mut draft, origins) = translate::translate(form);
        draft.marks = marks.to_vec();
        Self {
            tables: draft.finish(fields),
            origins,
        }
    }

    /// The tables, for the runtime.
    pub fn tables(&self) -> Tables<'_> {
        self.tables.lend()
    }

    /// For each tree, the origin of its constraint. A shared term has none, nor has the tree that
    /// makes an unknown whole.
    pub fn origins(&self) -> &[Option<usize>] {
        &self.origins
    }
}

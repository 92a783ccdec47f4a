//! The fourth stage: primitive constraints (§3.8), deepest first, with their seeds (§4).
//!
//! Each formula of the canonical form becomes a tree of primitives, and each `allEq` constraint
//! becomes one slot that all the occurrences share.

mod blocks;
mod branches;
mod print;
mod relation;
mod translate;

use std::sync::Arc;

use icsp_runtime::tables::{Mark, Tables};
use icsp_solver::tables::OwnedTables;

use crate::canonical::Canonical;
use crate::lower::Round;
pub(crate) use blocks::Blocks;

/// A model's [`Tables`], and where each tree comes from.
#[derive(Clone, Debug)]
pub struct Schedule {
    tables: OwnedTables,
    origins: Vec<Option<usize>>,
    members: Vec<(u32, usize, Round)>,
    /// The quantifiers that its primitives refer to, if a search is to decide them.
    pub(crate) blocks: Option<Arc<Blocks>>,
}

impl Schedule {
    /// Schedules a canonical form, of whose variables a caller's box holds the first `fields`. The
    /// unknowns are those before the first parameter.
    pub fn new(form: &Canonical<'_>, fields: usize) -> Self {
        Self::marked(form, fields, &[]).with_seeds()
    }

    /// The same with some marks, and for the searches alone.
    pub(crate) fn marked(form: &Canonical<'_>, fields: usize, marks: &[Mark]) -> Self {
        let translate::Translator {
            mut done,
            origins,
            members,
            ..
        } = translate::translate(form, &[]);
        done.marks = marks.to_vec();
        done.marks.sort_unstable();
        Self {
            tables: done.finish(fields),
            origins,
            members,
            blocks: None,
        }
    }

    pub(crate) fn with_blocks(self, blocks: &Option<Arc<Blocks>>) -> Self {
        Self {
            blocks: blocks.clone(),
            ..self
        }
    }

    /// Adds what PSI needs.
    pub(crate) fn with_seeds(self) -> Self {
        Self {
            tables: self.tables.with_seeds(),
            ..self
        }
    }

    /// For each member of an `at_least`: the index of its branch, its origin and its round.
    pub fn members(&self) -> &[(u32, usize, Round)] {
        &self.members
    }

    /// The tables, for the runtime.
    pub fn tables(&self) -> Tables<'_> {
        let blocks = self
            .blocks
            .as_ref()
            .map_or(&[][..], |it| it.borrow_dependent());
        Tables {
            blocks,
            ..self.tables.lend()
        }
    }

    /// For each tree, the origin of its constraint. A shared term has none, nor has the tree that
    /// makes an unknown whole.
    pub fn origins(&self) -> &[Option<usize>] {
        &self.origins
    }
}

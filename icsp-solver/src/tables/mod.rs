//! The builder of tables, and their owner.

mod lists;
mod sums;
mod trees;

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::Interval;
use icsp_runtime::primitive::{Function, Op, Primitive, Relation, is_seed, table};
use icsp_runtime::propagate::LOGIC;
use icsp_runtime::tables::{Branch, Mark, Role, Tables, Tree, Variable};
pub use lists::OwnedIndices;
use lists::OwnedLists;
pub(crate) use sums::{Shares, Sum, Sums, linear};

/// Tables that are being written: first the variables, and then the primitives, tree by tree. The
/// fields are those of [`Tables`].
#[derive(Clone, Debug, Default)]
#[expect(missing_docs)]
pub struct Draft {
    pub variables: Vec<Variable>,
    pub primitives: Vec<Primitive>,
    pub constants: Vec<Interval>,
    pub relations: Vec<Relation>,
    pub functions: Vec<&'static Function>,
    pub objective: Option<u32>,
    pub marks: Vec<Mark>,
    pub branches: Vec<Branch>,
    /// Where each table that has been copied starts, by the address of the original.
    tables: BTreeMap<usize, u32>,
    trees: Vec<Tree>,
    shared: Vec<u32>,
}

impl Draft {
    /// Adds a primitive, and returns its slot.
    pub fn push(&mut self, op: Op, a: u32, b: u32) -> u32 {
        self.primitives.push(Primitive::new(op, a, b));
        (self.variables.len() + self.primitives.len() - 1) as u32
    }

    /// Adds a constant, and returns its place.
    pub fn constant(&mut self, value: Interval) -> u32 {
        self.constants.push(value);
        self.constants.len() as u32 - 1
    }

    /// Adds a relation, and returns its place.
    pub fn relation(&mut self, relation: Relation) -> u32 {
        self.relations.push(relation);
        self.relations.len() as u32 - 1
    }

    /// Adds a function unless it has it, and returns its place.
    pub fn function(&mut self, row: &'static Function) -> u8 {
        let known = self.functions.iter().position(|it| core::ptr::eq(*it, row));
        known.unwrap_or_else(|| {
            self.functions.push(row);
            self.functions.len() - 1
        }) as u8
    }

    /// Adds a primitive of other tables whose slots have been moved, with what it refers to there.
    pub(crate) fn copy(
        &mut self,
        from: &Tables<'_>,
        Primitive { mut op, a, mut b }: Primitive,
    ) -> u32 {
        use Op::*;
        match op.tried().unwrap_or(op) {
            AddConst | SubFromConst | MulConst | DivConst | Const | CallConst(_) => {
                b = self.constant(from.operands().constant(b))
            }
            Within | Holds => b = self.relation(from.relations[b as usize]),
            Table => {
                let table =
                    &from.constants[b as usize..][..table::Table::at(from.constants, b).size()];
                b = *self.tables.entry(table.as_ptr().addr()).or_insert_with(|| {
                    self.constants.extend(table);
                    (self.constants.len() - table.len()) as u32
                });
            }
            _ => {}
        }
        if let Call(row) | CallBinary(row) | CallConst(row) | Try(row) | TryBinary(row)
        | TryConst(row) = &mut op
        {
            *row = self.function(from.functions[usize::from(*row)]);
        }
        self.push(op, a, b)
    }

    /// Makes the last primitive the root of a tree: a constraint, or else a shared term.
    pub fn end_tree(&mut self) {
        let start = self.trees.last().map_or(0, |tree| tree.end);
        let end = self.primitives.len() as u32;
        let run = &self.primitives[start as usize..];
        if run.last().is_some_and(|root| !root.op.is_constraint()) {
            self.shared.push(self.variables.len() as u32 + end - 1);
        }
        let linear = run.iter().all(|primitive| primitive.op.is_linear());
        self.trees.push(Tree {
            start,
            end,
            repeats: false,
            linear,
        });
    }

    /// The tables that a search needs, in which a caller's box holds the first `fields` variables.
    pub fn finish(mut self, fields: usize) -> OwnedTables {
        let (first, mut leaves, mut own) = (self.variables.len(), Vec::new(), Vec::new());
        let state_index = |slot: usize| match slot < first {
            true => Some(slot),
            false => Some(first + self.shared.binary_search(&(slot as u32)).ok()?),
        };
        for (index, tree) in (0..).zip(&mut self.trees) {
            let run = &self.primitives[tree.start as usize..tree.end as usize];
            let slots = run.iter().flat_map(|primitive| primitive.arguments());
            let root = first + tree.end as usize - 1;
            own.extend(slots.chain([root]).filter_map(state_index));
            own.sort_unstable();
            tree.repeats = own.windows(2).any(|pair| pair[0] == pair[1]);
            own.dedup();
            leaves.extend(own.drain(..).map(|leaf| (index, leaf as u32)));
        }
        let is_unknown = |it: &&Variable| it.role != Role::Parameter;
        let readers = leaves.iter().map(|&(tree, leaf)| (leaf, tree));
        let is_measured = |it: &Mark| matches!(it, Mark::Measurement { .. });
        OwnedTables {
            has_logic: self.primitives.iter().any(|it| it.op.is_logical())
                || self.marks.iter().any(is_measured),
            unknowns: self.variables.iter().take_while(is_unknown).count(),
            fields,
            watchers: OwnedLists::new(0, core::iter::empty()),
            seeds: Vec::new(),
            readers: OwnedLists::new(first + self.shared.len(), readers),
            leaves: OwnedLists::new(self.trees.len(), leaves.iter().copied()),
            shared: OwnedIndices::new(core::mem::take(&mut self.shared)),
            draft: self,
        }
    }
}

/// The owner of a model's [`Tables`].
#[derive(Clone, Debug)]
pub struct OwnedTables {
    draft: Draft,
    unknowns: usize,
    fields: usize,
    has_logic: bool,
    watchers: OwnedLists,
    seeds: Vec<u32>,
    shared: OwnedIndices,
    leaves: OwnedLists,
    readers: OwnedLists,
}

impl OwnedTables {
    /// Adds the watchers and the seeds, which PSI needs.
    #[must_use]
    pub fn with_seeds(mut self) -> Self {
        let (tables, mut reads) = (self.lend(), Vec::new());
        let variable = |slot: usize| tables.variables.get(slot);
        let domain = |slot: usize| variable(slot).map_or(Interval::ENTIRE, |it| it.outer);
        let mut seeds = vec![0; tables.primitives.len().div_ceil(32)];
        for (index, &primitive) in tables.primitives.iter().enumerate() {
            reads.extend(primitive.arguments().map(|it| (it as u32, index as u32)));
            // A vote also reads each copy, and its gate's count.
            let mut copy = if primitive.op == Op::Vote {
                primitive.b as usize
            } else {
                0
            };
            if let Some((_, branch)) = copy
                .checked_sub(tables.result(0))
                .filter(|_| copy > 0)
                .and_then(|it| tables.branch_of(it))
            {
                reads.push((tables.result(branch.gate as usize) as u32, index as u32));
            }
            while let Some(before) = tables.primitive(copy).filter(|_| copy > 0) {
                reads.push((copy as u32, index as u32));
                copy = before.b as usize;
            }
            let is_seed = is_seed(primitive, tables.result(index), &tables.operands(), domain);
            seeds[index / 32] |= u32::from(is_seed) << (index % 32);
        }
        reads.dedup();
        self.watchers = OwnedLists::new(tables.slots(), reads.iter().copied());
        self.seeds = seeds;
        self
    }

    /// The tables, for the runtime.
    pub fn lend(&self) -> Tables<'_> {
        let draft = &self.draft;
        Tables {
            variables: &draft.variables,
            unknowns: self.unknowns,
            fields: self.fields,
            primitives: &draft.primitives,
            constants: &draft.constants,
            relations: &draft.relations,
            functions: &draft.functions,
            watchers: self.watchers.lend(),
            seeds: &self.seeds,
            trees: &draft.trees,
            shared: self.shared.lend(),
            leaves: self.leaves.lend(),
            readers: self.readers.lend(),
            objective: draft.objective,
            maximizes: false,
            marks: &draft.marks,
            branches: &draft.branches,
            blocks: &[],
            logic: self.has_logic.then_some(&LOGIC),
        }
    }
}

//! Which variables each constraint depends on: the sparsity of the Jacobian.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::interval::Interval;
use crate::primitive::{Op, Relation};
use crate::tables::{Role, Tables};

/// One constraint, or the objective, as a function of the variables.
pub struct Row {
    /// Its tree. The objective has none if it is a variable.
    pub tree: Option<usize>,
    /// The slot in which an evaluation leaves its image.
    pub slot: usize,
    /// The range that it must lie in. The objective's, and that of "is whole", say nothing.
    pub relation: Relation,
    /// Whether it is a linear function of the variables.
    pub linear: bool,
    /// Whether it reads some variable more than once, so that its image may be too wide.
    pub repeats: bool,
    /// Its entries for the shared terms that it uses, each before those that it uses in turn.
    pub shared: Range<usize>,
    /// Its entries for the unknowns, ascending. They follow `shared`.
    pub unknowns: Range<usize>,
    /// One past its last entry. Those for the parameters follow `unknowns`.
    pub end: usize,
}

impl Row {
    /// All its entries.
    pub fn entries(&self) -> Range<usize> {
        self.shared.start..self.end
    }
}

/// The rows of a model. They are found once for each job, and all its threads share them.
pub struct Rows {
    /// The constraints in the order of their trees, and then the objective if there is one.
    pub all: Vec<Row>,
    /// How many of them are constraints.
    pub constraints: usize,
    /// For each entry, its state index.
    pub indices: Vec<u32>,
}

const UNCONSTRAINED: Relation = Relation {
    outer: Interval::ENTIRE,
    inner: Interval::EMPTY,
    strict_lo: false,
    strict_hi: false,
    equality: false,
};

impl Rows {
    /// Finds the rows of a model.
    pub fn new(tables: &Tables<'_>) -> Self {
        let mut rows = Self {
            all: Vec::new(),
            constraints: 0,
            indices: Vec::new(),
        };
        let mut seen = vec![usize::MAX; tables.state_len()];
        for (index, tree) in tables.trees.iter().enumerate() {
            let root = tables.root(tree);
            let is_integer_unknown = || {
                tables
                    .variables
                    .get(root.a as usize)
                    .is_some_and(|it| it.role == Role::Integer)
            };
            let relation = match root.op {
                Op::Within => tables.relations[root.b as usize],
                Op::Integer if !is_integer_unknown() => UNCONSTRAINED,
                _ => continue,
            };
            rows.add(
                tables,
                Some(index),
                tables.result(tree.end as usize - 1),
                relation,
                &mut seen,
            );
        }
        rows.constraints = rows.all.len();
        if let Some(slot) = tables.objective {
            let slot = slot as usize;
            let tree = tables
                .trees
                .iter()
                .position(|tree| tables.result(tree.end as usize - 1) == slot);
            rows.add(tables, tree, slot, UNCONSTRAINED, &mut seen);
        }
        rows
    }

    /// The constraints.
    pub fn constraints(&self) -> &[Row] {
        &self.all[..self.constraints]
    }

    /// The state index of an entry.
    #[inline(always)]
    pub fn index(&self, entry: usize) -> usize {
        self.indices[entry] as usize
    }

    fn add(
        &mut self,
        tables: &Tables<'_>,
        tree: Option<usize>,
        slot: usize,
        relation: Relation,
        seen: &mut [usize],
    ) {
        let (row, start) = (self.all.len(), self.indices.len());
        let (mut linear, mut repeats) = (true, false);
        if tree.is_none() {
            self.indices.push(slot as u32);
        }
        // The entries are also the queue of a breadth-first walk through the shared terms.
        let (mut next, mut walked) = (tree, start);
        while let Some(tree) = next {
            linear &= tables.trees[tree].linear;
            repeats |= tables.trees[tree].repeats;
            for place in tables.arguments(tree) {
                let leaf = tables.leaves.items.get(place);
                if core::mem::replace(&mut seen[leaf], row) == row {
                    repeats = true;
                } else {
                    self.indices.push(leaf as u32);
                }
            }
            next = None;
            while next.is_none() && walked < self.indices.len() {
                next = tables.source(self.index(walked));
                walked += 1;
            }
        }
        let entries = &mut self.indices[start..];
        entries.sort_unstable_by(|a, b| b.cmp(a));
        let shared = entries.partition_point(|&index| index as usize >= tables.variables.len());
        entries[shared..].reverse();
        let unknowns =
            entries[shared..].partition_point(|&index| (index as usize) < tables.unknowns);
        self.all.push(Row {
            tree,
            slot,
            relation,
            linear,
            repeats,
            shared: start..start + shared,
            unknowns: start + shared..start + shared + unknowns,
            end: self.indices.len(),
        });
    }
}

//! Which variables each constraint depends on: the sparsity of the Jacobian.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use icsp_runtime::primitive::{Op, Relation};
use icsp_runtime::tables::{Role, Tables};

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
    /// Whether it has its entries. One that is not listed has none, and no derivative: a method must
    /// not take it for a constant.
    pub is_listed: bool,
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
#[derive(Default)]
pub struct Sparsity {
    /// The constraints in the order of their trees, and then the objective if there is one.
    pub all: Vec<Row>,
    /// How many of them are constraints.
    pub constraints: usize,
    /// For each entry, its state index.
    pub indices: Vec<u32>,
    /// The unknowns of the rows that are not listed.
    pub unlisted: Vec<usize>,
}

/// How many entries the rows may have beyond those that the tables have: 300 MiB in a Jacobian, and
/// enough for the largest dense system that Newton's method takes. Where `n` constraints share one
/// sum of `n` unknowns, they would have `n²`.
const SPARE_ENTRIES: usize = 2_400_000;

/// How many leaves the chain rule may pass through for each entry that is allowed.
const PASSES: usize = 16;

/// What one row, or all of them, may take.
#[derive(Clone, Copy)]
struct Allowance {
    entries: usize,
    leaves: usize,
}

impl Allowance {
    fn of(entries: usize) -> Self {
        Self {
            entries,
            leaves: PASSES * entries,
        }
    }
}

impl Sparsity {
    /// Finds the rows of a model. If they are too large to list them all, each constraint gets an
    /// equal share of the room, and the others go without entries.
    pub fn new(tables: &Tables<'_>) -> Self {
        let own = 2 * tables.leaves.items.len();
        let mut rows = Self::listed(tables, Allowance::of(SPARE_ENTRIES + own), |_| None);
        if rows.all.iter().any(|row| !row.is_listed) {
            let spare = SPARE_ENTRIES / 16 / rows.all.len();
            let share = |tree| Some(Allowance::of(spare + 2 * tables.arguments(tree).len()));
            rows = Self::listed(tables, Allowance::of(0), share);
            rows.unlisted = rows.unknowns_of_unlisted(tables);
        }
        rows
    }

    /// Lists each constraint that stays within its `own` allowance, or else within what is left of
    /// the `common` one. The objective is always listed.
    fn listed(
        tables: &Tables<'_>,
        mut common: Allowance,
        own: impl Fn(usize) -> Option<Allowance>,
    ) -> Self {
        let mut rows = Self {
            all: Vec::new(),
            constraints: 0,
            indices: Vec::new(),
            unlisted: Vec::new(),
        };
        let mut seen = vec![usize::MAX; tables.state_len()];
        for (index, tree) in tables.trees.iter().enumerate() {
            let root = tables.root(tree);
            let variable = tables.variables.get(root.a as usize);
            let is_integer_unknown = || variable.is_some_and(|it| it.role == Role::Integer);
            let relation = match root.op {
                Op::Within => tables.relations[root.b as usize],
                Op::Integer if !is_integer_unknown() => Relation::NONE,
                _ => continue,
            };
            let (slot, mut own) = (tables.result(tree.end as usize - 1), own(index));
            let allowed = own.as_mut().unwrap_or(&mut common);
            rows.add(tables, Some(index), slot, relation, &mut seen, allowed);
        }
        rows.constraints = rows.all.len();
        if let Some(slot) = tables.objective {
            let slot = slot as usize;
            let tree = tables
                .trees
                .iter()
                .position(|tree| tables.result(tree.end as usize - 1) == slot);
            let mut all = Allowance::of(tables.leaves.items.len() + 1);
            rows.add(tables, tree, slot, Relation::NONE, &mut seen, &mut all);
        }
        rows
    }

    fn unknowns_of_unlisted(&self, tables: &Tables<'_>) -> Vec<usize> {
        let mut is_read = vec![false; tables.state_len()];
        let unlisted = self.all.iter().filter(|row| !row.is_listed);
        let mut trees: Vec<_> = unlisted.filter_map(|row| row.tree).collect();
        while let Some(tree) = trees.pop() {
            for leaf in tables
                .arguments(tree)
                .map(|place| tables.leaves.items.get(place))
            {
                if !core::mem::replace(&mut is_read[leaf], true) {
                    trees.extend(tables.source(leaf));
                }
            }
        }
        (0..tables.unknowns).filter(|&it| is_read[it]).collect()
    }

    /// Whether the tree of some row that has unknowns and is not listed passes a test.
    pub fn any_unlisted(&self, test: impl Fn(usize) -> bool) -> bool {
        let mut unlisted = self.all.iter().filter(|row| !row.is_listed);
        !self.unlisted.is_empty() && unlisted.any(|row| row.tree.is_some_and(&test))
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
        allowed: &mut Allowance,
    ) {
        let (row, start) = (self.all.len(), self.indices.len());
        let (mut linear, mut repeats) = (true, false);
        if tree.is_none() {
            self.indices.push(slot as u32);
        }
        // The entries are also the queue of a breadth-first walk through the shared terms.
        let (mut next, mut walked) = (tree, start);
        let mut is_listed = true;
        while let Some(tree) = next {
            let leaves = tables.arguments(tree).len();
            // Its leaves differ, so all but those that the row has already are new entries.
            if leaves > allowed.leaves || leaves > allowed.entries + self.indices.len() - start {
                is_listed = false;
                break;
            }
            let before = self.indices.len();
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
            let Some(left) = allowed.entries.checked_sub(self.indices.len() - before) else {
                is_listed = false;
                break;
            };
            (allowed.entries, allowed.leaves) = (left, allowed.leaves - leaves);
            next = None;
            while next.is_none() && walked < self.indices.len() {
                next = tables.source(self.index(walked));
                walked += 1;
            }
        }
        if !is_listed {
            self.indices.truncate(start);
            (linear, repeats, *allowed) = (false, false, Allowance::of(0));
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
            is_listed,
            shared: start..start + shared,
            unknowns: start + shared..start + shared + unknowns,
            end: self.indices.len(),
        });
    }
}

//! The fourth stage: primitive constraints (§3.8), deepest first, with their seeds (§4).
//!
//! Each formula of the canonical form becomes a tree of primitives, and each `allEq` constraint
//! becomes one slot that all the occurrences share.

mod lists;
mod print;
mod relation;
mod translate;

use icsp_runtime::Interval;
use icsp_runtime::primitive::{Function, Primitive, Relation, is_seed};
use icsp_runtime::tables::{Role, Tables, Tree, Variable};

use crate::canonical::Canonical;
pub(crate) use lists::OwnedIndices;
use lists::OwnedLists;
use translate::Translation;

/// The owner of a model's [`Tables`].
#[derive(Clone, Debug)]
pub struct Schedule {
    variables: Vec<Variable>,
    unknowns: usize,
    fields: usize,
    primitives: Vec<Primitive>,
    constants: Vec<Interval>,
    relations: Vec<Relation>,
    functions: Vec<&'static Function>,
    watchers: OwnedLists,
    seeds: Vec<u32>,
    trees: Vec<Tree>,
    shared: OwnedIndices,
    leaves: OwnedLists,
    readers: OwnedLists,
    objective: Option<u32>,
    origins: Vec<Option<usize>>,
}

impl Schedule {
    /// Schedules a canonical form, of whose variables a caller's box holds the first `fields`. The
    /// unknowns are those before the first parameter.
    pub fn new(form: &Canonical<'_>, fields: usize) -> Self {
        let Translation {
            primitives,
            constants,
            relations,
            functions,
            ends,
            shared,
            origins,
            objective,
        } = translate::translate(form);
        let variables = form.variables.clone();
        let first = variables.len();

        let mut reads = Vec::with_capacity(2 * primitives.len());
        for (index, primitive) in primitives.iter().enumerate() {
            reads.extend(
                primitive
                    .arguments()
                    .map(|slot| (slot as u32, index as u32)),
            );
        }
        reads.dedup();

        let state_index = |slot: usize| match slot < first {
            true => Some(slot),
            false => shared
                .binary_search(&(slot as u32))
                .ok()
                .map(|place| first + place),
        };
        let (mut trees, mut leaves, mut own) = (Vec::new(), Vec::new(), Vec::new());
        let mut start = 0;
        for end in ends {
            let run = &primitives[start as usize..end as usize];
            let slots = run.iter().flat_map(|primitive| primitive.arguments());
            own.extend(
                slots
                    .chain([first + end as usize - 1])
                    .filter_map(state_index),
            );
            own.sort_unstable();
            let repeats = own.windows(2).any(|pair| pair[0] == pair[1]);
            own.dedup();
            leaves.extend(
                own.drain(..)
                    .map(|index| (trees.len() as u32, index as u32)),
            );
            let linear = run.iter().all(|primitive| primitive.op.is_linear());
            trees.push(Tree {
                start,
                end,
                repeats,
                linear,
            });
            start = end;
        }

        let mut schedule = Self {
            unknowns: variables
                .iter()
                .take_while(|variable| variable.role != Role::Parameter)
                .count(),
            fields,
            watchers: OwnedLists::new(first + primitives.len(), reads.iter().copied()),
            seeds: Vec::new(),
            readers: OwnedLists::new(
                first + shared.len(),
                leaves.iter().map(|&(tree, leaf)| (leaf, tree)),
            ),
            leaves: OwnedLists::new(trees.len(), leaves.iter().copied()),
            shared: OwnedIndices::new(shared),
            variables,
            primitives,
            constants,
            relations,
            functions,
            trees,
            objective,
            origins,
        };
        schedule.seeds = seeds(&schedule.tables());
        schedule
    }

    /// The tables, for the runtime.
    pub fn tables(&self) -> Tables<'_> {
        Tables {
            variables: &self.variables,
            unknowns: self.unknowns,
            fields: self.fields,
            primitives: &self.primitives,
            constants: &self.constants,
            relations: &self.relations,
            functions: &self.functions,
            watchers: self.watchers.lend(),
            seeds: &self.seeds,
            trees: &self.trees,
            shared: self.shared.lend(),
            leaves: self.leaves.lend(),
            readers: self.readers.lend(),
            objective: self.objective,
            maximizes: false,
        }
    }

    /// For each tree, the origin of its constraint. A shared term has none, nor has the tree that
    /// makes an unknown whole.
    pub fn origins(&self) -> &[Option<usize>] {
        &self.origins
    }
}

/// The primitives that are seeds under the declared ranges, as bits.
fn seeds(tables: &Tables<'_>) -> Vec<u32> {
    let domain = |slot| {
        tables
            .variables
            .get(slot)
            .map_or(Interval::ENTIRE, |v: &Variable| v.outer)
    };
    let mut seeds = vec![0; tables.primitives.len().div_ceil(32)];
    for (index, &primitive) in tables.primitives.iter().enumerate() {
        let is_seed = is_seed(primitive, tables.result(index), &tables.operands(), domain);
        seeds[index / 32] |= u32::from(is_seed) << (index % 32);
    }
    seeds
}

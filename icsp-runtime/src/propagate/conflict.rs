//! Finds a minimal set of constraints that propagation refutes, by leaving constraints out.

use core::ops::Range;

use super::queue::bit;
use super::slots::{copy, whole};
use super::{Propagation, Psi, contract_steps};
use crate::interval::Interval;
use crate::primitive::Path;
use crate::tables::{Indices, Role, Tables};

/// The first field that has no value in its declared range.
pub fn out_of_range(tables: &Tables<'_>, fields: &[Interval]) -> Option<usize> {
    fields
        .iter()
        .zip(tables.variables)
        .position(|(field, variable)| {
            let met = field.intersection(variable.outer);
            met.is_empty() || (variable.role == Role::Integer && whole(met).is_empty())
        })
}

/// Whether a bit is set.
pub fn is_member(set: &[u32], index: usize) -> bool {
    set.get(index / 32)
        .is_some_and(|word| word & bit(index) != 0)
}

/// The search for a conflict.
pub struct Deletion<'a, 'b> {
    /// The propagator that runs each trial.
    pub psi: Psi<'a>,
    /// The box.
    pub fields: &'b [Interval],
    /// As in [`crate::tables::Labels`]. A tree with no owner is in every trial.
    pub owners: Indices<'b>,
    /// One bit for each tree: those of the conflict so far.
    pub members: &'b mut [u32],
    /// The steps that are left.
    pub steps: u64,
}

impl Deletion<'_, '_> {
    /// Makes every constraint a member.
    pub fn include_all(&mut self) {
        self.members.fill(u32::MAX);
    }

    /// Whether the members are refuted without the constraints of a range of owners, by as much
    /// work as `contract` does. Gives `None` if the steps ran out first.
    pub fn refutes_without(&mut self, left_out: Range<usize>) -> Option<bool> {
        self.steps = self.steps.checked_sub(1)?;
        let (owners, members) = (self.owners, &*self.members);
        copy(self.fields, self.psi.slots);
        self.psi.start_with(&|tree| {
            let owner = owners.get(tree);
            owner == 0 || (is_member(members, tree) && !left_out.contains(&owner))
        });
        let most = contract_steps(self.psi.tables);
        let allowed = most.min(self.steps);
        let mut left = allowed;
        let outcome = self.psi.run(Path::best(), &mut left);
        self.steps -= allowed - left;
        (outcome != Propagation::Interrupted || allowed == most)
            .then_some(outcome == Propagation::Infeasible)
    }

    /// Shrinks the members, which must be refuted, until each is needed. Gives `None` if the steps
    /// ran out first, and the members are then still refuted.
    ///
    /// Runs of constraints go first, halved in each pass, so that `k` culprits among `n` cost about
    /// `2 k log₂ n` trials. Propagation stops short of its exact fixpoint, and so can, rarely,
    /// refute a subset of what it cannot refute. Hence the last pass repeats until it drops nothing.
    pub fn minimize(&mut self) -> Option<()> {
        let count = self.owners.iter().max().unwrap_or(0);
        let mut run = count;
        loop {
            run = run.div_ceil(2).max(1);
            let (mut dropped, mut next) = (false, 1);
            while let Some(first) = self.first_member(next) {
                next = first + run;
                if self.refutes_without(first..next)? {
                    self.exclude(first..next);
                    dropped = true;
                }
            }
            if run == 1 && !dropped {
                return Some(());
            }
        }
    }

    fn first_member(&self, from: usize) -> Option<usize> {
        let owners = self.owners.iter().enumerate();
        owners
            .filter(|&(tree, owner)| owner >= from && is_member(self.members, tree))
            .map(|(_, owner)| owner)
            .min()
    }

    fn exclude(&mut self, left_out: Range<usize>) {
        for (tree, owner) in self.owners.iter().enumerate() {
            if let (true, Some(word)) = (left_out.contains(&owner), self.members.get_mut(tree / 32))
            {
                *word &= !bit(tree);
            }
        }
    }
}

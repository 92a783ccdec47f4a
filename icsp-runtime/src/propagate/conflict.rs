//! Finds a minimal conflict by leaving members out, and its trials by propagation.

use core::ops::Range;

use super::queue::bit;
use super::slots::{copy, whole};
use super::{Propagation, Psi, contract_steps};
use crate::interval::Interval;
use crate::primitive::Path;
use crate::tables::{Indices, Role, Tables};

/// The first field that has no value in its declared range.
pub fn out_of_range(tables: &Tables<'_>, fields: &[Interval]) -> Option<usize> {
    let mut pairs = fields.iter().zip(tables.variables);
    pairs.position(|(field, variable)| {
        let met = field.intersection(variable.outer);
        met.is_empty() || (variable.role == Role::Integer && whole(met).is_empty())
    })
}

/// Whether a bit is set.
pub fn is_member(set: &[u32], index: usize) -> bool {
    set.get(index / 32)
        .is_some_and(|word| word & bit(index) != 0)
}

/// Things that are refuted together, each at a place.
pub trait Members {
    /// The place of the last one before a place.
    fn last_before(&self, end: usize) -> Option<usize>;

    /// Tries the others without those at some places, and drops those if the others are refuted.
    /// Gives `None` if the steps for all the trials have run out.
    fn leave_out(&mut self, places: Range<usize>) -> Option<Propagation>;

    /// Drops all that it can, and says whether each that is left is shown to be needed. That takes a
    /// trial without it that reaches its fixpoint. They stay refuted if the steps run out.
    ///
    /// Later ones go first, so the conflict is made of the earliest that will do. They go in runs
    /// that double until one is needed, and then halve until the culprit is found: `k` among `n` cost
    /// about `2 k log₂ n` trials. A trial can, rarely, refute a subset of what it cannot refute. Hence
    /// a member is tried again if others have gone since.
    fn minimize(&mut self) -> bool {
        loop {
            let (mut end, mut run, mut doubling) = (usize::MAX, 1, true);
            let (mut kept, mut again, mut needed) = (false, false, true);
            while let Some(last) = self.last_before(end) {
                let start = (last + 1).saturating_sub(run);
                let Some(outcome) = self.leave_out(start..last + 1) else {
                    return false;
                };
                if outcome == Propagation::Infeasible {
                    (end, again) = (start, kept);
                } else if run == 1 {
                    (end, kept, doubling) = (last, true, true);
                    needed &= outcome == Propagation::Fixpoint;
                    continue;
                } else {
                    doubling = false;
                }
                run = if doubling { 2 * run } else { run.div_ceil(2) };
            }
            if !again {
                return needed;
            }
        }
    }
}

/// A model's constraints, each at the place of its owner.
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

    /// Propagates the members without the constraints of a range of owners, with as many steps as
    /// `contract` has. Gives `None` if the steps of the whole search ran out first.
    pub fn trial_without(&mut self, left_out: Range<usize>) -> Option<Propagation> {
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
        (outcome != Propagation::Interrupted || allowed == most).then_some(outcome)
    }
}

impl Members for Deletion<'_, '_> {
    fn last_before(&self, before: usize) -> Option<usize> {
        let owners = self.owners.iter().enumerate();
        owners
            .filter(|&(tree, owner)| (1..before).contains(&owner) && is_member(self.members, tree))
            .map(|(_, owner)| owner)
            .max()
    }

    fn leave_out(&mut self, left_out: Range<usize>) -> Option<Propagation> {
        let outcome = self.trial_without(left_out.clone())?;
        if outcome != Propagation::Infeasible {
            return Some(outcome);
        }
        for (tree, owner) in self.owners.iter().enumerate() {
            if let (true, Some(word)) = (left_out.contains(&owner), self.members.get_mut(tree / 32))
            {
                *word &= !bit(tree);
            }
        }
        Some(outcome)
    }
}

//! Shrinks constraints that have no solution to a conflict, by leaving out all that it can.

use std::ops::Range;

use icsp_runtime::propagate::{Members, Propagation};
use icsp_runtime::tables::Role;

use super::decide::{Goal, Question, decide_each, propagate};
use super::graph::Graph;
use crate::budget::Budget;
use crate::lower::{Constraint, Lowered, Variable};
use crate::schedule::Schedule;
use crate::term::{Terms, slots_among, sorted, subterms};

/// Constraints and ends of declared ranges that are refuted together.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conflict {
    /// The constraints, as places in [`Lowered::origins`], ascending.
    pub origins: Vec<usize>,
    /// The ends, ascending: a variable's slot, and 0 for the lower or 1 for the upper.
    pub ends: Vec<(usize, usize)>,
    /// Whether the steps sufficed to try leaving out each member, with as many for each trial as the
    /// check has for a model.
    pub is_minimal: bool,
}

impl Conflict {
    /// The parts of its constraints.
    pub(super) fn constraints(&self, model: &Lowered) -> Vec<Constraint> {
        let is_member = |it: &&Constraint| self.origins.binary_search(&it.origin).is_ok();
        model
            .constraints
            .iter()
            .filter(is_member)
            .copied()
            .collect()
    }

    /// The slots of its constraints' variables.
    pub(super) fn slots(&self, model: &Lowered) -> Vec<usize> {
        let roots = self.constraints(model).into_iter().map(|it| it.term);
        slots_among(&model.terms, &subterms(&model.terms, roots))
    }
}

/// The means to try choices of a model's constraints.
pub(super) struct Trials<'a> {
    pub model: &'a Lowered,
    pub terms: &'a mut Terms,
    /// The most steps for one trial.
    pub each: u64,
}

/// How a trial ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trial {
    Refuted,
    Standing,
    /// The steps for all the trials have run out.
    Last,
}

impl Trials<'_> {
    /// Tries to refute some constraints, with these ends of ranges or with all.
    pub fn trial(
        &mut self,
        constraints: &[Constraint],
        ends: Option<&[(usize, usize)]>,
        budget: &mut Budget<'_>,
    ) -> Trial {
        let question = Question {
            model: self.model,
            constraints,
            keeps_end: &|slot, side| {
                ends.is_none_or(|ends| ends.binary_search(&(slot, side)).is_ok())
            },
            goal: Goal::Refutation,
        };
        let Some(graph) = Graph::new(self.terms, constraints, budget) else {
            return Trial::Last;
        };
        match budget.share(self.each, |part| {
            decide_each(self.terms, question, &graph, part)
        }) {
            Err(_) => Trial::Refuted,
            Ok(_) if budget.left() == 0 => Trial::Last,
            Ok(_) => Trial::Standing,
        }
    }

    fn trial_of_origins(
        &mut self,
        origins: &[usize],
        ends: Option<&[(usize, usize)]>,
        budget: &mut Budget<'_>,
    ) -> Trial {
        let members = Conflict {
            origins: origins.to_vec(),
            ..Conflict::default()
        };
        match budget.spend(self.model.constraints.len() as u64 / 4) {
            Some(()) => self.trial(&members.constraints(self.model), ends, budget),
            None => Trial::Last,
        }
    }

    /// The conflict among the constraints at some places, which are refuted. `schedule` is the model's.
    pub fn minimize(
        &mut self,
        schedule: &Schedule,
        places: &[usize],
        budget: &mut Budget<'_>,
    ) -> Conflict {
        let model = self.model;
        // `floor(x) == x` makes an integer of a variable, whose range then need hold no whole number.
        let lacks_whole = |it: &Variable| {
            it.range.role == Role::Integer && it.range.outer.lo().ceil() > it.range.outer.hi()
        };
        if let Some(slot) = model.variables.iter().position(lacks_whole) {
            return Conflict {
                origins: Vec::new(),
                ends: vec![(slot, 0), (slot, 1)],
                is_minimal: true,
            };
        }

        // The constraints go first, since the ranges make each trial quick.
        let mut conflict = Conflict {
            origins: sorted(places.iter().map(|&place| model.constraints[place].origin)),
            ..Conflict::default()
        };
        // A range with a variable in its ends stays for now, since the tables' ranges follow from it.
        let is_range = |origin: &usize| model.origins[*origin].sides.is_empty();
        // Propagation on the model's own tables has nothing to set up, and is mostly enough.
        let mut contract = |kept: &[usize]| {
            let keeps = |tree: usize| {
                schedule.origins()[tree]
                    .is_none_or(|it| is_range(&it) || kept.binary_search(&it).is_ok())
            };
            if budget
                .afford(schedule.tables().slots() as u64 / 2)
                .is_none()
            {
                return Trial::Last;
            }
            match budget.share(self.each, |part| {
                propagate(&schedule.tables(), &keeps, part)
            }) {
                Some(_) => Trial::Standing,
                None => Trial::Refuted,
            }
        };
        let (ranges, mut stated): (Vec<_>, Vec<_>) =
            conflict.origins.iter().partition(|it| is_range(it));
        if contract(&stated) == Trial::Refuted {
            shrink(&mut stated, contract);
            conflict.origins = sorted(ranges.into_iter().chain(stated));
        }
        shrink(&mut conflict.origins, |kept| {
            self.trial_of_origins(kept, None, budget)
        });
        let ends = conflict
            .slots(model)
            .into_iter()
            .flat_map(|slot| [(slot, 0), (slot, 1)]);
        conflict.ends = ends
            .filter(|&(slot, side)| model.variables[slot].ends[side].is_some())
            .collect();
        let Conflict { origins, ends, .. } = &mut conflict;

        // A search within a budget may refute a part of what it cannot refute as a whole.
        loop {
            let ends_are_needed = shrink(ends, |kept| {
                self.trial_of_origins(origins, Some(kept), budget)
            });
            let before = origins.len();
            let is_minimal = shrink(origins, |kept| {
                self.trial_of_origins(kept, Some(ends), budget)
            }) && ends_are_needed;
            if origins.len() == before {
                return Conflict {
                    is_minimal,
                    ..conflict
                };
            }
        }
    }
}

/// Leaves out each member without which the rest are refuted. Returns whether the steps sufficed.
fn shrink<T: Copy>(members: &mut Vec<T>, mut trial: impl FnMut(&[T]) -> Trial) -> bool {
    Listed(members, &mut trial).minimize()
}

struct Listed<'l, T>(&'l mut Vec<T>, &'l mut dyn FnMut(&[T]) -> Trial);

impl<T: Copy> Members for Listed<'_, T> {
    fn last_before(&self, end: usize) -> Option<usize> {
        end.min(self.0.len()).checked_sub(1)
    }

    fn leave_out(&mut self, places: Range<usize>) -> Option<Propagation> {
        let rest = [&self.0[..places.start], &self.0[places.end..]].concat();
        match self.1(&rest) {
            Trial::Refuted => *self.0 = rest,
            Trial::Standing => return Some(Propagation::Fixpoint),
            Trial::Last => return None,
        }
        Some(Propagation::Infeasible)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_trial_is_prepared_after_the_last() {
        let (mut members, mut trials) = (Vec::from_iter(0..1000), 0);
        let is_finished = shrink(&mut members, |_| {
            trials += 1;
            if trials < 5 {
                Trial::Standing
            } else {
                Trial::Last
            }
        });
        assert_eq!((is_finished, trials, members.len()), (false, 5, 1000));
    }
}

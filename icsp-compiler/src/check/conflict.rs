//! Shrinks constraints that have no solution to a conflict, by leaving out all that it can.

use icsp_runtime::tables::Role;

use super::budget::Budget;
use super::decide::{Goal, Question, decide_each, propagate};
use super::graph::{Graph, slots_among, sorted, subterms};
use crate::lower::{Constraint, Lowered, Variable};
use crate::schedule::Schedule;
use crate::term::Terms;

/// Constraints and ends of declared ranges that are refuted together.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conflict {
    /// The constraints, as places in [`Lowered::origins`], ascending.
    pub origins: Vec<usize>,
    /// The ends, ascending: a variable's slot, and 0 for the lower or 1 for the upper.
    pub ends: Vec<(usize, usize)>,
    /// Whether the steps sufficed to try leaving out each member.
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

impl Trials<'_> {
    /// Whether some constraints are refuted, with these ends of ranges or with all.
    pub fn refutes(
        &mut self,
        constraints: &[Constraint],
        ends: Option<&[(usize, usize)]>,
        budget: &mut Budget<'_>,
    ) -> bool {
        let question = Question {
            model: self.model,
            constraints,
            keeps_end: &|slot, side| {
                ends.is_none_or(|ends| ends.binary_search(&(slot, side)).is_ok())
            },
            goal: Goal::Refutation,
        };
        Graph::new(self.terms, constraints, budget).is_some_and(|graph| {
            budget.share(self.each, |part| {
                decide_each(self.terms, question, &graph, part).is_err()
            })
        })
    }

    fn refutes_origins(
        &mut self,
        origins: &[usize],
        ends: Option<&[(usize, usize)]>,
        budget: &mut Budget<'_>,
    ) -> bool {
        let members = Conflict {
            origins: origins.to_vec(),
            ..Conflict::default()
        };
        budget
            .spend(self.model.constraints.len() as u64 / 4)
            .is_some()
            && self.refutes(&members.constraints(self.model), ends, budget)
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
        let mut is_contracted_away = |kept: &[usize]| {
            let keeps = |tree: usize| {
                schedule.origins()[tree]
                    .is_none_or(|it| is_range(&it) || kept.binary_search(&it).is_ok())
            };
            budget
                .afford(schedule.tables().slots() as u64 / 2)
                .is_some()
                && budget
                    .share(self.each, |part| {
                        propagate(&schedule.tables(), &keeps, part)
                    })
                    .is_none()
        };
        let (ranges, mut stated): (Vec<_>, Vec<_>) =
            conflict.origins.iter().partition(|it| is_range(it));
        if is_contracted_away(&stated) {
            shrink(&mut stated, usize::MAX, is_contracted_away);
            conflict.origins = sorted(ranges.into_iter().chain(stated));
        }
        shrink(&mut conflict.origins, usize::MAX, |kept| {
            self.refutes_origins(kept, None, budget)
        });
        let ends = conflict
            .slots(model)
            .into_iter()
            .flat_map(|slot| [(slot, 0), (slot, 1)]);
        conflict.ends = ends
            .filter(|&(slot, side)| model.variables[slot].ends[side].is_some())
            .collect();
        let Conflict { origins, ends, .. } = &mut conflict;
        shrink(ends, usize::MAX, |kept| {
            self.refutes_origins(origins, Some(kept), budget)
        });
        let is_minimal = budget.left() > 0;

        // A search within a budget may refute a part of what it cannot refute as a whole.
        while shrink(origins, 1, |kept| {
            self.refutes_origins(kept, Some(ends), budget)
        }) | shrink(ends, 1, |kept| {
            self.refutes_origins(origins, Some(kept), budget)
        }) {}
        Conflict {
            is_minimal,
            ..conflict
        }
    }
}

/// Leaves out runs of members, ever shorter from `longest`, wherever the rest are still refuted. So
/// `k` culprits among `n` cost about `2 k log₂ n` trials. Returns whether it left any out.
fn shrink<T: Copy>(
    members: &mut Vec<T>,
    longest: usize,
    mut refutes: impl FnMut(&[T]) -> bool,
) -> bool {
    let before = members.len();
    let mut run = longest.min(before.div_ceil(2));
    while run > 0 {
        // From the back, so that of two conflicts the one that is written first is kept.
        let mut end = members.len();
        while end > 0 {
            let start = end.saturating_sub(run);
            let rest = [&members[..start], &members[end..]].concat();
            if refutes(&rest) {
                *members = rest;
            }
            end = start;
        }
        run = if run == 1 {
            0
        } else {
            run.min(members.len()).div_ceil(2)
        };
    }
    members.len() < before
}

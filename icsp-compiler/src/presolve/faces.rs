//! Marks what holds at the exact ends of ranges, which may be no floats.

use icsp_runtime::tables::{Mark, Role};

use super::Presolved;
use crate::budget::{Budget, LOOKUP};
use crate::exact::{Depth, Side, expand};
use crate::lower::Condition;
use crate::term::{rewrite, slots_among, subterms};

pub(super) fn mark_faces(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<()> {
    for (slot, (variable, range)) in (0..).zip(model.variables.iter().zip(&model.ranges)) {
        let is_single =
            variable.role == Role::Real && range.is_equality() && variable.inner.is_empty();
        model.marks.extend(is_single.then_some(Mark::Single(slot)));
    }
    // Only a root of a square system is proved with their help.
    model.has_spare_equalities(0).then_some(())?;
    let linear = model.linear_equalities(budget)?;
    let relations = model
        .constraints
        .iter()
        .filter(|it| it.condition != Condition::Whole);
    let relations: Vec<_> = (0..).zip(relations.copied()).collect();
    for (relation, constraint) in relations
        .into_iter()
        .filter(|it| it.1.is_equality() && !it.1.is_implied)
    {
        let all = subterms(&model.terms, [constraint.term]);
        let (mut sum, _) = Side::sums(&constraint).pop()?;
        let is_linear =
            model.is_linear(&expand(&model.terms, &sum, Depth::Collected, budget)?.polynomial);
        for slot in slots_among(&model.terms, &all) {
            let unknown = model.ranges[slot].term;
            for upper in [false, true] {
                let Some(end) = model.end(slot, upper).filter(|_| model.is_free(unknown)) else {
                    continue;
                };
                budget.spend(6 * LOOKUP * all.len() as u64)?;
                let changed = rewrite(&mut model.terms, &all, &mut |_, term, _| {
                    (term == unknown).then_some(end)
                });
                sum[0].0 = *changed.get(&constraint.term)?;
                let mut rest = expand(&model.terms, &sum, Depth::Full, budget)?.polynomial;
                if !is_linear {
                    rest = linear.substitute(rest, budget)?;
                }
                if rest.0.is_empty() {
                    model.marks.push(Mark::Face {
                        relation,
                        unknown: slot as u32,
                        upper,
                    });
                }
            }
        }
    }
    Some(())
}

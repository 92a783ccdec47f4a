//! Splits a problem that has logic into *cases*, which have no solution in common and less logic.
//!
//! In a case, a comparison that is known to be true is a constraint like any other. So Newton's method,
//! the relaxation and local search all work within a branch.

mod rewrite;
mod survey;

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::tables::Tables;
pub(super) use rewrite::{Change, Instance, rewritten};
pub(super) use survey::{Survey, required_blocks};

use crate::limits::Meter;
use crate::problem::Problem;
use crate::tables::OwnedTables;

/// The most passes that simplify one case.
const PASSES: usize = 16;

/// Which comparisons a job takes as cases.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Policy {
    /// None: the tables are only simplified.
    Whole,
    /// Those that decide which equalities there are.
    Roots,
    /// Any, if they are few.
    Optimum,
}

/// Tables that were made from those of a problem, with its blocks.
pub(super) fn lend<'t>(problem: &Problem<'t>, tables: &'t OwnedTables) -> Tables<'t> {
    Tables {
        blocks: problem.tables.blocks,
        ..tables.lend()
    }
}

/// Shows each case to `visit`, depth first. That gives a ceiling on the objective, above which later
/// cases lose their points, or `None` to end. After a limit, cases are no longer split.
pub(super) fn each(
    problem: &Problem<'_>,
    policy: Policy,
    mut ceiling: f64,
    visit: &mut dyn FnMut(&Problem<'_>) -> Option<f64>,
) {
    // Each case that waits, with the passes that it has had.
    let mut waiting: Vec<(Option<OwnedTables>, usize)> = vec![(None, 0)];
    while let Some((owned, passes)) = waiting.pop() {
        let tables = owned
            .as_ref()
            .map_or(*problem.tables, |it| lend(problem, it));
        let case = problem.of_case(&tables);
        if tables.logic.is_some() && Meter::new(problem.limits).is_running() {
            let Some(survey) = Survey::new(&case, ceiling, policy != Policy::Whole) else {
                continue;
            };
            let step = |change: Change<'_>| Some(rewritten(&case, &survey, change));
            let lifted = required_blocks(&tables).find(|&(_, _, block)| {
                let equalities = block
                    .tables
                    .relations
                    .iter()
                    .filter(|it| it.equality)
                    .count();
                !block.is_universal
                    && (policy == Policy::Optimum
                        || policy == Policy::Roots && equalities > block.tables.unknowns)
            });
            if survey.can_simplify && passes < PASSES {
                waiting.push((step(Change::Simplify), passes + 1));
                continue;
            } else if let Some((constraint, ..)) = lifted {
                waiting.push((step(Change::Lift(constraint)), 0));
                continue;
            } else if let Some(slot) = survey.choice(&case, policy) {
                waiting.extend([false, true].map(|truth| (step(Change::Assume(slot, truth)), 0)));
                continue;
            }
        }
        match visit(&case) {
            Some(lower) => ceiling = lower,
            None => return,
        }
    }
}

//! Reasoning on fractions, for what is false by less than any rounding error.
//!
//! No float is one tenth, so intervals cannot tell `x <= 0.1` from `x > 0.1`. Yet a limit that is
//! just reached is the commonest claim there is. Here ranges have exact ends, open or closed, and
//! the linear part of a system is solved exactly.

mod expand;
mod fraction;
mod linear;
mod narrow;
mod range;
mod simplex;

pub(super) use expand::expand;
use linear::Program;

use super::system::System;
use crate::check::budget::Budget;
use crate::check::graph::subterms;
use crate::term::Constant;

pub(super) enum Finding {
    Refuted,
    /// Values of the unknowns that solve the linear part, and are worth trying on the whole.
    Candidate(Option<Vec<Constant>>),
}

pub(super) fn decide(system: &System, budget: &mut Budget<'_>) -> Finding {
    if budget.afford(6 * system.terms.count() as u64).is_none() {
        return Finding::Candidate(None);
    }
    let used = subterms(&system.terms, system.constraints.iter().map(|it| it.term));
    let Some(ranges) = budget.share(budget.left() / 2, |part| {
        narrow::narrow(system, &used, part)
    }) else {
        return Finding::Refuted;
    };
    let mut program = Program::new(system, &ranges, budget);
    let mut solved = program.solve(budget);
    // The envelopes come second, since their longer fractions may overflow.
    if matches!(solved, Some(Finding::Candidate(_))) && program.add_envelopes(budget) {
        solved = program.solve(budget).or(solved);
    }
    solved.unwrap_or(Finding::Candidate(None))
}

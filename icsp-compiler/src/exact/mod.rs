//! Reasoning on fractions, for what is false by less than any rounding error.
//!
//! No float is one tenth, so intervals cannot tell `x <= 0.1` from `x > 0.1`. Yet a limit that is
//! just reached is the commonest claim there is. Here ranges have exact ends, open or closed, and
//! the linear part of a system is solved exactly.

mod echelon;
mod evaluation;
mod expand;
mod fraction;
mod ideal;
mod linear;
mod narrow;
mod polynomial;
mod range;
mod side;
mod simplex;
mod squares;
mod univariate;

pub(crate) use echelon::Echelon;
pub(crate) use evaluation::Evaluation;
pub(crate) use expand::{Depth, expand};
pub(crate) use ideal::Ideal;
use linear::Program;
pub(crate) use polynomial::{Monomial, Polynomial};
pub(crate) use side::{Side, Sign};
pub(crate) use simplex::{Limits, Simplex, Value};
pub(crate) use squares::Squares;
pub(crate) use univariate::Univariate;

use crate::budget::Budget;
use crate::lower::Constraint;
use crate::term::{Constant, Term, Terms, subterms};

/// Some constraints, with the exact ranges of their unknowns among them.
#[derive(Clone, Copy)]
pub(crate) struct System<'a> {
    pub terms: &'a Terms,
    pub unknowns: &'a [Term],
    /// Whether the unknown at a place is an integer.
    pub is_whole: &'a dyn Fn(usize) -> bool,
    pub constraints: &'a [Constraint],
}

pub(crate) enum Finding {
    Refuted,
    /// Values of the unknowns that solve the linear part, and are worth trying on the whole.
    Candidate(Option<Vec<Constant>>),
}

/// The exact ranges of a system's terms at its solutions. Gives `None` if it has none.
pub(crate) fn limits<'a>(
    system: &System<'a>,
    budget: &mut Budget<'_>,
) -> Option<impl Fn(Term) -> Limits + use<>> {
    let used = subterms(system.terms, system.constraints.iter().map(|it| it.term));
    let all = narrow::narrow(system, &used, budget)?.all;
    Some(move |term: Term| {
        all.get(term.index())
            .map_or([None, None], |range| range.limits())
    })
}

pub(crate) fn decide(system: &System<'_>, budget: &mut Budget<'_>) -> Finding {
    if budget.afford(6 * system.terms.count() as u64).is_none() {
        return Finding::Candidate(None);
    }
    let used = subterms(system.terms, system.constraints.iter().map(|it| it.term));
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

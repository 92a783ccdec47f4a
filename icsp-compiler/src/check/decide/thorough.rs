//! The means for a claim that the plain ones leave open: presolve, a case for each side of a kink, and
//! a search with Taylor models.

use icsp_runtime::Interval;

use super::system::System;
use super::{Attempt, Doubt, Goal, Means, cases, glance, is_open, search};
use crate::budget::{Budget, LOOKUP};
use crate::canonical::Canonical;
use crate::check::decimal::{exact, roundest};
use crate::presolve::{Presolved, Purpose};
use crate::schedule::Schedule;
use crate::term::{Constant, Term};

/// With more kinks and jumps than this, a search does better than their cases.
const PIECES: usize = 12;

/// `depth` is how many cases the system lies in.
pub(super) fn attempt(
    system: &System,
    goal: Goal,
    depth: usize,
    budget: &mut Budget<'_>,
) -> Attempt {
    let first = glance(system, budget);
    let (true, Err(Some(doubt))) = (is_open(&first), &first) else {
        return first;
    };
    let (stated, ranges) = system.parts();
    let mut variables = system.schedule.tables().variables.to_vec();
    for (variable, &(_, domain)) in variables.iter_mut().zip(&doubt.domains) {
        (variable.outer, variable.inner) = (domain, variable.inner.intersection(domain));
    }
    if budget
        .afford(2 * LOOKUP * system.terms.count() as u64)
        .is_none()
    {
        return first;
    }
    let mut model = Presolved::new(
        system.terms.clone(),
        variables,
        ranges.to_vec(),
        stated.to_vec(),
        Purpose::Proof,
    );
    budget.share(budget.left() / 4, |part| model.run(part));
    if model.is_refuted {
        return Err(None);
    }
    let slot = |(term, value): &(Term, Constant)| Some((model.terms.slot(*term)?, value.clone()));
    let hints: Vec<_> = model.hints.iter().filter_map(slot).collect();
    let (all, each) = (
        hints.chunks(hints.len().max(1)),
        hints.chunks(1).take(8).filter(|_| hints.len() > 1),
    );
    if let Some(values) = all
        .chain(each)
        .find_map(|point| solution(system, doubt, point, budget))
    {
        return Ok(values);
    }

    let pieces = cases::pieces(system);
    if let Some(&piece) = pieces.first().filter(|_| depth + pieces.len() <= PIECES) {
        return by_cases(system, piece, doubt, goal, depth, budget);
    }
    if budget
        .afford(LOOKUP * (model.terms.count() + 15 * model.constraints.len()) as u64)
        .is_none()
    {
        return first;
    }
    let form = Canonical::new(
        &model.terms,
        model.variables.clone(),
        &model.constraints,
        None,
    );
    let schedule =
        Schedule::marked(&form, ranges.len(), &model.marks).with_blocks(&system.schedule.blocks);
    search(system, &schedule.tables(), Means::Thorough, goal, budget).unwrap_or(first)
}

fn by_cases(
    system: &System,
    piece: Term,
    doubt: &Doubt,
    goal: Goal,
    depth: usize,
    budget: &mut Budget<'_>,
) -> Attempt {
    let mut left = None;
    for case in 0..cases::count(system, piece) {
        let Some(mut case) = cases::case(system, piece, case, budget) else {
            return Err(Some(doubt.clone()));
        };
        case.schedule.blocks.clone_from(&system.schedule.blocks);
        let own = match attempt(&case, goal, depth + 1, budget) {
            Err(None) => continue,
            Err(Some(own)) => own,
            Ok(values) => match solution(system, doubt, &case.point(&values, budget), budget) {
                Some(values) => return Ok(values),
                None => Doubt::default(),
            },
        };
        // The case's domains are by this system's unknowns.
        let mut narrowed = Doubt {
            is_stuck: own.is_stuck,
            ..doubt.clone()
        };
        for (unknown, domain) in own.domains {
            narrowed
                .domains
                .get_mut(unknown)
                .into_iter()
                .for_each(|it| it.1 = domain);
        }
        left.get_or_insert(narrowed);
        if goal == Goal::Refutation {
            break;
        }
    }
    Err(left)
}

/// A solution with these values of some unknowns, and round ones of the others, if that is one.
fn solution(
    system: &System,
    doubt: &Doubt,
    point: &[(usize, Constant)],
    budget: &mut Budget<'_>,
) -> Option<Vec<Constant>> {
    let round = |&(_, domain): &(usize, Interval)| exact(roundest(domain).0);
    let mut values: Vec<_> = doubt.domains.iter().map(round).collect::<Option<_>>()?;
    for (unknown, value) in point {
        values
            .get_mut(*unknown)
            .into_iter()
            .for_each(|it| *it = value.clone());
    }
    system.is_solved_by(&values, budget).then_some(values)
}

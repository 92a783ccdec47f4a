//! Reduces each constraint by the equalities before it.
//!
//! Newton's method needs as many equalities as unknowns, and no interval shows that one more holds too,
//! or that an inequality does which they meet exactly. Nor that a real unknown which counts in decimal
//! steps is just at its limit.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Presolved;
use crate::budget::Budget;
use crate::exact::{Depth, Echelon, Monomial, Polynomial, Side, Sign};
use crate::lower::Constraint;
use crate::term::Node;

pub(super) fn drop_spare_rows(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<()> {
    // A row that has become linear can be substituted in those before it.
    while reduce_rows(model, budget)? {}
    Some(())
}

impl Presolved {
    /// Whether a polynomial is linear in the variables.
    pub(super) fn is_linear(&self, polynomial: &Polynomial) -> bool {
        polynomial.is_linear()
            && polynomial
                .atoms()
                .into_iter()
                .all(|it| matches!(self.terms.node(it), Node::Variable(_)))
    }

    /// The ranges that are one number, and the equalities that are linear in the variables.
    pub(super) fn linear_equalities(&self, budget: &mut Budget<'_>) -> Option<Echelon> {
        let mut echelon = Echelon::default();
        for constraint in self.ranges.iter().chain(&self.constraints) {
            if constraint.is_equality() && !constraint.is_implied && self.is_exact(constraint) {
                let side = Side::all(&self.terms, constraint, Depth::Collected, budget)?.pop()?;
                if self.is_linear(&side.polynomial) {
                    let reduced = echelon.reduce(side.polynomial, budget)?;
                    pivot(self, &reduced, &BTreeMap::new())
                        .and_then(|pivot| echelon.push(&reduced, pivot));
                }
            }
        }
        Some(echelon)
    }
}

/// Says whether it has made an equality linear.
fn reduce_rows(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<bool> {
    let is_overdetermined = model.has_spare_equalities(1);
    let depth = if is_overdetermined {
        Depth::Full
    } else {
        Depth::Collected
    };
    let (mut echelon, mut is_simpler) = (Echelon::default(), false);
    for range in model.ranges.iter().filter(|it| it.is_equality()) {
        let side = Side::all(&model.terms, range, depth, budget)?.pop()?;
        echelon.push(
            &echelon.reduce(side.polynomial, budget)?,
            Monomial::power(range.term, 1),
        )?;
    }
    let is_stated = |&place: &usize| {
        !model.constraints[place].is_implied && model.is_exact(&model.constraints[place])
    };
    let stated: Vec<_> = (0..model.constraints.len()).filter(is_stated).collect();
    let has_equalities = stated.iter().any(|&it| model.constraints[it].is_equality());
    (has_equalities || model.ranges.iter().any(Constraint::is_equality)).then_some(())?;
    let mut rows = Vec::new();
    budget.share(budget.left() / 2, |part| {
        rows.extend(stated.into_iter().map_while(|place| {
            Some((
                place,
                Side::all(&model.terms, &model.constraints[place], depth, part)?,
            ))
        }));
    });
    let mut uses = BTreeMap::<Monomial, u32>::new();
    for (monomial, _) in rows
        .iter()
        .flat_map(|it| &it.1)
        .flat_map(|it| it.polynomial.varying())
    {
        *uses.entry(monomial.clone()).or_default() += 1;
    }
    // The equalities first, and of those the linear ones, which can be substituted.

    rows.sort_by_key(|(place, sides)| {
        (
            !model.constraints[*place].is_equality(),
            sides.first().map(|it| it.polynomial.degree()),
        )
    });

    for (place, sides) in rows {
        let mut better = Vec::new();
        for side in &sides {
            let polynomial = match is_overdetermined {
                true => echelon.substitute(side.polynomial.clone(), budget)?,
                false => echelon.reduce(side.polynomial.clone(), budget)?,
            };
            let reduced = Side {
                polynomial,
                ..*side
            };
            let has_lost_its_reals =
                model.is_in_whole_numbers(&reduced) && !model.is_in_whole_numbers(side);
            let has_become_linear = is_overdetermined
                && side.sign == Sign::Zero
                && model.is_linear(&reduced.polynomial)
                && !model.is_linear(&side.polynomial);
            is_simpler |= has_become_linear;
            model.is_refuted |= reduced.truth() == Some(false);
            better.push(match reduced.truth() {
                Some(_) => Some(reduced.clone()),
                None if has_lost_its_reals => reduced.in_lowest_terms(true),
                None => has_become_linear.then(|| reduced.clone()),
            });
            if let Some(pivot) =
                pivot(model, &reduced.polynomial, &uses).filter(|_| side.sign == Sign::Zero)
            {
                echelon.push(&reduced.polynomial, pivot)?;
            }
        }
        // An inequality that holds with room to spare needs no help.
        let is_needless = |it: &Side| it.truth() == Some(true) && !it.polynomial.0.is_empty();
        if better.iter().flatten().all(is_needless) {
            continue;
        }
        let old = model.constraints[place];
        model.constraints[place] = old.implied();
        for side in better
            .into_iter()
            .zip(sides)
            .map(|(better, side)| better.unwrap_or(side))
        {
            if side.truth() != Some(true) {
                model
                    .constraints
                    .push(side.constraint(&mut model.terms, old.origin));
            }
        }
        model.update();
    }
    Some(is_simpler && !model.is_refuted)
}

/// A monomial with a real unknown if there is one, and among those of the highest degree one that
/// few rows have.
fn pivot(
    model: &Presolved,
    polynomial: &Polynomial,
    uses: &BTreeMap<Monomial, u32>,
) -> Option<Monomial> {
    let is_fixed = |atom| {
        model.is_whole(atom)
            || model.terms.constant(atom).is_some()
            || (matches!(model.terms.node(atom), Node::Variable(_)) && !model.is_free(atom))
    };
    let rank = |it: &&Monomial| {
        (
            it.atoms().all(is_fixed),
            Reverse(it.degree()),
            uses.get(*it).copied(),
        )
    };
    polynomial
        .varying()
        .map(|it| it.0)
        .min_by_key(rank)
        .cloned()
}

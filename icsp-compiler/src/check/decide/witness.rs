//! Looks for one solution in a box: a round point, or a root of the equalities.

use icsp_runtime::propagate::test;
use icsp_runtime::{Interval, Kind, Verdict};
use icsp_solver::Options;
use icsp_solver::jobs::refute;

use super::PATH;
use super::system::System;
use crate::budget::{Budget, weight};
use crate::check::decimal::{enclosure, exact, roundest, roundest_between};
use crate::term::{Constant, slots_among, subterms};

/// A point with more digits than this is on the very edge of a constraint only by chance.
const ROUND: usize = 9;

/// Where in a box to try a point.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    Middle,
    Roundest,
    Low,
    High,
}

pub(super) struct Prober<'a> {
    system: &'a System,
    slots: Vec<Interval>,
    /// The steps for one of the runtime's.
    pub weight: u64,
    /// The last point that was tried. A search closes in on one through many boxes.
    last: Option<Vec<f64>>,
    /// The real unknowns of each equality, the fewest first. They are found when first needed.
    equalities: Option<Vec<Vec<usize>>>,
}

impl<'a> Prober<'a> {
    pub fn new(system: &'a System) -> Self {
        let tables = system.schedule.tables();
        Self {
            system,
            slots: vec![Interval::ENTIRE; tables.slots()],
            weight: weight(&tables),
            last: None,
            equalities: None,
        }
    }

    fn aim(&self, unknown: usize, domain: Interval, aim: Aim) -> (f64, usize) {
        let (x, digits) = match aim {
            Aim::Middle => roundest_between(domain, 0.25, 0.75),
            Aim::Roundest => roundest(domain),
            Aim::Low => roundest_between(domain, 0.0, 0.01),
            Aim::High => roundest_between(domain, 0.99, 1.0),
        };
        (
            if self.system.is_whole(unknown) {
                x.round()
            } else {
                x
            },
            digits,
        )
    }

    /// A round point of a box, if it is proved to be a solution.
    pub fn point(
        &mut self,
        bounds: &[Interval],
        aim: Aim,
        budget: &mut Budget<'_>,
    ) -> Option<Vec<Constant>> {
        let aimed = bounds.iter().enumerate();
        let (point, digits): (Vec<_>, Vec<_>) = aimed
            .take_while(|_| !budget.is_cancelled())
            .map(|(unknown, &domain)| self.aim(unknown, domain, aim))
            .unzip();
        budget.spend(digits.iter().map(|&digits| 2 + digits as u64).sum())?;
        if self.last.as_ref() == Some(&point) {
            return None;
        }
        let tables = self.system.schedule.tables();
        budget.spend(self.weight * tables.primitives.len() as u64)?;
        for (slot, &x) in self.slots.iter_mut().zip(&point) {
            budget.spend(0)?;
            *slot = enclosure(x);
        }
        let is_everyday = |&x: &f64| x == 0.0 || (1e-20..1e20).contains(&x.abs());
        let is_round =
            digits.iter().all(|&digits| digits <= ROUND) && point.iter().all(is_everyday);
        let verdict = test(&tables, &mut self.slots, PATH);
        let point = self.last.insert(point);
        let values = || point.iter().map(|&x| exact(x)).collect::<Option<Vec<_>>>();
        match verdict {
            Verdict::Satisfied => values(),
            Verdict::Unknown if is_round => {
                values().filter(|it| self.system.is_solved_by(it, budget))
            }
            _ => None,
        }
    }

    /// A solution in a box that is proved to hold one.
    pub fn member(
        &mut self,
        kind: Kind,
        bounds: &[Interval],
        budget: &mut Budget<'_>,
    ) -> Vec<Constant> {
        let round = [Aim::Middle, Aim::Roundest]
            .into_iter()
            .find_map(|aim| self.point(bounds, aim, budget));
        round.unwrap_or_else(|| {
            let value = |(unknown, &domain): (usize, &Interval)| {
                let x = match self.system.is_whole(unknown) {
                    true => domain.mid().floor().max(domain.lo().ceil()),
                    false => domain.mid(),
                };
                let point = Interval::from_bounds(x, x);
                Constant::enclosed(if kind == Kind::Inner { point } else { domain })
            };
            bounds.iter().enumerate().map(value).collect()
        })
    }

    fn equalities(&mut self, budget: &mut Budget<'_>) -> &[Vec<usize>] {
        let system = self.system;
        self.equalities.get_or_insert_with(|| {
            let equalities = system.constraints.iter().filter(|it| it.is_equality());
            let mut all: Vec<Vec<_>> = equalities
                .map_while(|equality| {
                    let terms = subterms(&system.terms, [equality.term]);
                    budget.spend(2 * terms.len() as u64)?;
                    let unknowns = slots_among(&system.terms, &terms).into_iter();
                    Some(
                        unknowns
                            .filter(|&unknown| !system.is_whole(unknown))
                            .collect(),
                    )
                })
                .collect();
            all.retain(|unknowns| !unknowns.is_empty());
            all.sort_by_key(Vec::len);
            all
        })
    }

    /// Newton's method needs as many unknowns as equalities. So where there are more, this fixes the
    /// rest at a point of the box, and looks for a root. Each `turn` leaves other unknowns free.
    pub fn root(
        &mut self,
        bounds: &[Interval],
        turn: usize,
        budget: &mut Budget<'_>,
    ) -> Option<Vec<Constant>> {
        let system = self.system;
        let mut is_free = vec![false; bounds.len()];
        let equalities = self.equalities(budget);
        let reals = (0..bounds.len()).filter(|&it| !system.is_whole(it)).count();
        if equalities.is_empty() || equalities.len() >= reals {
            return None;
        }
        for unknowns in equalities {
            let mut choices = unknowns
                .iter()
                .cycle()
                .skip(turn % unknowns.len())
                .take(unknowns.len());
            let chosen = *choices.find(|&&unknown| !is_free[unknown])?;
            is_free[chosen] = true;
        }
        let field = |(unknown, &domain): (usize, &Interval)| {
            let (x, _) = self.aim(unknown, domain, Aim::Middle);
            match is_free[unknown] {
                true => Interval::ENTIRE,
                false => Interval::from_bounds(x, x),
            }
        };
        let fields: Vec<_> = bounds.iter().enumerate().map(field).collect();
        let options = budget.limit(Options::default().path(PATH), self.weight);
        let (mut found, mut rounds) = (None, 0);
        refute(
            &system.schedule.tables(),
            &fields,
            &options,
            false,
            &mut |steps, boxes| {
                rounds += 1;
                let proved = boxes
                    .iter()
                    .find(|it| matches!(it.0, Kind::Proved | Kind::Inner));
                found = proved.map(|(kind, bounds)| self.member(kind, bounds, budget));
                budget.spend(self.round_cost(steps)).is_some()
                    && found.is_none()
                    && rounds < 20 + 10 * fields.len()
            },
        );
        found
    }

    /// The steps for a round of a search in which the runtime counted `steps`.
    pub fn round_cost(&self, steps: u64) -> u64 {
        60 + self.weight * steps
    }
}

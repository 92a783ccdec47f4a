//! Splits a problem into parts that share no unknown, and minimises each by itself.
//!
//! The boxes that a search needs multiply across independent parts, and their times only add.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};

use icsp_runtime::tables::Tables;

use super::branch::branch_and_bound;
use super::extract::Extractor;
use crate::contractor::upper::probe::Probe;
use crate::jobs::cases::lend;
use crate::jobs::disjoint::DisjointSets;
use crate::limits::{Limits, Pace};
use crate::problem::{Goal, Incumbent, Problem};
use crate::search::buffer::Watcher;
use crate::tables::{Sums, linear};

/// Some constraints and some terms of the objective, which have their unknowns to themselves.
#[derive(Default)]
struct Part {
    /// The slots of its unknowns and of its constraints' roots.
    members: Vec<usize>,
    /// Its terms' slots, each with the enclosure of its factor.
    terms: Vec<(usize, Interval)>,
}

pub(super) struct Parts<'a> {
    problem: &'a Problem<'a>,
    parts: Vec<Part>,
    /// What the objective has beyond the parts' terms.
    constant: Interval,
}

impl<'a> Parts<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let tables = problem.tables;
        let sum = |slot: u32| Sums::new(tables).of(slot as usize, &linear(tables, |_| None));
        let (terms, constant) = tables
            .objective
            .map(sum)
            .map_or((Vec::new(), Interval::ZERO), |it| (it.terms, it.constant));
        let is_root = |slot: usize| {
            tables
                .primitive(slot)
                .is_some_and(|it| it.op.is_constraint())
        };
        let members = (0..tables.slots()).filter(|&slot| slot < tables.unknowns || is_root(slot));
        let mut links = Links::new(tables, members.clone().chain(terms.iter().map(|it| it.0)));

        // What has no unknown goes into the last place.
        let (mut places, mut parts) = (vec![usize::MAX; tables.unknowns + 1], Vec::new());
        let mut place_of = |slot: usize, parts: &mut Vec<Part>| {
            let place = &mut places[links.leader(slot).unwrap_or(tables.unknowns)];
            if *place == usize::MAX {
                *place = parts.len();
                parts.push(Part::default());
            }
            *place
        };
        for slot in members {
            let place = place_of(slot, &mut parts);
            parts[place].members.push(slot);
        }
        for (slot, factor) in terms {
            let place = place_of(slot, &mut parts);
            parts[place].terms.push((slot, factor));
        }
        // A small part that has no solution should say so before a large one takes all the time.
        parts.sort_unstable_by_key(|part| (part.members.len(), part.members.first().copied()));
        Self {
            problem,
            parts,
            constant,
        }
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    /// Improves on what is known of the whole problem.
    pub fn minimize(
        &self,
        mut whole: Incumbent,
        goal: Goal,
        watch: Watcher<'_>,
        stopped: &mut bool,
    ) -> Incumbent {
        let Problem {
            options, limits, ..
        } = *self.problem;
        let mut extractor = Extractor::new(self.problem);
        let mut pace = Pace::new(&limits.alarm);
        let extract = |part: &Part| {
            Some(extractor.extract(&part.members, &part.terms))
                .filter(|it| !pace.is_over(it.cost()))
        };
        let Some(models) = self.parts.iter().map(extract).collect::<Option<Vec<_>>>() else {
            return whole;
        };
        let mut incumbents = vec![Incumbent::NOTHING; models.len()];
        let count = models.len() as f64;
        let mut share = Goal {
            absolute: goal.absolute / count,
            relative: goal.relative / count,
            target: None,
        };
        // First a glance at each part, so that the whole has an enclosure at any stop. Then the
        // searches. If the parts' values cancel, their relative gaps were too wide for the whole.
        for pass in 0..3 {
            // By part, the sum of the bounds of those after it.
            let mut later = vec![Interval::ZERO; models.len() + 1];
            for (place, incumbent) in incumbents.iter().enumerate().rev() {
                later[place] = later[place + 1] + incumbent.bounds();
            }
            let (mut sum, mut closed) = (self.constant, true);
            for (place, (model, incumbent)) in models.iter().zip(&mut incumbents).enumerate() {
                if !share.is_met(incumbent.lower, incumbent.upper) && !pace.is_over(model.cost()) {
                    let tables = lend(self.problem, &model.tables);
                    let Some(mut problem) = Problem::new(&tables, &model.start, options, limits)
                    else {
                        return Incumbent::INFEASIBLE;
                    };
                    problem.in_range = self.problem.in_range;
                    let mut probe = Probe::new(&problem, 0);
                    probe.incumbent.merge(incumbent);
                    let others = sum + later[place + 1];
                    let watch = |limits: &Limits<'_>, lower, upper, waiting| {
                        let sum = others + Interval::from_bounds(lower, upper);
                        let (lower, upper) =
                            (sum.inf().max(whole.lower), sum.sup().min(whole.upper));
                        watch(limits, lower, upper, waiting);
                    };
                    *incumbent = if pass == 0 {
                        probe.glance();
                        probe.incumbent
                    } else {
                        branch_and_bound(probe, share, &watch, stopped)
                    };
                }
                if incumbent.lower == f64::INFINITY {
                    return Incumbent::INFEASIBLE;
                }
                closed &= share.is_met(incumbent.lower, incumbent.upper);
                sum += incumbent.bounds();
            }
            whole.lower = whole.lower.max(sum.inf());
            if incumbents.iter().all(|incumbent| incumbent.point.is_some()) {
                whole.offer(sum.sup(), self.join(&incumbents).into_iter());
            }
            if goal.is_met(whole.lower, whole.upper) || (pass == 1 && !closed) {
                break;
            } else if pass == 1 {
                (share.absolute, share.relative) = (goal.gap(sum.mig()) / count, 0.0);
            }
        }
        whole
    }

    /// The parts' points as one.
    fn join(&self, incumbents: &[Incumbent]) -> Vec<Interval> {
        let mut point = vec![Interval::EMPTY; self.problem.tables.unknowns];
        for (part, incumbent) in self.parts.iter().zip(incumbents) {
            // A part's unknowns are the first of its members, in the order of its own tables.
            for (&unknown, &domain) in part.members.iter().zip(incumbent.point.iter().flatten()) {
                point[unknown] = domain;
            }
        }
        point
    }
}

/// Which unknowns are linked, by meeting in a term or a constraint.
struct Links {
    /// By slot, one of the unknowns that it depends on.
    samples: Vec<Option<usize>>,
    unknowns: DisjointSets,
}

impl Links {
    fn new(tables: &Tables<'_>, roots: impl Iterator<Item = usize>) -> Self {
        let mut needed = vec![false; tables.slots()];
        roots.for_each(|slot| needed[slot] = true);
        for (at, primitive) in tables.primitives.iter().enumerate().rev() {
            if needed[tables.result(at)] {
                primitive.arguments().for_each(|slot| needed[slot] = true);
            }
        }
        let unknown = |slot: usize| (slot < tables.unknowns).then_some(slot);
        let mut links = Self {
            samples: (0..tables.slots()).map(unknown).collect(),
            unknowns: DisjointSets::new(tables.unknowns),
        };
        for (at, primitive) in tables.primitives.iter().enumerate() {
            let slot = tables.result(at);
            for argument in primitive.arguments().filter(|_| needed[slot]) {
                if let Some(leader) = links.leader(argument) {
                    let first = *links.samples[slot].get_or_insert(leader);
                    links.unknowns.attach(leader, first);
                }
            }
        }
        links
    }

    /// The unknown that stands for a slot's part, if the slot depends on any.
    fn leader(&mut self, slot: usize) -> Option<usize> {
        Some(self.unknowns.leader(self.samples[slot]?))
    }
}

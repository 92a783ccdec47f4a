//! Which unknown to split: the one whose width does most to loosen the lower bound.

use alloc::vec;
use alloc::vec::Vec;

use crate::contract::Jacobian;
use crate::interval::Interval;
use crate::interval::split::halves;
use crate::optimize::plan::Plan;
use crate::propagate::batch::{Batch, lanes, reach};

/// Magnitudes are cut off here, so that their products are finite.
const LARGE: f64 = 1e140;

#[inline(always)]
fn bounded(x: f64) -> f64 {
    if x < LARGE { x } else { LARGE }
}

/// The ranks of one box's unknowns.
#[derive(Clone)]
pub(in crate::optimize) struct Branching {
    /// By unknown, its rank for each unit of its width. It is negative if no open row has it.
    weights: Vec<f64>,
    priced: Vec<f64>,
}

impl Branching {
    pub fn new(unknowns: usize) -> Self {
        Self {
            weights: vec![-1.0; unknowns],
            priced: vec![0.0; unknowns],
        }
    }

    /// Ranks the unknowns of one evaluated and differentiated lane. `prices` are the multipliers of
    /// its linear program, or none.
    ///
    /// A row's linear form is wrong by about the widths of its slopes times those of the unknowns.
    /// An unknown's rank is its share of those errors, each at its row's price, and to a lesser
    /// degree its share of each open row's variation, which is what propagation gains from.
    pub fn rank(
        &mut self,
        boxes: &Batch<'_>,
        jacobian: &Jacobian<'_>,
        lane: usize,
        state: &[Interval],
        prices: &[f64],
    ) {
        let rows = jacobian.rows;
        self.weights.fill(-1.0);
        self.priced.fill(0.0);
        let (mut error, mut open) = (0.0, 0.0);
        for (index, row) in rows.all.iter().enumerate() {
            let is_objective = index == rows.constraints;
            let holds = |tree: usize| lanes::holds(boxes.facts[tree].holds, lane);
            if !is_objective && row.tree.is_some_and(holds) {
                continue;
            }
            let price = if is_objective {
                1.0
            } else {
                bounded(prices.get(index).copied().unwrap_or(0.0))
            };
            let slope = |entry: usize| {
                let slope = jacobian.entries[entry].get(lane);
                (
                    bounded((-slope.lo).max(slope.hi)),
                    bounded(slope.hi - slope.lo),
                )
            };
            let width = |entry: usize| bounded(reach(state[rows.index(entry)]));
            let variation: f64 = row.unknowns.clone().map(|it| slope(it).0 * width(it)).sum();
            let share = if variation > 0.0 {
                bounded(1.0 / variation)
            } else {
                0.0
            };
            for entry in row.unknowns.clone() {
                let ((_, doubt), unknown) = (slope(entry), rows.index(entry));
                let part = share * doubt;
                self.weights[unknown] = self.weights[unknown].max(0.0) + part;
                open += part * width(entry);
                let loss = bounded(price * doubt);
                self.priced[unknown] += loss;
                error += loss * width(entry);
            }
        }
        let [by_price, by_share] = [(error, 1.0), (open, 4.0)].map(|(total, weight)| {
            if total > 0.0 {
                bounded(weight / total)
            } else {
                0.0
            }
        });
        for (weight, priced) in self.weights.iter_mut().zip(&self.priced) {
            if *weight >= 0.0 {
                *weight = bounded(by_share * *weight + by_price * priced);
            }
        }
    }

    /// An unknown's rank, if splitting it may help. Ties go to the wider.
    #[inline]
    pub fn score(&self, plan: &Plan<'_>, unknown: usize, domain: Interval) -> Option<(f64, f64)> {
        let (weight, reach) = (self.weights[unknown], reach(domain));
        let splits = weight >= 0.0 && halves(domain, plan.problem.is_whole(unknown)).is_some();
        splits.then(|| (weight * bounded(reach), reach))
    }

    /// The unknown to split. An integer that the linear program's `point` has between two whole
    /// numbers counts for more.
    pub fn choose(&self, plan: &Plan<'_>, state: &[Interval], point: &[f64]) -> Option<usize> {
        let mut best = None;
        for (unknown, (&domain, &x)) in state.iter().zip(point).enumerate() {
            let mut score = self.score(plan, unknown, domain);
            if let Some((score, _)) = score.as_mut().filter(|_| plan.problem.is_whole(unknown)) {
                let fraction = (x - libm::round(x)).abs();
                *score = *score * 2.0
                    + if fraction > 1e-6 {
                        0.2 * (1.0 + fraction)
                    } else {
                        0.0
                    };
            }
            if score > best.map(|(score, _)| score) {
                best = score.map(|score| (score, unknown));
            }
        }
        best.map(|(_, unknown)| unknown)
    }
}

//! Which unknown to split: the one whose width does most to loosen the lower bound.
//!
//! A row's linear form is wrong by about the widths of its slopes times those of the unknowns. Each
//! unknown gets its share of those errors in several ballots, which weigh the rows differently. Any
//! one of them alone starves some unknown on some model.

use alloc::vec;
use alloc::vec::Vec;

use super::plan::Plan;
use crate::batch::{Batch, lanes, reach};
use crate::contract::{Jacobian, Row};
use icsp_runtime::interval::Interval;
use icsp_runtime::interval::Raw;
use icsp_runtime::interval::split::halves;

/// Magnitudes are cut off here, so that their products are finite.
const LARGE: f64 = 1e100;

/// What each ballot counts for. The rows' errors are weighed at their prices in the linear program,
/// beside their variation, and by how far the program's optimum violates them. The last ballot is
/// on the variation itself, which is what propagation gains from.
const WORTHS: [f64; BALLOTS] = [0.3, 1.0, 1.0, 0.3];
const BALLOTS: usize = 4;

/// An integer's rank counts this many times, and gains the second if its value is fractional.
const WHOLE_FACTOR: f64 = 2.0;
const FRACTION_BONUS: f64 = 0.2;

#[inline(always)]
fn bounded(x: f64) -> f64 {
    if x < LARGE { x } else { LARGE }
}

/// `part / whole`, and zero if there is no whole.
#[inline(always)]
fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 {
        bounded(part / whole)
    } else {
        0.0
    }
}

/// What is known of one box, on one lane of each batch.
pub(super) struct Evidence<'e> {
    pub lane: usize,
    pub state: &'e [Interval],
    pub boxes: &'e Batch<'e>,
    pub jacobian: &'e Jacobian<'e>,
    /// The evaluation at the optimum of the box's linear program, if every term has a value there.
    pub vertex: Option<&'e Batch<'e>>,
    /// The program's multipliers, or none.
    pub prices: &'e [f64],
}

/// The ranks of one box's unknowns.
#[derive(Clone)]
pub(super) struct Branching {
    /// By unknown, its rank for each unit of its width. It is negative if no open row has it.
    weights: Vec<f64>,
    votes: Vec<[f64; BALLOTS]>,
    /// For the row in hand, each unknown's part in its variation and in its error.
    parts: Vec<(f64, f64)>,
}

impl Branching {
    pub fn new(unknowns: usize) -> Self {
        Self {
            weights: vec![-1.0; unknowns],
            votes: vec![[0.0; BALLOTS]; unknowns],
            parts: Vec::new(),
        }
    }

    /// Ranks the unknowns of one box.
    pub fn rank(&mut self, plan: &Plan<'_>, evidence: &Evidence<'_>) {
        let (rows, lane, state) = (&plan.rows, evidence.lane, evidence.state);
        self.weights.fill(-1.0);
        self.votes.fill([0.0; BALLOTS]);
        let mut totals = [0.0; BALLOTS];
        for (index, row) in rows.all.iter().enumerate() {
            let holds = |tree: usize| lanes::holds(evidence.boxes.facts[tree].holds, lane);
            let mut image = evidence.boxes.slots[row.slot].get(lane);
            let (price, range) = if index == rows.constraints {
                image = Interval::from_bounds(state[plan.objective].inf(), image.sup());
                (1.0, Interval::from_bounds(f64::NEG_INFINITY, image.inf()))
            } else if row.tree.is_some_and(holds) {
                continue;
            } else {
                (
                    evidence.prices.get(index).map_or(0.0, |&it| bounded(it)),
                    row.relation.outer,
                )
            };
            let (variation, error) = self.measure(plan, evidence, row, reach(image));
            let violation = evidence.vertex.map_or(0.0, |vertex| {
                let value = vertex.slots[row.slot].get(lane);
                bounded(
                    (value.inf() - range.sup())
                        .max(range.inf() - value.sup())
                        .max(0.0),
                )
            });
            let relative = share(1.0, variation);
            let by_violation = share(share(violation, variation).min(1.0), error);
            for (entry, &(size, doubt)) in row.unknowns.clone().zip(&self.parts) {
                let votes = [
                    price * doubt,
                    relative * doubt,
                    by_violation * doubt,
                    relative * size,
                ];
                self.weights[rows.index(entry)] = 0.0;
                for (ballot, vote) in votes.into_iter().enumerate() {
                    self.votes[rows.index(entry)][ballot] += vote;
                    totals[ballot] += vote;
                }
            }
        }
        let mut worths = WORTHS;
        for (worth, total) in worths.iter_mut().zip(totals) {
            *worth = share(*worth, total);
        }
        for ((weight, votes), &domain) in self.weights.iter_mut().zip(&self.votes).zip(state) {
            let rank: f64 = votes
                .iter()
                .zip(worths)
                .map(|(vote, worth)| vote * worth)
                .sum();
            *weight += share(rank, bounded(reach(domain)));
        }
        // Nothing says how much an unlisted row needs each of its unknowns split, so the widest is.
        if rows.any_unlisted(|tree| !lanes::holds(evidence.boxes.facts[tree].holds, lane)) {
            self.weights.iter_mut().for_each(|it| *it = it.min(0.0));
            rows.unlisted.iter().for_each(|&it| self.weights[it] = 0.0);
        }
    }

    /// Fills `parts` for a row whose image has the half-width `most`, and returns their sums.
    ///
    /// An infinite slope says nothing of how far an unknown moves the row. Such an unknown is blamed
    /// for a share of the image, which is the less the more it has been split.
    fn measure(
        &mut self,
        plan: &Plan<'_>,
        evidence: &Evidence<'_>,
        row: &Row,
        most: f64,
    ) -> (f64, f64) {
        let (mut variation, mut error) = (0.0, 0.0);
        let unbounded = most >= LARGE;
        let most = bounded(4.0 * most);
        self.parts.clear();
        for entry in row.unknowns.clone() {
            let unknown = plan.rows.index(entry);
            let (slope, domain) = (
                evidence.jacobian.entries[entry].get(evidence.lane),
                evidence.state[unknown],
            );
            let width = bounded(reach(domain));
            let mut size = bounded((-slope.inf()).max(slope.sup())) * width;
            let mut doubt = bounded(slope.sup() - slope.inf()) * width;
            if slope.mag() >= LARGE || (unbounded && plan.nonlinear[unknown]) {
                let usual = reach(plan.root[unknown]).min(10.0 * domain.mig().max(1.0));
                size = most * share(width, width + usual);
                doubt = size;
            }
            self.parts.push((size, doubt));
            (variation, error) = (variation + size, error + doubt);
        }
        (variation, error)
    }

    /// An unknown's rank, if splitting it may help. Ties go to the wider.
    #[inline]
    pub fn score(&self, plan: &Plan<'_>, unknown: usize, domain: Interval) -> Option<(f64, f64)> {
        let (weight, reach) = (self.weights[unknown], reach(domain));
        let splits = weight >= 0.0 && halves(domain, plan.problem.is_whole(unknown)).is_some();
        splits.then(|| (weight * bounded(reach), reach))
    }

    /// The unknown to split. An integer counts for more, most of all if the linear program's
    /// `point` has it between two whole numbers.
    pub fn choose(&self, plan: &Plan<'_>, state: &[Interval], point: &[f64]) -> Option<usize> {
        let mut best = None;
        for (unknown, (&domain, &x)) in state.iter().zip(point).enumerate() {
            let mut score = self.score(plan, unknown, domain);
            if let Some((score, _)) = score.as_mut().filter(|_| plan.problem.is_whole(unknown)) {
                let fraction = (x - libm::round(x)).abs();
                *score *= WHOLE_FACTOR;
                if fraction > 1e-6 {
                    *score += FRACTION_BONUS * (1.0 + fraction);
                }
            }
            if score > best.map(|(score, _)| score) {
                best = score.map(|score| (score, unknown));
            }
        }
        best.map(|(_, unknown)| unknown)
    }
}

//! Branching scores with an objective: how much each unknown's width loosens the lower bound.
//!
//! A row's linear form is wrong by about the widths of its slopes times those of the unknowns. Each
//! unknown gets its share of those errors in several votes, which weigh the rows differently. Any
//! one of them alone starves some unknown on some model.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};

use crate::batch::{Batch, lanes, radius};
use crate::contractor::cell::Scores;
use crate::derivative::{Jacobian, Row};
use crate::numeric::matrix::dot;
use crate::problem::Plan;

/// Magnitudes are cut off here, so that their products are finite.
const LARGE: f64 = 1e100;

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

/// The room for scoring one cell.
#[derive(Default)]
pub(super) struct Branching {
    /// By unknown, in the order of `Tuning::optimize_branching_weights`.
    votes: Vec<[f64; 4]>,
    /// For the row in hand, each unknown's part in its variation and in its error.
    parts: Vec<(f64, f64)>,
}

impl Branching {
    pub fn score(&mut self, plan: &Plan<'_>, evidence: &Evidence<'_>, scores: &mut Scores) {
        let (rows, lane, state) = (&plan.rows, evidence.lane, evidence.state);
        scores.reset(plan.unknowns(), LARGE);
        self.votes.clear();
        self.votes.resize(plan.unknowns(), [0.0; 4]);
        let mut totals = [0.0; 4];
        for (index, row) in rows.all.iter().enumerate() {
            let holds = |tree: usize| lanes::holds(evidence.boxes.facts[tree].holds, lane);
            let mut image = evidence.boxes.slots[row.slot].get(lane);
            let (price, range) = if index == rows.constraints {
                image = Interval::from_bounds(plan.lower(state), image.sup());
                (1.0, Interval::from_bounds(f64::NEG_INFINITY, image.inf()))
            } else if row.tree.is_some_and(holds) {
                continue;
            } else {
                (
                    evidence.prices.get(index).map_or(0.0, |&it| bounded(it)),
                    row.relation.outer,
                )
            };
            let (variation, error) = self.measure(plan, evidence, row, radius(image));
            let violation = evidence.vertex.map_or(0.0, |vertex| {
                let value = vertex.slots[row.slot].get(lane);
                let (above, below) = (value.inf() - range.sup(), range.inf() - value.sup());
                bounded(above.max(below).max(0.0))
            });
            let relative = share(1.0, variation);
            let by_violation = share(share(violation, variation).min(1.0), error);
            for (entry, &(size, doubt)) in row.unknowns.clone().zip(&self.parts) {
                let [a, b, c] = [price, relative, by_violation].map(|weight| weight * doubt);
                let votes = [a, b, c, relative * size];
                scores.weights[rows.index(entry)] = 0.0;
                for (kind, vote) in votes.into_iter().enumerate() {
                    self.votes[rows.index(entry)][kind] += vote;
                    totals[kind] += vote;
                }
            }
        }
        let mut worths = plan.tuning.optimize_branching_weights;
        for (worth, total) in worths.iter_mut().zip(totals) {
            *worth = share(*worth, total);
        }
        for ((weight, votes), &domain) in scores.weights.iter_mut().zip(&self.votes).zip(state) {
            let rank = dot(votes, &worths);
            *weight += share(rank, bounded(radius(domain)));
        }
        // Nothing says how much an unlisted row needs each of its unknowns split, so the widest is.
        if rows.any_unlisted(|tree| !lanes::holds(evidence.boxes.facts[tree].holds, lane)) {
            scores.level();
            scores.admit(&rows.unlisted);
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
            let slope = evidence.jacobian.entries[entry].get(evidence.lane);
            let domain = evidence.state[unknown];
            let width = bounded(radius(domain));
            let mut size = bounded((-slope.inf()).max(slope.sup())) * width;
            let mut doubt = bounded(slope.sup() - slope.inf()) * width;
            if slope.mag() >= LARGE || (unbounded && plan.nonlinear[unknown]) {
                let usual = radius(plan.root[unknown]).min(10.0 * domain.mig().max(1.0));
                size = most * share(width, width + usual);
                doubt = size;
            }
            self.parts.push((size, doubt));
            (variation, error) = (variation + size, error + doubt);
        }
        (variation, error)
    }
}

//! Which unknown matters most: the smear of each, from the Jacobian.

use alloc::vec;
use alloc::vec::Vec;

use crate::contract::{Jacobian, Row};
use crate::interval::Interval;
use crate::propagate::batch::reach;

/// Magnitudes are cut off here, so that their products are finite.
const LARGE: f64 = 1e140;

#[inline(always)]
fn bounded(x: f64) -> f64 {
    if x < LARGE { x } else { LARGE }
}

/// What the Jacobian of one box says about its unknowns.
#[derive(Clone)]
pub(super) struct Ranking {
    /// By unknown: its share of each open row's variation, summed, for each unit of its width. It
    /// is negative if no open row has the unknown.
    weights: Vec<f64>,
    /// Over the open equalities, the largest ratio of the Jacobian's uncertainty to its size.
    pub bend: f64,
}

impl Ranking {
    pub fn new(unknowns: usize) -> Self {
        Self {
            weights: vec![-1.0; unknowns],
            bend: 0.0,
        }
    }

    /// Starts anew, with no open row.
    pub fn clear(&mut self) {
        self.weights.fill(-1.0);
        self.bend = 0.0;
    }

    /// How far from linear a row is on a box: near 0 if it is, and 1 or more if its derivatives
    /// are not even known in sign.
    pub fn bend_of(jacobian: &Jacobian<'_>, row: &Row, lane: usize, state: &[Interval]) -> f64 {
        Self::variation(jacobian, row, lane, state).1
    }

    #[inline]
    fn variation(
        jacobian: &Jacobian<'_>,
        row: &Row,
        lane: usize,
        state: &[Interval],
    ) -> (f64, f64) {
        let (mut total, mut doubt) = (0.0, 0.0);
        for entry in row.unknowns.clone() {
            let (slope, reach) = (
                jacobian.entries[entry].get(lane),
                bounded(reach(state[jacobian.rows.index(entry)])),
            );
            total += bounded(slope.bounds().mag().0) * reach;
            doubt += bounded(slope.hi - slope.lo) * reach;
        }
        (total, if total > 0.0 { doubt / total } else { 0.0 })
    }

    /// Counts a row that splitting may help to decide.
    pub fn add(
        &mut self,
        jacobian: &Jacobian<'_>,
        row: &Row,
        lane: usize,
        state: &[Interval],
        image: Interval,
    ) {
        let (total, bend) = Self::variation(jacobian, row, lane, state);
        let mut share = if total > 0.0 {
            bounded(1.0 / total)
        } else {
            0.0
        };
        if row.relation.equality {
            self.bend = self.bend.max(bend);
        } else {
            // An inequality that only grazes the box must not draw every split to its edge.
            let within = reach(image.intersection(row.relation.outer)) / reach(image);
            share *= if within > 0.75 {
                4.0 * (1.0 - within)
            } else {
                1.0
            };
        }
        for entry in row.unknowns.clone() {
            let weight = &mut self.weights[jacobian.rows.index(entry)];
            *weight = weight.max(0.0)
                + share * bounded(jacobian.entries[entry].get(lane).bounds().mag().0);
        }
    }

    /// Lets an unknown be split although no open row has it.
    pub fn admit(&mut self, unknown: usize) {
        self.weights[unknown] = self.weights[unknown].max(0.0);
    }

    /// Ranks the unknowns of the open rows by their widths alone.
    pub fn level(&mut self) {
        self.weights
            .iter_mut()
            .filter(|weight| **weight > 0.0)
            .for_each(|weight| *weight = 0.0);
    }

    /// An unknown's rank in a box, if an open row has it. Ties go to the wider.
    #[inline]
    pub fn score(&self, unknown: usize, domain: Interval) -> Option<(f64, f64)> {
        let (weight, reach) = (self.weights[unknown], reach(domain));
        (weight >= 0.0).then(|| (weight * bounded(reach), reach))
    }
}

//! Which unknown matters most: the smear of each, from the Jacobian.
//!
//! An unknown's smear is its share of a row's variation, summed over the rows. Shares do not shrink
//! with the box, so rows that are already as good as solved would draw splits for ever. Each row
//! therefore counts only as far as it is *bent*: what is straight, the linear methods can solve.

use alloc::vec;
use alloc::vec::Vec;

use crate::batch::reach;
use crate::contract::{Jacobian, Row};
use icsp_runtime::interval::Interval;
use icsp_runtime::interval::Raw;

/// Magnitudes are cut off here, so that their products are finite.
const LARGE: f64 = 1e140;

/// A row that is bent this much counts in full.
const FULL_BEND: f64 = 0.3;
/// A linear row counts this much at most: the relaxation takes it exactly, however wide the box is.
const LINEAR_WEIGHT: f64 = 0.2;
/// Shaving an unknown is fully urgent if one of its rows is bent this much.
const URGENT_BEND: f64 = 0.6;

#[inline(always)]
fn bounded(x: f64) -> f64 {
    if x < LARGE { x } else { LARGE }
}

#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// How much a row varies on a box.
#[derive(Clone, Copy)]
pub(super) struct Variation {
    total: f64,
    /// The share of that which is uncertain: 0 for a linear row, and 1 or more if its derivatives
    /// are not even known in sign.
    pub bend: f64,
}

impl Variation {
    /// `reaches` is as [`Ranking::reaches`].
    #[inline]
    pub fn of(jacobian: &Jacobian<'_>, row: &Row, lane: usize, reaches: &[f64]) -> Self {
        let (mut total, mut doubt) = (0.0, 0.0);
        for entry in row.unknowns.clone() {
            let (slope, reach) = (
                jacobian.entries[entry].get(lane),
                reaches[jacobian.rows.index(entry)],
            );
            total += bounded(slope.bounds().mag().0) * reach;
            doubt += bounded(slope.sup() - slope.inf()) * reach;
        }
        Self {
            total,
            bend: if total > 0.0 && !row.linear {
                doubt / total
            } else {
                0.0
            },
        }
    }
}

/// What the Jacobian of one box says about its unknowns.
#[derive(Clone)]
pub(super) struct Ranking {
    /// By unknown: its half-width in the box that was ranked.
    pub reaches: Vec<f64>,
    /// By unknown: its smear for each unit of its width. It is negative if no open row has it.
    weights: Vec<f64>,
    /// By unknown: the largest bend of an open row that has it, or -1 if they are all linear.
    bends: Vec<f64>,
    /// The largest bend of an open equality.
    pub bend: f64,
}

impl Ranking {
    pub fn new(unknowns: usize) -> Self {
        Self {
            reaches: vec![0.0; unknowns],
            weights: vec![-1.0; unknowns],
            bends: vec![-1.0; unknowns],
            bend: 0.0,
        }
    }

    /// Starts on a box, with no open row.
    pub fn begin(&mut self, state: &[Interval]) {
        self.reaches
            .iter_mut()
            .zip(state)
            .for_each(|(to, &domain)| *to = bounded(reach(domain)));
        self.weights.fill(-1.0);
        self.bends.fill(-1.0);
        self.bend = 0.0;
    }

    /// Counts a row that splitting may help to decide. The linear rows must come last: each counts
    /// as far as its unknowns are in bent ones.
    pub fn add(
        &mut self,
        jacobian: &Jacobian<'_>,
        row: &Row,
        lane: usize,
        variation: Variation,
        image: Interval,
    ) {
        let unknowns = &jacobian.rows.indices[row.unknowns.clone()];
        let mut weight = if row.linear {
            LINEAR_WEIGHT
                * (unknowns.iter().fold(0.0, |most, &unknown| {
                    larger(self.bends[unknown as usize], most)
                }) / FULL_BEND)
                    .min(1.0)
        } else {
            for &unknown in unknowns {
                self.bends[unknown as usize] = larger(variation.bend, self.bends[unknown as usize]);
            }
            (variation.bend / FULL_BEND).min(1.0)
        };
        if row.relation.equality {
            self.bend = larger(variation.bend, self.bend);
        } else {
            // An inequality that only grazes the box must not draw every split to its edge.
            let within = reach(image.intersection(row.relation.outer)) / reach(image);
            weight *= if within > 0.75 {
                4.0 * (1.0 - within)
            } else {
                1.0
            };
        }
        let share = if variation.total > 0.0 {
            bounded(weight / variation.total)
        } else {
            0.0
        };
        // The share has two equal parts: of the row's variation, and of what is uncertain in it.
        for (&unknown, entry) in unknowns.iter().zip(&jacobian.entries[row.unknowns.clone()]) {
            let (weight, slope) = (&mut self.weights[unknown as usize], entry.get(lane));
            *weight = larger(*weight, 0.0)
                + share
                    * (bounded(slope.bounds().mag().0)
                        + bounded(slope.sup() - slope.inf()) / (variation.bend + 1e-9));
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

    /// From 0 to 1, how much it is worth to narrow a domain further by shaving. Bends fall with
    /// widths, and once its rows are straight an unknown is left to the linear methods.
    #[inline]
    pub fn urgency(&self, unknown: usize, domain: Interval) -> f64 {
        let bend = if self.bends[unknown] < 0.0 {
            self.bend
        } else {
            self.bends[unknown]
        };
        let urgency = bend * bounded(reach(domain)) / (self.reaches[unknown] * URGENT_BEND);
        if urgency < 1.0 { urgency } else { 1.0 }
    }
}

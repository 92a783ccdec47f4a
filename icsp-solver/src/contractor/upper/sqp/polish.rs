//! Newton's method from a point near the optimum of a convex model.
//!
//! A tangent plane's error in slope counts across the whole box, so a point that has the optimum's
//! value to ten digits is not yet near enough for one.

use alloc::vec::Vec;

use icsp_runtime::interval::Raw;
use icsp_runtime::rounding::BATCH;

use super::{Sqp, typical};
use crate::batch::lanes;
use crate::contractor::upper::probe::{Probe, clamped};
use crate::limits::{Meter, Pace};
use crate::numeric::matrix::Matrix;

/// The most steps.
pub(super) const STEPS: usize = 20;
/// A difference of slopes is taken across this share of an unknown's size.
const ACROSS: f64 = 1e-6;
/// The curvature that is added in each direction, as a share of the steepest slope across the scales.
const DAMPING: f64 = 1e-6;

impl Sqp<'_> {
    /// Descends from `self.point`, and gives the point that one more step would reach. The objective's
    /// rounding errors hide whether that is better, but its slopes are.
    pub fn polish(&mut self, probe: &mut Probe<'_>, meter: &mut Meter<'_>) -> Option<Vec<f64>> {
        self.is_exact = true;
        let is_done = self.begin(probe, meter) && self.descend(probe, 0.01, meter);
        if is_done {
            self.measure_curvature(probe, false, meter);
            self.solve(true, meter);
        }
        self.is_exact = false;
        let steps = self
            .point
            .iter()
            .zip(&self.quadratic.components)
            .zip(&self.ranges);
        let steps = steps
            .zip(&self.scales)
            .map(
                |(((&x, step), &range), scale)| match step.value.abs() < 1e-5 * scale {
                    true => clamped(x + step.value, range),
                    false => x,
                },
            );
        is_done.then(|| steps.collect())
    }

    /// Gives the program the Lagrangian's second derivatives, from differences of its first. At the
    /// `first` point it must find the multipliers for that.
    pub(super) fn measure_curvature(
        &mut self,
        probe: &mut Probe<'_>,
        first: bool,
        meter: &mut Meter<'_>,
    ) {
        if first {
            self.solve(true, meter);
        }
        let (count, rows) = (self.point.len(), &self.plan.rows);
        let (mut matrix, mut here) = (
            Matrix::new(self.plan.problem.path, count, count),
            self.gradient.clone(),
        );
        self.lagrangian(&mut here);
        let weights = self.quadratic.components[count..]
            .iter()
            .map(|it| -it.multiplier);
        let weights: Vec<_> = weights.chain([1.0]).collect();
        let across = |it: usize| {
            let (x, range) = (self.point[it], self.ranges[it]);
            let step = ACROSS * (x.abs() + 1e-3 * self.scales[it]);
            clamped(
                if range.sup() - x > x - range.inf() {
                    x + step
                } else {
                    x - step
                },
                range,
            ) - x
        };
        for start in (0..count).step_by(BATCH) {
            let used = lanes::first(BATCH.min(count - start));
            for lane in lanes::each(used) {
                (0..count).for_each(|it| probe.place(lane, it, self.point[it]));
                probe.place(
                    lane,
                    start + lane,
                    self.point[start + lane] + across(start + lane),
                );
            }
            let alive = probe.batch.evaluate_terms(used).alive;
            let steps = self.jacobian.update(&probe.batch, alive) + probe.batch.take_steps();
            for lane in lanes::each(alive).filter(|lane| across(start + lane) != 0.0) {
                let mut change: Vec<_> = here.iter().map(|it| -it).collect();
                for (row, weight) in rows.all.iter().zip(&weights) {
                    for entry in row.unknowns.clone() {
                        change[rows.index(entry)] +=
                            weight * typical(self.jacobian.entries[entry].get(lane));
                    }
                }
                for (other, change) in change[..count].iter().enumerate() {
                    let half = 0.5 * change / across(start + lane);
                    matrix[(other, start + lane)] += half;
                    matrix[(start + lane, other)] += half;
                }
            }
            if !meter.spend(steps + (BATCH * (count + rows.indices.len())) as u64) {
                return;
            }
        }
        let steepest = self
            .gradient
            .iter()
            .zip(&self.scales)
            .fold(1e-100, |most: f64, it| most.max((it.0 * it.1).abs()));
        for (it, scale) in self.scales.iter().enumerate() {
            matrix[(it, it)] = matrix[(it, it)].abs() * (1.0 + 1e-10)
                + DAMPING * steepest / (scale * scale).max(1e-100);
        }
        self.quadratic
            .set(matrix, &mut Pace::new(&self.plan.problem.limits.alarm));
    }
}

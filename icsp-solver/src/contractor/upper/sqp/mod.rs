//! Local search by sequential quadratic programming, with eight lengths of each step on the lanes.
//!
//! Points are evaluated in intervals, so each that is feasible is proved so on the way. Each term is
//! taken at its worst over the parameters, so the search seeks a point that suits all their values.

mod polish;

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Relation;
use icsp_runtime::rounding::BATCH;

use super::probe::{Probe, clamped, everyday};
use crate::batch::{LaneSet, lanes};
use crate::derivative::{Jacobian, Row};
use crate::limits::{Meter, Pace};
use crate::numeric::matrix::{SparseMatrix, dot, padded};
use crate::numeric::quadratic::Quadratic;
use crate::problem::Plan;

/// A model with more unknowns and constraints than this goes without: the matrices are dense.
const LARGEST: usize = 1200;

/// The lengths of a step that are tried, as shares of the full one.
const LENGTHS: [f64; BATCH] = [1.0, 0.5, 0.25, 0.1, 0.03, 0.005, 1.6, 4.0];

/// How far inside its range each constraint is aimed at, as a share of the size of its terms.
pub(super) const MARGIN: f64 = 4e-15;

/// One constraint at the point in hand.
#[derive(Clone, Copy)]
struct Constraint {
    value: Interval,
    /// About the sum of the magnitudes of its terms, which rounding errors are in proportion to.
    size: f64,
    /// What a unit of its violation costs in the merit function.
    weight: f64,
}

pub(super) struct Sqp<'a> {
    plan: &'a Plan<'a>,
    jacobian: Jacobian<'a>,
    quadratic: Quadratic,
    /// The point in hand, and the range that each unknown may move in.
    pub point: Vec<f64>,
    pub ranges: Vec<Interval>,
    /// By unknown, a change that would be large for it.
    pub scales: Vec<f64>,
    /// At the point: the objective's upper bound, and whether the point is proved feasible.
    pub value: f64,
    pub feasible: bool,
    gradient: Vec<f64>,
    pub matrix: SparseMatrix<f64>,
    constraints: Vec<Constraint>,
    margin: f64,
    /// The last step, the change in the Lagrangian's gradient, and the change that was expected.
    secant: [Vec<f64>; 3],
    /// Whether the curvature is measured at each point, and not learnt on the way.
    is_exact: bool,
}

impl<'a> Sqp<'a> {
    /// `None` if the model is too large.
    pub fn new(plan: &'a Plan<'a>, probe: &Probe<'_>) -> Option<Self> {
        let (unknowns, rows) = (plan.unknowns(), plan.rows.constraints);
        let vector = || vec![0.0; padded(unknowns)];
        let blank = Constraint {
            value: Interval::ZERO,
            size: 0.0,
            weight: 0.0,
        };
        (unknowns > 0 && unknowns + rows <= LARGEST).then(|| Self {
            plan,
            jacobian: Jacobian::new(&plan.rows),
            quadratic: Quadratic::new(plan.problem.path, unknowns, rows),
            point: vec![0.0; unknowns],
            ranges: probe.room.clone(),
            scales: vec![0.0; unknowns],
            value: 0.0,
            feasible: false,
            gradient: vector(),
            matrix: SparseMatrix::EMPTY,
            constraints: vec![blank; rows],
            margin: MARGIN,
            secant: [vector(), vector(), vector()],
            is_exact: false,
        })
    }

    /// Takes `self.point` in hand. Returns `false` if some term has no finite value there.
    pub fn begin(&mut self, probe: &mut Probe<'_>, meter: &mut Meter<'_>) -> bool {
        for (unknown, x) in self.point.iter_mut().enumerate() {
            let range = self.ranges[unknown];
            *x = clamped(*x, range);
            probe.place(0, unknown, *x);
            let usual = everyday(range);
            self.scales[unknown] = (usual.sup() - usual.inf()).min(10.0 * x.abs().max(1.0));
            if usual != range {
                self.scales[unknown] = x.abs().clamp(1.0, 1e150);
            }
        }
        self.margin = MARGIN;
        self.constraints.iter_mut().for_each(|it| it.weight = 0.0);
        let known = probe.evaluate(1);
        meter.spend(BATCH as u64 * probe.batch.take_steps());
        let usable = known.alive != 0 && self.merit(probe, 0).is_finite();
        if usable {
            self.adopt(probe, 0, known.satisfied, meter);
        }
        usable
    }

    /// Goes downhill until a step promises next to nothing. The first step is about `radius` times
    /// the scales. Returns `false` if it gives up, as the point will not beat the best so far.
    pub fn descend(&mut self, probe: &mut Probe<'_>, radius: f64, meter: &mut Meter<'_>) -> bool {
        let (unknowns, rival) = (self.point.len(), probe.incumbent.upper);
        let (mut fresh, mut resets, mut hopeless, mut crawling) = (true, 0, 0, 0);
        let mut last_merit = f64::NEG_INFINITY;
        self.reset_curvature(radius);
        for _ in 0..if self.is_exact {
            polish::STEPS
        } else {
            30 + 8 * unknowns
        } {
            if self.is_exact && (!fresh || resets == 0) {
                self.measure_curvature(probe, fresh, meter);
            }
            self.solve(true, meter);
            let (mut merit, mut promise) = (self.value, 0.0);
            let (steps, rows) = self.quadratic.components.split_at(unknowns);
            for (step, slope) in steps.iter().zip(&self.gradient) {
                promise -= slope * step.value;
            }
            for (row, constraint) in rows.iter().zip(&mut self.constraints) {
                let price = 1.5 * row.multiplier.abs();
                constraint.weight = price.max(0.5 * (price + constraint.weight));
                let excess = |change: f64| (row.lo - change).max(change - row.hi).max(0.0);
                merit += constraint.weight * excess(0.0);
                promise += constraint.weight * (excess(0.0) - excess(row.value));
            }
            let share = if self.is_exact { 1e-7 } else { 1e-3 };
            let enough = share * self.plan.goal.gap(self.value) + 4.0 * f64::EPSILON * merit.abs();
            hopeless = (hopeless + 1)
                * usize::from(promise.abs() < self.plan.tuning.optimize_hopeless * (merit - rival));
            if (hopeless >= 3 && !self.is_exact) || !meter.is_running() {
                return false;
            } else if promise.abs() <= enough && (self.is_exact || !fresh) {
                break;
            }

            // A full step along curved constraints may raise the merit once, and still be right.
            let allowed = if rows.is_empty() { merit } else { last_merit };
            let Some((lane, satisfied, reached)) = self.search(probe, merit, allowed, meter) else {
                resets += 1;
                if fresh || resets > 2 {
                    break;
                }
                self.reset_curvature(0.01 * radius);
                fresh = true;
                continue;
            };
            let has_fallen = reached < merit;
            last_merit = if has_fallen { merit } else { f64::NEG_INFINITY };
            crawling = (crawling + 1) * usize::from((merit - reached).abs() <= enough);
            self.step_to(probe, lane, satisfied, fresh, meter);
            fresh = false;
            if crawling >= 3 {
                break;
            }
        }
        true
    }

    /// Takes Newton steps to the nearest point that is `margin` inside the constraints. Returns
    /// whether they are then met to within rounding.
    pub fn restore(&mut self, probe: &mut Probe<'_>, margin: f64, meter: &mut Meter<'_>) -> bool {
        self.margin = margin;
        self.quadratic
            .reset(self.scales.iter().map(|scale| scale * scale));
        let mut polished = false;
        for _ in 0..12 {
            let mut error = 0.0;
            for (index, row) in self.plan.rows.constraints().iter().enumerate() {
                let Constraint { value, size, .. } = self.constraints[index];
                self.constraints[index].weight = 1.0 / size;
                error += self.excess(row, value, size) / size;
            }
            let near = error <= 16.0 * MARGIN;
            if self.feasible || (near && polished) || error == 0.0 {
                return true;
            }
            polished = near;
            self.solve(false, meter);
            let satisfied = self.try_lengths(probe, 1.0, meter);
            let errors = lanes::each(satisfied.0).map(|lane| (self.penalty(probe, lane), lane));
            match errors.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((reached, lane)) if reached < 0.9 * error => {
                    self.adopt(probe, lane, satisfied.1, meter);
                }
                _ => return error <= 1e-12,
            }
        }
        self.feasible
    }

    fn reset_curvature(&mut self, radius: f64) {
        let slopes = self.scales.iter().zip(&self.gradient);
        let steepest = slopes.fold(0.0, |most: f64, (scale, slope)| {
            most.max((scale * slope).abs())
        });
        let factor = radius / if steepest > 1e-100 { steepest } else { 1.0 };
        self.quadratic
            .reset(self.scales.iter().map(|scale| factor * scale * scale));
    }

    /// The changes in a row's value that would put it in its range, with the margin to spare.
    fn wanted(&self, row: &Row, value: Interval, size: f64) -> (f64, f64) {
        let (relation, margin) = (row.relation, self.margin * size);
        let Relation { inner, outer, .. } = relation;
        let range = if inner.is_empty() { outer } else { inner };
        let (lo, hi) = (range.inf() - value.inf(), range.sup() - value.sup());
        let margin = margin.min(0.25 * (hi - lo));
        if lo < hi && !relation.equality {
            (lo + margin, hi - margin)
        } else {
            (0.5 * (lo + hi), 0.5 * (lo + hi))
        }
    }

    fn excess(&self, row: &Row, value: Interval, size: f64) -> f64 {
        let (lo, hi) = self.wanted(row, value, size);
        lo.max(-hi).max(0.0)
    }

    /// The weighted violations on one lane, or `inf` if a term is not finite there.
    fn penalty(&self, probe: &Probe<'_>, lane: usize) -> f64 {
        let rows = self.plan.rows.constraints().iter().zip(&self.constraints);
        let cost = |(row, constraint): (&Row, &Constraint)| {
            let value = probe.batch.slots[row.slot].get(lane);
            match value.is_bounded() {
                true => constraint.weight * self.excess(row, value, constraint.size),
                false => f64::INFINITY,
            }
        };
        rows.map(cost).sum()
    }

    fn merit(&self, probe: &Probe<'_>, lane: usize) -> f64 {
        probe.value(lane).sup() + self.penalty(probe, lane)
    }

    /// Solves the quadratic program at the point, with the objective's gradient or with none.
    fn solve(&mut self, downhill: bool, meter: &mut Meter<'_>) {
        let unknowns = self.point.len();
        for (unknown, (&x, range)) in self.point.iter().zip(&self.ranges).enumerate() {
            let step = &mut self.quadratic.components[unknown];
            (step.lo, step.hi, step.tolerance) = (range.inf() - x, range.sup() - x, 0.0);
        }
        for (index, row) in self.plan.rows.constraints().iter().enumerate() {
            let Constraint { value, size, .. } = self.constraints[index];
            let wanted = self.wanted(row, value, size);
            let change = &mut self.quadratic.components[unknowns + index];
            ((change.lo, change.hi), change.tolerance) = (wanted, 0.05 * MARGIN * size);
        }
        self.secant[0].fill(0.0);
        let zero = &self.secant[0];
        let gradient = if downhill { &self.gradient } else { zero };
        let mut pace = Pace::new(&self.plan.problem.limits.alarm);
        self.quadratic.solve(gradient, &self.matrix, &mut pace);
        meter.spend(core::mem::take(&mut self.quadratic.steps));
    }

    /// Evaluates the step at each length. Returns the lanes with a value, and the feasible ones.
    fn try_lengths(
        &self,
        probe: &mut Probe<'_>,
        scale: f64,
        meter: &mut Meter<'_>,
    ) -> (LaneSet, LaneSet) {
        for (unknown, (&x, &range)) in self.point.iter().zip(&self.ranges).enumerate() {
            let step = self.quadratic.components[unknown];
            for (lane, length) in LENGTHS.map(|length| length * scale).into_iter().enumerate() {
                // A full step to a bound must end on it, whatever the rounding.
                let moved = match step.value {
                    _ if length < 1.0 => x + length * step.value,
                    change if change <= step.lo => range.inf(),
                    change if change >= step.hi => range.sup(),
                    change => x + length * change,
                };
                probe.place(lane, unknown, clamped(moved, range));
            }
        }
        let known = probe.evaluate(LaneSet::MAX);
        meter.spend(probe.batch.take_steps());
        (known.alive, known.satisfied)
    }

    /// The lane of a length that lowers the merit, or that of the full step if its merit is below
    /// `allowed`, with the feasible lanes and its merit.
    fn search(
        &self,
        probe: &mut Probe<'_>,
        merit: f64,
        allowed: f64,
        meter: &mut Meter<'_>,
    ) -> Option<(usize, LaneSet, f64)> {
        for scale in [1.0, 3e-4, 1e-7] {
            let (alive, satisfied) = self.try_lengths(probe, scale, meter);
            let (mut best, mut least) = (None, merit);
            for lane in lanes::each(alive) {
                let reached = self.merit(probe, lane);
                if lane == 0 && scale == 1.0 && !self.constraints.is_empty() && reached < allowed {
                    return Some((lane, satisfied, reached));
                } else if reached < least {
                    (best, least) = (Some(lane), reached);
                }
            }
            if let Some(lane) = best {
                return Some((lane, satisfied, least));
            }
        }
        None
    }

    /// Moves to a lane's point, and learns the Lagrangian's curvature along the way there.
    fn step_to(
        &mut self,
        probe: &Probe<'_>,
        lane: usize,
        satisfied: LaneSet,
        first: bool,
        meter: &mut Meter<'_>,
    ) {
        let [mut step, mut change, mut expected] = core::mem::take(&mut self.secant);
        self.lagrangian(&mut expected);
        step[..self.point.len()].copy_from_slice(&self.point);
        self.adopt(probe, lane, satisfied, meter);
        self.lagrangian(&mut change);

        // At the program's optimum, `B·d` is the bounds' multipliers less the Lagrangian's gradient.
        let (mut along, mut full) = (0.0, 0.0);
        for (unknown, &x) in self.point.iter().enumerate() {
            let component = self.quadratic.components[unknown];
            step[unknown] = x - step[unknown];
            change[unknown] -= expected[unknown];
            expected[unknown] = component.multiplier - expected[unknown];
            along += step[unknown] * expected[unknown];
            full += component.value * expected[unknown];
        }
        // Powell's damping keeps the matrix positive definite.
        let (length, measured) = (along / full, dot(&step, &change));
        let foreseen = length * along;
        if measured < 0.2 * foreseen && !(first && measured > 0.0) {
            let share = 0.8 * foreseen / (foreseen - measured);
            for (change, expected) in change.iter_mut().zip(&expected) {
                *change = share * *change + (1.0 - share) * length * expected;
            }
        }
        let rescale = first && self.constraints.is_empty();
        self.quadratic.update(&step, &change, rescale);
        self.secant = [step, change, expected];
    }

    /// The gradient of the Lagrangian at the point, with the last program's multipliers.
    fn lagrangian(&self, gradient: &mut [f64]) {
        gradient.copy_from_slice(&self.gradient);
        for (index, row) in self.quadratic.components[self.point.len()..]
            .iter()
            .enumerate()
        {
            for &(unknown, slope) in self.matrix.row(index) {
                gradient[unknown] -= row.multiplier * slope;
            }
        }
    }

    /// Takes an evaluated lane's point in hand, with its derivatives.
    fn adopt(&mut self, probe: &Probe<'_>, lane: usize, satisfied: LaneSet, meter: &mut Meter<'_>) {
        meter.spend(BATCH as u64 * self.jacobian.update(&probe.batch, 1 << lane));
        for (x, column) in self.point.iter_mut().zip(&probe.batch.slots) {
            *x = column.lo[lane];
        }
        (self.value, self.feasible) = (probe.value(lane).sup(), lanes::holds(satisfied, lane));
        let rows = &self.plan.rows;
        let slopes = |row: &Row| {
            let entries = &self.jacobian.entries;
            let slope = move |entry| (rows.index(entry), typical(entries[entry].get(lane)));
            row.unknowns.clone().map(slope)
        };
        for (unknown, slope) in slopes(&rows.all[rows.constraints]) {
            self.gradient[unknown] = slope;
        }
        self.matrix.clear();
        for (row, constraint) in rows.constraints().iter().zip(&mut self.constraints) {
            constraint.value = probe.batch.slots[row.slot].get(lane);
            constraint.size = constraint.value.mag() + 1e-100;
            self.matrix
                .push_row(slopes(row).inspect(|&(unknown, slope)| {
                    let size = self.point[unknown].abs() + 1e-3 * self.scales[unknown];
                    constraint.size += slope.abs() * size;
                }));
        }
    }
}

/// One number for a derivative's enclosure, which is wide at a kink and unbounded at a cusp.
fn typical(slope: Interval) -> f64 {
    match (slope.inf() > f64::NEG_INFINITY, slope.sup() < f64::INFINITY) {
        (true, true) => 0.5 * slope.inf() + 0.5 * slope.sup(),
        (true, false) => slope.inf().clamp(0.0, 1e6),
        (false, true) => slope.sup().clamp(-1e6, 0.0),
        (false, false) => 0.0,
    }
}

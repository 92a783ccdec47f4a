//! The quadratic program of one step of a local search, in plain floats. Nothing rests on its answer.
//!
//! It minimises `g·d + d·B·d / 2` with each component of `y = (d, A·d)` in a range. With `H` the
//! inverse of `B`, the optimum has `y = y₀ + K·u` for multipliers `u`, where `K = (I; A)·H·(I; A)ᵀ`.
//! This is the dual method of Goldfarb and Idnani, carried out by exchanges on `K`. The multipliers
//! of `A` have a cap, so rows that contradict each other are penalised and not refused.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::primitive::Path;
use icsp_runtime::rounding::float;

use super::matrix::{Matrix, SparseMatrix, add_multiple, dot, padded, vectorized};
use crate::limits::Pace;

/// A row depends on the active ones if they leave no more than this share of its diagonal.
const DEPENDENT: f64 = 1e-12;

/// The cap on a multiplier, beside the size that the gradient and the violations would explain.
const PENALTY: f64 = 1e3;

/// The most entries that the exchanges of one program may update, since a limit on steps cannot stop them.
const MOST_WORK: usize = 1 << 29;

/// One component of `y`.
#[derive(Clone, Copy, Default)]
pub struct Component {
    pub lo: f64,
    pub hi: f64,
    /// How far it may be outside its range.
    pub tolerance: f64,
    pub value: f64,
    /// Above zero if the lower end holds it back, and below zero if the upper end does.
    pub multiplier: f64,
    /// The square root of its entry on the diagonal of `K`.
    size: f64,
    cap: f64,
    /// 1 or -1 if it is held at its lower or upper end, and otherwise 0.
    side: f64,
}

/// One row of `A` times a vector.
fn times(matrix: &SparseMatrix<f64>, row: usize, vector: &[f64]) -> f64 {
    matrix.row(row).iter().map(|&(at, a)| a * vector[at]).sum()
}

pub struct Quadratic {
    unknowns: usize,
    /// The unknowns' steps, and then the rows'.
    pub components: Vec<Component>,
    /// `H`
    inverse: Matrix,
    /// Gives the inactive `y` and the active `u` from the others.
    tableau: Matrix,
    column: Vec<f64>,
    pub steps: u64,
}

impl Quadratic {
    pub fn new(path: Path, unknowns: usize, rows: usize) -> Self {
        let size = unknowns + rows;
        Self {
            unknowns,
            components: vec![Component::default(); size],
            inverse: Matrix::new(path, unknowns, unknowns),
            tableau: Matrix::new(path, 0, 0),
            column: vec![0.0; padded(unknowns)],
            steps: 0,
        }
    }

    /// Makes `H` diagonal.
    pub fn reset(&mut self, diagonal: impl Iterator<Item = f64>) {
        self.inverse.entries.fill(0.0);
        for (at, entry) in diagonal.enumerate() {
            self.inverse[(at, at)] = entry;
        }
    }

    /// Makes `B` this matrix, unless it is singular or the alarm rings.
    pub fn set(&mut self, mut matrix: Matrix, pace: &mut Pace<'_>) {
        let mut scales: Vec<_> = (0..self.unknowns)
            .map(|it| 1.0 / float::sqrt(matrix[(it, it)].abs()))
            .collect();
        self.steps += (self.unknowns.pow(3) / 32) as u64;
        if matrix.invert(&mut scales, &mut Vec::new(), pace) {
            self.inverse = matrix;
        }
    }

    /// Finds the components' values and multipliers, for the ranges that they have been given.
    /// If the alarm rings, they are left as far as they have come.
    pub fn solve(&mut self, gradient: &[f64], matrix: &SparseMatrix<f64>, pace: &mut Pace<'_>) {
        let mut pull = float::sqrt(self.multiply(gradient).max(0.0));
        let mut inside = true;
        for (at, it) in self.components.iter_mut().enumerate() {
            it.value = match at.checked_sub(self.unknowns) {
                Some(row) => -times(matrix, row, &self.column),
                None => -self.column[at],
            };
            (it.multiplier, it.side) = (0.0, 0.0);
            inside &= it.lo <= it.value && it.value <= it.hi;
        }
        if inside || !self.build(matrix, pace) {
            return;
        }
        let rows = &mut self.components[self.unknowns..];
        for it in rows.iter().filter(|it| it.size > 0.0) {
            pull = pull.max(it.lo.max(-it.hi) / it.size);
        }
        for (at, it) in self.components.iter_mut().enumerate() {
            it.tolerance += 1e-14 * pull * it.size;
            it.cap = match at < self.unknowns {
                true => f64::INFINITY,
                false => PENALTY * pull / it.size,
            };
        }
        let mut moving = None;
        for _ in 0..(4 * self.components.len() + 10).min(MOST_WORK / self.tableau.entries.len()) {
            let Some((at, side, way)) = moving.or_else(|| self.entering()) else {
                break;
            };
            moving = (!self.push(at, side, way)).then_some((at, side, way));
            if pace.is_over(self.tableau.entries.len() as u64 / 16) {
                break;
            }
        }
    }

    /// The update of Broyden, Fletcher, Goldfarb and Shanno, for a `step` and the `change` that it
    /// made in the gradient. Both are padded. The `first` also gives `H` its scale.
    pub fn update(&mut self, step: &[f64], change: &[f64], first: bool) {
        let (curvature, mut expected) = (dot(step, change), self.multiply(change));
        if !(curvature > 0.0 && expected > 0.0 && (expected / curvature).is_normal()) {
            return;
        }
        if first {
            let entries = self.inverse.entries.iter_mut().chain(&mut self.column);
            entries.for_each(|entry| *entry *= curvature / expected);
            expected = curvature;
        }
        self.steps += (self.inverse.entries.len() / 8) as u64;
        vectorized(
            self.inverse.path,
            #[inline(always)]
            || {
                for at in 0..self.unknowns {
                    let along = (1.0 + expected / curvature) * step[at] - self.column[at];
                    let column = self.inverse.column_mut(at);
                    add_multiple(column, along / curvature, step);
                    add_multiple(column, -step[at] / curvature, &self.column);
                }
            },
        );
    }

    /// Puts `H·vector` in `self.column`, and returns its product with `vector`.
    fn multiply(&mut self, vector: &[f64]) -> f64 {
        self.steps += (self.inverse.entries.len() / 16) as u64;
        self.inverse
            .multiply(&vector[..self.unknowns], &mut self.column);
        dot(&self.column, vector)
    }

    /// Makes the tableau `K`, and returns whether it had the time.
    fn build(&mut self, matrix: &SparseMatrix<f64>, pace: &mut Pace<'_>) -> bool {
        let (unknowns, size) = (self.unknowns, self.components.len());
        let stride = padded(size);
        self.steps += (matrix.entries.len() * size / 4 + size * stride / 16) as u64;
        self.tableau.reset(size, size);
        let (left, right) = self.tableau.entries.split_at_mut(unknowns * stride);
        for (at, column) in left.chunks_exact_mut(stride).enumerate() {
            if pace.is_over(matrix.entries.len() as u64 / 4) {
                return false;
            }
            let own = &self.inverse.column(at)[..unknowns];
            column[..unknowns].copy_from_slice(own);
            for row in 0..size - unknowns {
                column[unknowns + row] = times(matrix, row, own);
            }
        }
        for (row, column) in right.chunks_exact_mut(stride).enumerate() {
            if pace.is_over((matrix.row(row).len() * stride / 16) as u64) {
                return false;
            }
            for &(at, coefficient) in matrix.row(row) {
                add_multiple(column, coefficient, &left[at * stride..][..stride]);
            }
        }
        for (at, component) in self.components.iter_mut().enumerate() {
            component.size = float::sqrt(self.tableau[(at, at)].max(0.0));
        }
        true
    }

    /// The inactive component that is farthest from where its multiplier wants it, with the end
    /// that it should be at, and the way that its multiplier must go.
    fn entering(&self) -> Option<(usize, f64, f64)> {
        let (mut best, mut worst) = (None, 0.0);
        for (at, it) in self.components.iter().enumerate() {
            let (under, over) = (it.lo - it.value, it.value - it.hi);
            let (excess, side, way) = match it.multiplier {
                0.0 if under > over => (under, 1.0, 1.0),
                0.0 => (over, -1.0, -1.0),
                0.0.. => (-under, 1.0, -1.0),
                _ => (-over, -1.0, 1.0),
            };
            if it.side == 0.0 && excess > it.tolerance && it.size > 0.0 && excess > worst * it.size
            {
                (best, worst) = (Some((at, side, way)), excess / it.size);
            }
        }
        best
    }

    /// Moves a multiplier until its component reaches its end, or some multiplier reaches zero or
    /// its cap. Returns whether that settles the component.
    fn push(&mut self, at: usize, side: f64, way: f64) -> bool {
        let (own, column) = (self.components[at], self.tableau.column(at));
        let end = if side > 0.0 { own.lo } else { own.hi };
        let (mut length, mut blocker) = (f64::INFINITY, None);
        if column[at] > DEPENDENT * own.size * own.size {
            length = (way * (end - own.value) / column[at]).max(0.0);
        }
        for (other, it) in self.components.iter().enumerate() {
            let (side, rate) = match other == at {
                true => (side, way),
                false => (it.side, way * column[other]),
            };
            // A rate at the level of rounding is zero.
            if side != 0.0 && rate.abs() * it.size > 1e-11 * own.size {
                let grows = side * rate > 0.0;
                let limit = if grows { side * it.cap } else { 0.0 };
                let room = ((limit - it.multiplier) / rate).max(0.0);
                if room < length {
                    (length, blocker) = (room, Some((other, limit)));
                }
            }
        }
        if !length.is_finite() {
            self.components[at].tolerance = f64::INFINITY;
            return true;
        }
        for (it, &rate) in self.components.iter_mut().zip(column) {
            let moved = if it.side == 0.0 {
                &mut it.value
            } else {
                &mut it.multiplier
            };
            *moved += length * way * rate;
        }
        self.components[at].multiplier += length * way;
        let Some((other, limit)) = blocker else {
            (self.components[at].side, self.components[at].value) = (side, end);
            self.exchange(at);
            return true;
        };
        (
            self.components[other].side,
            self.components[other].multiplier,
        ) = (0.0, limit);
        if other != at {
            self.exchange(other);
        }
        other == at
    }

    /// Swaps the roles of one component's value and multiplier.
    fn exchange(&mut self, at: usize) {
        self.steps += (self.tableau.entries.len() / 16 + padded(self.components.len())) as u64;
        self.tableau.exchange(at, at, None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Alarm;

    /// A convex program's optimum is the point that meets the conditions of Karush, Kuhn and Tucker.
    #[test]
    fn a_step_is_feasible_stationary_and_complementary() {
        let (mut rng, mut held) = (fastrand::Rng::with_seed(2), 0);
        for round in 0..500 {
            let (unknowns, rows, mut random) = (1 + round % 9, round % 4, || 2.0 * rng.f64() - 1.0);
            let diagonal: Vec<_> = (0..unknowns).map(|_| 1.5 + random()).collect();
            let mut gradient: Vec<_> = (0..unknowns).map(|_| 3.0 * random()).collect();
            gradient.resize(padded(unknowns), 0.0);
            let mut program = Quadratic::new(Path::best(), unknowns, rows);
            let mut matrix = SparseMatrix::EMPTY;
            (0..rows).for_each(|_| matrix.push_row((0..unknowns).map(|it| (it, random()))));
            program.reset(diagonal.iter().copied());
            for it in &mut program.components {
                (it.lo, it.hi) = (-1.1 + random(), 1.1 + random());
            }
            program.solve(&gradient, &matrix, &mut Pace::new(Alarm::silent()));

            let (steps, changes) = program.components.split_at(unknowns);
            let step: Vec<_> = steps.iter().map(|it| it.value).collect();
            let is_near = |a: f64, b: f64| (a - b).abs() < 1e-9;
            for (row, change) in changes.iter().enumerate() {
                assert!(is_near(change.value, times(&matrix, row, &step)));
                for &(at, a) in matrix.row(row).iter() {
                    gradient[at] -= change.multiplier * a;
                }
            }
            for (at, it) in steps.iter().enumerate() {
                assert!(is_near(
                    gradient[at] + it.value / diagonal[at],
                    it.multiplier
                ));
            }
            for it in &program.components {
                let end = if it.multiplier > 0.0 { it.lo } else { it.hi };
                assert!(is_near(it.value, it.value.clamp(it.lo, it.hi)));
                assert!(it.multiplier == 0.0 || is_near(it.value, end));
                held += usize::from(it.multiplier != 0.0);
            }
        }
        assert!(held > 1000, "{held}");
    }

    #[test]
    fn an_update_meets_the_secant_equation() {
        let mut program = Quadratic::new(Path::best(), 3, 0);
        program.reset([1.0; 3].into_iter());
        let padded = |[a, b, c]: [f64; 3]| [a, b, c, 0.0, 0.0, 0.0, 0.0, 0.0];
        let (step, change) = (padded([1.0, -2.0, 0.5]), padded([3.0, -1.0, 2.0]));
        program.update(&step, &change, false);
        program.multiply(&change);
        let mut pairs = program.column.iter().zip(step);
        assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-12));
    }
}

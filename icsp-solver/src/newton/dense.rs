//! The Hansen–Sengupta operator, preconditioned by the inverse of the Jacobian's midpoint.
//!
//! The products are taken in plain floats, as midpoints and radii, with a bound on their rounding
//! added to the radii: a sum of `n` products is off by at most `n·ε` times the sum of their
//! magnitudes, plus `n` underflows.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Path;

use super::System;
use crate::limits::Pace;
use crate::numeric::matrix::{Matrix, add_multiple, vectorized};

/// More than all the underflows of a product, for any size that is solved densely.
const UNDERFLOW: f64 = 1e-300;

pub(super) struct Dense {
    /// It need not be accurate: any matrix is a valid preconditioner.
    inverse: Matrix,
    /// The inverse times the Jacobian, and then times the right-hand side: midpoints and radii.
    midpoints: Matrix,
    radii: Matrix,
    scales: Vec<f64>,
    swaps: Vec<usize>,
    image: Vec<Interval>,
}

impl Dense {
    pub fn new(path: Path) -> Self {
        let [inverse, midpoints, radii] = [(); 3].map(|()| Matrix::new(path, 0, 0));
        Self {
            inverse,
            midpoints,
            radii,
            scales: Vec::new(),
            swaps: Vec::new(),
            image: Vec::new(),
        }
    }

    /// The image of the offsets, which it narrows meanwhile. `None` if the midpoint matrix is
    /// singular, or if the alarm rings.
    pub fn solve(&mut self, system: &mut System, pace: &mut Pace<'_>) -> Option<&[Interval]> {
        let size = system.rhs.len();
        self.inverse.reset(size, size);
        self.midpoints.reset(size, size + 1);
        self.radii.reset(size, size + 1);
        self.scales.clear();
        self.scales.resize(size, 0.0);
        for row in 0..size {
            for &(column, value) in system.matrix.row(row) {
                self.inverse[(row, column)] = 0.5 * value.inf() + 0.5 * value.sup();
                self.scales[column] += value.mag();
            }
        }
        self.scales
            .iter_mut()
            .for_each(|scale| *scale = 1.0 / *scale);
        if !self.inverse.invert(&mut self.scales, &mut self.swaps, pace) {
            return None;
        }

        let error = (size + 4) as f64 * f64::EPSILON;
        let above = |radius: f64| radius * (1.0 + error) + UNDERFLOW;
        for row in 0..size {
            let (entries, inverse) = (system.matrix.row(row), self.inverse.column(row));
            if pace.is_over((entries.len() * size / 4) as u64) {
                return None;
            }
            vectorized(
                self.inverse.path,
                #[inline(always)]
                || {
                    for &(column, value) in entries.iter().chain([&(size, system.rhs[row])]) {
                        let (lo, hi) = value.ends();
                        let midpoint = 0.5 * lo + 0.5 * hi;
                        let radius =
                            above((hi - midpoint).max(midpoint - lo) + error * midpoint.abs());
                        add_multiple(self.midpoints.column_mut(column), midpoint, inverse);
                        for (to, from) in self.radii.column_mut(column).iter_mut().zip(inverse) {
                            *to += radius * from.abs();
                        }
                    }
                },
            );
        }

        // Off the diagonal the product is near zero, so only its magnitudes are used.
        self.image.clear();
        for row in 0..size {
            let entry = |at: usize| (self.midpoints[(row, at)], above(self.radii[(row, at)]));
            let (centre, mut spread) = entry(size);
            for (column, offset) in system.offsets.iter().enumerate().filter(|it| it.0 != row) {
                let (midpoint, radius) = entry(column);
                spread += (midpoint.abs() + radius) * offset.mag();
            }
            let (diagonal, radius) = entry(row);
            if !(centre + spread + diagonal + radius).is_finite() {
                return None;
            }
            let around = |x: f64, radius: f64| {
                Interval::from_bounds(x, x) + Interval::from_bounds(-radius, radius)
            };
            let (numerator, divisor) = (around(centre, above(spread)), around(diagonal, radius));
            let image = match divisor.contains(0.0) {
                true => Interval::ENTIRE,
                false => numerator / divisor,
            };
            // The later rows may use what is known of this one.
            let met = system.offsets[row].intersection(image);
            if !met.is_empty() {
                system.offsets[row] = met;
            }
            self.image.push(image);
        }
        Some(&self.image)
    }
}

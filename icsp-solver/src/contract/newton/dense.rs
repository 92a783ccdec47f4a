//! The Hansen–Sengupta operator, preconditioned by the inverse of the Jacobian's midpoint.
//!
//! The products are taken in plain floats, as midpoints and radii, with a bound on their rounding
//! added to the radii: a sum of `n` products is off by at most `n·ε` times the sum of their
//! magnitudes, plus `n` underflows.

use alloc::vec::Vec;

use super::System;
use crate::batch::lanes::on_path;
use crate::contract::blocks::{add_magnitudes, add_multiple, padded};
use crate::limits::{Alarm, Pace};
use icsp_runtime::interval::Interval;
use icsp_runtime::interval::Raw;
use icsp_runtime::primitive::{Arithmetic, Path};

/// More than all the underflows of a product, for any size that is solved densely.
const UNDERFLOW: f64 = 1e-300;

/// Matrices are stored column by column, each padded to whole blocks.
pub(super) struct Dense {
    path: Path,
    inverse: Vec<f64>,
    /// The inverse times the Jacobian, and then times the right-hand side: midpoints and radii.
    midpoints: Vec<f64>,
    radii: Vec<f64>,
    scales: Vec<f64>,
    pivot: Vec<f64>,
    swaps: Vec<usize>,
}

impl Dense {
    pub fn new(path: Path) -> Self {
        let none = Vec::new;
        Self {
            path,
            inverse: none(),
            midpoints: none(),
            radii: none(),
            scales: none(),
            pivot: none(),
            swaps: Vec::new(),
        }
    }

    /// Replaces the offsets by their image. Returns `false` if the midpoint matrix is singular, or
    /// if the alarm rings.
    pub fn solve<'a>(&mut self, system: &mut System, alarm: &'a Alarm<'a>) -> bool {
        let (dense, pace) = (self, &mut Pace::new(alarm));
        on_path!(dense.path, solve(dense: &'j mut Dense, system: &'j mut System, pace: &'j mut Pace<'a>) -> bool)
    }

    /// Gauss–Jordan elimination by columns, in place. It need not be accurate: any matrix is a
    /// valid preconditioner.
    #[inline(always)]
    fn invert(&mut self, size: usize, pace: &mut Pace<'_>) -> bool {
        let height = padded(size);
        self.swaps.clear();
        for step in 0..size {
            let magnitude =
                |column: usize| self.inverse[column * height + step].abs() * self.scales[column];
            let best = (step..size).fold(step, |best, next| {
                if magnitude(next) > magnitude(best) {
                    next
                } else {
                    best
                }
            });
            let inverse = 1.0 / self.inverse[best * height + step];
            if !inverse.is_finite() || pace.is_over((size * size / 8) as u64) {
                return false;
            }
            self.swaps.push(best);
            self.scales.swap(step, best);
            self.inverse[best * height + step] = 1.0;
            for (to, from) in self.pivot.iter_mut().zip(&self.inverse[best * height..]) {
                *to = from * inverse;
            }
            self.inverse
                .copy_within(step * height..(step + 1) * height, best * height);
            for column in self.inverse.chunks_exact_mut(height) {
                let factor = core::mem::take(&mut column[step]);
                if factor != 0.0 {
                    add_multiple(column, -factor, &self.pivot);
                }
            }
            self.inverse[step * height..][..height].copy_from_slice(&self.pivot);
        }
        for column in self.inverse.chunks_exact_mut(height) {
            self.swaps
                .iter()
                .enumerate()
                .rev()
                .for_each(|(step, &best)| column.swap(step, best));
        }
        true
    }
}

#[inline(always)]
#[expect(
    clippy::extra_unused_type_parameters,
    reason = "the path's instructions vectorise the loops"
)]
fn solve<L: Arithmetic>(dense: &mut Dense, system: &mut System, pace: &mut Pace<'_>) -> bool {
    let size = system.rhs.len();
    let height = padded(size);
    let blank = |vector: &mut Vec<f64>, length: usize| {
        vector.clear();
        vector.resize(length, 0.0);
    };
    blank(&mut dense.inverse, size * height);
    blank(&mut dense.midpoints, (size + 1) * height);
    blank(&mut dense.radii, (size + 1) * height);
    blank(&mut dense.pivot, height);
    blank(&mut dense.scales, size);
    for row in 0..size {
        for &(column, value) in system.row(row) {
            dense.inverse[column * height + row] = 0.5 * value.inf() + 0.5 * value.sup();
            dense.scales[column] += value.mag();
        }
    }
    dense
        .scales
        .iter_mut()
        .for_each(|scale| *scale = 1.0 / *scale);
    if !dense.invert(size, pace) {
        return false;
    }

    let error = (size + 4) as f64 * f64::EPSILON;
    let above = |radius: f64| radius * (1.0 + error) + UNDERFLOW;
    for (row, inverse) in dense.inverse.chunks_exact(height).enumerate() {
        if pace.is_over((system.row(row).len() * size / 4) as u64) {
            return false;
        }
        for &(column, value) in system.row(row).iter().chain([&(size, system.rhs[row])]) {
            let midpoint = 0.5 * value.inf() + 0.5 * value.sup();
            let radius =
                (value.sup() - midpoint).max(midpoint - value.inf()) + error * midpoint.abs();
            add_multiple(
                &mut dense.midpoints[column * height..][..height],
                midpoint,
                inverse,
            );
            add_magnitudes(
                &mut dense.radii[column * height..][..height],
                above(radius),
                inverse,
            );
        }
    }

    // Off the diagonal the product is near zero, so only its magnitudes are used.
    for row in 0..size {
        let entry = |column: usize| {
            (
                dense.midpoints[column * height + row],
                above(dense.radii[column * height + row]),
            )
        };
        let (centre, mut spread) = entry(size);
        for (column, offset) in system
            .offsets
            .iter()
            .enumerate()
            .filter(|&(column, _)| column != row)
        {
            let (midpoint, radius) = entry(column);
            spread += (midpoint.abs() + radius) * offset.mag();
        }
        let (diagonal, radius) = entry(row);
        if !(centre + spread + diagonal + radius).is_finite() {
            return false;
        }
        let around = |x: f64, radius: f64| {
            Interval::from_bounds(x, x) + Interval::from_bounds(-radius, radius)
        };
        let (numerator, divisor) = (around(centre, above(spread)), around(diagonal, radius));
        let image = if divisor.contains(0.0) {
            Interval::ENTIRE
        } else {
            numerator / divisor
        };
        // The later rows may use what is known of this one.
        let met = system.offsets[row].intersection(image);
        if !met.is_empty() {
            system.offsets[row] = met;
        }
        (dense.pivot[row], dense.scales[row]) = (image.inf(), image.sup());
    }
    for (row, offset) in system.offsets.iter_mut().enumerate() {
        *offset = Interval::from_bounds(dense.pivot[row], dense.scales[row]);
    }
    true
}

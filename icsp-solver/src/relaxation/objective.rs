//! What the relaxation says of the objective.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};

use super::{Relaxation, row_of};

/// Guesses about the optimum of a box, from its linear program.
#[derive(Default)]
pub(crate) struct Vertex {
    /// By unknown, its value. It is left as it is if the program says nothing of the unknown.
    pub point: Vec<f64>,
    /// By row: how fast the optimum changes with the row's range, in magnitude.
    pub prices: Vec<f64>,
}

impl Relaxation<'_> {
    /// Loads the program of one lane, and returns a lower bound on the objective. `None` if no
    /// solution has an objective of at most `ceiling`.
    pub(crate) fn minimize(
        &mut self,
        lane: usize,
        ceiling: f64,
        vertex: &mut Vertex,
    ) -> Option<f64> {
        if !self.load(lane) {
            return None;
        }
        let objective = self.rows.constraints;
        let below = Interval::from_bounds(f64::NEG_INFINITY, ceiling);
        let row = |index| row_of(self.rows, &self.columns, &self.coefficients, index, lane);
        let constant = self.constants[objective].get(lane);
        // Alone, the objective's row would add nothing to its reduced costs.
        if self.program.rows() > 0 && !self.program.add_row(row(objective), below - constant) {
            return None;
        }
        let (least, scale) = self
            .program
            .minimize(row(objective), (below - constant).sup())?;

        vertex.prices.clear();
        vertex.prices.resize(objective, 0.0);
        for (place, multiplier) in self.program.multipliers().filter(|_| scale > 0.0) {
            if let Some(&index) = self.loaded.get(place) {
                vertex.prices[index] = multiplier.abs() / scale;
            }
        }
        for (unknown, (x, scale)) in vertex.point.iter_mut().zip(&self.scales).enumerate() {
            let guess = scale.lo[lane] + scale.hi[lane] * self.program.value(unknown);
            if scale.hi[lane] > 0.0 && guess.is_finite() {
                *x = guess;
            }
        }
        Some((Interval::from_bounds(least, f64::INFINITY) + constant).inf())
    }
}

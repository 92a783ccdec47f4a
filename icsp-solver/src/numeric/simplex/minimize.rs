//! The least value of a whole linear cost, with the point and the multipliers that go with it.

use icsp_runtime::interval::{Interval, Raw};

use super::{Program, SAFE_NORMS, cheaper_end};

impl Program {
    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// A lower bound on a cost, and the factor by which [`Self::multipliers`] are too large for it.
    /// `None` if the cost is above `most` at every solution.
    ///
    /// It also narrows each column to where the cost may be at most `most`, by its reduced cost.
    pub fn minimize(
        &mut self,
        cost: impl Iterator<Item = (usize, f64)>,
        most: f64,
    ) -> Option<(f64, f64)> {
        self.cost.fill(0.0);
        cost.for_each(|(column, weight)| self.cost[column] = weight);
        let norm: f64 = self.cost.iter().map(|weight| weight.abs()).sum();
        // A power of two scales exactly, but for an underflow that the safe bound allows for.
        let usable = SAFE_NORMS.contains(&norm);
        let unit = match usable {
            true => f64::from_bits(norm.to_bits() & f64::INFINITY.to_bits()),
            false => 1.0,
        };
        let scale = if usable { 1.0 / unit } else { 0.0 };
        self.cost.iter_mut().for_each(|weight| *weight *= scale);

        let least = self.least(f64::NEG_INFINITY)?;
        if !usable || least == f64::NEG_INFINITY {
            return Some((f64::NEG_INFINITY, scale));
        }
        let least = (least * unit).next_down();
        if least > most {
            return None;
        }
        // The bound holds with each column at its cheaper end. Moving it away adds to the bound.
        let spare = ((most - least).next_up() * scale).next_up();
        for (range, &reduced) in self.ranges.iter_mut().zip(&self.residual) {
            if reduced.abs() * (range.sup() - range.inf()) > spare {
                let reach = (spare / reduced.abs()).next_up();
                let near = cheaper_end(*range, reduced);
                let around =
                    Interval::from_bounds((near - reach).next_down(), (near + reach).next_up());
                *range = range.intersection(around);
            }
        }
        Some((least, scale))
    }

    /// A column's value where the last minimisation ended. It is only a guess.
    pub fn value(&self, column: usize) -> f64 {
        self.tableau.value(column)
    }

    /// The rows that held the last minimisation back, each with its multiplier. They are guesses.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let scaled = self.tableau.multipliers(None);
        scaled.map(|(row, scaled)| (row, scaled / self.rows[row].norm))
    }
}

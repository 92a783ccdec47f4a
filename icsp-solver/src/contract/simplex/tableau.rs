//! The dual simplex method on a dense tableau, in plain floats.
//!
//! Each row of the program gets a variable for its value. All variables have two finite bounds, so
//! any basis is dual feasible once each nonbasic variable sits at the bound that its cost prefers:
//! a new cost needs no first phase.

use alloc::vec;
use alloc::vec::Vec;

use crate::contract::blocks::{add_multiple, padded};
use icsp_runtime::interval::Interval;
use icsp_runtime::interval::Raw;

/// A basic variable may be this far outside its bounds.
const FEASIBLE: f64 = 1e-10;
/// A smaller entry is no pivot.
const SMALLEST_PIVOT: f64 = 1e-11;

pub(super) enum Ending {
    /// The basis is optimal, or the pivots allowed are used up. Either way it is dual feasible.
    Bounded,
    /// The basic variable at this place cannot reach its bound: 1 if it is too low, -1 if too high.
    Infeasible((usize, f64)),
}

/// A variable at a place of the basis, or outside it.
#[derive(Clone, Copy, Default)]
struct Variable {
    /// A column's number, or the count of columns plus a row's.
    id: usize,
    lo: f64,
    hi: f64,
}

/// `basic = entries × nonbasic`.
pub(super) struct Tableau {
    /// The column of each nonbasic variable, `height` floats apart.
    entries: Vec<f64>,
    height: usize,
    basic: Vec<Variable>,
    basic_values: Vec<f64>,
    nonbasic: Vec<Variable>,
    nonbasic_values: Vec<f64>,
    /// The reduced cost of each nonbasic variable.
    costs: Vec<f64>,
    /// By id: its place among the nonbasic variables, or their count plus its place in the basis.
    places: Vec<usize>,
    pivot_column: Vec<f64>,
    /// The ratio test's candidates: ratio, entry's magnitude, and place.
    candidates: Vec<(f64, f64, usize)>,
    feasible: bool,
}

impl Tableau {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self {
            entries: vec![0.0; padded(rows) * columns],
            height: 0,
            basic: Vec::with_capacity(rows),
            basic_values: vec![0.0; padded(rows)],
            nonbasic: vec![Variable::default(); columns],
            nonbasic_values: vec![0.0; columns],
            costs: vec![0.0; columns],
            places: vec![0; rows + columns],
            pivot_column: vec![0.0; padded(rows)],
            candidates: vec![(0.0, 0.0, 0); columns + 1],
            feasible: false,
        }
    }

    /// Starts with the rows as the basis. Each row comes with its range and a factor to scale it by.
    #[inline(always)]
    pub fn reset(
        &mut self,
        matrix: &[f64],
        rows: impl ExactSizeIterator<Item = (Interval, f64)>,
        ranges: &[Interval],
    ) {
        let (columns, height) = (self.nonbasic.len(), padded(rows.len()));
        self.height = height;
        self.entries[..height * columns].fill(0.0);
        self.basic.clear();
        for (row, (range, scale)) in rows.enumerate() {
            self.basic.push(Variable {
                id: columns + row,
                lo: range.inf() * scale,
                hi: range.sup() * scale,
            });
            for (column, &entry) in matrix[row * padded(columns)..][..columns]
                .iter()
                .enumerate()
            {
                self.entries[column * height + row] = entry * scale;
            }
        }
        for (id, range) in ranges.iter().enumerate() {
            self.nonbasic[id] = Variable {
                id,
                lo: range.inf(),
                hi: range.sup(),
            };
            self.nonbasic_values[id] = range.inf();
        }
        self.places
            .iter_mut()
            .enumerate()
            .for_each(|(id, place)| *place = id);
    }

    /// Whether the last minimisation ended at a point that meets every row.
    pub fn is_feasible(&self) -> bool {
        self.feasible
    }

    /// A column's value at the current point.
    #[inline(always)]
    pub fn value(&self, column: usize) -> f64 {
        let place = self.places[column];
        match place.checked_sub(self.nonbasic.len()) {
            Some(row) => self.basic_values[row],
            None => self.nonbasic_values[place],
        }
    }

    /// The cost at the current point, which is a lower bound but for rounding.
    #[inline(always)]
    pub fn estimate(&self) -> f64 {
        self.costs
            .iter()
            .zip(&self.nonbasic_values)
            .map(|(cost, value)| cost * value)
            .sum()
    }

    /// The scaled rows' multipliers: those of the current cost, or those that contradict a basic
    /// variable which cannot reach its bound.
    #[inline(always)]
    pub fn multipliers(&self, unmet: Option<(usize, f64)>) -> impl Iterator<Item = (usize, f64)> {
        let columns = self.nonbasic.len();
        let outside = self
            .nonbasic
            .iter()
            .enumerate()
            .map(move |(place, variable)| match unmet {
                Some((row, sign)) => (variable.id, -sign * self.entries[place * self.height + row]),
                None => (variable.id, self.costs[place]),
            });
        let own = unmet.map(|(row, sign)| (self.basic[row].id, sign));
        outside
            .chain(own)
            .filter(move |&(id, y)| id >= columns && y != 0.0)
            .map(move |(id, y)| (id - columns, y))
    }

    /// Minimises a cost on the columns, from the current basis. Also returns the count of pivots.
    #[inline(always)]
    pub fn minimize(&mut self, cost: &[f64]) -> (Ending, usize) {
        self.price(cost);
        self.feasible = false;
        let most = 10 + 2 * self.basic.len() + self.nonbasic.len();
        for pivots in 0..most {
            let (mut row, mut worst) = (usize::MAX, FEASIBLE);
            for (place, (variable, &value)) in self.basic.iter().zip(&self.basic_values).enumerate()
            {
                let (under, over) = (variable.lo - value, value - variable.hi);
                let excess = if under > over { under } else { over };
                if excess > worst {
                    (row, worst) = (place, excess);
                }
            }
            let Some(&leaving) = self.basic.get(row) else {
                self.feasible = true;
                return (Ending::Bounded, pivots);
            };
            let (sign, target) = if self.basic_values[row] < leaving.lo {
                (1.0, leaving.lo)
            } else {
                (-1.0, leaving.hi)
            };
            match self.entering(row, sign, worst) {
                Some(place) => self.pivot(row, place, target),
                None => return (Ending::Infeasible((row, sign)), pivots),
            }
        }
        (Ending::Bounded, most)
    }

    /// Finds the reduced costs, and moves each nonbasic variable to the bound that its own prefers.
    #[inline(always)]
    fn price(&mut self, cost: &[f64]) {
        let (columns, height) = (self.nonbasic.len(), self.height);
        self.costs.fill(0.0);
        for (&weight, &place) in cost.iter().zip(&self.places) {
            if weight == 0.0 {
            } else if let Some(row) = place.checked_sub(columns) {
                for (place, cost) in self.costs.iter_mut().enumerate() {
                    *cost += weight * self.entries[place * height + row];
                }
            } else {
                self.costs[place] += weight;
            }
        }
        self.basic_values.fill(0.0);
        for (place, (variable, value)) in self
            .nonbasic
            .iter()
            .zip(&mut self.nonbasic_values)
            .enumerate()
        {
            let preferred = if self.costs[place] > 0.0 {
                variable.lo
            } else {
                variable.hi
            };
            *value = if self.costs[place] == 0.0 {
                *value
            } else {
                preferred
            };
            add_multiple(
                &mut self.basic_values[..height],
                *value,
                &self.entries[place * height..][..height],
            );
        }
    }

    /// The ratio test, with long steps: a variable that cannot make up the `excess` alone flips to
    /// its other bound, and the next is tried.
    #[inline(always)]
    fn entering(&mut self, row: usize, sign: f64, mut excess: f64) -> Option<usize> {
        let height = self.height;
        let mut count = 0;
        for (place, (variable, &value)) in
            self.nonbasic.iter().zip(&self.nonbasic_values).enumerate()
        {
            let entry = sign * self.entries[place * height + row];
            let pull = if value == variable.lo { entry } else { -entry };
            // The small term breaks ties in favour of a large pivot.
            self.candidates[count] = ((self.costs[place].abs() + 1e-13) / pull, pull, place);
            count += usize::from((pull > SMALLEST_PIVOT) & (variable.lo < variable.hi));
        }
        while count > 0 {
            let (mut best, mut least) = (0, f64::INFINITY);
            for (at, &(ratio, ..)) in self.candidates[..count].iter().enumerate() {
                if ratio < least {
                    (best, least) = (at, ratio);
                }
            }
            let (_, pull, place) = self.candidates[best];
            let Variable { lo, hi, .. } = self.nonbasic[place];
            excess -= pull * (hi - lo);
            if excess <= FEASIBLE {
                return Some(place);
            }
            let value = &mut self.nonbasic_values[place];
            let other = if *value == lo { hi } else { lo };
            add_multiple(
                &mut self.basic_values[..height],
                other - *value,
                &self.entries[place * height..][..height],
            );
            *value = other;
            count -= 1;
            self.candidates[best] = self.candidates[count];
        }
        None
    }

    /// Swaps a basic variable, which goes to `target`, with a nonbasic one.
    #[inline(always)]
    fn pivot(&mut self, row: usize, place: usize, target: f64) {
        let height = self.height;
        let column = &mut self.pivot_column[..height];
        let inverse = 1.0 / self.entries[place * height + row];
        for (to, from) in column.iter_mut().zip(&self.entries[place * height..]) {
            *to = from * inverse;
        }
        // With this entry, the one update below also turns the pivot's row into the new variable's.
        column[row] = 1.0 + inverse;
        let cost = self.costs[place] * inverse;
        for (entries, reduced) in self.entries.chunks_exact_mut(height).zip(&mut self.costs) {
            let factor = -entries[row];
            add_multiple(entries, factor, column);
            *reduced += factor * cost;
        }
        column[row] = inverse;
        self.entries[place * height..][..height].copy_from_slice(column);
        self.costs[place] = cost;

        let shift = target - self.basic_values[row];
        self.basic_values[row] = self.nonbasic_values[place];
        add_multiple(&mut self.basic_values[..height], shift, column);
        self.nonbasic_values[place] = target;
        core::mem::swap(&mut self.basic[row], &mut self.nonbasic[place]);
        self.places
            .swap(self.basic[row].id, self.nonbasic[place].id);
    }
}

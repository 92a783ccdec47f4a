//! The dual simplex method on a dense tableau, in plain floats.
//!
//! Each row of the program gets a variable for its value. All variables have two finite bounds, so
//! any basis is dual feasible once each nonbasic variable sits at the bound that its cost prefers:
//! a new cost needs no first phase.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Path;

use crate::numeric::matrix::{Matrix, add_multiple, dot, padded};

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
    entries: Matrix,
    basic: Vec<Variable>,
    basic_values: Vec<f64>,
    nonbasic: Vec<Variable>,
    nonbasic_values: Vec<f64>,
    /// The reduced cost of each nonbasic variable.
    costs: Vec<f64>,
    /// By id: its place among the nonbasic variables, or their count plus its place in the basis.
    places: Vec<usize>,
    /// The ratio test's candidates: ratio, entry's magnitude, and place.
    candidates: Vec<(f64, f64, usize)>,
    feasible: bool,
}

impl Tableau {
    pub fn new(path: Path, rows: usize, columns: usize) -> Self {
        Self {
            entries: Matrix::new(path, 0, 0),
            basic: Vec::with_capacity(rows),
            basic_values: Vec::new(),
            nonbasic: vec![Variable::default(); columns],
            nonbasic_values: vec![0.0; columns],
            costs: vec![0.0; columns],
            places: vec![0; rows + columns],

            candidates: vec![(0.0, 0.0, 0); columns + 1],
            feasible: false,
        }
    }

    /// Starts with the rows as the basis. Each is a column of `matrix`, and comes with its range and
    /// a factor to scale it by.
    pub fn reset(
        &mut self,
        matrix: &Matrix,
        rows: impl ExactSizeIterator<Item = (Interval, f64)>,
        ranges: &[Interval],
    ) {
        let columns = self.nonbasic.len();
        self.entries.reset(rows.len(), columns);
        self.basic_values.resize(padded(rows.len()), 0.0);
        self.basic.clear();
        for (row, (range, scale)) in rows.enumerate() {
            self.basic.push(Variable {
                id: columns + row,
                lo: range.inf() * scale,
                hi: range.sup() * scale,
            });
            for (column, &entry) in matrix.column(row)[..columns].iter().enumerate() {
                self.entries[(row, column)] = entry * scale;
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
        for (id, place) in self.places.iter_mut().enumerate() {
            *place = id;
        }
    }

    /// Whether the last minimisation ended at a point that meets every row.
    pub fn is_feasible(&self) -> bool {
        self.feasible
    }

    /// A column's value at the current point.
    pub fn value(&self, column: usize) -> f64 {
        let place = self.places[column];
        match place.checked_sub(self.nonbasic.len()) {
            Some(row) => self.basic_values[row],
            None => self.nonbasic_values[place],
        }
    }

    /// The cost at the current point, which is a lower bound but for rounding.
    pub fn estimate(&self) -> f64 {
        dot(&self.costs, &self.nonbasic_values)
    }

    /// The scaled rows' multipliers: those of the current cost, or those that contradict a basic
    /// variable which cannot reach its bound.
    pub fn multipliers(&self, unmet: Option<(usize, f64)>) -> impl Iterator<Item = (usize, f64)> {
        let columns = self.nonbasic.len();
        let outside = self
            .nonbasic
            .iter()
            .enumerate()
            .map(move |(place, variable)| match unmet {
                Some((row, sign)) => (variable.id, -sign * self.entries[(row, place)]),
                None => (variable.id, self.costs[place]),
            });
        let own = unmet.map(|(row, sign)| (self.basic[row].id, sign));
        outside
            .chain(own)
            .filter(move |&(id, y)| id >= columns && y != 0.0)
            .map(move |(id, y)| (id - columns, y))
    }

    /// Minimises a cost on the columns, from the current basis. Also returns the count of pivots.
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
            let is_under = self.basic_values[row] < leaving.lo;
            let sign = if is_under { 1.0 } else { -1.0 };
            let target = if is_under { leaving.lo } else { leaving.hi };
            match self.entering(row, sign, worst) {
                Some(place) => self.pivot(row, place, target),
                None => return (Ending::Infeasible((row, sign)), pivots),
            }
        }
        (Ending::Bounded, most)
    }

    /// Finds the reduced costs, and moves each nonbasic variable to the bound that its own prefers.
    fn price(&mut self, cost: &[f64]) {
        let columns = self.nonbasic.len();
        self.costs.fill(0.0);
        for (&weight, &place) in cost.iter().zip(&self.places) {
            if weight == 0.0 {
            } else if let Some(row) = place.checked_sub(columns) {
                for (place, cost) in self.costs.iter_mut().enumerate() {
                    *cost += weight * self.entries[(row, place)];
                }
            } else {
                self.costs[place] += weight;
            }
        }
        for (place, (variable, value)) in self
            .nonbasic
            .iter()
            .zip(&mut self.nonbasic_values)
            .enumerate()
        {
            if self.costs[place] > 0.0 {
                *value = variable.lo;
            } else if self.costs[place] != 0.0 {
                *value = variable.hi;
            }
        }
        self.entries
            .multiply(&self.nonbasic_values, &mut self.basic_values);
    }

    /// The ratio test, with long steps: a variable that cannot make up the `excess` alone flips to
    /// its other bound, and the next is tried.
    fn entering(&mut self, row: usize, sign: f64, mut excess: f64) -> Option<usize> {
        let mut count = 0;
        for (place, (variable, &value)) in
            self.nonbasic.iter().zip(&self.nonbasic_values).enumerate()
        {
            let entry = sign * self.entries[(row, place)];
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
            let column = self.entries.column(place);
            add_multiple(&mut self.basic_values, other - *value, column);
            *value = other;
            count -= 1;
            self.candidates[best] = self.candidates[count];
        }
        None
    }

    /// Swaps a basic variable, which goes to `target`, with a nonbasic one.
    fn pivot(&mut self, row: usize, place: usize, target: f64) {
        self.entries.exchange(row, place, Some(&mut self.costs));
        let shift = target - self.basic_values[row];
        self.basic_values[row] = self.nonbasic_values[place];
        add_multiple(&mut self.basic_values, shift, &self.entries.pivot);
        self.nonbasic_values[place] = target;
        core::mem::swap(&mut self.basic[row], &mut self.nonbasic[place]);
        self.places
            .swap(self.basic[row].id, self.nonbasic[place].id);
    }
}

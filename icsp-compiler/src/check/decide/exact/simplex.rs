//! Whether linear inequalities, some of them strict, have a solution: the simplex method on
//! fractions.
//!
//! Each row is a variable too, so every constraint is a bound on a variable. A strict bound is moved
//! inward by δ, which stands for any small enough positive number. Choosing each pivot by the least
//! index (Bland's rule) keeps the method from cycling.

use super::fraction::Fraction;
use super::range::{End, Range};
use crate::check::budget::Budget;

/// The steps for a product and a sum of fractions.
const PRODUCT: u64 = 3;

/// The most entries in a tableau: 512 MiB of them. A larger system goes without this method.
const LARGEST: usize = (1 << 29) / size_of::<Fraction>();

/// A number plus a multiple of δ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Value(pub Fraction, pub Fraction);

impl Value {
    const ZERO: Self = Self(Fraction::ZERO, Fraction::ZERO);

    /// The least value that passes a lower bound.
    pub fn least(end: End) -> Self {
        Self(
            end.value,
            if end.is_open {
                Fraction::ONE
            } else {
                Fraction::ZERO
            },
        )
    }

    fn neg(self) -> Self {
        Self(self.0.neg(), self.1.neg())
    }

    /// `self + factor * other`
    fn plus(self, factor: Fraction, other: Self) -> Option<Self> {
        Some(Self(
            self.0.add(factor.mul(other.0)?)?,
            self.1.add(factor.mul(other.1)?)?,
        ))
    }
}

/// A tableau. The first variables are the given ones, and the given rows follow.
pub(super) struct Simplex {
    /// The bounds of each variable. None is empty. The caller may change them between two runs.
    pub ranges: Vec<Range>,
    pub values: Vec<Value>,
    /// Each basic variable, and its coefficient by each column.
    rows: Vec<(usize, Vec<Fraction>)>,
    /// The variable of each column.
    columns: Vec<usize>,
}

impl Simplex {
    /// `ranges` has one entry for each given variable, and then one for each row.
    pub fn new(
        ranges: Vec<Range>,
        rows: &[Vec<(usize, Fraction)>],
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        let count = ranges.len() - rows.len();
        let entries = count.checked_mul(rows.len()).filter(|&it| it <= LARGEST)?;
        budget.afford(entries as u64 / 16)?;
        let dense = |(place, row): (usize, &Vec<(usize, Fraction)>)| {
            let mut dense = vec![Fraction::ZERO; count];
            row.iter()
                .for_each(|&(column, coefficient)| dense[column] = coefficient);
            (!budget.is_cancelled()).then_some((count + place, dense))
        };
        Some(Self {
            values: vec![Value::ZERO; ranges.len()],
            ranges,
            rows: rows.iter().enumerate().map(dense).collect::<Option<_>>()?,
            columns: (0..count).collect(),
        })
    }

    /// The bound of a variable on the side that it would rise or fall to.
    fn limit(&self, variable: usize, rises: bool) -> Option<Value> {
        let range = self.ranges[variable];
        match rises {
            true => range.minus_hi.map(|end| Value::least(end).neg()),
            false => range.lo.map(Value::least),
        }
    }

    /// The bound that a variable is beyond, and whether it must rise to it.
    fn violation(&self, variable: usize) -> Option<(Value, bool)> {
        let value = self.values[variable];
        let below = self.limit(variable, false).filter(|&lo| value < lo);
        let above = || self.limit(variable, true).filter(|&hi| value > hi);
        below
            .map(|lo| (lo, true))
            .or_else(|| Some((above()?, false)))
    }

    /// Moves a column's variable to a value, and the basic variables with it.
    fn shift(&mut self, column: usize, to: Value, budget: &mut Budget<'_>) -> Option<()> {
        let old = std::mem::replace(&mut self.values[self.columns[column]], to);
        let change = to.plus(Fraction::ONE.neg(), old)?;
        for (basic, row) in self.rows.iter().filter(|(_, row)| !row[column].is_zero()) {
            budget.spend(2 * PRODUCT)?;
            self.values[*basic] = self.values[*basic].plus(row[column], change)?;
        }
        Some(())
    }

    /// Exchanges the variables of a row and a column.
    fn pivot(&mut self, place: usize, column: usize, budget: &mut Budget<'_>) -> Option<()> {
        let (basic, row) = &mut self.rows[place];
        std::mem::swap(basic, &mut self.columns[column]);
        let scale = std::mem::replace(&mut row[column], Fraction::ONE.neg())
            .reciprocal()?
            .neg();
        let mut solved = Vec::new();
        for (at, entry) in row.iter_mut().enumerate().filter(|(_, it)| !it.is_zero()) {
            *entry = entry.mul(scale)?;
            solved.push((at, *entry));
        }
        for (other, (_, row)) in self.rows.iter_mut().enumerate() {
            if other != place && !row[column].is_zero() {
                budget.spend(PRODUCT * solved.len() as u64)?;
                let factor = std::mem::replace(&mut row[column], Fraction::ZERO);
                for &(at, entry) in &solved {
                    row[at] = row[at].add(factor.mul(entry)?)?;
                }
            }
        }
        Some(())
    }

    /// The first variables at a solution, with δ as large as it may be, up to 1.
    pub fn solution(&self, count: usize) -> Option<Vec<Fraction>> {
        let mut delta = Fraction::ONE;
        for (range, &value) in self.ranges.iter().zip(&self.values) {
            for (end, value) in [(range.lo, value), (range.minus_hi, value.neg())] {
                let Some(end) = end else { continue };
                let Value(room, rate) = value.plus(Fraction::ONE.neg(), Value::least(end))?;
                if rate.sign().is_lt() {
                    delta = delta.min(room.mul(rate.reciprocal()?.neg())?);
                }
            }
        }
        let at = |value: &Value| value.0.add(value.1.mul(delta)?);
        self.values[..count].iter().map(at).collect()
    }

    /// Whether there is a solution, which `values` then are. Gives `None` if the steps run out or a
    /// fraction overflows, and the tableau is then of no more use.
    pub fn solve(&mut self, budget: &mut Budget<'_>) -> Option<bool> {
        for column in 0..self.columns.len() {
            if let Some((bound, _)) = self.violation(self.columns[column]) {
                self.shift(column, bound, budget)?;
            }
        }
        loop {
            budget.spend(self.ranges.len() as u64)?;
            let violations = self.rows.iter().enumerate();
            let violations = violations
                .filter_map(|(place, &(basic, _))| Some((basic, place, self.violation(basic)?)));
            let Some((basic, place, (bound, rises))) = violations.min_by_key(|it| it.0) else {
                return Some(true);
            };
            let row = &self.rows[place].1;
            let has_room = |&column: &usize| {
                let variable = self.columns[column];
                !row[column].is_zero()
                    && self.limit(variable, row[column].sign().is_gt() == rises)
                        != Some(self.values[variable])
            };
            // If every column is at the bound that helps most, the row can never reach its own.
            let Some(column) = (0..row.len())
                .filter(has_room)
                .min_by_key(|&it| self.columns[it])
            else {
                return Some(false);
            };
            let lack = bound.plus(Fraction::ONE.neg(), self.values[basic])?;
            let to = self.values[self.columns[column]].plus(row[column].reciprocal()?, lack)?;
            self.shift(column, to, budget)?;
            self.pivot(place, column, budget)?;
        }
    }
}

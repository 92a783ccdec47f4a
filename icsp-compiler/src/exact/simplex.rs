//! Linear inequalities, some of them strict: the simplex method on fractions.
//!
//! Each row is a variable too, so every constraint is a bound on a variable. A strict bound is moved
//! inward by δ, which stands for any small enough positive number. Choosing each pivot by the least
//! index (Bland's rule) keeps the method from cycling.

use crate::budget::Budget;
use crate::term::Exact;

/// The steps for a product and a sum of short fractions.
const PRODUCT: u64 = 3;
/// The most entries in a tableau: 512 MiB of them. A larger system goes without this method.
const LARGEST: usize = (1 << 29) / size_of::<Exact>();

/// A number plus a multiple of δ.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Value(pub Exact, pub Exact);

/// The least and the greatest value of a variable, where it has them.
pub(crate) type Limits = [Option<Value>; 2];

impl Value {
    const ZERO: Self = Self(Exact::ZERO, Exact::ZERO);

    /// The least value that passes a lower bound.
    pub fn least(bound: Exact, is_strict: bool) -> Self {
        Self(bound, i64::from(is_strict).into())
    }

    pub fn neg(&self) -> Self {
        Self(self.0.neg(), self.1.neg())
    }

    /// `self + factor * other`
    fn plus(&self, factor: &Exact, other: &Self) -> Option<Self> {
        let part = |own: &Exact, other: &Exact| match other.is_zero() {
            true => Some(own.clone()),
            false => own.add(&factor.mul(other)?),
        };
        Some(Self(part(&self.0, &other.0)?, part(&self.1, &other.1)?))
    }
}

/// A tableau. The first variables are the given ones, and the given rows follow.
///
/// A method gives `None` if the steps run out or a fraction grows too long, and the tableau is then of
/// no more use.
pub(crate) struct Simplex {
    /// The bounds of each variable. None is empty. The caller may change them between two runs.
    pub ranges: Vec<Limits>,
    pub values: Vec<Value>,
    /// After a run that found no solution: variables whose lower or upper bounds contradict each other.
    pub conflict: Vec<(usize, bool)>,
    /// Each basic variable, and its coefficient by each column.
    rows: Vec<(usize, Vec<Exact>)>,
    /// The variable of each column.
    columns: Vec<usize>,
    /// Whether to give up at a fraction that is too long to be quick.
    pub is_hasty: bool,
}

/// The steps for a long fraction, beyond those for a short one.
fn surcharge(value: &Exact, is_hasty: bool) -> Option<u64> {
    match is_hasty {
        true => (value.bits() < 128).then_some(0),
        false => Some(value.extra_steps()),
    }
}

impl Simplex {
    /// `ranges` has one entry for each given variable, and then one for each row.
    pub fn new(
        ranges: Vec<Limits>,
        rows: Vec<Vec<(usize, Exact)>>,
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        let count = ranges.len() - rows.len();
        let entries = count.checked_mul(rows.len()).filter(|&it| it <= LARGEST)?;
        budget.afford(entries as u64 / 16)?;
        let dense = |(place, row): (usize, Vec<(usize, Exact)>)| {
            let mut dense = vec![Exact::ZERO; count];
            row.into_iter()
                .for_each(|(column, coefficient)| dense[column] = coefficient);
            (!budget.is_cancelled()).then_some((count + place, dense))
        };
        Some(Self {
            values: vec![Value::ZERO; ranges.len()],
            ranges,
            conflict: Vec::new(),
            rows: rows
                .into_iter()
                .enumerate()
                .map(dense)
                .collect::<Option<_>>()?,
            columns: (0..count).collect(),
            is_hasty: false,
        })
    }

    /// The bound of a variable on the side that it would rise or fall to.
    fn limit(&self, variable: usize, rises: bool) -> Option<&Value> {
        self.ranges[variable][usize::from(rises)].as_ref()
    }

    /// The bound that a variable is beyond, and whether it must rise to it.
    fn violation(&self, variable: usize) -> Option<(Value, bool)> {
        let value = &self.values[variable];
        let below = self.limit(variable, false).filter(|&lo| value < lo);
        let above = || self.limit(variable, true).filter(|&hi| value > hi);
        below
            .map(|lo| (lo.clone(), true))
            .or_else(|| Some((above()?.clone(), false)))
    }

    /// Moves a column's variable to a value, and the basic variables with it.
    fn shift(&mut self, column: usize, to: Value, budget: &mut Budget<'_>) -> Option<()> {
        let change = to.plus(&Exact::MINUS_ONE, &self.values[self.columns[column]])?;
        self.values[self.columns[column]] = to;
        for (basic, row) in self.rows.iter().filter(|(_, row)| !row[column].is_zero()) {
            self.values[*basic] = self.values[*basic].plus(&row[column], &change)?;
            budget.spend(2 * PRODUCT + surcharge(&self.values[*basic].0, self.is_hasty)?)?;
        }
        Some(())
    }

    /// Exchanges the variables of a row and a column, and moves the first to a value.
    fn pivot(
        &mut self,
        place: usize,
        column: usize,
        to: &Value,
        budget: &mut Budget<'_>,
    ) -> Option<()> {
        let (basic, row) = &self.rows[place];
        let (lack, scale) = (
            to.plus(&Exact::MINUS_ONE, &self.values[*basic])?,
            row[column].reciprocal()?,
        );
        self.shift(
            column,
            self.values[self.columns[column]].plus(&scale, &lack)?,
            budget,
        )?;
        let (basic, row) = &mut self.rows[place];
        std::mem::swap(basic, &mut self.columns[column]);
        row[column] = Exact::MINUS_ONE;
        let (mut solved, scale) = (Vec::new(), scale.neg());
        for (at, entry) in row.iter_mut().enumerate().filter(|(_, it)| !it.is_zero()) {
            *entry = entry.mul(&scale)?;
            solved.push((at, entry.clone()));
        }
        for (other, (_, row)) in self.rows.iter_mut().enumerate() {
            if other != place && !row[column].is_zero() {
                let (factor, mut steps) = (std::mem::replace(&mut row[column], Exact::ZERO), 0);
                for (at, entry) in &solved {
                    row[*at] = row[*at].add(&factor.mul(entry)?)?;
                    steps += PRODUCT + surcharge(&row[*at], self.is_hasty)?;
                }
                budget.spend(steps)?;
            }
        }
        Some(())
    }

    /// The first variables at a solution, with δ as large as it may be, up to 1.
    pub fn solution(&self, count: usize) -> Option<Vec<Exact>> {
        let mut delta = Exact::ONE;
        for ([lo, hi], value) in self.ranges.iter().zip(&self.values) {
            for (above, below) in [(Some(value), lo.as_ref()), (hi.as_ref(), Some(value))] {
                let Some((above, below)) = above.zip(below) else {
                    continue;
                };
                let Value(room, rate) = above.plus(&Exact::MINUS_ONE, below)?;
                if rate.sign().is_lt() {
                    delta = delta.min(room.div(&rate.neg())?);
                }
            }
        }
        let at = |value: &Value| value.0.add(&value.1.mul(&delta)?);
        self.values[..count].iter().map(at).collect()
    }

    /// The first column whose variable has room to move a row up, or else down.
    fn entering(&self, row: &[Exact], rises: bool) -> Option<usize> {
        let has_room = |&column: &usize| {
            let variable = self.columns[column];
            !row[column].is_zero()
                && self.limit(variable, row[column].sign().is_gt() == rises)
                    != Some(&self.values[variable])
        };
        (0..row.len())
            .filter(has_room)
            .min_by_key(|&it| self.columns[it])
    }

    /// Whether there is a solution, which `values` then are.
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
            // If every column is at the bound that helps most, the row can never reach its own.
            let row = &self.rows[place].1;
            let Some(column) = self.entering(row, rises) else {
                let columns = row.iter().zip(&self.columns).filter(|it| !it.0.is_zero());
                let columns =
                    columns.map(|(entry, &variable)| (variable, entry.sign().is_gt() == rises));
                self.conflict = columns.chain([(basic, !rises)]).collect();
                return Some(false);
            };
            self.pivot(place, column, &bound, budget)?;
        }
    }

    /// From a solution, the greatest value of a variable or else its least, if it has one.
    pub fn extreme(
        &mut self,
        variable: usize,
        rises: bool,
        budget: &mut Budget<'_>,
    ) -> Option<Option<Exact>> {
        loop {
            budget.spend(2 * PRODUCT * self.ranges.len() as u64)?;
            let unit = || {
                self.columns
                    .iter()
                    .map(|&it| i64::from(it == variable).into())
                    .collect()
            };
            let own = self.rows.iter().find(|row| row.0 == variable);
            let row: Vec<Exact> = own.map_or_else(unit, |row| row.1.clone());
            let Some(column) = self.entering(&row, rises) else {
                return Some(Some(self.values[variable].0.clone()));
            };
            // How far the column can go until each variable is at a bound, and the row of that one.
            let (up, mut stops) = (row[column].sign().is_gt() == rises, Vec::new());
            let basics = self
                .rows
                .iter()
                .enumerate()
                .map(|(place, row)| (row.0, &row.1[column], Some(place)));
            for (moved, rate, place) in basics.chain([(self.columns[column], &Exact::ONE, None)]) {
                if let Some(bound) = self
                    .limit(moved, rate.sign().is_gt() == up)
                    .filter(|_| !rate.is_zero())
                {
                    let change = Value::ZERO.plus(
                        &rate.reciprocal()?,
                        &bound.plus(&Exact::MINUS_ONE, &self.values[moved])?,
                    )?;
                    stops.push((
                        if up { change } else { change.neg() },
                        moved,
                        place,
                        bound.clone(),
                    ));
                }
            }
            match stops.into_iter().min() {
                None => return Some(None),
                Some((_, _, Some(place), bound)) => self.pivot(place, column, &bound, budget)?,
                Some((_, _, None, bound)) => self.shift(column, bound, budget)?,
            }
        }
    }
}

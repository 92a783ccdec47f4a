//! Small dense linear programs over `[-1, 1]ⁿ`, whose answers are proofs.
//!
//! The simplex method runs in plain floats and is trusted with nothing: it only suggests
//! multipliers. Any multipliers give a true bound, by the argument of Neumaier and Shcherbina.

mod minimize;
mod tableau;

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Path;
use tableau::{Ending, Tableau};

use super::matrix::{Matrix, add_multiple, padded};
use crate::limits::{Alarm, Pace};

/// Rows with a sum of magnitudes outside this range are left out, so that nothing overflows, and
/// underflow is negligible.
const SAFE_NORMS: core::ops::Range<f64> = 1e-140..1e140;

/// Rows `lo <= a·t <= hi` over columns `t`, each in a part of `[-1, 1]`.
pub struct Program {
    columns: usize,
    /// The coefficients, with a column for each row.
    matrix: Matrix,
    rows: Vec<Limit>,
    /// The range of each column.
    ranges: Vec<Interval>,
    tableau: Tableau,
    /// Whether the tableau is that of the rows.
    ready: bool,
    cost: Vec<f64>,
    residual: Vec<f64>,
    /// For each end of each column, whether it is still to be pushed.
    wanted: Vec<bool>,
    steps: u64,
}

#[derive(Clone, Copy)]
struct Limit {
    range: Interval,
    /// About the sum of the row's magnitudes.
    norm: f64,
}

impl Program {
    pub fn new(path: Path, rows: usize, columns: usize) -> Self {
        Self {
            columns,
            matrix: Matrix::new(path, columns, rows),
            rows: Vec::with_capacity(rows),
            ranges: vec![Interval::ZERO; columns],
            tableau: Tableau::new(path, rows, columns),
            ready: false,
            cost: vec![0.0; padded(columns)],
            residual: vec![0.0; padded(columns)],
            wanted: vec![false; 2 * columns],
            steps: 0,
        }
    }

    /// Removes every row, and gives each column all of `[-1, 1]`.
    pub fn clear(&mut self) {
        self.rows.clear();
        self.ranges.fill(Interval::from_bounds(-1.0, 1.0));
        self.ready = false;
    }

    /// Adds a row, unless it would cut nothing off. Returns `false` if no point meets it.
    #[inline]
    pub fn add_row(
        &mut self,
        coefficients: impl Iterator<Item = (usize, f64)>,
        range: Interval,
    ) -> bool {
        let row = self.matrix.column_mut(self.rows.len());
        row.fill(0.0);
        let mut norm = 0.0;
        for (column, coefficient) in coefficients {
            row[column] = coefficient;
            norm += coefficient.abs();
        }
        // A sum of n magnitudes is within n·ε/2 of the exact one, relatively.
        let reach = norm * (1.0 + (self.columns + 2) as f64 * f64::EPSILON);
        let range = range.intersection(Interval::from_bounds(-reach, reach));
        if SAFE_NORMS.contains(&norm)
            && (range.inf() > -norm || range.sup() < norm)
            && !range.is_empty()
        {
            self.rows.push(Limit { range, norm: reach });
        }
        !range.is_empty()
    }

    /// About the steps that the first optimum takes, with every row in.
    pub fn first_cost(&self) -> f64 {
        let rows = self.rows.capacity();
        (rows as u64 * pivot_steps(rows, self.columns)) as f64
    }

    /// What is known of a column.
    pub fn range(&self, column: usize) -> Interval {
        self.ranges[column]
    }

    /// The steps taken since the last call of this.
    pub fn take_steps(&mut self) -> u64 {
        core::mem::take(&mut self.steps)
    }

    /// Narrows each of the first `count` columns that is `wanted` to its least and greatest value.
    /// Returns `false` if the program has no solution.
    ///
    /// It starts no new program after `steps`, plus `worth` for each whole range that it has cut
    /// off, and none for an end that can gain no more than `least_share` of its range.
    pub fn shrink(
        &mut self,
        count: usize,
        wanted: impl Fn(usize) -> bool,
        [steps, worth, least_share]: [f64; 3],
        alarm: &Alarm<'_>,
    ) -> bool {
        if self.rows.is_empty() {
            return true;
        }
        (0..2 * count).for_each(|end| self.wanted[end] = wanted(end / 2));
        self.cost.fill(0.0);
        let mut next = self.wanted[..2 * count].iter().position(|&wanted| wanted);
        let mut allowed = self.steps as f64 + steps;
        let (mut pace, mut paced) = (Pace::new(alarm), self.steps);
        while let Some(end) = next.filter(|_| self.steps as f64 <= allowed) {
            if pace.is_over(self.steps - core::mem::replace(&mut paced, self.steps)) {
                break;
            }
            self.wanted[end] = false;
            let (column, sign) = (end / 2, if end % 2 == 0 { 1.0 } else { -1.0 });
            let facing = |range: Interval| if sign > 0.0 { range } else { -range };
            let range = facing(self.ranges[column]);
            self.cost[column] = sign;
            let Some(least) = self.least(range.inf()) else {
                return false;
            };
            self.cost[column] = 0.0;
            if least > range.sup() {
                return false;
            } else if least > range.inf() {
                allowed += 0.5 * (least - range.inf()) * worth;
                self.ranges[column] = facing(Interval::from_bounds(least, range.sup()));
            }

            // An end that the optimal point is close to cannot move far. Of the others the nearest
            // comes next, as it takes the fewest pivots (Baharev, Achterberg and Rév).
            let feasible = self.tableau.is_feasible();
            let mut nearest = f64::INFINITY;
            next = None;
            for column in 0..count {
                let value = self.tableau.value(column);
                let value = if feasible { value } else { 0.0 };
                for (end, distance) in [(2 * column, 1.0 + value), (2 * column + 1, 1.0 - value)] {
                    self.wanted[end] &= distance > 2.0 * least_share;
                    if self.wanted[end] && distance < nearest {
                        (next, nearest) = (Some(end), distance);
                    }
                }
            }
        }
        true
    }

    /// A lower bound on the cost in `self.cost`, or `None` if the program has no solution.
    /// `useful` is the least estimate that is worth making safe.
    fn least(&mut self, useful: f64) -> Option<f64> {
        if !core::mem::replace(&mut self.ready, true) {
            let rows = self.rows.iter().map(|it| (it.range, 1.0 / it.norm));
            self.tableau.reset(&self.matrix, rows, &self.ranges);
        }
        let (ending, pivots) = self.tableau.minimize(&self.cost[..self.columns]);
        self.steps += (pivots as u64 + 1) * pivot_steps(self.rows.len(), self.columns);
        if let Ending::Infeasible(row) = ending {
            // With no cost the minimum is zero, so a bound above zero is a contradiction.
            return (self.safe_bound(Some(row)) <= 0.0).then_some(f64::NEG_INFINITY);
        }
        let bound = (self.tableau.estimate() > useful).then(|| self.safe_bound(None));
        bound.or(Some(f64::NEG_INFINITY))
    }

    /// The bound that the tableau's multipliers prove: on the cost, or for a row of the tableau that
    /// cannot be met, on zero.
    ///
    /// For any `y`, `c·t = y·(A t) + (c - Aᵀy)·t`, and each term on the right has a known range.
    /// Every float below is a sum of at most `rows + columns + 2` rounded terms, whose magnitudes
    /// add up to at most `2·size`, since `|t| <= 1` and each row's range is within its norm.
    fn safe_bound(&mut self, unmet: Option<(usize, f64)>) -> f64 {
        match unmet {
            Some(_) => self.residual.fill(0.0),
            None => self.residual.copy_from_slice(&self.cost),
        }
        let mut size: f64 = self.residual.iter().map(|cost| cost.abs()).sum();
        let mut bound = 0.0;
        for (row, scaled) in self.tableau.multipliers(unmet) {
            let Limit { range, norm } = self.rows[row];
            let y = scaled / norm;
            add_multiple(&mut self.residual, -y, self.matrix.column(row));
            bound += y * cheaper_end(range, y);
            size += y.abs() * norm;
        }
        for (&weight, range) in self.residual.iter().zip(&self.ranges) {
            bound += weight * cheaper_end(*range, weight);
        }
        let terms = (self.rows.len() + self.columns + 4) as f64;
        let bound = bound - (4.0 * terms * f64::EPSILON * size + 1e-300);
        if bound.is_finite() {
            bound
        } else {
            f64::NEG_INFINITY
        }
    }
}

/// The end of a range at which its product with a weight is least.
fn cheaper_end(range: Interval, weight: f64) -> f64 {
    let (lo, hi) = range.ends();
    if weight > 0.0 { lo } else { hi }
}

/// The time of one pivot, in steps.
fn pivot_steps(rows: usize, columns: usize) -> u64 {
    (8 + 2 * columns + rows / 2 + columns * padded(rows) / 16) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program(path: Path, rows: &[([f64; 2], f64)]) -> Option<Program> {
        let mut program = Program::new(path, rows.len(), 2);
        program.clear();
        let at_most = |most| Interval::from_bounds(f64::NEG_INFINITY, most);
        let mut add = |&(row, most): &([f64; 2], f64)| {
            program.add_row(row.into_iter().enumerate(), at_most(most))
        };
        rows.iter().all(&mut add).then_some(program)
    }

    /// The data are small whole numbers, so Cramer's rule gives each vertex exactly, as a fraction.
    #[test]
    fn bounds_are_the_extremes_over_the_vertices() {
        let (mut rng, mut counts) = (fastrand::Rng::with_seed(1), [0; 2]);
        for _ in 0..2000 {
            let mut whole = || f64::from(rng.i8(-9..=9));
            let rows = [(); 4].map(|()| ([whole(), whole()], whole() + 2.0));
            let sides = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]].map(|it| (it, 1.0));
            let all = [rows, sides].concat();
            let pairs = all.iter().flat_map(|p| all.iter().map(move |q| (p, q)));
            let vertices: Vec<_> = pairs
                .map(|(&([a, b], e), &([c, d], f))| [e * d - b * f, a * f - e * c, a * d - b * c])
                .filter(|&[x, y, over]| {
                    over > 0.0
                        && all
                            .iter()
                            .all(|&([a, b], most)| a * x + b * y <= most * over)
                })
                .collect();
            let over_vertices = |[a, b]: [f64; 2]| {
                let value = |&[x, y, over]: &[f64; 3]| {
                    Interval::from_bounds(a * x + b * y, a * x + b * y) / over
                };
                vertices
                    .iter()
                    .map(value)
                    .fold(Interval::EMPTY, Interval::hull)
            };
            counts[usize::from(vertices.is_empty())] += 1;
            let cost = [whole(), 1.0];
            for path in Path::available() {
                let shrunk = program(path, &rows).and_then(|mut it| {
                    it.shrink(2, |_| true, [1e9, 0.0, 0.0], Alarm::silent())
                        .then_some(it)
                });
                assert_eq!(shrunk.is_none(), vertices.is_empty(), "{rows:?}");
                let Some(shrunk) = shrunk else { continue };
                for (column, unit) in [[1.0, 0.0], [0.0, 1.0]].into_iter().enumerate() {
                    let (exact, found) = (over_vertices(unit), shrunk.range(column));
                    assert!(
                        exact.is_subset(found) && found.width() < exact.width() + 1e-9,
                        "{rows:?}: {found:?}"
                    );
                }
                let least = program(path, &rows)
                    .unwrap()
                    .minimize(cost.into_iter().enumerate(), f64::INFINITY);
                assert!(
                    (0.0..1e-9).contains(&(over_vertices(cost).inf() - least.unwrap().0)),
                    "{rows:?} {cost:?}"
                );
            }
        }
        assert!(counts[0] > 500 && counts[1] > 500, "{counts:?}");
    }

    #[test]
    fn a_ceiling_narrows_by_reduced_costs_or_refutes() {
        let mut program = program(Path::best(), &[]).unwrap();
        let cost = || [(0, 4.0), (1, -1.0)].into_iter();
        assert!(program.minimize(cost(), -4.0).is_some());
        assert!(
            (-0.75..-0.749).contains(&program.range(0).sup())
                && (-0.001..=0.0).contains(&program.range(1).inf())
        );
        assert!(program.minimize(cost(), -5.1).is_none());
    }
}

//! Gaussian elimination in interval arithmetic, on sparse rows.
//!
//! It needs no inverse, and on a banded system its cost is linear in the size. If no pivot holds
//! zero, every matrix of the system is regular and the result encloses every solution.

use alloc::vec::Vec;

use icsp_runtime::interval::Interval;

use super::System;

#[derive(Default)]
pub(super) struct Sparse {
    /// The operations that it may take for each entry. A system that fills in more is dense.
    fill: usize,
    rows: Vec<Vec<(usize, Interval)>>,
    rhs: Vec<Interval>,
    /// By column, the rows whose first entry is in it.
    leading: Vec<Vec<usize>>,
    /// By column, its pivot's row.
    pivots: Vec<usize>,
    merged: Vec<(usize, Interval)>,
}

impl Sparse {
    pub fn new(fill: usize) -> Self {
        Self {
            fill,
            ..Self::default()
        }
    }

    /// Fills the empty `solution` unless a pivot holds zero. Returns `false` if the system is too
    /// dense for this method.
    pub fn solve(
        &mut self,
        system: &System,
        solution: &mut Vec<Interval>,
        steps: &mut u64,
    ) -> bool {
        let size = system.rhs.len();
        if system.matrix.entries.len() > size * size / 4 {
            return false;
        }
        self.rows.resize_with(size, Vec::new);
        self.leading.resize_with(size, Vec::new);
        self.leading.iter_mut().for_each(Vec::clear);
        self.rhs.clone_from(&system.rhs);
        self.pivots.clear();
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.clear();
            row.extend_from_slice(system.matrix.row(index));
            if let Some(&(column, _)) = row.first() {
                self.leading[column].push(index);
            }
        }

        let mut allowed = self.fill * system.matrix.entries.len();
        for column in 0..size {
            let candidates = core::mem::take(&mut self.leading[column]);
            // The pivot is the entry that is largest beside the rest of its row.
            let norm = |row: usize| self.rows[row].iter().map(|it| it.1.mag()).sum::<f64>();
            let strength = |&row: &usize| self.rows[row][0].1.mig() / norm(row);
            let usable = candidates.iter().filter(|row| strength(row) > 0.0);
            let Some(&pivot) = usable.max_by(|a, b| strength(a).total_cmp(&strength(b))) else {
                return true;
            };
            self.pivots.push(pivot);
            for &row in candidates.iter().filter(|&&row| row != pivot) {
                let cost = self.rows[row].len() + self.rows[pivot].len();
                *steps += 2 * cost as u64;
                let Some(left) = allowed.checked_sub(cost) else {
                    return false;
                };
                allowed = left;
                self.eliminate(row, pivot);
            }
            self.leading[column] = candidates;
        }

        solution.resize(size, Interval::ZERO);
        for (column, &pivot) in self.pivots.iter().enumerate().rev() {
            let row = &self.rows[pivot];
            let known = row[1..].iter().fold(Interval::ZERO, |sum, &(at, value)| {
                sum + value * solution[at]
            });
            solution[column] = (self.rhs[pivot] - known) / row[0].1;
        }
        true
    }

    /// Takes the multiple of the pivot's row from `row` that removes its first entry.
    fn eliminate(&mut self, row: usize, pivot: usize) {
        let factor = self.rows[row][0].1 / self.rows[pivot][0].1;
        let mut own = self.rows[row][1..].iter().copied().peekable();
        self.merged.clear();
        for &(column, value) in &self.rows[pivot][1..] {
            self.merged
                .extend(core::iter::from_fn(|| own.next_if(|&(at, _)| at < column)));
            let old = own
                .next_if(|&(at, _)| at == column)
                .map_or(Interval::ZERO, |(_, old)| old);
            self.merged.push((column, old - factor * value));
        }
        self.merged.extend(own);
        core::mem::swap(&mut self.rows[row], &mut self.merged);
        self.rhs[row] = self.rhs[row] - factor * self.rhs[pivot];
        if let Some(&(column, _)) = self.rows[row].first() {
            self.leading[column].push(row);
        }
    }
}

//! Matrices, dense and sparse, and the eliminations on dense ones.
//!
//! Columns are whole blocks, which the compiler turns into each path's vector instructions. Nothing
//! is fused or reordered, so every path gives the same bits.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use icsp_runtime::primitive::{Arithmetic, Job, Path};

use crate::limits::Pace;

const BLOCK: usize = 8;

/// A length, rounded up to whole blocks.
#[inline(always)]
pub const fn padded(length: usize) -> usize {
    length.next_multiple_of(BLOCK)
}

/// `to += factor * from`, on slices of whole blocks.
#[inline(always)]
pub fn add_multiple(to: &mut [f64], factor: f64, from: &[f64]) {
    let (to, from) = (to.as_chunks_mut::<BLOCK>().0, from.as_chunks::<BLOCK>().0);
    for (to, from) in to.iter_mut().zip(from) {
        let mut sum = *to;
        for lane in 0..BLOCK {
            sum[lane] += factor * from[lane];
        }
        *to = sum;
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Does some work, which must be `#[inline(always)]`, with a path's instructions.
#[inline(always)]
pub fn vectorized<R>(path: Path, work: impl FnOnce() -> R) -> R {
    struct Work<F>(F);

    impl<R, F: FnOnce() -> R> Job for Work<F> {
        type Output = R;

        #[inline(always)]
        fn run<L: Arithmetic>(self) -> R {
            self.0()
        }
    }

    path.run(Work(work))
}

/// A dense matrix, column by column. It is indexed by row and column.
pub struct Matrix {
    pub path: Path,
    /// The padded length of a column.
    height: usize,
    pub entries: Vec<f64>,
    /// After an exchange, the pivot's new column.
    pub pivot: Vec<f64>,
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[column * self.height + row]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.entries[column * self.height + row]
    }
}

impl Matrix {
    /// Zeros.
    pub fn new(path: Path, rows: usize, columns: usize) -> Self {
        let (height, entries, pivot) = (0, Vec::new(), Vec::new());
        let mut matrix = Self {
            path,
            height,
            entries,
            pivot,
        };
        matrix.reset(rows, columns);
        matrix
    }

    /// Becomes zeros of another shape.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        self.height = padded(rows);
        self.entries.clear();
        self.entries.resize(self.height * columns, 0.0);
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> &[f64] {
        &self.entries[column * self.height..][..self.height]
    }

    #[inline(always)]
    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.entries[column * self.height..][..self.height]
    }

    /// `product = self × vector`
    pub fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        vectorized(
            self.path,
            #[inline(always)]
            || {
                product.fill(0.0);
                for (column, &factor) in vector.iter().enumerate() {
                    add_multiple(product, factor, self.column(column));
                }
            },
        );
    }

    /// Jordan's exchange: where `y = self × x`, it swaps the roles of `y[row]` and `x[column]`.
    ///
    /// With `costs`, they are one more row, and the entries must be near 1 in scale: the pivot's row
    /// is then updated with the others, which is quicker, and cancels if the pivot is huge.
    pub fn exchange(&mut self, row: usize, column: usize, costs: Option<&mut [f64]>) {
        let (height, inverse) = (self.height, 1.0 / self[(row, column)]);
        self.pivot.resize(height, 0.0);
        let (entries, pivot) = (&mut self.entries[..], &mut self.pivot[..]);
        vectorized(
            self.path,
            #[inline(always)]
            || {
                for (to, from) in pivot.iter_mut().zip(&entries[column * height..]) {
                    *to = from * inverse;
                }
                if let Some(costs) = costs {
                    pivot[row] = 1.0 + inverse;
                    let cost = costs[column] * inverse;
                    for (other, reduced) in entries.chunks_exact_mut(height).zip(&mut *costs) {
                        let factor = -other[row];
                        add_multiple(other, factor, pivot);
                        *reduced += factor * cost;
                    }
                    costs[column] = cost;
                } else {
                    for other in entries.chunks_exact_mut(height) {
                        let factor = -other[row];
                        if factor != 0.0 {
                            add_multiple(other, factor, pivot);
                            other[row] = factor * inverse;
                        }
                    }
                }
                pivot[row] = inverse;
                entries[column * height..][..height].copy_from_slice(pivot);
            },
        );
    }

    /// Inverts a square matrix in place, with pivots that are large beside their columns' `scales`.
    /// Returns `false` if it is singular, or if the alarm rings. `swaps` is room.
    pub fn invert(
        &mut self,
        scales: &mut [f64],
        swaps: &mut Vec<usize>,
        pace: &mut Pace<'_>,
    ) -> bool {
        let size = scales.len();
        swaps.clear();
        for step in 0..size {
            let magnitude = |column: usize| self[(step, column)].abs() * scales[column];
            let larger = |a: usize, b: usize| if magnitude(b) > magnitude(a) { b } else { a };
            let best = (step..size).fold(step, larger);
            if !(1.0 / self[(step, best)]).is_finite() || pace.is_over((size * size / 8) as u64) {
                return false;
            }
            swaps.push(best);
            scales.swap(step, best);
            if best != step {
                let (before, after) = self.entries.split_at_mut(best * self.height);
                before[step * self.height..][..self.height]
                    .swap_with_slice(&mut after[..self.height]);
            }
            self.exchange(step, step, None);
        }
        for column in self.entries.chunks_exact_mut(self.height) {
            let undone = swaps.iter().enumerate().rev();
            undone.for_each(|(step, &best)| column.swap(step, best));
        }
        true
    }

    /// Eliminates with complete pivoting, and gives the row and the column of the next pivot, unless
    /// no entry is above `least`. The pivots mark a largest regular submatrix.
    pub fn eliminate_largest(&mut self, least: f64) -> Option<(usize, usize)> {
        let entries = self.entries.iter().map(|entry| entry.abs()).enumerate();
        let largest = entries
            .filter(|it| it.1 > least)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let (at, _) = largest.filter(|it| it.1.is_finite())?;
        let (row, column) = (at % self.height, at / self.height);
        self.exchange(row, column, None);
        self.column_mut(column).fill(0.0);
        for it in self.entries[row..].iter_mut().step_by(self.height) {
            *it = 0.0;
        }
        Some((row, column))
    }
}

/// A sparse matrix, row by row. An entry is a column and a value.
pub struct SparseMatrix<T> {
    pub entries: Vec<(usize, T)>,
    /// Where each row ends in `entries`.
    ends: Vec<usize>,
}

impl<T> SparseMatrix<T> {
    pub const EMPTY: Self = Self {
        entries: Vec::new(),
        ends: Vec::new(),
    };

    pub fn clear(&mut self) {
        self.entries.clear();
        self.ends.clear();
    }

    pub fn push_row(&mut self, row: impl Iterator<Item = (usize, T)>) {
        self.entries.extend(row);
        self.ends.push(self.entries.len());
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[(usize, T)] {
        &self.entries[row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row]]
    }
}

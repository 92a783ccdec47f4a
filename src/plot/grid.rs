//! Boxes as cells of a grid, so that a picture's size does not grow with their number.

use std::collections::BTreeMap;
use std::ops::Range;

/// A box in the frame: its ends across and down, each from 0 to 1.
pub type Patch = [[f64; 2]; 2];

/// Columns and rows of cells.
pub type Block = [Range<usize>; 2];

/// Counts the blocks that cover each cell. Adding one takes constant time: it marks its corners,
/// and [`Tally::covered`] sums the marks.
pub struct Tally {
    cells: usize,
    corners: Vec<u32>,
}

impl Tally {
    pub fn new(cells: usize) -> Self {
        Self {
            cells,
            corners: vec![0; (cells + 1) * (cells + 1)],
        }
    }

    /// Adds each cell that a patch touches, and always one at least.
    pub fn touch(&mut self, patch: Patch) {
        let cells = self.cells;
        self.add(patch.map(|[lo, hi]| {
            let first = ((lo * cells as f64) as usize).min(cells - 1);
            first..((hi * cells as f64).ceil() as usize).max(first + 1)
        }));
    }

    /// Adds each cell whose centre is in a patch. Patches that only meet share none.
    pub fn sample(&mut self, patch: Patch) {
        let edge = |end: f64| (end * self.cells as f64).round() as usize;
        self.add(patch.map(|[lo, hi]| edge(lo)..edge(hi)));
    }

    fn add(&mut self, [across, down]: Block) {
        for (row, sign) in [(down.start, 1), (down.end, -1)] {
            for (column, sign) in [(across.start, sign), (across.end, -sign)] {
                let corner = &mut self.corners[row * (self.cells + 1) + column];
                *corner = corner.wrapping_add_signed(sign);
            }
        }
    }

    /// The cells that are covered at least so many times.
    pub fn covered(&self, times: u32) -> Cells {
        let mut above = vec![0_u32; self.cells];
        let mut filled = Vec::with_capacity(self.cells * self.cells);
        for row in self.corners.chunks(self.cells + 1).take(self.cells) {
            let mut left = 0_u32;
            for (count, corner) in above.iter_mut().zip(row) {
                left = left.wrapping_add(*corner);
                *count = count.wrapping_add(left);
                filled.push(*count >= times);
            }
        }
        Cells {
            cells: self.cells,
            filled,
        }
    }
}

/// A set of cells in a square grid.
pub struct Cells {
    pub cells: usize,
    filled: Vec<bool>,
}

impl Cells {
    pub fn is_empty(&self) -> bool {
        !self.filled.contains(&true)
    }

    /// Whether some cell lies on the square at a distance of `reach` around a point of the frame,
    /// as one must if the point belongs to a shape that is larger than the square.
    pub fn leaves(&self, point: [f64; 2], reach: f64) -> bool {
        let reach = (reach * self.cells as f64) as isize;
        let [x, y] = point.map(|at| (at * self.cells as f64) as isize);
        let inside = 0..self.cells as isize;
        let is_filled = |(x, y): (isize, isize)| {
            inside.contains(&x) && inside.contains(&y) && self.filled[(y * inside.end + x) as usize]
        };
        let sides = |far| (-reach..=reach).flat_map(move |k| [(x + k, y + far), (x + far, y + k)]);
        sides(-reach).chain(sides(reach)).any(is_filled)
    }

    /// A grid of half as many cells each way, which covers at least as much.
    pub fn coarser(&self) -> Self {
        let cells = self.cells / 2;
        let mut filled = vec![false; cells * cells];
        for (place, _) in self
            .filled
            .iter()
            .enumerate()
            .filter(|(_, filled)| **filled)
        {
            filled[place / self.cells / 2 * cells + place % self.cells / 2] = true;
        }
        Self { cells, filled }
    }

    /// The cells as few blocks: runs along each row, joined with the same runs below them.
    pub fn blocks(&self) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        let mut open = BTreeMap::new();
        for (row, cells) in self.filled.chunks(self.cells).enumerate() {
            let above: BTreeMap<_, usize> = std::mem::take(&mut open);
            let mut end = 0;
            for run in cells.chunk_by(|a, b| a == b) {
                let start = end;
                end += run.len();
                if run[0] {
                    let place = above.get(&(start, end)).copied().unwrap_or_else(|| {
                        blocks.push([start..end, row..row]);
                        blocks.len() - 1
                    });
                    blocks[place][1].end += 1;
                    open.insert((start, end), place);
                }
            }
        }
        blocks
    }
}

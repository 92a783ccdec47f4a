//! The interval Newton method on a square system: a contractor, and a proof of one root.
//!
//! If the rows are continuous on a box `X` with centre `c`, each root `x` in it has
//! `f(c) + J·(x - c) = 0` for some matrix `J` in the interval Jacobian. So an enclosure `N` of the
//! solutions of those linear systems holds every root in `X`. If `N` lies in the interior of `X`,
//! then `X` holds exactly one root (Neumaier, *Interval Methods for Systems of Equations*, 5.1).
//! The parameters keep their full width in `f(c)` and `J`, so this holds for each of their values.

mod dense;
mod prover;
mod sparse;

use alloc::borrow::ToOwned;
use alloc::vec;
use alloc::vec::Vec;

use dense::Dense;
use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Path;
pub(crate) use prover::{Proof, Prover};
use sparse::Sparse;

use crate::Tuning;
use crate::batch::Batch;
use crate::derivative::{Jacobian, Sparsity};
use crate::limits::Pace;
use crate::numeric::matrix::SparseMatrix;

/// Past this size there is no dense inverse at all: it would take seconds, and too much memory.
const HUGE: usize = 1500;

/// Some equalities, and as many unknowns to solve them for. The other variables act as parameters.
#[derive(Clone, Default)]
pub(crate) struct Square {
    /// Places among the rows, ascending.
    pub rows: Vec<usize>,
    /// The unknowns, ascending.
    pub unknowns: Vec<usize>,
}

impl Square {
    /// All the equalities that have a `free` unknown, if they are as many as the free unknowns.
    pub fn of_model(
        rows: &Sparsity,
        unknowns: usize,
        free: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let binds = |&row: &usize| {
            let row = &rows.all[row];
            row.relation.equality && row.unknowns.clone().any(|entry| free(rows.index(entry)))
        };
        let rows: Vec<_> = (0..rows.constraints).filter(binds).collect();
        let unknowns: Vec<_> = (0..unknowns).filter(|&unknown| free(unknown)).collect();
        (rows.len() == unknowns.len() && !rows.is_empty()).then_some(Self { rows, unknowns })
    }
}

/// The linear systems `J·d = rhs`, for `d` in `offsets`.
struct System {
    /// Each row by ascending column.
    matrix: SparseMatrix<Interval>,
    rhs: Vec<Interval>,
    /// The box less its centre.
    offsets: Vec<Interval>,
}

/// The Newton operator, and its room.
pub(crate) struct Newton {
    system: System,
    /// By unknown, its column of the system.
    columns: Vec<usize>,
    dense_size: usize,
    dense: Dense,
    sparse: Sparse,
    /// After a successful [`Newton::step`], the enclosure `N`, by column.
    pub image: Vec<Interval>,
    /// The steps taken, for the caller to charge.
    pub steps: u64,
}

impl Newton {
    pub fn new(path: Path, unknowns: usize, tuning: &Tuning) -> Self {
        Self {
            system: System {
                matrix: SparseMatrix::EMPTY,
                rhs: Vec::new(),
                offsets: Vec::new(),
            },
            dense_size: tuning.dense_size as usize,
            columns: vec![usize::MAX; unknowns],
            dense: Dense::new(path),
            sparse: Sparse::new(tuning.sparse_fill as usize),
            image: Vec::new(),
            steps: 0,
        }
    }

    /// Finds the Newton image of one lane's box, on which the rows must be continuous. `centre` is
    /// the evaluation at a point of the box in the square's unknowns, at one or on the whole box in the
    /// others, and on the whole of the parameters. A large system pays for a dense inverse only if `thorough`, and only if
    /// sparse elimination does not narrow the box. Returns `false` if there is no image.
    pub fn step(
        &mut self,
        square: &Square,
        boxes: &Batch<'_>,
        centre: &Batch<'_>,
        jacobian: &Jacobian<'_>,
        lane: usize,
        thorough: bool,
    ) -> bool {
        let (system, size) = (&mut self.system, square.rows.len());
        if size > self.dense_size && boxes.pace.alarm.rings() {
            return false;
        }
        self.columns.fill(usize::MAX);
        for (column, &unknown) in square.unknowns.iter().enumerate() {
            self.columns[unknown] = column;
        }
        system.matrix.clear();
        system.rhs.clear();
        for row in square.rows.iter().map(|&row| &jacobian.rows.all[row]) {
            let column = |entry: usize| self.columns[jacobian.rows.index(entry)];
            let slope = |entry: usize| jacobian.entries[entry].get(lane);
            let entries = row.unknowns.clone().map(|it| (column(it), slope(it)));
            system
                .matrix
                .push_row(entries.filter(|&(column, _)| column != usize::MAX));
            let mut rhs = row.relation.outer - centre.slots[row.slot].get(lane);
            for entry in row.unknowns.clone().filter(|_| size < self.columns.len()) {
                let [all, at] =
                    [boxes, centre].map(|it| it.slots[jacobian.rows.index(entry)].get(lane));
                if column(entry) == usize::MAX && all != at {
                    rhs -= slope(entry) * (all - at);
                }
            }
            system.rhs.push(rhs);
        }
        let offset =
            |&unknown: &usize| boxes.slots[unknown].get(lane) - centre.slots[unknown].get(lane);
        system.offsets.clear();
        system.offsets.extend(square.unknowns.iter().map(offset));
        let finite = |value: &Interval| value.inf().is_finite() && value.sup().is_finite();
        let entries = system.matrix.entries.iter().map(|(_, value)| value);
        if !entries
            .chain(&system.rhs)
            .chain(&system.offsets)
            .all(finite)
        {
            return false;
        }

        self.image.clear();
        let mut dense = size <= self.dense_size;
        if !dense {
            let affordable = self.sparse.solve(system, &mut self.image, &mut self.steps);
            let mut pairs = self.image.iter().zip(&system.offsets);
            let narrows = pairs.len() > 0 && pairs.all(|(new, old)| new.width() < old.width());
            dense = (!affordable || (thorough && !narrows)) && size <= HUGE;
        }
        if dense {
            self.steps += (size * size * size / 32 + 4 * size) as u64;
            if let Some(image) = self.dense.solve(system, &mut Pace::new(boxes.pace.alarm)) {
                image.clone_into(&mut self.image);
            }
        }
        for (image, &unknown) in self.image.iter_mut().zip(&square.unknowns) {
            *image += centre.slots[unknown].get(lane);
        }
        !self.image.is_empty()
    }
}

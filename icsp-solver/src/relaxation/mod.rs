//! The linear relaxation of a model on a box.
//!
//! Each tree is linear in its leaves but for a *rest*, which lies in an interval. A shared term's
//! rest is the same number in every constraint that uses the term, so it becomes one more variable
//! of the linear program, where it can cancel. Every variable is then scaled to `[-1, 1]`, and all
//! that is inexact in a row moves into the row's range. So the program's data are plain floats, and
//! it is true of every solution in the box.

mod objective;

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Bounds, Interval, Raw};
use icsp_runtime::primitive::{Arithmetic, Path};
use icsp_runtime::tables::Tables;
pub(crate) use objective::Vertex;

use crate::batch::lanes::{self, on_path};
use crate::batch::{Batch, Column, LaneSet};
use crate::derivative::Sparsity;
use crate::derivative::affine::{Affine, around_zero, centred, is_finite};
use crate::derivative::jacobian::{Sweep, Values};
use crate::limits::Alarm;
use crate::numeric::simplex::Program;

/// The most numbers in a dense tableau. A larger model goes without a relaxation.
const LARGEST: usize = 1 << 16;

/// The relaxations of eight boxes.
pub struct Relaxation<'a> {
    rows: &'a Sparsity,
    sweep: Sweep,
    /// By entry of the rows: in `lo`, the coefficient of its scaled variable.
    coefficients: Vec<Column>,
    /// By row: what it has beyond the sum of those.
    constants: Vec<Column>,
    /// By state index: the centre in `lo`, and in `hi` the radius, which is zero if unbounded.
    scales: Vec<Column>,
    /// By state index: its column of the program, or `NONE` if it is folded into the constants.
    columns: Vec<u32>,
    /// The program of the box in hand.
    pub(crate) program: Program,
    /// For each row of the program, its place among the model's.
    loaded: Vec<usize>,
}

const NONE: u32 = u32::MAX;

impl<'a> Relaxation<'a> {
    /// `None` if the model is too large for a dense program.
    pub fn new(rows: &'a Sparsity, tables: &Tables<'_>, path: Path) -> Option<Self> {
        let (columns, count) = number_columns(tables, rows);
        let zero = Column::splat(Interval::ZERO);
        let is_listed = rows.all.iter().all(|row| row.is_listed);
        (is_listed && rows.all.len().saturating_mul(count) <= LARGEST).then(|| Self {
            rows,
            sweep: Sweep::new(tables),
            coefficients: vec![zero; rows.indices.len()],
            constants: vec![zero; rows.all.len()],
            scales: vec![zero; tables.state_len()],
            columns,
            program: Program::new(path, rows.all.len(), count),
            loaded: Vec::new(),
        })
    }

    /// Relaxes an evaluated batch, and returns the steps that it took.
    pub fn update(&mut self, batch: &Batch<'_>, lanes: LaneSet) -> u64 {
        let this = self;
        on_path!(batch.path, update(this: &'j mut Relaxation<'a>, batch: &'j Batch<'j>, lanes: LaneSet) -> ());
        2 * u64::from(lanes.count_ones()) * batch.tables.primitives.len() as u64
    }

    /// Sets the program up with the constraints of one lane. Returns `false` if one row alone
    /// refutes the box.
    pub fn load(&mut self, lane: usize) -> bool {
        self.program.clear();
        self.loaded.clear();
        self.rows
            .constraints()
            .iter()
            .enumerate()
            .all(|(index, row)| {
                let coefficients =
                    row_of(self.rows, &self.columns, &self.coefficients, index, lane);
                let range = row.relation.outer - self.constants[index].get(lane);
                let alive = self.program.add_row(coefficients, range);
                self.loaded.resize(self.program.rows(), index);
                alive
            })
    }

    /// Narrows the `unknowns`, which must lie inside the box that was relaxed, by the loaded program.
    /// Those that are `wanted` get programs of their own, within an `effort` as `Program::shrink`
    /// takes it. Returns `false` if they hold no solution.
    pub fn contract(
        &mut self,
        lane: usize,
        unknowns: &mut [Interval],
        wanted: &dyn Fn(usize) -> bool,
        effort: [f64; 3],
    ) -> bool {
        let scale = |unknown: usize| (self.scales[unknown].lo[lane], self.scales[unknown].hi[lane]);
        let wanted = |unknown: usize| scale(unknown).1 > 0.0 && wanted(unknown);
        self.program
            .shrink(unknowns.len(), wanted, effort, Alarm::silent())
            && unknowns.iter_mut().enumerate().all(|(unknown, domain)| {
                let ((centre, radius), scaled) = (scale(unknown), self.program.range(unknown));
                if radius > 0.0 && (scaled.inf() > -1.0 || scaled.sup() < 1.0) {
                    let point = |x: f64| Interval::from_bounds(x, x);
                    *domain = domain.intersection(point(centre) + point(radius) * scaled);
                }
                !domain.is_empty()
            })
    }
}

fn row_of<'r>(
    rows: &'r Sparsity,
    columns: &'r [u32],
    coefficients: &'r [Column],
    row: usize,
    lane: usize,
) -> impl Iterator<Item = (usize, f64)> + 'r {
    rows.all[row].entries().filter_map(move |entry| {
        let column = columns[rows.index(entry)];
        (column != NONE).then(|| (column as usize, coefficients[entry].lo[lane]))
    })
}

/// Gives a column to each unknown, which keeps its own number, and to each parameter and
/// nonlinear shared term that two rows have in common.
fn number_columns(tables: &Tables<'_>, rows: &Sparsity) -> (Vec<u32>, usize) {
    let mut uses = vec![0_u32; tables.state_len()];
    rows.indices
        .iter()
        .for_each(|&index| uses[index as usize] += 1);
    let mut count = 0;
    for (index, uses) in uses.iter_mut().enumerate() {
        let exact = tables
            .source(index)
            .is_some_and(|tree| tables.trees[tree].linear);
        let wanted = index < tables.unknowns || (*uses > 1 && !exact);
        *uses = if wanted { count } else { NONE };
        count += u32::from(wanted);
    }
    (uses, count as usize)
}

/// What a state index ranges over in the relaxation: a variable's domain, or a shared term's rest.
#[inline(always)]
fn range_of<'r>(batch: &'r Batch<'_>, sweep: &'r Sweep, index: usize) -> &'r Column {
    match batch.tables.source(index) {
        Some(tree) => &sweep.rests[tree],
        None => &batch.slots[index],
    }
}

#[inline(always)]
fn update<L: Arithmetic>(this: &mut Relaxation<'_>, batch: &Batch<'_>, lanes: LaneSet) {
    let (rows, zero) = (this.rows, L::splat(0.0));
    for group in lanes::groups::<L>(lanes) {
        let values = Values::of(batch, group);
        this.sweep.nonlinear_trees::<L, Affine>(&values);
        for (index, scale) in this.scales.iter_mut().enumerate() {
            let (centre, radius) = centred(range_of(batch, &this.sweep, index).load::<L>(group));
            let bounded = radius.lt(L::splat(f64::INFINITY));
            scale.store(
                group,
                Bounds::new(centre.lo, L::select(bounded, radius, zero)),
            );
        }
        for (row, constant) in rows.all.iter().zip(&mut this.constants) {
            this.sweep
                .chain::<L>(&values, rows, row, &mut this.coefficients);
            let mut sum = match row.tree {
                Some(tree) => this.sweep.rests[tree].load::<L>(group),
                None => Bounds::point(zero),
            };
            for entry in row.entries() {
                let index = rows.index(entry);
                let weight = this.coefficients[entry].load::<L>(group);
                let range = range_of(batch, &this.sweep, index).load::<L>(group);
                if this.columns[index] == NONE {
                    sum = sum + weight * range;
                    continue;
                }
                // weight·x = weight·centre + (weight·radius)·t, for some t in [-1, 1].
                let scale = this.scales[index].load::<L>(group);
                let scaled = weight * Bounds::point(scale.hi);
                let (coefficient, error) = centred(scaled);
                let kept = scale.hi.gt(zero) & is_finite(scaled);
                let fixed = weight * Bounds::select(kept, Bounds::point(scale.lo), range);
                sum = sum + fixed + around_zero(L::select(kept, error, zero));
                L::select(kept, coefficient.lo, zero)
                    .store(&mut this.coefficients[entry].lo, group);
            }
            constant.store(group, sum);
        }
    }
}

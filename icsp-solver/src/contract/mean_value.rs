//! The mean-value form as a contractor.
//!
//! On a box with centre `c`, a continuous row is `f(c) + Σ Jᵢ·(xᵢ - cᵢ)`. Each unknown occurs once
//! in that sum, so solving it for one unknown loses nothing to repeated occurrences, and what it
//! does lose shrinks with the square of the box's width.

use alloc::vec;
use alloc::vec::Vec;

use super::derivative::Jacobian;
use super::rows::{Row, Rows};
use super::sharpen::Sharpener;
use crate::batch::Column;
use crate::batch::lanes::{self, on_path};
use crate::batch::{Batch, Evaluation, LaneSet};
use icsp_runtime::interval::{Bounds, Interval};
use icsp_runtime::primitive::Arithmetic;
use icsp_runtime::rounding::Mask;

/// The mean-value forms of eight boxes.
pub(crate) struct MeanValue<'a> {
    jacobian: Jacobian<'a>,
    sharpener: Sharpener<'a>,
    /// By row: the lanes on which it is continuous and not known to hold, and its image.
    open: Vec<(LaneSet, Column)>,
    /// For each unknown of the row in hand, the sum of the terms after it.
    tails: Vec<Column>,
}

impl<'a> MeanValue<'a> {
    /// `None` if no row reads a variable twice, so that evaluation is as tight as this. `batch`
    /// must hold the parameters' full values.
    pub fn new(rows: &'a Rows, batch: impl Fn() -> Batch<'a>) -> Option<Self> {
        rows.constraints().iter().any(|row| row.repeats).then(|| {
            let (centre, blank) = (batch(), Column::splat(Interval::ENTIRE));
            Self {
                jacobian: Jacobian::new(rows, &centre),
                open: vec![(0, blank); rows.constraints],
                tails: vec![blank; centre.tables.unknowns],
                sharpener: Sharpener::without_corners(centre),
            }
        })
    }

    /// Finds the forms of an evaluated batch, and decides the constraints that they allow.
    pub fn update(&mut self, boxes: &mut Batch<'_>, known: &mut Evaluation) {
        boxes.steps += self.jacobian.update(boxes, known.alive & !known.satisfied);
        self.sharpener.sharpen(boxes, &self.jacobian, known);
        for (row, open) in self.jacobian.rows.constraints().iter().zip(&mut self.open) {
            if let (Some(tree), true) = (row.tree, row.repeats) {
                let facts = boxes.facts[tree];
                *open = (
                    self.sharpener.centred & facts.continuous & !facts.holds,
                    boxes.slots[row.slot],
                );
            }
        }
    }

    /// Narrows parts of those boxes to where the open constraints may be true, or if `negated` to
    /// where they may be false, and returns the lanes on which something is left. A negated lane
    /// must have just one end of one constraint in doubt.
    pub fn narrow(&mut self, unknowns: &mut [Column], lanes: LaneSet, negated: bool) -> LaneSet {
        let forms = self;
        on_path!(
            forms.sharpener.centre.path,
            narrow(forms: &'j mut MeanValue<'a>, unknowns: &'j mut [Column], lanes: LaneSet, negated: bool) -> LaneSet
        )
    }
}

#[inline(always)]
fn narrow<L: Arithmetic>(
    forms: &mut MeanValue<'_>,
    unknowns: &mut [Column],
    mut alive: LaneSet,
    negated: bool,
) -> LaneSet {
    let rows = forms.jacobian.rows;
    for (index, row) in rows.constraints().iter().enumerate() {
        let open = forms.open[index].0 & alive;
        // Short rows together take no longer than one pass over the model.
        let length = row.unknowns.len() as u64;
        if length > 64 && forms.sharpener.centre.pace.is_over(8 * length) {
            break;
        }
        for group in lanes::groups::<L>(open) {
            let range = if negated {
                row.relation.beyond(forms.open[index].1.load::<L>(group))
            } else {
                Bounds::splat(row.relation.outer)
            };
            let empty = narrow_row::<L>(
                forms,
                row,
                range,
                unknowns,
                group,
                lanes::mask::<L>(open, group),
            );
            alive &= !lanes::set::<L>(empty, group);
        }
    }
    alive
}

/// Narrows each unknown of a row to where its form may be in `range`. Returns where that is nowhere.
#[inline(always)]
fn narrow_row<L: Arithmetic>(
    forms: &mut MeanValue<'_>,
    row: &Row,
    range: Bounds<L>,
    unknowns: &mut [Column],
    group: usize,
    active: L::Mask,
) -> L::Mask {
    let (rows, slopes, centres) = (
        forms.jacobian.rows,
        &forms.jacobian.entries,
        &forms.sharpener.centre.slots,
    );
    let mut tail = Bounds::<L>::constant(0.0);
    for entry in row.unknowns.clone().rev() {
        let unknown = rows.index(entry);
        forms.tails[unknown].store(group, tail);
        if entry > row.unknowns.start {
            let offset = unknowns[unknown].load::<L>(group) - centres[unknown].load(group);
            tail = tail + slopes[entry].load(group) * offset;
        }
    }
    // What the terms from the one in hand on must add up to.
    let mut wanted = range - centres[row.slot].load(group);
    let mut inhabited = L::Mask::splat(true);
    for entry in row.unknowns.clone() {
        let unknown = rows.index(entry);
        let (domain, centre) = (
            unknowns[unknown].load::<L>(group),
            centres[unknown].load(group),
        );
        let slope = slopes[entry].load(group);
        let offset =
            (domain - centre).mul_inverse(slope, wanted - forms.tails[unknown].load(group));
        let narrowed = domain.meet(centre + offset);
        inhabited = inhabited & offset.is_inhabited() & narrowed.is_inhabited();
        unknowns[unknown].store(group, Bounds::select(active, narrowed, domain));
        if entry + 1 < row.unknowns.end {
            wanted = wanted - slope * offset;
        }
    }
    active & !inhabited
}

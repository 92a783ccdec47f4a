//! The mean-value form as a contractor.
//!
//! On a box with centre `c`, a continuous row is `f(c) + Σ Jᵢ·(xᵢ - cᵢ)`. Each unknown occurs once
//! in that sum, so solving it for one unknown loses nothing to repeated occurrences, and what it
//! does lose shrinks with the square of the box's width.

use icsp_runtime::interval::Bounds;
use icsp_runtime::primitive::Arithmetic;
use icsp_runtime::rounding::Mask;

use crate::batch::lanes::{self, on_path};
use crate::batch::{Batch, Column, Facts, LaneSet};
use crate::derivative::{Jacobian, Row};

/// The mean-value forms of eight boxes.
pub(super) struct MeanValue<'m, 'a> {
    pub jacobian: &'m Jacobian<'m>,
    pub facts: &'m [Facts],
    /// The evaluation at the centres, on the lanes `centred`.
    pub centre: &'m mut Batch<'a>,
    pub centred: LaneSet,
    /// Room: for each unknown of the row in hand, the sum of the terms after it.
    pub tails: &'m mut [Column],
}

impl<'a> MeanValue<'_, 'a> {
    /// Narrows the unknowns in the `slots` of those boxes to where the open constraints may be true,
    /// or if `negated` to where they may be false, and returns the lanes on which something is left.
    /// A negated lane must have just one end of one constraint in doubt.
    pub fn narrow(&mut self, slots: &mut [Column], lanes: LaneSet, negated: bool) -> LaneSet {
        let forms = MeanValue {
            centre: &mut *self.centre,
            tails: &mut *self.tails,
            ..*self
        };
        on_path!(
            forms.centre.path,
            narrow(forms: MeanValue<'j, 'a>, slots: &'j mut [Column], lanes: LaneSet, negated: bool) -> LaneSet
        )
    }
}

#[inline(always)]
fn narrow<L: Arithmetic>(
    mut forms: MeanValue<'_, '_>,
    slots: &mut [Column],
    mut alive: LaneSet,
    negated: bool,
) -> LaneSet {
    for row in forms.jacobian.rows.constraints() {
        // Where no variable is read twice, evaluation is as tight as this.
        let Some(tree) = row.tree.filter(|_| row.repeats) else {
            continue;
        };
        let open = alive & forms.centred & forms.facts[tree].continuous & !forms.facts[tree].holds;
        // Short rows together take no longer than one pass over the model.
        let length = row.unknowns.len() as u64;
        if length > 64 && forms.centre.pace.is_over(8 * length) {
            break;
        }
        for group in lanes::groups::<L>(open) {
            let range = match negated {
                true => row.relation.beyond(slots[row.slot].load::<L>(group)),
                false => Bounds::splat(row.relation.outer),
            };
            let active = lanes::mask::<L>(open, group);
            let empty = narrow_row::<L>(&mut forms, row, range, slots, group, active);
            alive &= !lanes::set::<L>(empty, group);
        }
    }
    alive
}

/// Narrows each unknown of a row to where its form may be in `range`. Returns where that is nowhere.
#[inline(always)]
fn narrow_row<L: Arithmetic>(
    forms: &mut MeanValue<'_, '_>,
    row: &Row,
    range: Bounds<L>,
    unknowns: &mut [Column],
    group: usize,
    active: L::Mask,
) -> L::Mask {
    let rows = forms.jacobian.rows;
    let slopes = &forms.jacobian.entries;
    let centres = &forms.centre.slots;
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
        let domain = unknowns[unknown].load::<L>(group);
        let centre = centres[unknown].load(group);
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

//! Tighter images than evaluation gives: the mean-value form, and monotonicity.

use super::derivative::Jacobian;
use super::rows::Row;
use crate::batch::Column;
use crate::batch::lanes::{self, on_path};
use crate::batch::{Batch, Evaluation, LaneSet};
use icsp_runtime::interval::Raw;
use icsp_runtime::interval::{Bounds, Interval};
use icsp_runtime::primitive::Arithmetic;

/// Evaluates at chosen points of eight boxes.
pub(crate) struct Sharpener<'a> {
    /// After [`Self::sharpen`], the evaluation at the centre of each box.
    pub centre: Batch<'a>,
    /// The lanes on which every term has a value there.
    pub centred: LaneSet,
    corner: Option<Batch<'a>>,
}

impl<'a> Sharpener<'a> {
    /// Both batches must hold the parameters' full values.
    pub fn new(centre: Batch<'a>, corner: Batch<'a>) -> Self {
        Self {
            centre,
            centred: 0,
            corner: Some(corner),
        }
    }

    /// One that uses the mean-value form alone, which is all on lanes.
    pub fn without_corners(centre: Batch<'a>) -> Self {
        Self {
            centre,
            centred: 0,
            corner: None,
        }
    }

    /// Narrows the image of each row of an evaluated and differentiated batch, and decides the
    /// constraints that this allows. Monotonicity is used on the inequalities and the objective.
    pub fn sharpen(
        &mut self,
        boxes: &mut Batch<'_>,
        jacobian: &Jacobian<'_>,
        known: &mut Evaluation,
    ) {
        let open = known.alive & !known.satisfied;
        let lanes = if jacobian.rows.all.len() > jacobian.rows.constraints {
            known.alive
        } else {
            open
        };
        let this = &mut *self;
        on_path!(boxes.path, centre(this: &'j mut Sharpener<'a>, boxes: &'j Batch<'j>, lanes: LaneSet) -> ());
        self.centred = self.centre.evaluate_terms(lanes).alive;
        for (index, row) in jacobian.rows.all.iter().enumerate() {
            let Some(tree) = row.tree else { continue };
            let (facts, is_constraint) = (boxes.facts[tree], index < jacobian.rows.constraints);
            let lanes = known.alive
                & self.centred
                & facts.continuous
                & if is_constraint { !facts.holds } else { !0 };
            if row.repeats && lanes != 0 {
                let (mut image, this, boxes_now) = (boxes.slots[row.slot], &mut *self, &*boxes);
                let work = (&mut image, row, lanes);
                let (alive, holds) = on_path!(
                    boxes.path,
                    narrow_image(
                        this: &'j mut Sharpener<'a>,
                        boxes_now: &'j Batch<'j>,
                        jacobian: &'j Jacobian<'j>,
                        work: (&'j mut Column, &'j Row, LaneSet),
                    ) -> (LaneSet, LaneSet)
                );
                boxes.slots[row.slot] = image;
                boxes.facts[tree].holds |= holds;
                known.alive &= alive | !lanes;
                if !row.relation.equality {
                    let lanes = lanes & alive & !holds;
                    let steps = |this: &Self| this.corner.as_ref().map_or(0, |it| it.steps);
                    let before = steps(self);
                    known.alive &= !self.try_corners(boxes, jacobian, row, tree, lanes);
                    if boxes
                        .pace
                        .is_over(steps(self) - before + 32 * row.unknowns.len() as u64)
                    {
                        break;
                    }
                }
            }
        }
        known.satisfied = boxes
            .facts
            .iter()
            .fold(known.alive, |all, facts| all & facts.holds);
        known.continuous &= known.alive;
        boxes.steps += self.centre.take_steps() + self.corner.as_mut().map_or(0, Batch::take_steps);
    }

    /// Where a row is monotone in an unknown, its extremes are at that unknown's bounds. Evaluates
    /// it there, and returns the lanes that this refutes.
    fn try_corners(
        &mut self,
        boxes: &mut Batch<'_>,
        jacobian: &Jacobian<'_>,
        row: &Row,
        tree: usize,
        lanes: LaneSet,
    ) -> LaneSet {
        let Some(corner) = &mut self.corner else {
            return 0;
        };
        let rows = jacobian.rows;
        let direction = |entry: usize, lane: usize| {
            let (slope, domain) = (
                jacobian.entries[entry].get(lane),
                boxes.slots[rows.index(entry)].get(lane),
            );
            let monotone = (slope.inf() >= 0.0 || slope.sup() <= 0.0)
                && domain.is_bounded()
                && !domain.is_point();
            (domain, monotone.then_some(slope.inf() >= 0.0))
        };
        let lanes = lanes::filter(lanes, |lane| {
            row.unknowns
                .clone()
                .any(|entry| direction(entry, lane).1.is_some())
        });
        if lanes == 0 {
            return 0;
        }
        let mut image = boxes.slots[row.slot];
        for greatest in [false, true] {
            for (entry, lane) in row
                .unknowns
                .clone()
                .flat_map(|entry| lanes::each(lanes).map(move |lane| (entry, lane)))
            {
                let (domain, rising) = direction(entry, lane);
                let end = rising.map(|rising| {
                    if rising == greatest {
                        domain.sup()
                    } else {
                        domain.inf()
                    }
                });
                corner.slots[rows.index(entry)]
                    .set(lane, end.map_or(domain, |x| Interval::from_bounds(x, x)));
            }
            let used = row
                .shared
                .clone()
                .rev()
                .filter_map(|entry| boxes.tables.source(rows.index(entry)));
            let mut valued = lanes;
            for tree in used.chain([tree]) {
                valued = corner.evaluate_trees(tree..tree + 1, valued, false).alive;
            }
            for lane in lanes::each(valued) {
                let at_corner = corner.slots[row.slot].get(lane);
                if greatest {
                    image.hi[lane] = image.hi[lane].min(at_corner.sup());
                } else {
                    image.lo[lane] = image.lo[lane].max(at_corner.inf());
                }
            }
        }
        boxes.slots[row.slot] = image;
        boxes.facts[tree].holds |=
            lanes::filter(lanes, |lane| row.relation.holds(image.get(lane).bounds()));
        lanes::filter(lanes, |lane| {
            !row.relation
                .restrict(image.get(lane).bounds())
                .is_inhabited()
        })
    }
}

#[inline(always)]
fn centre<L: Arithmetic>(this: &mut Sharpener<'_>, boxes: &Batch<'_>, lanes: LaneSet) {
    let unknowns = boxes.tables.unknowns;
    for group in lanes::groups::<L>(lanes) {
        for (centre, domain) in this.centre.slots[..unknowns].iter_mut().zip(&boxes.slots) {
            centre.store(group, Bounds::point(domain.load::<L>(group).mid()));
        }
    }
}

/// Meets an image with the mean-value form. Returns where the row may hold, and where it does.
#[inline(always)]
fn narrow_image<L: Arithmetic>(
    this: &mut Sharpener<'_>,
    boxes: &Batch<'_>,
    jacobian: &Jacobian<'_>,
    (image, row, lanes): (&mut Column, &Row, LaneSet),
) -> (LaneSet, LaneSet) {
    let (mut alive, mut holds) = (0, 0);
    for group in lanes::groups::<L>(lanes) {
        let mut form = this.centre.slots[row.slot].load::<L>(group);
        for entry in row.unknowns.clone() {
            let unknown = jacobian.rows.index(entry);
            let offset =
                boxes.slots[unknown].load::<L>(group) - this.centre.slots[unknown].load(group);
            form = form + jacobian.entries[entry].load(group) * offset;
        }
        let old = image.load::<L>(group);
        let new = Bounds::select(lanes::mask::<L>(lanes, group), old.meet(form), old);
        image.store(group, new);
        alive |= lanes::set::<L>(row.relation.restrict(new).is_inhabited(), group);
        holds |= lanes::set::<L>(row.relation.holds(new), group);
    }
    (alive & lanes, holds & lanes)
}

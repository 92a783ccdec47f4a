//! Tighter images than evaluation gives: the centred form, and monotonicity.

use icsp_runtime::interval::{Bounds, Interval, Raw};
use icsp_runtime::primitive::Arithmetic;

use super::evaluation::unsettled;
use super::{Context, Contractor};
use crate::batch::lanes::{self, on_path};
use crate::batch::{Batch, LaneSet};
use crate::derivative::{Jacobian, Row};

/// Narrows the image of each row of differentiated cells, decides the constraints that this allows,
/// and fills the context's `centre`.
#[derive(PartialEq)]
pub(crate) enum CentredForm {
    /// The mean-value form alone, which is all on lanes.
    Plain,
    /// Also by monotonicity, on the inequalities and the objective.
    WithCorners,
}

impl Contractor for CentredForm {
    fn contract(&mut self, cx: &mut Context<'_>, mut alive: LaneSet) -> LaneSet {
        let (lanes, centre, jacobian) = (unsettled(cx, alive), cx.centre.get(), &cx.jacobian);
        let (at, boxes) = (&mut *centre, &cx.boxes);
        on_path!(boxes.path, place_centres(at: &'j mut Batch<'a>, boxes: &'j Batch<'j>, lanes: LaneSet) -> ());
        cx.centred = centre.evaluate_terms(lanes).alive;
        let mut steps = centre.take_steps();
        let mut corner = (*self == Self::WithCorners).then(|| cx.spare.with_parameters());
        for (index, row) in jacobian.rows.all.iter().enumerate() {
            let Some(tree) = row.tree.filter(|_| row.repeats) else {
                continue;
            };
            let (facts, boxes, centre) = (cx.boxes.facts[tree], &mut cx.boxes, &*centre);
            let is_constraint = index < jacobian.rows.constraints;
            let open = if is_constraint { !facts.holds } else { !0 };
            let lanes = alive & cx.centred & facts.continuous & open;
            if lanes == 0 {
                continue;
            }
            let (possible, holds) = on_path!(
                boxes.path,
                narrow_image(boxes: &'j mut Batch<'a>, centre: &'j Batch<'j>, jacobian: &'j Jacobian<'j>, row: &'j Row, lanes: LaneSet) -> (LaneSet, LaneSet)
            );
            cx.boxes.facts[tree].holds |= holds;
            alive &= possible | !lanes;
            let mut work = 32 * row.unknowns.len() as u64;
            if let Some(corner) = corner.as_mut().filter(|_| !row.relation.equality) {
                let open = lanes & possible & !holds;
                alive &= !try_corners(&mut cx.boxes, corner, jacobian, row, tree, open);
                (work, steps) = (work + corner.steps, steps + corner.take_steps());
            }
            if cx.boxes.pace.is_over(work) {
                break;
            }
        }
        cx.meter.spend(steps);
        let facts = cx.boxes.facts.iter();
        cx.known.satisfied = facts.fold(alive, |all, facts| all & facts.holds);
        cx.known.continuous &= alive;
        alive
    }
}

/// Where a row is monotone in an unknown, its extremes are at that unknown's bounds. Evaluates
/// it there, and returns the lanes that this refutes.
fn try_corners(
    boxes: &mut Batch<'_>,
    corner: &mut Batch<'_>,
    jacobian: &Jacobian<'_>,
    row: &Row,
    tree: usize,
    lanes: LaneSet,
) -> LaneSet {
    let rows = jacobian.rows;
    let direction = |entry: usize, lane: usize| {
        let slope = jacobian.entries[entry].get(lane);
        let domain = boxes.slots[rows.index(entry)].get(lane);
        let monotone =
            (slope.inf() >= 0.0 || slope.sup() <= 0.0) && domain.is_bounded() && !domain.is_point();
        (domain, monotone.then_some(slope.inf() >= 0.0))
    };
    let is_monotone = |lane: usize| {
        row.unknowns
            .clone()
            .any(|it| direction(it, lane).1.is_some())
    };
    let lanes = lanes::filter(lanes, is_monotone);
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
            let (lo, hi) = domain.ends();
            let end = rising.map(|rising| if rising == greatest { hi } else { lo });
            corner.slots[rows.index(entry)]
                .set(lane, end.map_or(domain, |x| Interval::from_bounds(x, x)));
        }
        let shared = row.shared.clone().rev();
        let used = shared.filter_map(|entry| boxes.tables.source(rows.index(entry)));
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
    let possible = |lane: usize| row.relation.restrict(image.get(lane).bounds());
    lanes::filter(lanes, |lane| !possible(lane).is_inhabited())
}

#[inline(always)]
fn place_centres<L: Arithmetic>(at: &mut Batch<'_>, boxes: &Batch<'_>, lanes: LaneSet) {
    let unknowns = boxes.tables.unknowns;
    for group in lanes::groups::<L>(lanes) {
        for (centre, domain) in at.slots[..unknowns].iter_mut().zip(&boxes.slots) {
            centre.store(group, Bounds::point(domain.load::<L>(group).mid()));
        }
    }
}

/// Meets an image with the mean-value form. Returns where the row may hold, and where it does.
#[inline(always)]
fn narrow_image<L: Arithmetic>(
    boxes: &mut Batch<'_>,
    centre: &Batch<'_>,
    jacobian: &Jacobian<'_>,
    row: &Row,
    lanes: LaneSet,
) -> (LaneSet, LaneSet) {
    let (mut alive, mut holds) = (0, 0);
    for group in lanes::groups::<L>(lanes) {
        let mut form = centre.slots[row.slot].load::<L>(group);
        for entry in row.unknowns.clone() {
            let unknown = jacobian.rows.index(entry);
            let offset = boxes.slots[unknown].load::<L>(group) - centre.slots[unknown].load(group);
            form = form + jacobian.entries[entry].load(group) * offset;
        }
        let image = &mut boxes.slots[row.slot];
        let old = image.load::<L>(group);
        let new = Bounds::select(lanes::mask::<L>(lanes, group), old.meet(form), old);
        image.store(group, new);
        alive |= lanes::set::<L>(row.relation.restrict(new).is_inhabited(), group);
        holds |= lanes::set::<L>(row.relation.holds(new), group);
    }
    (alive & lanes, holds & lanes)
}

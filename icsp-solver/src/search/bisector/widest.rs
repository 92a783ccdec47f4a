//! Halves the unknown that is widest beside its tolerance.

use icsp_runtime::Kind;
use icsp_runtime::interval::split::halves;
use icsp_runtime::interval::{Bounds, Raw};
use icsp_runtime::primitive::Arithmetic;
use icsp_runtime::rounding::{BATCH, Lanes};

use super::{Bisector, Context, LaneSet, Stack};
use crate::batch::Column;
use crate::batch::lanes::{self, on_path};
use crate::contractor::Origin;
use crate::problem::Scale;

/// It reads the cells from the context's `boxes`. One that is narrow or stalled is undecided.
pub(crate) struct Widest;

impl Bisector for Widest {
    fn bisect(&mut self, cx: &mut Context<'_>, lanes: LaneSet, inbox: &mut Stack) {
        let (scales, boxes) = (cx.plan.scales, &cx.boxes.slots[..cx.plan.scales.len()]);
        let (wide, widest) = on_path!(
            cx.boxes.path,
            widest(scales: &'j [Scale], boxes: &'j [Column], lanes: LaneSet) -> (LaneSet, [f64; BATCH])
        );
        let state = |lane: usize| boxes.iter().map(move |column| column.get(lane));
        let split = lanes::filter(lanes & wide & !cx.stalled, |lane| {
            let (note, unknown) = (cx.cells[lane].note, widest[lane] as u32 as usize);
            let parts = halves(boxes[unknown].get(lane), cx.plan.problem.is_whole(unknown));
            parts
                .map(|[lower, upper]| inbox.push_parts(state(lane), note, unknown, [upper, lower]))
                .is_some()
        });
        for lane in lanes::each(lanes & !split) {
            // A cell that has only now shrunk to a point may be a solution.
            let cell = &mut cx.cells[lane];
            if cell.note.origin != Origin::Point && state(lane).all(|it| it.inf() == it.sup()) {
                cell.note.origin = Origin::Point;
                inbox.push(&cell.state, cell.note);
            } else {
                cx.found.push_sides(Kind::Undecided, state(lane));
            }
        }
    }
}

/// The lanes on which some domain is beyond its tolerance and has a float inside it, and by lane the
/// unknown of the widest such one.
#[inline(always)]
fn widest<L: Arithmetic>(
    scales: &[Scale],
    boxes: &[Column],
    lanes: LaneSet,
) -> (LaneSet, [f64; BATCH]) {
    let (mut wide, mut chosen) = (0, [0.0; BATCH]);
    for group in lanes::groups::<L>(lanes) {
        let (mut widest, mut most) = (L::splat(0.0), L::splat(-1.0));
        for (unknown, (scale, column)) in scales.iter().zip(boxes).enumerate() {
            let domain: Bounds<L> = column.load(group);
            let width = if scale.horizon == f64::INFINITY {
                domain.hi.sub_up(domain.lo)
            } else {
                squeezed(domain.hi, scale.horizon) - squeezed(domain.lo, scale.horizon)
            };
            let (middle, excess) = (domain.mid(), width * L::splat(scale.weight));
            let splits =
                width.gt(L::splat(scale.width)) & domain.lo.lt(middle) & middle.lt(domain.hi);
            let wider = splits & excess.gt(most);
            widest = L::select(wider, L::splat(unknown as f64), widest);
            most = L::select(wider, excess, most);
        }
        widest.store(&mut chosen, group);
        wide |= lanes::set::<L>(most.ge(L::splat(0.0)), group);
    }
    (wide, chosen)
}

/// Leaves a number up to the horizon as it is, and brings infinity in to twice the horizon.
#[inline(always)]
fn squeezed<L: Lanes>(x: L, horizon: f64) -> L {
    let horizon = L::splat(horizon);
    let far = horizon + horizon - horizon * horizon / x.abs();
    let far = L::select(x.lt(L::splat(0.0)), -far, far);
    L::select(x.abs().le(horizon), x, far)
}

//! What the mean-value form and monotonicity in the split variables say of one piece.

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::tables::Variable;

use crate::batch::{Batch, lanes};
use crate::derivative::Jacobian;

/// One lane of a piece's evaluation, of that at a point of it, and of its Jacobian.
pub(super) struct Piece<'p, 'a> {
    pub boxes: &'p Batch<'a>,
    pub points: &'p Batch<'a>,
    pub jacobian: &'p Jacobian<'p>,
    pub split: &'p [(usize, Variable)],
    pub lane: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Judgement {
    Cleared,
    /// Smaller pieces would tell no more, since the other variables are too wide.
    Fine,
    /// One of its faces decides it. That is in the slopes' sides.
    Face,
    /// The split variable at this place is to be halved.
    Split(usize),
}

/// What the constraints that are open do along one split variable.
#[derive(Clone, Copy)]
pub(super) struct Slope {
    pub side: Interval,
    /// Whether each is nearer to failing at the lower end, and whether each is at the upper one.
    worse: [bool; 2],
    smear: f64,
}

impl Default for Slope {
    fn default() -> Self {
        Self {
            side: Interval::ZERO,
            worse: [true; 2],
            smear: 0.0,
        }
    }
}

fn steepest(slopes: Interval) -> f64 {
    slopes.bounds().mag().0
}

impl Piece<'_, '_> {
    /// Also returns the truth at its point, if that is known. `is_centred` if every term has a value there.
    pub fn judge(
        &self,
        is_universal: bool,
        is_centred: bool,
        slopes: &mut [Slope],
        fineness: f64,
    ) -> (Judgement, Option<bool>) {
        let Self {
            boxes,
            points,
            jacobian,
            split,
            lane,
        } = *self;
        for (slope, &(slot, _)) in slopes.iter_mut().zip(split) {
            *slope = Slope {
                side: boxes.slots[slot].get(lane),
                ..Slope::default()
            };
        }
        let (mut is_true, mut is_false, mut is_fine, mut is_smooth) =
            (true, false, true, is_centred);
        let (mut point_is_true, mut point_is_false) = (is_centred, !is_centred);
        for row in jacobian.rows.constraints().iter().filter(|_| is_centred) {
            let Some((facts, at_point)) =
                row.tree.map(|tree| (boxes.facts[tree], points.facts[tree]))
            else {
                continue;
            };
            if lanes::holds(facts.holds, lane) {
                continue;
            }
            let (centre, relation) = (points.slots[row.slot].get(lane), &row.relation);
            point_is_true &= lanes::holds(at_point.holds, lane);
            point_is_false |= !relation.restrict(centre.bounds()).is_inhabited();
            if !(row.is_listed && lanes::holds(facts.continuous, lane)) {
                is_smooth = false;
                continue;
            }
            let entries = (row.unknowns.start..row.end).filter_map(|entry| {
                let place = split
                    .binary_search_by_key(&jacobian.rows.index(entry), |it| it.0)
                    .ok()?;
                Some((place, jacobian.entries[entry].get(lane)))
            });
            let spread = |(place, by): (usize, Interval)| {
                let ((lo, hi), at) = (
                    slopes[place].side.ends(),
                    points.slots[split[place].0].get(lane),
                );
                let radius = (hi - at.inf()).max(at.sup() - lo);
                if radius > 0.0 && steepest(by) > 0.0 {
                    steepest(by) * radius + f64::MIN_POSITIVE
                } else {
                    0.0
                }
            };
            // Each term has three roundings, and the sum one for each term. That is far under 2⁻²⁰ in all.
            let size = entries.clone().map(spread).sum::<f64>() * (1.0 + 1e-6);
            let image = match size > 0.0 {
                true => Interval::from_bounds(
                    (centre.inf() - size).next_down(),
                    (centre.sup() + size).next_up(),
                ),
                false => centre,
            };
            let image = image
                .bounds()
                .meet(boxes.slots[row.slot].get(lane).bounds());
            is_false |= !relation.restrict(image).is_inhabited();
            if relation.holds(image) {
                continue;
            }
            let image = image.first();
            (is_true, is_fine) = (
                false,
                is_fine && 2.0 * size <= fineness * (centre.sup() - centre.inf()),
            );
            let (may_fall, may_rise) = (
                image.inf() < relation.inner.inf(),
                image.sup() > relation.inner.sup(),
            );
            for (place, by) in entries {
                let (slope, rises, falls) = (&mut slopes[place], by.inf() >= 0.0, by.sup() <= 0.0);
                slope.worse[0] &= (rises || !may_fall) && (falls || !may_rise);
                slope.worse[1] &= (falls || !may_fall) && (rises || !may_rise);
                slope.smear += steepest(by) * (slope.side.sup() - slope.side.inf()) / size;
            }
        }
        let at_point = (point_is_true || point_is_false).then_some(!point_is_false);
        let judgement = match is_universal {
            true if is_true && is_smooth => Judgement::Cleared,
            false if is_false => Judgement::Cleared,
            _ if is_smooth && is_fine => Judgement::Fine,
            _ if is_smooth && self.collapse(slopes, is_universal) => Judgement::Face,
            _ => self
                .widest(slopes, is_smooth)
                .map_or(Judgement::Fine, Judgement::Split),
        };
        (judgement, at_point)
    }

    /// Moves each side to its worst end for `forall`, or to its best. Says whether some side has one.
    fn collapse(&self, slopes: &mut [Slope], is_universal: bool) -> bool {
        let mut has_moved = false;
        for (slope, (_, range)) in slopes.iter_mut().zip(self.split) {
            // The exact end of the range lies between its outer and its inner end.
            let (lo, hi) = slope.side.ends();
            let face = match slope
                .worse
                .iter()
                .position(|&it| it)
                .map(|end| (end == 0) == is_universal)
            {
                Some(true) => Interval::from_bounds(lo, lo.max(range.inner.inf()).min(hi)),
                Some(false) => Interval::from_bounds(hi.min(range.inner.sup()).max(lo), hi),
                None => continue,
            };
            has_moved |= core::mem::replace(&mut slope.side, face).ends() != face.ends();
        }
        has_moved
    }

    fn widest(&self, slopes: &[Slope], is_smooth: bool) -> Option<usize> {
        let by_smear = is_smooth && slopes.iter().all(|it| it.smear.is_finite());
        let width = |it: Interval| it.sup() - it.inf();
        let score = |place: usize| match by_smear {
            true => slopes[place].smear,
            false => width(slopes[place].side) / width(self.split[place].1.outer),
        };
        let places =
            (0..slopes.len()).filter(|&it| slopes[it].side.inf().next_up() < slopes[it].side.sup());
        places.max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }
}

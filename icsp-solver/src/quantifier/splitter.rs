//! Branch and prune on some variables, for eight boxes of the others at once.
//!
//! The two quantifiers are duals. `forall` *clears* a piece on which its body is true, and a *witness*
//! is a point at which that is false. For `exists` it is the other way round. One witness settles the
//! question, and so does clearing every piece.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::rounding::BATCH;
use icsp_runtime::tables::{Tables, Variable};

use super::Setting;
use super::piece::{Judgement, Piece, Slope};
use super::witness::Roots;
use crate::batch::{Batch, Column, LaneSet, lanes};
use crate::derivative::{Jacobian, Sparsity};

pub(crate) struct Splitter<'a> {
    setting: Setting<'a>,
    rows: Sparsity,
    /// The variables that it splits: each one's slot and range.
    split: Vec<(usize, Variable)>,
    /// By slot, the domains of the other variables. The caller sets them.
    pub given: Vec<Column>,
    boxes: Batch<'a>,
    points: Batch<'a>,
    /// The pieces so far, widest first: each one's lane, and their sides end to end. Those from `next` on wait.
    owners: Vec<u8>,
    sides: Vec<Interval>,
    next: usize,
}

/// What one question has found, by lane.
#[derive(Default)]
pub(crate) struct Found {
    pub cleared: LaneSet,
    pub witnessed: LaneSet,
    /// The pieces or the steps ran out, so that a narrower box might be no better.
    pub exhausted: LaneSet,
    pub steps: u64,
}

/// How far the search of one lane has come.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// Its pieces that wait, and those that it may still look at.
    waiting: u32,
    left: u32,
    /// Whether some piece can never be cleared.
    is_hopeless: bool,
    /// The pieces that it has looked at.
    seen: u32,
    /// How often it has tried Newton's method: where a root seems near, and with no such sign.
    tries: [u32; 2],
}

impl<'a> Splitter<'a> {
    pub fn new(
        setting: Setting<'a>,
        tables: &'a Tables<'a>,
        split: Vec<(usize, Variable)>,
    ) -> Self {
        Self {
            setting,
            rows: Sparsity::new(tables),
            split,
            given: vec![Column::splat(Interval::ENTIRE); tables.variables.len()],
            boxes: setting.batch(tables),
            points: setting.batch(tables),
            owners: Vec::new(),
            sides: Vec::new(),
            next: 0,
        }
    }

    /// Puts the next pieces on the lanes of both batches. Returns each one's own lane, the lanes that
    /// are filled, and those whose point is in the exact ranges.
    fn load(&mut self, open: LaneSet) -> ([usize; BATCH], LaneSet, LaneSet) {
        let (mut owners, mut count, mut valid) = ([0; BATCH], 0, LaneSet::MAX);
        while count < BATCH
            && let Some(owner) = self.owners.get(self.next).map(|&it| usize::from(it))
        {
            let sides = &self.sides[self.next * self.split.len()..];
            self.next += 1;
            if !lanes::holds(open, owner) {
                continue;
            }
            for (slot, given) in self.given.iter().enumerate() {
                self.boxes.slots[slot].set(count, given.get(owner));
                self.points.slots[slot].set(count, given.get(owner));
            }
            for (&(slot, ref range), &side) in self.split.iter().zip(sides) {
                let (lo, hi) = (
                    side.inf().max(range.inner.inf()),
                    side.sup().min(range.inner.sup()),
                );
                let middle = (0.5 * lo + 0.5 * hi).max(lo).min(hi);
                self.boxes.slots[slot].set(count, side);
                self.points.slots[slot].set(
                    count,
                    if lo <= hi {
                        Interval::from_bounds(middle, middle)
                    } else {
                        side
                    },
                );
                valid &= !(LaneSet::from(lo > hi && side != range.outer) << count);
            }
            (owners[count], count) = (owner, count + 1);
        }
        (owners, lanes::first(count), valid)
    }

    /// Asks whether the constraints hold for all values of the split variables, or for some.
    pub fn decide(&mut self, is_universal: bool, lanes: LaneSet, allowed: u64) -> Found {
        let (tuning, rows) = (self.setting.tuning, core::mem::take(&mut self.rows));
        let first = Progress {
            waiting: 1,
            left: tuning.quantifier_pieces[0] as u32,
            ..Progress::default()
        };
        let (mut found, mut progress, mut open) = (Found::default(), [first; BATCH], lanes);
        let (mut jacobian, mut slopes) = (
            Jacobian::new(&rows),
            vec![Slope::default(); self.split.len()],
        );
        let mut roots = Roots::new(self.setting, self.boxes.tables, &rows);
        self.owners.clear();
        self.sides.clear();
        self.next = 0;
        for lane in lanes::each(lanes) {
            self.owners.push(lane as u8);
            self.sides.extend(self.split.iter().map(|it| it.1.outer));
        }

        while open != 0 {
            let (owners, filled, valid) = self.load(open);
            for oracle in [&mut self.boxes.oracle, &mut self.points.oracle]
                .into_iter()
                .flatten()
            {
                oracle.allow(allowed.saturating_sub(found.steps) / 8);
            }
            let known = self.boxes.evaluate(filled);
            let unsettled = known.alive & !known.satisfied;
            let centred = self.points.evaluate_terms(unsettled);
            let mut steps = jacobian.update(&self.boxes, unsettled & centred.alive);
            let mut kept = 0;
            let mut plans = [Judgement::Cleared; BATCH];
            for lane in lanes::each(filled) {
                let (owner, is_valid) = (owners[lane], lanes::holds(valid, lane));
                let piece = Piece {
                    boxes: &self.boxes,
                    points: &self.points,
                    jacobian: &jacobian,
                    split: &self.split,
                    lane,
                };
                let (plan, at_point) = match lanes::holds(unsettled, lane) {
                    true => piece.judge(
                        is_universal,
                        lanes::holds(centred.alive, lane),
                        &mut slopes,
                        tuning.quantifier_fineness,
                    ),
                    false if lanes::holds(known.alive, lane) == is_universal => {
                        (Judgement::Cleared, Some(is_universal))
                    }
                    false => (Judgement::Fine, Some(!is_universal)),
                };
                let own = &mut progress[owner];
                (own.waiting, own.left, own.seen) =
                    (own.waiting - 1, own.left.saturating_sub(1), own.seen + 1);
                let is_open = plan != Judgement::Cleared && lanes::holds(open, owner);
                let [most_tries, first_try, splits] = tuning.quantifier_newton.map(|it| it as u32);
                let mut is_witness = at_point == Some(!is_universal) && is_valid;
                let tries = &mut own.tries[usize::from(at_point.is_some())];
                let is_due =
                    *tries < most_tries && (at_point.is_none() || own.seen >> *tries >= first_try);
                if is_open && !is_universal && is_due && roots.is_possible() {
                    *tries += 1;
                    is_witness |= lanes::holds(centred.alive, lane)
                        && roots.exists(
                            &piece,
                            *tries as usize,
                            if at_point.is_none() && *tries == 1 {
                                splits as usize
                            } else {
                                0
                            },
                            &mut steps,
                        );
                }
                if is_witness {
                    (found.witnessed, open) = (found.witnessed | 1 << owner, open & !(1 << owner));
                } else if is_open {
                    if (at_point.is_none() || plan == Judgement::Fine)
                        && !core::mem::replace(&mut own.is_hopeless, true)
                    {
                        own.left = own
                            .left
                            .min(tuning.quantifier_pieces[1] as u32 * self.split.len() as u32);
                    }
                    match plan {
                        Judgement::Face => {
                            self.owners.push(owner as u8);
                            self.sides.extend(slopes.iter().map(|it| it.side));
                            own.waiting += 1;
                        }
                        Judgement::Split(_) => (plans[lane], kept) = (plan, kept | 1 << lane),
                        _ => {}
                    }
                }
            }
            // What holds no solution is no use to `exists`.
            let kept = if is_universal {
                kept
            } else {
                self.boxes.narrow(kept)
            };
            for lane in lanes::each(kept) {
                let (Judgement::Split(place), own) = (plans[lane], &mut progress[owners[lane]])
                else {
                    continue;
                };
                let (lo, hi) = self.boxes.slots[self.split[place].0].get(lane).ends();
                let middle = 0.5 * lo + 0.5 * hi;
                let ends = if lo < middle && middle < hi {
                    &[lo, middle, hi][..]
                } else {
                    &[lo, hi]
                };
                for pair in ends.windows(2) {
                    let start = self.sides.len();
                    self.sides
                        .extend(self.split.iter().map(|it| self.boxes.slots[it.0].get(lane)));
                    self.sides[start + place] = Interval::from_bounds(pair[0], pair[1]);
                    self.owners.push(owners[lane] as u8);
                    own.waiting += 1;
                }
            }
            steps += self.boxes.take_steps()
                + self.points.take_steps()
                + 16 * u64::from(filled.count_ones());
            found.steps += steps;
            let is_over = found.steps > allowed || self.boxes.pace.is_over(steps);
            for owner in lanes::each(open) {
                let own = progress[owner];
                if own.waiting == 0 || own.left == 0 || is_over {
                    found.cleared |= LaneSet::from(own.waiting == 0 && !own.is_hopeless) << owner;
                    found.exhausted |=
                        LaneSet::from(own.waiting > 0 && (is_over || !own.is_hopeless)) << owner;
                    open &= !(1 << owner);
                }
            }
        }
        drop((jacobian, roots));
        self.rows = rows;
        found
    }
}

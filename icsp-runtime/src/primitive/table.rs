//! A broken line through constant points: `interp`, and a constant array at an unknown index.
//!
//! The line is cut into *runs* on which it is monotone, so that each costs a binary search. Among the
//! constants, a table is the number of its points and of its runs, the `x` and the `y` of each point,
//! the point at which each run ends, and the slopes of each run.

use crate::interval::{Bounds, Interval, Raw};
use crate::rounding::{Lanes, Portable};

type Scalar = Bounds<Portable>;

/// Up to so many segments, their own slopes are worth working out.
#[cfg(derivatives)]
const FEW_SEGMENTS: usize = 16;

/// One table. It has two points or more, whose exact `x` rise.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    /// The constants after its two counts.
    data: &'a [Interval],
    points: usize,
    runs: usize,
}

/// The farthest place from `yes` towards `no`, and short of it, that a bisection finds to pass. `yes`
/// is taken to. The answer passes even if rounding has put the places out of order.
fn bisect(mut yes: usize, mut no: usize, passes: impl Fn(usize) -> bool) -> usize {
    while yes.abs_diff(no) > 1 {
        let middle = yes.midpoint(no);
        *(if passes(middle) { &mut yes } else { &mut no }) = middle;
    }
    yes
}

/// The same, but `to` itself is tried first.
fn reach(from: usize, to: usize, passes: impl Fn(usize) -> bool) -> usize {
    if passes(to) {
        to
    } else {
        bisect(from, to, passes)
    }
}

impl<'a> Table<'a> {
    /// The table that starts at a constant.
    #[inline]
    pub fn at(constants: &'a [Interval], start: u32) -> Self {
        match constants.get(start as usize..) {
            Some([points, runs, data @ ..]) => Self {
                data,
                points: (points.lo as u32).max(2) as usize,
                runs: (runs.lo as u32).max(1) as usize,
            },
            _ => Self {
                data: &[],
                points: 2,
                runs: 1,
            },
        }
    }

    /// How many constants it takes.
    pub const fn size(&self) -> usize {
        2 * (1 + self.points + self.runs)
    }

    fn get(&self, place: usize) -> Scalar {
        self.data
            .get(place)
            .copied()
            .unwrap_or(Interval::ENTIRE)
            .bounds()
    }

    fn x(&self, point: usize) -> Scalar {
        self.get(point)
    }

    fn y(&self, point: usize) -> Scalar {
        self.get(self.points + point)
    }

    /// The point at which a run ends.
    fn end(&self, run: usize) -> usize {
        self.get(2 * self.points + run).lo.0 as u32 as usize
    }

    /// The run of the segment that starts at a point.
    fn run(&self, segment: usize) -> usize {
        reach(self.runs - 1, 0, |run| self.end(run) > segment)
    }

    /// Where it is surely defined.
    pub fn inner_domain(&self) -> Interval {
        Interval::or_empty(self.x(0).hi.0, self.x(self.points - 1).lo.0)
    }

    /// Two points, in order, between which all of `x` lies that is in the domain.
    fn around(&self, x: Scalar) -> (usize, usize) {
        let first = reach(0, self.points - 2, |point| self.x(point).hi.le(x.lo));
        (
            first,
            reach(self.points - 1, first + 1, |point| {
                self.x(point).lo.ge(x.hi)
            }),
        )
    }

    /// The values of one segment on its part of `x`, or at its end if that is nearest.
    fn on_segment(&self, start: usize, x: Scalar) -> Scalar {
        let (from, to) = (self.y(start), self.y(start + 1));
        let share = (x - self.x(start)) / (self.x(start + 1) - self.x(start));
        let clamp = |end: Portable| end.max(Portable(0.0)).min(Portable(1.0));
        let share = Bounds::new(clamp(share.lo), clamp(share.hi));
        let value = (from + share * (to - from)).meet(from.hull(to));
        value.meet(to - (Bounds::constant(1.0) - share) * (to - from))
    }

    /// Its values on `x`.
    #[inline(never)]
    pub fn image(&self, x: Interval) -> Interval {
        let x = x.bounds().meet(self.x(0).hull(self.x(self.points - 1)));
        if !x.is_inhabited() {
            return Interval::EMPTY;
        }
        let (first, last) = self.around(x);
        let mut values = self.on_segment(first, x);
        if last > first + 1 {
            values = values.hull(self.on_segment(last - 1, x));
            let turns = (self.run(first)..self.runs).map(|run| self.end(run));
            for point in turns.take_while(|&point| point < last) {
                values = values.hull(self.y(point));
            }
        }
        values.first()
    }

    /// The hull of the members of `x` at which it has a value in `z`.
    #[inline(never)]
    pub fn preimage(&self, x: Interval, z: Interval) -> Interval {
        let (x, z) = (x.bounds(), z.bounds());
        let (first, last) = self.around(x);
        match (
            self.nearest(first, last, x, z),
            self.nearest(last, first, x, z),
        ) {
            (Some(left), Some(right)) => left.hull(right).first(),
            _ => Interval::EMPTY,
        }
    }

    /// That hull on the first segment that has one, on the way from one point to another.
    fn nearest(&self, mut at: usize, goal: usize, x: Scalar, z: Scalar) -> Option<Scalar> {
        let is_forward = at < goal;
        while at != goal {
            let turn = match is_forward {
                true => self.end(self.run(at)).max(at + 1).min(goal),
                false => {
                    let before = self.run(at - 1).checked_sub(1);
                    before.map_or(0, |run| self.end(run)).min(at - 1).max(goal)
                }
            };
            let from = self.y(at);
            at = reach(at, turn, |point| {
                !from.hull(self.y(point)).meet(z).is_inhabited()
            });
            if at != turn {
                let (start, next) = if is_forward {
                    (at, at + 1)
                } else {
                    (at - 1, at - 1)
                };
                let (y, rise) = (self.y(start), self.y(start + 1) - self.y(start));
                let unit = Bounds::new(Portable(0.0), Portable(1.0));
                let share = unit.mul_inverse(rise, z - y).meet(unit);
                let (left, right) = (self.x(start), self.x(start + 1));
                let found = (left + share * (right - left))
                    .meet(left.hull(right))
                    .meet(x);
                if share.is_inhabited() && found.is_inhabited() {
                    return Some(found);
                }
                at = next;
            }
        }
        None
    }

    /// The slopes of the segments that `x` touches. They are the whole line if it reaches an end.
    #[cfg(derivatives)]
    #[inline(never)]
    pub fn slopes(&self, x: Interval) -> Interval {
        let domain = self.inner_domain();
        if !(domain.lo < x.lo && x.hi < domain.hi) {
            return Interval::ENTIRE;
        }
        let (first, last) =
            self.around(Interval::from_bounds(x.lo.next_down(), x.hi.next_up()).bounds());
        let of_segment = |it: usize| (self.y(it + 1) - self.y(it)) / (self.x(it + 1) - self.x(it));
        let of_run = |run: usize| self.get(2 * self.points + self.runs + run);
        let slopes = match last - first <= FEW_SEGMENTS {
            true => (first..last).map(of_segment).reduce(Bounds::hull),
            false => (self.run(first)..=self.run(last - 1))
                .map(of_run)
                .reduce(Bounds::hull),
        };
        slopes.map_or(Interval::ENTIRE, Bounds::first)
    }
}

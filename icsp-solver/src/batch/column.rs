//! One interval for each box of a batch.

use icsp_runtime::interval::{Bounds, Interval, Raw};
use icsp_runtime::rounding::{BATCH, Lanes};

/// One slot across a batch. Every path stores it the same way, and works on it group by group.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Column {
    /// The lower bounds.
    pub lo: [f64; BATCH],
    /// The upper bounds.
    pub hi: [f64; BATCH],
}

impl Column {
    /// The same interval on every lane.
    #[inline(always)]
    pub fn splat(value: Interval) -> Self {
        Self {
            lo: [value.inf(); BATCH],
            hi: [value.sup(); BATCH],
        }
    }

    /// One lane. It is meaningless on a lane that has been refuted.
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Interval {
        Interval::from_bounds(self.lo[lane % BATCH], self.hi[lane % BATCH])
    }

    /// Writes one lane.
    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: Interval) {
        self.lo[lane % BATCH] = value.inf();
        self.hi[lane % BATCH] = value.sup();
    }

    /// The lanes that have an infinite bound.
    #[inline(always)]
    pub fn unbounded(&self) -> u8 {
        let bit = |lane: usize| u8::from(!self.get(lane).is_bounded()) << lane;
        (0..BATCH).fold(0, |lanes, lane| lanes | bit(lane))
    }

    /// The hull of the lanes whose bits are set.
    #[inline(always)]
    pub fn hull(&self, mut lanes: u8) -> Interval {
        let mut hull = Interval::EMPTY.bounds();
        while lanes != 0 {
            hull = hull.hull(self.get(lanes.trailing_zeros() as usize).bounds());
            lanes &= lanes - 1;
        }
        hull.first()
    }

    /// Reads a group of lanes.
    #[inline(always)]
    pub fn load<L: Lanes>(&self, group: usize) -> Bounds<L> {
        Bounds::new(L::load(&self.lo, group), L::load(&self.hi, group))
    }

    /// Writes a group of lanes.
    #[inline(always)]
    pub fn store<L: Lanes>(&mut self, group: usize, value: Bounds<L>) {
        value.lo.store(&mut self.lo, group);
        value.hi.store(&mut self.hi, group);
    }
}

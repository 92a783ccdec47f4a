//! Tracks a robot's position from beacon ranges and odometry, each with a bounded error.
//!
//! This file needs neither `std` nor a heap. The desktop example and the firmware both run it.

use icsp::prelude::*;

/// How many beacons there are.
pub const BEACONS: usize = 6;

icsp! {
    /// Where the robot can be in a hall of 20 m by 12 m.
    pub model Fix {
        const BX = [0.5, 11, 19.5, 19, 9, 1];
        const BY = [0.5, 0.25, 1, 11.5, 11.75, 11];

        /// The position now.
        var x in [0, 20];
        var y in [0, 12];
        /// The position one cycle ago.
        param last[2];
        /// The move since then, from odometry.
        param step[2];
        /// The distance to each beacon.
        param range[6];

        odometry_x: x == last[0] + step[0];
        odometry_y: y == last[1] + step[1];
        // A reading is usually written `… in range[i]`, which lets a box be inner. This model is only
        // contracted, where `==` narrows as much and takes less flash.
        for i in 0..6 {
            beacon: sqrt((x - BX[i])^2 + (y - BY[i])^2) == range[i];
        }
    }
}

/// The most by which a sound range is off, in metres.
pub const RANGE_ERROR: f32 = 0.05;
/// The most by which odometry is off in one cycle, along each axis.
pub const ODOMETRY_ERROR: f32 = 0.02;

/// The budgets of steps. They bound the time of a cycle, whatever the sensors say.
const PROPAGATION_STEPS: u64 = 400;
const EXPLANATION_STEPS: u64 = 1000;

/// What the sensors say in one cycle.
pub struct Readings {
    pub ranges: [f32; BEACONS],
    pub odometry: [f32; 2],
}

/// What one cycle has found.
pub struct Estimate {
    pub x: Interval,
    pub y: Interval,
    /// One bit for each beacon whose reading was no number, or took part in a conflict.
    pub rejected: u8,
}

/// The state between cycles.
pub struct Tracker {
    propagator: Propagator<Fix>,
    /// The last estimate, if there is one.
    position: Option<[Interval; 2]>,
}

impl Tracker {
    /// The robot may be anywhere.
    pub const fn new() -> Self {
        Self {
            propagator: Propagator::new(),
            position: None,
        }
    }

    /// One cycle. The estimate holds the true position as long as a faulty beacon is off by more
    /// than the others can hide.
    pub fn cycle(&mut self, readings: &Readings) -> Estimate {
        let mut rejected = self.take_in(readings);
        let mut outcome = self.propagator.propagate(PROPAGATION_STEPS);
        if outcome == Propagation::Infeasible {
            // Some constraint of the conflict is false, so the cycle does without each beacon in it.
            let blamed = self.blame();
            for i in 0..BEACONS {
                if blamed & (1 << i) != 0 {
                    self.propagator.set(|b| &mut b.range[i], Interval::ENTIRE);
                }
            }
            rejected |= blamed;
            outcome = self.propagator.propagate(PROPAGATION_STEPS);
        }
        let fix = &self.propagator;
        let [x, y] = match outcome {
            // More than one sensor is wrong, and nothing is known.
            Propagation::Infeasible => [Interval::ENTIRE; 2],
            _ => [fix.get(|b| &b.x), fix.get(|b| &b.y)],
        };
        self.position = Some([x, y]);
        Estimate { x, y, rejected }
    }

    /// Sets the parameters, and returns the beacons whose reading is no number.
    #[inline(never)]
    fn take_in(&mut self, readings: &Readings) -> u8 {
        let fix = &mut self.propagator;
        for axis in 0..2 {
            let step = Interval::plus_minus(readings.odometry[axis], ODOMETRY_ERROR);
            let last = self.position.map_or(Interval::ENTIRE, |last| last[axis]);
            fix.set(|b| &mut b.last[axis], last);
            fix.set(|b| &mut b.step[axis], step.unwrap_or(Interval::ENTIRE));
        }
        let mut rejected = 0;
        for i in 0..BEACONS {
            let range = Interval::plus_minus(readings.ranges[i], RANGE_ERROR);
            rejected |= u8::from(range.is_err()) << i;
            fix.set(|b| &mut b.range[i], range.unwrap_or(Interval::ENTIRE));
        }
        rejected
    }

    /// The beacons that take part in the conflict.
    fn blame(&mut self) -> u8 {
        let Some(conflict) = self.propagator.explain(EXPLANATION_STEPS) else {
            return 0;
        };
        conflict
            .causes()
            .fold(0, |blamed, cause| match (cause.label(), cause.indices()) {
                (Some("beacon"), [i]) => blamed | 1 << i,
                _ => blamed,
            })
    }
}

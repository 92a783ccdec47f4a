//! A simulated hall: the robot's true path, and what its sensors say about it.
//!
//! It uses whole millimetres, so the desktop and the firmware see the very same readings.

use core::ops::Range;

use icsp::Interval;

use crate::tracker::{BEACONS, Estimate, Readings};

/// How long the run is.
pub const CYCLES: u32 = 400;

const BEACON_PLACES: [[i32; 2]; BEACONS] = [
    [500, 500],
    [11_000, 250],
    [19_500, 1_000],
    [19_000, 11_500],
    [9_000, 11_750],
    [1_000, 11_000],
];

/// While beacon 2 hears an echo, its range is 1.5 m too long.
const ECHO: Range<u32> = 150..180;
/// While beacon 4 is unplugged, its range is NaN.
const UNPLUGGED: Range<u32> = 260..270;

/// The robot as it really is.
pub struct World {
    cycle: u32,
    position: [i32; 2],
    velocity: [i32; 2],
    random: u32,
}

impl World {
    pub const fn new() -> Self {
        Self {
            cycle: 0,
            position: [16_000, 6_000],
            velocity: [0, 130],
            random: 1,
        }
    }

    /// A random error of at most `bound` millimetres.
    fn noise(&mut self, bound: u32) -> i32 {
        self.random = self.random.wrapping_mul(747_796_405).wrapping_add(1);
        ((self.random >> 8) % (2 * bound + 1)) as i32 - bound as i32
    }

    /// Moves the robot, which swings round the middle of the hall, and reads the sensors.
    #[inline(never)]
    pub fn advance(&mut self) -> Readings {
        self.cycle += 1;
        let mut odometry = [0.0; 2];
        for (axis, middle) in [10_000, 6_000].into_iter().enumerate() {
            self.velocity[axis] -= (self.position[axis] - middle) / 700;
            self.position[axis] += self.velocity[axis];
            odometry[axis] = (self.velocity[axis] + self.noise(19)) as f32 / 1000.0;
        }
        let mut ranges = BEACON_PLACES.map(|[x, y]| {
            let squared = (self.position[0] - x).pow(2) + (self.position[1] - y).pow(2);
            (square_root(squared) + self.noise(48)) as f32 / 1000.0
        });
        if ECHO.contains(&self.cycle) {
            ranges[2] += 1.5;
        }
        if UNPLUGGED.contains(&self.cycle) {
            ranges[4] = f32::NAN;
        }
        Readings { ranges, odometry }
    }

    /// Whether an estimate holds the true position, and rejects just the faulty beacons.
    #[inline(never)]
    pub fn confirms(&self, estimate: &Estimate) -> bool {
        let holds = |side: Interval, millimetres: i32| {
            (Interval::from(millimetres) / Interval::from(1000)).is_subset(side)
        };
        let faulty = u8::from(ECHO.contains(&self.cycle)) << 2
            | u8::from(UNPLUGGED.contains(&self.cycle)) << 4;
        let mut axes = [estimate.x, estimate.y].into_iter().zip(self.position);
        estimate.rejected == faulty && axes.all(|(side, truth)| holds(side, truth))
    }
}

/// Rounded down, for a number below 2³⁰. `isqrt` would add a table to the flash that is measured.
fn square_root(n: i32) -> i32 {
    let with_bit = |root: i32, bit| Some(root | 1 << bit).filter(|it| it * it <= n);
    (0..15).rfold(0, |root, bit| with_bit(root, bit).unwrap_or(root))
}

//! Seeded numbers and intervals, crowded around the values where arithmetic goes wrong.

use std::f64::consts::{FRAC_PI_2, LN_2, SQRT_2};

use icsp_runtime::Interval;

pub struct Sampler(fastrand::Rng);

const AWKWARD: [f64; 21] = [
    0.0,
    0.0,
    0.5,
    1.0,
    1.0,
    2.0,
    10.0,
    SQRT_2,
    LN_2 / 2.0,
    5e-324,
    f64::MIN_POSITIVE,
    f64::MAX,
    // Where squares, `exp` and `cosh` leave the floats.
    1.3407807929942597e154,
    1.4916681462400413e-154,
    709.782712893384,
    745.1332191019411,
    710.4758600739439,
    // Where kernels change their method, and the float nearest to a multiple of π/2.
    1048576.0,
    1073741824.0,
    9007199254740992.0,
    5.319372648326541e255,
];

/// The float some steps above `x`, or below it. A finite number stays finite.
pub fn stepped(x: f64, steps: i32) -> f64 {
    if x.is_infinite() {
        return x;
    }
    let step = if steps < 0 {
        f64::next_down
    } else {
        f64::next_up
    };
    (0..steps.abs())
        .fold(x, |x, _| step(x))
        .clamp(f64::MIN, f64::MAX)
}

impl Sampler {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// One of `0..count`.
    pub fn below(&mut self, count: u32) -> u32 {
        self.0.u32(..count)
    }

    fn scaled(&mut self, least: i32, most: i32) -> f64 {
        (1.0 + self.0.f64()) * f64::from(self.0.i32(least..=most)).exp2()
    }

    /// A finite number.
    pub fn number(&mut self) -> f64 {
        let awkward = AWKWARD[self.0.usize(..AWKWARD.len())];
        let turns = self.scaled(0, 30).floor();
        let magnitude = match self.below(12) {
            0 => awkward,
            1 => stepped(awkward, self.0.i32(-3..=3)),
            2 => awkward * (1.0 + self.scaled(-52, -2) * if self.0.bool() { 1.0 } else { -1.0 }),
            3 => f64::from_bits(self.0.u64(..f64::INFINITY.to_bits())),
            4 => f64::from(self.below(40)) / 4.0,
            5 => stepped(f64::from(self.below(9)) * FRAC_PI_2, self.0.i32(-2..=2)),
            6 => stepped(turns * FRAC_PI_2, self.0.i32(-2..=2)),
            7 => self.scaled(-60, 60),
            8 => self.0.f64(),
            9 => self.scaled(-1074, -1000),
            _ => self.scaled(-4, 9),
        };
        magnitude.min(f64::MAX) * if self.0.bool() { 1.0 } else { -1.0 }
    }

    /// An upper bound on `x`.
    fn above(&mut self, x: f64) -> f64 {
        match self.below(8) {
            0 | 1 => x,
            2 => stepped(x, self.0.i32(1..4)),
            3 => f64::INFINITY,
            4 => x + self.scaled(-6, 2),
            5 => x + x.abs() * self.scaled(-40, -1),
            _ => x.max(self.number()),
        }
    }

    /// An interval that holds another, which is not empty.
    pub fn around(&mut self, inner: Interval) -> Interval {
        Interval::from_bounds(-self.above(-inner.lo()), self.above(inner.hi()))
    }

    /// An interval that is not empty. A bound of zero has either sign.
    pub fn interval(&mut self) -> Interval {
        let x = self.number();
        Interval::from_bounds(-self.above(-x), self.above(x))
    }

    /// A member, often at an end.
    pub fn member(&mut self, of: Interval) -> f64 {
        let share = self.0.f64();
        let (lo, hi) = (of.lo().max(f64::MIN), of.hi().min(f64::MAX));
        let x = if self.0.bool() {
            self.number()
        } else {
            lo * share + hi * (1.0 - share)
        };
        x.clamp(lo, hi)
    }
}

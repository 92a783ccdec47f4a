//! When a job's time is up.

use core::time::Duration;
use std::time::Instant;

/// On `wasm32-unknown-unknown`, `Instant::now` panics.
const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

/// What a step is taken to cost where there is no clock. Optimised builds under Node take 50 to
/// 130 ns.
const STEP_NANOSECONDS: u128 = 100;

#[derive(Clone, Copy)]
pub(crate) enum Deadline {
    At(Instant),
    /// With no clock, the job's steps stand for its time.
    AfterSteps(u64),
}

impl Deadline {
    /// Starts the clock. A time that is too far off to be counted gives `None`.
    pub fn after(timeout: Duration) -> Option<Self> {
        if HAS_CLOCK {
            Instant::now().checked_add(timeout).map(Self::At)
        } else {
            let steps = timeout.as_nanos() / STEP_NANOSECONDS;
            steps.try_into().ok().map(Self::AfterSteps)
        }
    }

    /// Whether the time is up for a job that has taken `steps`.
    pub fn has_passed(self, steps: u64) -> bool {
        match self {
            Self::At(instant) => Instant::now() >= instant,
            Self::AfterSteps(allowed) => steps >= allowed,
        }
    }
}

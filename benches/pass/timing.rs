//! The clock that the benchmark and its baseline share.

use std::time::{Duration, Instant};

/// The least time of a call in nanoseconds, over a few calls and at least 40 ms.
pub fn fastest(mut work: impl FnMut()) -> f64 {
    let (start, mut best, mut calls) = (Instant::now(), Duration::MAX, 0);
    while calls < 3 || start.elapsed() < Duration::from_millis(40) {
        let before = Instant::now();
        work();
        (best, calls) = (best.min(before.elapsed()), calls + 1);
    }
    best.as_secs_f64() * 1e9
}

//! The limits of one job, and the meter that each of its threads charges its work to.

use core::fmt;
use core::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

/// Why a search stopped before it was complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Stop {
    /// It took as many steps as it was allowed.
    Steps,
    /// Its time was up.
    Timeout,
    /// It had as many boxes as it was allowed.
    Boxes,
    /// The caller cancelled it.
    Cancelled,
}

impl Stop {
    const ALL: [Self; 4] = [Self::Steps, Self::Timeout, Self::Boxes, Self::Cancelled];
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Steps => "the limit on steps was reached",
            Self::Timeout => "the time was up",
            Self::Boxes => "the limit on boxes was reached",
            Self::Cancelled => "it was cancelled",
        })
    }
}

/// A total that all of a job's threads add to. Without `std` there is one thread, and the
/// processor may have no 64-bit atomics.
#[derive(Default)]
pub(crate) struct Counter(
    #[cfg(feature = "std")] core::sync::atomic::AtomicU64,
    #[cfg(not(feature = "std"))] core::cell::Cell<u64>,
);

impl Counter {
    /// Adds to the total, and returns it.
    pub fn add(&self, count: u64) -> u64 {
        #[cfg(feature = "std")]
        return self.0.fetch_add(count, Relaxed) + count;
        #[cfg(not(feature = "std"))]
        {
            self.0.set(self.0.get() + count);
            self.0.get()
        }
    }

    pub fn get(&self) -> u64 {
        self.add(0)
    }
}

/// What one job may spend, and what it has spent.
pub(crate) struct Limits<'o> {
    pub max_steps: u64,
    pub max_boxes: u64,
    #[cfg(feature = "std")]
    pub deadline: Option<crate::deadline::Deadline>,
    pub cancel: Option<&'o AtomicBool>,
    pub steps: Counter,
    /// The boxes of the result.
    pub boxes: Counter,
    /// The boxes taken from the search's stack.
    pub visited: Counter,
    /// Zero, or one more than the place in [`Stop::ALL`].
    pub stop: AtomicU8,
}

impl Limits<'_> {
    /// The limit that was reached, if one was.
    pub fn stop(&self) -> Option<Stop> {
        Stop::ALL
            .get(usize::from(self.stop.load(Relaxed)).wrapping_sub(1))
            .copied()
    }

    /// Stops every thread of the job.
    pub fn halt(&self, why: Stop) {
        if self.stop().is_none() {
            self.stop.store(why as u8 + 1, Relaxed);
        }
    }
}

/// One thread's account. It looks at the clock and the other threads only now and then.
pub(crate) struct Meter<'l> {
    limits: &'l Limits<'l>,
    /// All the steps charged to this meter.
    pub spent: u64,
    /// Boxes taken from the stack since the last report.
    pub visited: u64,
    steps: u64,
    boxes: u64,
    steps_allowed: u64,
    boxes_allowed: u64,
    running: bool,
}

/// How many steps pass between two looks: some tens of microseconds.
const REPORT_STEPS: u64 = 20_000;

impl<'l> Meter<'l> {
    pub fn new(limits: &'l Limits<'l>) -> Self {
        let mut meter = Self {
            limits,
            spent: 0,
            visited: 0,
            steps: 0,
            boxes: 0,
            steps_allowed: 0,
            boxes_allowed: 0,
            running: true,
        };
        meter.report();
        meter
    }

    /// Whether no limit has been reached.
    #[inline]
    pub fn is_running(&self) -> bool {
        self.running
    }

    /// Charges steps, and says whether work may go on.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> bool {
        self.spent += steps;
        self.steps += steps;
        if self.steps >= self.steps_allowed {
            self.report();
        }
        self.running
    }

    /// Charges boxes that were added to the result.
    #[inline]
    pub fn keep(&mut self, boxes: usize) {
        self.boxes += boxes as u64;
        if self.boxes >= self.boxes_allowed {
            self.report();
        }
    }

    /// Adds what was charged to the job's totals, and tests the limits.
    pub fn report(&mut self) {
        let limits = self.limits;
        let steps = limits.steps.add(core::mem::take(&mut self.steps));
        let boxes = limits.boxes.add(core::mem::take(&mut self.boxes));
        limits.visited.add(core::mem::take(&mut self.visited));
        if limits.cancel.is_some_and(|cancel| cancel.load(Relaxed)) {
            limits.halt(Stop::Cancelled);
        } else if steps >= limits.max_steps {
            limits.halt(Stop::Steps);
        } else if boxes >= limits.max_boxes {
            limits.halt(Stop::Boxes);
        }
        #[cfg(feature = "std")]
        if limits
            .deadline
            .is_some_and(|deadline| deadline.has_passed(steps))
        {
            limits.halt(Stop::Timeout);
        }
        self.steps_allowed = limits.max_steps.saturating_sub(steps).min(REPORT_STEPS);
        self.boxes_allowed = limits.max_boxes.saturating_sub(boxes);
        self.running = limits.stop().is_none();
    }
}

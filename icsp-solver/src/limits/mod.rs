//! The limits of one job, and the meter that each of its threads charges its work to.

#[cfg(feature = "std")]
pub(crate) mod deadline;

use core::fmt;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU8};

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
    /// The thread flushes to zero or rounds in one direction, on a processor whose mode icsp cannot
    /// set. That is none of x86, AArch64 and hard-float Arm.
    FloatMode,
}

impl Stop {
    const ALL: [Self; 5] = [
        Self::Steps,
        Self::Timeout,
        Self::Boxes,
        Self::Cancelled,
        Self::FloatMode,
    ];
}

/// The first reason to stop that some thread has found: zero, or one more than its place in [`Stop::ALL`].
#[derive(Default)]
pub(crate) struct FirstStop(AtomicU8);

impl FirstStop {
    fn get(&self) -> Option<Stop> {
        let place = usize::from(self.0.load(Relaxed)).wrapping_sub(1);
        Stop::ALL.get(place).copied()
    }

    fn offer(&self, why: Stop) {
        if self.get().is_none() {
            self.0.store(why as u8 + 1, Relaxed);
        }
    }
}

/// The limits that may end a job in the middle of a stage: its time, and the caller's flag. Steps
/// never do, so that a search that they stop gives the same boxes on every machine.
#[derive(Default)]
pub(crate) struct Alarm<'o> {
    #[cfg(feature = "std")]
    pub deadline: Option<deadline::Deadline>,
    pub cancel: Option<&'o AtomicBool>,
    /// Why some stage has left its work undone, if one has.
    pub cut: FirstStop,
}

impl Alarm<'_> {
    /// The alarm of work that has no such limits.
    pub fn silent() -> &'static Alarm<'static> {
        static SILENT: Alarm<'_> = Alarm {
            #[cfg(feature = "std")]
            deadline: None,
            cancel: None,
            cut: FirstStop(AtomicU8::new(0)),
        };
        &SILENT
    }

    /// The limit that a job has passed, which has taken so many steps.
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    fn passed(&self, steps: u64) -> Option<Stop> {
        if self.cancel.is_some_and(|cancel| cancel.load(Relaxed)) {
            return Some(Stop::Cancelled);
        }
        #[cfg(feature = "std")]
        if self
            .deadline
            .is_some_and(|deadline| deadline.has_passed(steps))
        {
            return Some(Stop::Timeout);
        }
        None
    }

    /// Whether a stage is to leave its work undone, which makes the job a stopped one. It reads the
    /// clock, so ask only after some milliseconds of work, or through a [`Pace`].
    pub fn rings(&self) -> bool {
        if let Some(why) = self.passed(0) {
            self.cut.offer(why);
        }
        self.has_rung()
    }

    /// Whether some stage has.
    #[inline]
    pub fn has_rung(&self) -> bool {
        self.cut.get().is_some()
    }
}

/// Asks an alarm once for every few milliseconds of work.
pub(crate) struct Pace<'a> {
    pub alarm: &'a Alarm<'a>,
    /// The steps until it next does. It stays zero once the alarm has rung.
    left: u64,
}

impl<'a> Pace<'a> {
    const STEPS: u64 = 500_000;

    pub fn new(alarm: &'a Alarm<'a>) -> Self {
        Self::after(Self::STEPS, alarm)
    }

    /// One that first asks after so many steps.
    pub fn after(left: u64, alarm: &'a Alarm<'a>) -> Self {
        Self { alarm, left }
    }

    /// Notes some steps, and says whether to leave the rest of the work undone.
    #[inline(always)]
    pub fn is_over(&mut self, steps: u64) -> bool {
        self.left = self.left.saturating_sub(steps);
        if self.left == 0 && !self.alarm.rings() {
            self.left = Self::STEPS;
        }
        self.left == 0
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Steps => "the limit on steps was reached",
            Self::Timeout => "the time was up",
            Self::Boxes => "the limit on boxes was reached",
            Self::Cancelled => "it was cancelled",
            Self::FloatMode => icsp_runtime::rounding::mode::NOT_DEFAULT,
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
    /// Adds to the total, and returns it. It wraps, so a count may be a negative one.
    pub fn add(&self, count: u64) -> u64 {
        #[cfg(feature = "std")]
        return self.0.fetch_add(count, Relaxed).wrapping_add(count);
        #[cfg(not(feature = "std"))]
        {
            self.0.set(self.0.get().wrapping_add(count));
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
    pub alarm: Alarm<'o>,
    pub steps: Counter,
    /// Those of them that [`Limits::refund`] has given back.
    pub refunded: Counter,
    /// The boxes of the result.
    pub boxes: Counter,
    /// The boxes taken from the search's stack.
    pub visited: Counter,
    pub stop: FirstStop,
}

impl<'o> Limits<'o> {
    /// The limits of a stage that may take so many of the steps that are left, and keep so many boxes.
    pub fn part(&self, steps: u64, boxes: u64) -> Self {
        Self {
            max_steps: steps.min(self.allowed().saturating_sub(self.steps.get())),
            max_boxes: boxes.min(self.max_boxes),
            alarm: Alarm {
                cut: FirstStop::default(),
                ..self.alarm
            },
            steps: Counter::default(),
            refunded: Counter::default(),
            boxes: Counter::default(),
            visited: Counter::default(),
            stop: FirstStop::default(),
        }
    }

    /// Gives back the steps of a shortcut, so that trying one never takes what the search itself needs.
    /// All that are given back are at most as many again as the limit.
    pub fn refund(&self, steps: u64) {
        self.refunded.add(steps);
    }

    fn allowed(&self) -> u64 {
        self.max_steps
            .saturating_add(self.refunded.get().min(self.max_steps))
    }

    /// Charges for such a stage. Only the alarm's limits stop the job with it.
    pub fn absorb(&self, part: &Self) {
        self.steps.add(part.steps.get());
        self.visited.add(part.visited.get());
        if let Some(why @ (Stop::Timeout | Stop::Cancelled)) = part.stop() {
            self.alarm.cut.offer(why);
        }
    }

    /// The limit that was reached, if one was.
    pub fn stop(&self) -> Option<Stop> {
        self.stop.get().or_else(|| self.alarm.cut.get())
    }

    /// Stops every thread of the job.
    pub fn halt(&self, why: Stop) {
        self.stop.offer(why);
    }
}

/// One thread's count of steps and boxes. It looks at the clock and the other threads only now and then.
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
        let passed = limits.alarm.passed(steps);
        let reached = (passed.filter(|&why| why == Stop::Cancelled))
            .or((steps >= limits.allowed()).then_some(Stop::Steps))
            .or((boxes >= limits.max_boxes).then_some(Stop::Boxes))
            .or(passed);
        if let Some(why) = reached {
            limits.halt(why);
        }
        self.steps_allowed = limits.allowed().saturating_sub(steps).min(REPORT_STEPS);
        self.boxes_allowed = limits.max_boxes.saturating_sub(boxes);
        self.running = limits.stop().is_none();
    }
}

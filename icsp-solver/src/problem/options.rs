//! What a caller can set about a search.

use core::fmt;
use core::sync::atomic::AtomicBool;

use icsp_runtime::primitive::{Backend, Path};
use icsp_runtime::rounding::mode;

use crate::Tuning;
use crate::limits::{Alarm, Limits, Stop};

#[cfg(target_has_atomic = "ptr")]
type Shared<T> = alloc::sync::Arc<T>;
/// With no `Arc`, this is what can be shared with an interrupt handler.
#[cfg(not(target_has_atomic = "ptr"))]
type Shared<T> = &'static T;

/// How `solve` narrows each box before it splits it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Propagation, shaving, linear relaxation and Newton's method, each as long as it pays.
    #[default]
    Automatic,
    /// Propagation alone, and a split of the widest unknown.
    Greedy,
    /// Functional box consistency: slices of a domain are refuted by interval evaluation.
    FunctionalBox,
    /// Relational box consistency: slices of a domain are refuted by propagation.
    RelationalBox,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// An estimate, from 0 to 1, of the share of the search that is done.
    pub done: f64,
    /// How many boxes the result has so far.
    pub boxes: u64,
    /// While optimising, an enclosure of the optimum.
    pub optimum: Option<icsp_runtime::interval::Interval>,
}

/// The settings of a search. Start from [`Options::default`], and chain the methods.
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) tolerance: Option<f64>,
    pub(crate) threads: usize,
    timeout: Option<core::time::Duration>,
    max_steps: Option<u64>,
    pub(crate) max_boxes: Option<usize>,
    pub(crate) strategy: Strategy,
    pub(crate) equality_slack: f64,
    path: Option<Path>,
    pub(crate) tuning: Option<&'static Tuning>,
    cancel: Option<Shared<AtomicBool>>,
    pub(crate) progress: Option<Shared<dyn Fn(Progress) + Send + Sync>>,
}

impl Options {
    /// The width down to which boxes are split, or for `optimize` the gap, absolute or relative.
    ///
    /// The default is 1e-8 to solve and 1e-6 to optimise. To pave it is a share of each range,
    /// coarser with more unknowns. Zero splits down to neighbouring floats. A value that is
    /// negative or NaN restores the default.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = (tolerance >= 0.0).then_some(tolerance);
        self
    }

    /// How many threads may work. The default, also written 0, is one for each core, or as many as
    /// can work in 1 GiB. A short job starts none, and without the `std` feature there is only the
    /// caller's.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Stops the search after this time.
    ///
    /// On `wasm32-unknown-unknown`, which has no clock, the time is estimated from the steps.
    #[cfg(feature = "std")]
    pub fn timeout(mut self, timeout: core::time::Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Stops the search once it has taken this many steps. A step is one primitive constraint
    /// applied to one box, or other work of about that cost. The boxes in hand finish their stage.
    /// Bounding an unknown that has no range, the planes of a convex model and the first stage of
    /// `enclose` may take as many again.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.max_steps = Some(steps);
        self
    }

    /// Stops the search once it has kept this many boxes. The pending ones come on top.
    ///
    /// The default is as many as fit in 1 GiB to pave, and in 32 MiB to solve. To optimise
    /// it caps the queue instead, by default at 512 MiB: the search then goes on depth first.
    ///
    /// A search also stops if the boxes that wait take 256 MiB, unless this allows more of them.
    pub fn max_boxes(mut self, boxes: usize) -> Self {
        self.max_boxes = Some(boxes);
        self
    }

    /// How `solve` and `enclose` narrow a box. The default suits nearly every model.
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.strategy = strategy;
        self
    }

    /// Makes `optimize` and `prove_bound` solve another problem, in which the two sides of each
    /// `==` may differ by this much. By default, and for a value that is not finite and above zero,
    /// equalities are exact. The other searches ignore it.
    pub fn equality_slack(mut self, slack: f64) -> Self {
        let is_usable = slack.is_finite() && slack > 0.0;
        self.equality_slack = if is_usable { slack } else { 0.0 };
        self
    }

    /// Stops the search soon after another thread, or a signal handler, sets the flag.
    ///
    /// The flag is an `Arc<AtomicBool>`. On a processor that has no `Arc`, such as the Cortex-M0,
    /// it is a `&'static AtomicBool`.
    pub fn cancel(mut self, flag: Shared<AtomicBool>) -> Self {
        self.cancel = Some(flag);
        self
    }

    /// Calls `report` every few milliseconds of a long search, from any of its threads.
    #[cfg(target_has_atomic = "ptr")]
    pub fn progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Shared::new(report));
        self
    }

    /// Calls `report` now and then during a long search.
    #[cfg(not(target_has_atomic = "ptr"))]
    pub fn progress(mut self, report: &'static (dyn Fn(Progress) + Send + Sync)) -> Self {
        self.progress = Some(report);
        self
    }

    /// Forces a path, for tests and benchmarks.
    #[doc(hidden)]
    pub fn path(mut self, path: Path) -> Self {
        self.path = Some(path);
        self
    }

    /// Replaces the fitted numbers, for a benchmark.
    #[doc(hidden)]
    pub fn fitted_as(mut self, tuning: &'static Tuning) -> Self {
        self.tuning = Some(tuning);
        self
    }

    /// Selects the arithmetic. The default is [`Native`](icsp_runtime::Native).
    pub fn backend<B: Backend>(self) -> Self {
        self.path(B::path())
    }

    /// Whether equalities are to be relaxed.
    #[doc(hidden)]
    pub fn has_slack(&self) -> bool {
        self.equality_slack > 0.0
    }

    pub(crate) fn chosen_path(&self) -> Path {
        self.path.unwrap_or_else(Path::best)
    }

    /// Tells the caller how far a search has come, if it asked.
    pub(crate) fn report(&self, limits: &Limits<'_>, progress: impl FnOnce() -> Progress) {
        if let Some(report) = &self.progress {
            report(progress());
            if !mode::reset() {
                limits.halt(Stop::FloatMode);
            }
        }
    }

    /// Starts the clock.
    pub(crate) fn limits(&self, default_boxes: usize) -> Limits<'_> {
        Limits {
            max_steps: self.max_steps.unwrap_or(u64::MAX),
            max_boxes: self.max_boxes.unwrap_or(default_boxes) as u64,
            alarm: Alarm {
                #[cfg(feature = "std")]
                deadline: self
                    .timeout
                    .and_then(crate::limits::deadline::Deadline::after),
                cancel: self.cancel.as_deref(),
                cut: Default::default(),
            },
            steps: Default::default(),
            refunded: Default::default(),
            boxes: Default::default(),
            visited: Default::default(),
            stop: Default::default(),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("tolerance", &self.tolerance)
            .field("threads", &self.threads)
            .field("timeout", &self.timeout)
            .field("max_steps", &self.max_steps)
            .field("max_boxes", &self.max_boxes)
            .field("strategy", &self.strategy)
            .field("equality_slack", &self.equality_slack)
            .finish_non_exhaustive()
    }
}

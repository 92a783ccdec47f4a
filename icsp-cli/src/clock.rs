//! `--timeout`, which counts from the start of the command, through all its stages.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use icsp::{Options, Stop};

/// A model that is read within this time gets its job, which then stops at once. So however short
/// the timeout, the answer about an ordinary model names its unknowns.
const LEAST_READING: Duration = Duration::from_millis(250);

/// As much as a program's first thread has on most systems.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy)]
pub struct Clock {
    start: Instant,
    timeout: Option<Duration>,
}

/// A flag that Ctrl-C or the timeout sets.
pub struct Alarm {
    pub flag: Arc<AtomicBool>,
    is_late: Arc<OnceLock<()>>,
}

impl Alarm {
    /// Which of the two has set it.
    pub fn cause(&self) -> Stop {
        self.is_late
            .get()
            .map_or(Stop::Cancelled, |()| Stop::Timeout)
    }
}

impl Clock {
    pub fn start(timeout: Option<Duration>) -> Self {
        Self {
            start: Instant::now(),
            timeout,
        }
    }

    fn left(&self) -> Option<Duration> {
        Some(self.timeout?.saturating_sub(self.start.elapsed()))
    }

    /// Gives a search the time that is left.
    pub fn limit(&self, options: Options) -> Options {
        self.left().into_iter().fold(options, Options::timeout)
    }

    /// Reads a model, which cannot be cut short. `None` if the time is up first: the work is then
    /// left to end with the process.
    pub fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Clone + Send + 'static,
    ) -> Option<T> {
        let Some(left) = self.left() else {
            return Some(work());
        };
        let ((sender, receiver), copy) = (mpsc::channel(), work.clone());
        let reader = thread::Builder::new().stack_size(STACK_BYTES);
        let Ok(reader) = reader.spawn(move || drop(sender.send(copy()))) else {
            return Some(work());
        };
        match receiver.recv_timeout(left.max(LEAST_READING)) {
            Ok(read) => Some(read),
            Err(mpsc::RecvTimeoutError::Timeout) => None,
            Err(_) => std::panic::resume_unwind(reader.join().err()?),
        }
    }

    /// Makes the timeout set `flag` too, for a job that looks at no clock.
    pub fn alarm(&self, flag: Arc<AtomicBool>) -> Alarm {
        let is_late = Arc::new(OnceLock::new());
        let shared = (Arc::clone(&flag), Arc::clone(&is_late));
        let ring = move || {
            if !shared.0.load(Ordering::Relaxed) {
                shared.1.get_or_init(|| ());
                shared.0.store(true, Ordering::Relaxed);
            }
        };
        if let Some(left) = self.left() {
            let later = ring.clone();
            let wait = move || {
                thread::sleep(left);
                later();
            };
            // With no thread to keep the time, the only way to keep the limit is to stop now.
            if left.is_zero() || thread::Builder::new().spawn(wait).is_err() {
                ring();
            }
        }
        Alarm { flag, is_late }
    }
}

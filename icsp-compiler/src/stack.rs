//! Room on the stack for the stages that recurse.

use std::sync::Mutex;
use std::thread;

/// Several times what a debug build needs at the limits on nesting. Only the part in use is mapped.
const BYTES: usize = 64 << 20;

/// Runs a job on a stack of known size, so that whether a model compiles does not depend on the
/// caller's. Where no thread can start, it runs in place.
pub(crate) fn with_room<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    let job = Mutex::new(Some(job));
    let run = || {
        let job = job.lock().ok().and_then(|mut job| job.take());
        job.expect("the job runs once")()
    };
    thread::scope(|scope| {
        match thread::Builder::new()
            .stack_size(BYTES)
            .spawn_scoped(scope, run)
        {
            Ok(worker) => worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run(),
        }
    })
}

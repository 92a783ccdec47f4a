//! The threads of one job.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// More threads than this would only wait for each other.
const MOST: usize = 1024;

/// By default there are no more threads than can work in this much memory.
const MOST_BYTES: usize = 1 << 30;

/// A pool of `threads` threads, or for 0 one for each core, as far as their memory goes. `None` if
/// that is one thread, or if the system gives none: then the caller works alone.
pub(crate) fn pool(threads: usize, bytes_for_each: usize) -> Option<rayon_core::ThreadPool> {
    let threads = match threads {
        0 => (std::thread::available_parallelism().ok()?.get())
            .min(MOST_BYTES / bytes_for_each.max(1)),
        asked => asked.min(MOST),
    };
    (threads > 1).then(|| {
        rayon_core::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .ok()
    })?
}

/// Locks a mutex. A panic on another thread reaches the caller through the pool.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Ends the command with a message, where Rust would abort it, if the system has no more memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::exit::Status;

const MESSAGE: &str = "\
error: this job is past the limit of the memory that the system gives it
help: raise that limit, or lower `--threads` or `--max-boxes`, or make the model smaller
";

struct Guarded;

#[global_allocator]
static ALLOCATOR: Guarded = Guarded;

/// Allocates nothing, and does not unwind, which an allocator must not.
fn granted(block: *mut u8) -> *mut u8 {
    static IS_TOLD: AtomicBool = AtomicBool::new(false);
    if block.is_null() {
        // Standard error is locked meanwhile, so no thread leaves before the message is whole.
        let mut error = std::io::stderr().lock();
        if !IS_TOLD.swap(true, Ordering::Relaxed) {
            let _ = error.write_all(MESSAGE.as_bytes());
        }
        std::process::exit(Status::Wrong as i32);
    }
    block
}

// SAFETY: each call is the system allocator's, with the same arguments and the same result.
unsafe impl GlobalAlloc for Guarded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's duties are the same for both.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above, and the block came from `System`.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

//! The desktop in the place of a board.

use std::io::Write;

/// Standard output.
pub struct Board(());

impl Board {
    /// Opens the console.
    pub fn start() -> Self {
        Self(())
    }

    /// Writes to the console.
    pub fn write(&mut self, text: &[u8]) {
        if std::io::stdout().write_all(text).is_err() {
            self.stop(false);
        }
    }

    /// Runs one cycle's work.
    pub fn cycle<R>(&mut self, work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Ends the program.
    pub fn stop(&mut self, passed: bool) -> ! {
        std::process::exit(i32::from(!passed))
    }
}

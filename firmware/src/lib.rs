//! What the programs need of a board: a console, a count of instructions, and a way to stop.
//!
//! Each program also builds for the desktop, where it prints the same lines without the figures.

#![cfg_attr(target_os = "none", no_std)]

#[cfg_attr(not(target_os = "none"), path = "desktop.rs")]
mod board;

pub use board::Board;
use icsp::Interval;

impl Board {
    /// Prints a line of words in hexadecimal. `core::fmt` would add to the flash that is measured.
    pub fn print_words(&mut self, words: &[u64]) {
        for (place, word) in words.iter().enumerate() {
            let mut text = [b' '; 17];
            for (digit, shift) in text.iter_mut().zip((0..16).rev()) {
                *digit = b"0123456789abcdef"[(word >> (4 * shift)) as usize % 16];
            }
            if place + 1 == words.len() {
                text[16] = b'\n';
            }
            self.write(&text);
        }
    }

    /// Prints the bits of two intervals, and a note.
    pub fn print(&mut self, x: Interval, y: Interval, note: u64) {
        let bits = f64::to_bits;
        self.print_words(&[bits(x.lo()), bits(x.hi()), bits(y.lo()), bits(y.hi()), note]);
    }
}

/// Makes `run(&mut Board, &mut State) -> bool` the program, with its state in a `static`.
#[macro_export]
macro_rules! program {
    ($run:ident, $state:ty) => {
        #[cfg(target_os = "none")]
        #[cortex_m_rt::entry]
        fn main() -> ! {
            static mut STATE: $state = <$state>::new();
            let mut board = $crate::Board::start();
            let passed = $run(&mut board, STATE);
            board.stop(passed)
        }

        #[cfg(not(target_os = "none"))]
        fn main() {
            let mut board = $crate::Board::start();
            let passed = $run(&mut board, &mut <$state>::new());
            board.stop(passed)
        }
    };
}

//! Search (§3.9): splitting boxes until each is decided.

mod boxes;
mod carve;
mod cover;
mod distinct;
pub(crate) mod drive;
mod options;
mod pave;
pub(crate) mod problem;
mod solve;
mod stack;
mod stall;
#[cfg(feature = "std")]
pub(crate) mod threads;

use icsp_runtime::{Kind, Piece};
pub use {
    boxes::{Boxes, Outcome, Search, collect},
    cover::Cover,
    options::{Options, Progress, Strategy},
    pave::pave,
    solve::{enclose, solve, survey},
};

//! Search (§3.9): splitting boxes until each is decided.

#[cfg(feature = "alloc")]
mod boxes;
#[cfg(feature = "alloc")]
mod carve;
#[cfg(feature = "alloc")]
mod cover;
#[cfg(feature = "alloc")]
mod distinct;
#[cfg(feature = "alloc")]
pub(crate) mod drive;
mod kind;
#[cfg(feature = "alloc")]
mod options;
#[cfg(feature = "alloc")]
mod pave;
#[cfg(feature = "alloc")]
pub(crate) mod problem;
#[cfg(feature = "alloc")]
mod solve;
#[cfg(feature = "alloc")]
mod stack;
#[cfg(feature = "alloc")]
mod stall;
#[cfg(feature = "std")]
pub(crate) mod threads;

pub use kind::{Kind, Piece};
#[cfg(feature = "alloc")]
pub use {
    boxes::{Boxes, Outcome, Search, collect},
    cover::Cover,
    options::{Options, Progress, Strategy},
    pave::pave,
    solve::{enclose, solve, survey},
};

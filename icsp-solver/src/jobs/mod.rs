//! What a caller can ask. Each job is a contractor, a bisector and a buffer for the one search.

mod contract;
mod cover;
mod distinct;
mod enclose;
mod frame;
pub mod optimize;
mod pave;
mod refute;
mod solve;

pub use cover::Cover;
pub use frame::{Job, Outcome, collect};
pub use {contract::contract, enclose::enclose, pave::pave, refute::refute, solve::solve};

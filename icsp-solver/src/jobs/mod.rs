//! What a caller can ask. Each job is a contractor, a bisector and a buffer for the one search.

mod contract;
mod cover;
mod disjoint;
mod distinct;
mod enclose;
mod frame;
#[cfg(feature = "jobs")]
pub mod optimize;
mod pave;
mod refute;
mod solve;

pub use refute::refute;
// What the macro's build cannot reach, it does not compile.
#[cfg(feature = "jobs")]
pub use {
    contract::contract,
    cover::Cover,
    enclose::enclose,
    frame::{Job, Outcome, Request, collect},
    pave::pave,
    solve::solve,
};

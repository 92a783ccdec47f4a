//! What a caller can ask. Each job is a contractor, a bisector and a buffer for the one search.

mod cases;
mod confine;
mod contract;
mod cover;
mod disjoint;
mod distinct;
#[cfg(feature = "jobs")]
mod enclose;
#[cfg(feature = "jobs")]
mod find;
mod frame;
#[cfg(feature = "jobs")]
mod hull;
#[cfg(feature = "jobs")]
mod obstacle;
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
    find::{Finding, Found, find},
    frame::{Job, Outcome, Request, collect},
    obstacle::{Obstacle, obstacle},
    pave::pave,
    solve::solve,
};

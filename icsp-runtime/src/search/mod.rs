//! Search (§3.9): splitting boxes until each is decided.

mod kind;
pub mod split;

pub use kind::Kind;

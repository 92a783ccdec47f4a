//! The messages: what clashes or fails, in the model's own words and with its numbers.

mod claim;
mod conflict;
mod phrase;
mod reach;

pub(super) use claim::{counterexample, undecided, unfinished};
pub(super) use conflict::conflict;

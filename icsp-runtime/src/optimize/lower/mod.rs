//! Lower bounds, beyond those that the contractors give, and the choice of a split.

mod branch;
mod gauge;
mod growth;
mod monotone;

pub(super) use branch::Branching;
pub(super) use gauge::Gauges;
pub(super) use monotone::Monotonicity;

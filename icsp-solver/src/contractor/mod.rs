//! Contractors: the techniques of a search, each written once for every job.

pub mod asymptotic;
pub mod box_consistency;
mod cell;
pub mod centred;
mod combinator;
mod context;
pub mod convex;
pub mod decide;
mod effort;
pub mod evaluation;
mod face;
pub mod hc4;
pub mod monotonicity;
pub mod newton;
pub mod relaxation;
mod roots;
pub mod separator;
pub mod shaving;
mod slicer;
pub mod smear;
pub mod taylor;
mod termination;
pub mod upper;

pub(crate) use cell::{Cell, Note, Origin};
pub(crate) use combinator::{Combine, Contractor, Demand};
pub(crate) use context::Context;
pub(crate) use effort::Effort;

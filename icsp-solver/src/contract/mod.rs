//! Contractors that see more than one primitive at a time: shaving, derivatives, linear
//! relaxations and Newton's method.

mod account;
pub(crate) mod blocks;
mod derivative;
mod linearize;
mod mean_value;
mod newton;
mod relaxation;
mod rows;
mod sharpen;
mod shave;
mod simplex;

pub(crate) use account::{Account, Terms};
pub use derivative::Jacobian;
pub(crate) use mean_value::MeanValue;
pub(crate) use newton::{Newton, Proof, Prover, Square};
pub use relaxation::Relaxation;
pub(crate) use relaxation::objective::Vertex;
pub use rows::{Row, Rows};
pub(crate) use sharpen::Sharpener;
pub(crate) use shave::{Refutation, Shaver};

use crate::batch::reach;
use icsp_runtime::interval::Interval;

/// How much a box has shrunk: the sum, over its domains, of the share of each that is gone.
pub(crate) fn gain(before: &[Interval], after: &[Interval]) -> f64 {
    before
        .iter()
        .zip(after)
        .map(|(&before, &after)| share_gone(before, after))
        .sum()
}

/// The share of a domain's width that is gone.
#[inline(always)]
pub(crate) fn share_gone(before: Interval, after: Interval) -> f64 {
    let (before, after) = (reach(before), reach(after));
    if after < before {
        1.0 - after / before
    } else {
        0.0
    }
}

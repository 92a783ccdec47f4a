//! What a control loop calls: typed state of a fixed size, and calls with a budget of steps.
//!
//! Nothing here allocates, recurses or panics. The types only own the arrays, whose lengths are
//! constants of the model. The work is done on slices, by code that is compiled once.

mod conflict;
mod depth_first;
mod outliers;
mod propagator;
mod search;

pub use conflict::{Conflict, explain};
pub use outliers::{Outliers, outliers};
pub use propagator::{Propagator, Snapshot};
pub use search::FixedSearch;

use crate::compiled::Compiled;
use crate::interval::Interval;

/// The box with these unknowns, and the parameters of `fields`.
fn assemble<M: Compiled>(mut fields: M::Fields, unknowns: &[Interval]) -> M {
    let count = M::tables().unknowns;
    for (field, unknown) in fields.as_mut().iter_mut().zip(unknowns).take(count) {
        *field = *unknown;
    }
    let mut assembled = M::DECLARED;
    assembled.read_fields(fields.as_ref());
    assembled
}

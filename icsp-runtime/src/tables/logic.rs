//! What tables hold for formulas, quantifiers and measurements.

use super::{Tables, Variable};
use crate::interval::{Interval, Raw};

/// One member of a gate: a run of primitives that hold together, or not at all. It writes to no slot
/// outside itself. The gate's [`Count`](crate::primitive::Op::Count) follows its last branch, and then
/// come its votes.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    /// Its first primitive.
    pub start: u32,
    /// One past its last.
    pub end: u32,
    /// The index of the branch that it lies in, or `u32::MAX`.
    pub parent: u32,
    /// The primitive that counts it.
    pub gate: u32,
}

/// The body of a `forall` or an `exists`.
#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    /// Whether it is a `forall`.
    pub is_universal: bool,
    /// Its bound variables are the unknowns, and its inputs the parameters, in the order of their links.
    pub tables: Tables<'a>,
}

impl Tables<'_> {
    /// The index of the innermost branch that a primitive lies in.
    pub fn branch_of(&self, primitive: usize) -> Option<(usize, Branch)> {
        let after = self
            .branches
            .partition_point(|it| it.start as usize <= primitive);
        let mut index = after.checked_sub(1)?;
        loop {
            let branch = *self.branches.get(index)?;
            if primitive < branch.end as usize {
                return Some((index, branch));
            }
            index = branch.parent as usize;
        }
    }
}

/// Enclosures of the two ends of a measurement, which is `value` within a parameter's exact range. An
/// end at infinity is some number beyond the floats.
pub fn ends(parameter: &Variable, value: Interval) -> [Interval; 2] {
    let (outer, inner) = (parameter.outer, parameter.inner);
    let (lo, hi) = (value.inf().max(outer.inf()), value.sup().min(outer.sup()));
    [
        Interval::from_bounds(lo, lo.max(inner.inf().min(outer.sup())).max(f64::MIN)),
        Interval::from_bounds(hi.min(inner.sup().max(outer.inf())).min(f64::MAX), hi),
    ]
}

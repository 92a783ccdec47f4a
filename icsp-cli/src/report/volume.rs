//! The volume of boxes, enclosed.

use icsp_runtime::Interval;
use icsp_runtime::tables::{Role, Variable};

/// Along an integer unknown, a box measures as many as it has whole values.
pub fn volume(sides: &[Interval], variables: &[Variable]) -> Interval {
    let one = Interval::from(1);
    sides
        .iter()
        .zip(variables)
        .fold(one, |volume, (&side, variable)| {
            let length =
                |side: Interval| match (Interval::point(side.lo()), Interval::point(side.hi())) {
                    (Ok(lo), Ok(hi)) => hi - lo,
                    _ => Interval::from_bounds(f64::MAX, f64::INFINITY),
                };
            volume
                * match variable.role {
                    Role::Integer => match Interval::new(side.lo().ceil(), side.hi().floor()) {
                        Ok(whole) => length(whole) + one,
                        Err(_) => Interval::ZERO,
                    },
                    _ => length(side),
                }
        })
}

//! The volume of boxes, enclosed.

use icsp::{Interval, LoadedModel};

/// Along an integer unknown, a box measures as many as it has whole values.
pub fn volume(sides: &[Interval], model: &LoadedModel) -> Interval {
    let length = |side: Interval| match (Interval::point(side.lo()), Interval::point(side.hi())) {
        (Ok(lo), Ok(hi)) => hi - lo,
        _ => Interval::new(f64::MAX, f64::INFINITY).unwrap_or(Interval::ENTIRE),
    };
    let measure = |(place, &side): (usize, &Interval)| match model.is_integer(place) {
        true => Interval::new(side.lo().ceil(), side.hi().floor())
            .map_or(Interval::ZERO, |whole| length(whole) + Interval::ONE),
        false => length(side),
    };
    let lengths = sides.iter().enumerate().map(measure);
    lengths.fold(Interval::ONE, |volume, length| volume * length)
}

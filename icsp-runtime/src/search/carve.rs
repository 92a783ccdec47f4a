//! Cuts a box into a core and the slabs around it.

use crate::interval::Interval;
use crate::interval::split::WHOLE_LIMIT;

/// Narrows one unknown of `state` to `core`, which must lie inside it, and shows each slab that
/// this cuts off to `take`. A real slab shares a face with the core, and a whole one shares nothing.
#[inline]
pub(crate) fn carve(
    state: &mut [Interval],
    unknown: usize,
    core: Interval,
    whole: bool,
    mut take: impl FnMut(&[Interval]),
) {
    let domain = state[unknown];
    let gap = |bound: f64| {
        if whole && bound.abs() < WHOLE_LIMIT {
            1.0
        } else {
            0.0
        }
    };
    if domain.lo < core.lo {
        state[unknown] = Interval::from_bounds(domain.lo, (core.lo - gap(core.lo)).max(domain.lo));
        take(state);
    }
    if core.hi < domain.hi {
        state[unknown] = Interval::from_bounds((core.hi + gap(core.hi)).min(domain.hi), domain.hi);
        take(state);
    }
    state[unknown] = core;
}

/// The hull of the whole numbers in an interval.
#[inline]
pub(crate) fn whole_part(domain: Interval) -> Interval {
    Interval::or_empty(libm::ceil(domain.lo), libm::floor(domain.hi))
}

//! Cuts a box into a core and the slabs around it.

use crate::interval::Interval;
use crate::interval::split::WHOLE_LIMIT;

/// Narrows one unknown of `state` to `core`, which must lie inside it, and shows each slab that
/// this cuts off to `take`. Whole domains must have whole bounds.
#[inline]
pub(crate) fn carve(
    state: &mut [Interval],
    unknown: usize,
    core: Interval,
    whole: bool,
    mut take: impl FnMut(&[Interval]),
) {
    let domain = state[unknown];
    for (upper, is_cut) in [(false, domain.lo < core.lo), (true, core.hi < domain.hi)] {
        if is_cut {
            state[unknown] = slab(domain, core, whole, upper);
            take(state);
        }
    }
    state[unknown] = core;
}

/// The part of a domain below its core, or above it. A real slab shares a bound with the core, and
/// a whole one shares no value.
#[inline(always)]
pub(crate) fn slab(domain: Interval, core: Interval, whole: bool, upper: bool) -> Interval {
    let gap = |bound: f64| {
        if whole && bound.abs() < WHOLE_LIMIT {
            1.0
        } else {
            0.0
        }
    };
    if upper {
        Interval::from_bounds(core.hi + gap(core.hi), domain.hi)
    } else {
        Interval::from_bounds(domain.lo, core.lo - gap(core.lo))
    }
}

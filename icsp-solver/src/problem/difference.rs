//! Box difference: a box less a core inside it, as slabs.

use icsp_runtime::interval::split::WHOLE_LIMIT;
use icsp_runtime::interval::{Interval, Raw};

/// Narrows one unknown of `state` to `core`, which must lie inside it, and shows each slab that
/// this cuts off to `take`. Whole domains must have whole bounds.
#[inline]
pub(crate) fn cut_slabs(
    state: &mut [Interval],
    unknown: usize,
    core: Interval,
    whole: bool,
    mut take: impl FnMut(&[Interval]),
) {
    let domain = state[unknown];
    for (upper, is_cut) in [
        (false, domain.inf() < core.inf()),
        (true, core.sup() < domain.sup()),
    ] {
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
    let gap = |bound: f64| f64::from(whole && bound.abs() < WHOLE_LIMIT);
    if upper {
        Interval::from_bounds(core.sup() + gap(core.sup()), domain.sup())
    } else {
        Interval::from_bounds(domain.inf(), core.inf() - gap(core.inf()))
    }
}

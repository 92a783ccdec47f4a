//! How large a domain is, and how much a box has shrunk. Only heuristics read these.

use icsp_runtime::interval::{Interval, Raw};

/// Half the width, kept finite so that a ray is narrower than the whole line.
#[inline(always)]
pub(crate) fn radius(domain: Interval) -> f64 {
    let (lo, hi) = domain.ends();
    let lo = if lo > f64::MIN { lo } else { f64::MIN };
    let hi = if hi < f64::MAX { hi } else { f64::MAX };
    0.5 * hi - 0.5 * lo
}

/// How much a box has shrunk: the sum, over its domains, of the share of each that is gone.
pub(crate) fn gain(before: &[Interval], after: &[Interval]) -> f64 {
    let pairs = before.iter().zip(after);
    pairs.map(|(&old, &new)| share_gone(old, new)).sum()
}

/// The share of a domain's width that is gone.
#[inline(always)]
pub(crate) fn share_gone(before: Interval, after: Interval) -> f64 {
    let (before, after) = (radius(before), radius(after));
    if after < before {
        1.0 - after / before
    } else {
        0.0
    }
}

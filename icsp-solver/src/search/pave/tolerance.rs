//! How fine a paving is.

use alloc::vec::Vec;

use icsp_runtime::interval::{Bounds, Interval};
use icsp_runtime::rounding::Lanes;

/// The width down to which each unknown is split.
pub(super) struct Tolerance(Vec<Scale>);

#[derive(Clone, Copy)]
struct Scale {
    width: f64,
    /// Puts the widths of different unknowns on one scale.
    weight: f64,
    /// Beyond this magnitude, widths are measured on a line that is squeezed to a finite length.
    horizon: f64,
}

impl Tolerance {
    /// The caller's tolerance for every unknown, or else a share of each one's range.
    pub fn new(asked: Option<f64>, ranges: &[Interval]) -> Self {
        if let Some(width) = asked {
            return Self(
                ranges
                    .iter()
                    .map(|_| Scale {
                        width,
                        weight: 1.0,
                        horizon: f64::INFINITY,
                    })
                    .collect(),
            );
        }
        // A boundary in `n` dimensions crosses about `cells^(n - 1)` boxes: keep that near 2¹².
        let free = ranges.iter().filter(|range| !range.is_point()).count();
        let cells = f64::from(1_u32 << (12 / (free.max(2) - 1)).min(9));
        let scale = |range: &Interval| {
            let (length, horizon) = if range.width().is_finite() {
                (range.width(), f64::INFINITY)
            } else {
                let horizon = range.mig().clamp(5.0, 1e150) * 2.0;
                (2.0 * horizon, horizon)
            };
            // The margin keeps a rounding error from costing one more split.
            let width = length / cells * (1.0 + 1e-9);
            Scale {
                width,
                weight: 1.0 / width.max(f64::MIN_POSITIVE),
                horizon,
            }
        };
        Self(ranges.iter().map(scale).collect())
    }

    /// A domain's width on the common scale, or -1 if it is within its tolerance or has no float
    /// inside it.
    #[inline(always)]
    pub fn excess<L: Lanes>(&self, unknown: usize, domain: Bounds<L>) -> L {
        let scale = self.0[unknown];
        let width = if scale.horizon == f64::INFINITY {
            domain.hi.sub_up(domain.lo)
        } else {
            squeezed(domain.hi, scale.horizon) - squeezed(domain.lo, scale.horizon)
        };
        let middle = domain.mid();
        let wide = width.gt(L::splat(scale.width)) & domain.lo.lt(middle) & middle.lt(domain.hi);
        L::select(wide, width * L::splat(scale.weight), L::splat(-1.0))
    }
}

/// Leaves a number up to the horizon as it is, and brings infinity in to twice the horizon.
#[inline(always)]
fn squeezed<L: Lanes>(x: L, horizon: f64) -> L {
    let horizon = L::splat(horizon);
    let far = horizon + horizon - horizon * horizon / x.abs();
    L::select(
        x.abs().le(horizon),
        x,
        L::select(x.lt(L::splat(0.0)), -far, far),
    )
}

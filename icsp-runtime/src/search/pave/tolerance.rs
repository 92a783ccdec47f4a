//! How fine a paving is.

use alloc::vec::Vec;

use crate::interval::Interval;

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

    /// The widest unknown that is wider than its tolerance and has a float inside it.
    #[inline]
    pub fn widest(&self, state: &[Interval]) -> Option<usize> {
        let (mut widest, mut most) = (None, -1.0);
        for (unknown, (scale, domain)) in self.0.iter().zip(state).enumerate() {
            let width = scale.measure(*domain);
            if width > scale.width && width * scale.weight > most && domain.lo.next_up() < domain.hi
            {
                (widest, most) = (Some(unknown), width * scale.weight);
            }
        }
        widest
    }
}

impl Scale {
    #[inline]
    fn measure(&self, domain: Interval) -> f64 {
        if self.horizon == f64::INFINITY {
            return domain.width();
        }
        let squeezed = |x: f64| match x.abs() / self.horizon {
            ..=1.0 => x,
            beyond => (self.horizon * (2.0 - 1.0 / beyond)).copysign(x),
        };
        squeezed(domain.hi) - squeezed(domain.lo)
    }
}

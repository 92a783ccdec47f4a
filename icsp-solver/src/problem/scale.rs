//! How finely a paving splits each unknown.

use alloc::vec::Vec;

use icsp_runtime::Interval;

use super::Problem;

/// Whole unknowns are split first, and to single values, as long as those are at most so many in all.
const WHOLE_VALUES: f64 = 4096.0;

/// The width down to which one unknown is split.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub width: f64,
    /// Puts the widths of different unknowns on one scale.
    pub weight: f64,
    /// Beyond this magnitude, widths are measured on a line that is squeezed to a finite length.
    pub horizon: f64,
}

impl Scale {
    /// The caller's tolerance for every unknown, or else a share of each one's range.
    pub fn all(problem: &Problem<'_>, ranges: &[Interval]) -> Vec<Self> {
        let (mut wholes, mut values) = (problem.integers.clone(), 1.0);
        wholes.sort_by(|&a, &b| ranges[a].width().total_cmp(&ranges[b].width()));
        wholes.retain(|&it| {
            values *= ranges[it].width() + 1.0;
            values <= WHOLE_VALUES && !ranges[it].is_point()
        });
        // A boundary in `n` dimensions crosses about `cells^(n - 1)` boxes: keep that near 2¹².
        let free = ranges.iter().filter(|range| !range.is_point()).count() - wholes.len();
        let cells = f64::from(1_u32 << (12 / (free.max(2) - 1)).min(9));
        let scale = |range: &Interval| {
            if let Some(width) = problem.options.tolerance {
                return Self {
                    width,
                    weight: 1.0,
                    horizon: f64::INFINITY,
                };
            }
            let (length, horizon) = if range.width().is_finite() {
                (range.width(), f64::INFINITY)
            } else {
                let horizon = range.mig().clamp(5.0, 1e150) * 2.0;
                (2.0 * horizon, horizon)
            };
            // The margin keeps a rounding error from costing one more split.
            let width = length / cells * (1.0 + 1e-9);
            Self {
                width,
                weight: 1.0 / width.max(f64::MIN_POSITIVE),
                horizon,
            }
        };
        let mut all: Vec<_> = ranges.iter().map(scale).collect();
        for whole in wholes {
            all[whole] = Self {
                width: 0.5,
                weight: 1e300,
                horizon: f64::INFINITY,
            };
        }
        all
    }

    /// How many times its width a domain is.
    pub fn cells(&self, domain: Interval) -> f64 {
        domain.width() / self.width.max(f64::MIN_POSITIVE)
    }
}

//! When a search has done enough.

/// What a search is to prove.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// A gap no wider than this is closed.
    pub absolute: f64,
    /// So is one no wider than this share of the magnitude of both its ends.
    pub relative: f64,
    /// If there is one, only this question counts: whether the objective stays above it.
    pub target: Option<f64>,
}

impl Goal {
    pub fn within(tolerance: f64) -> Self {
        Self {
            absolute: tolerance,
            relative: tolerance,
            target: None,
        }
    }

    /// The gap to aim at below a value: a little under what is allowed, whatever the rounding.
    pub fn gap(&self, value: f64) -> f64 {
        let share = 1.0 - 1.0 / (1.0 + self.relative);
        0.99 * self.absolute.max(share * value.abs().min(f64::MAX))
    }

    /// The search may drop every point whose objective is above this, once it has proved `upper`.
    pub fn cutoff(&self, upper: f64) -> f64 {
        match self.target {
            Some(target) => target,
            None if upper == f64::INFINITY => upper,
            None => (upper - self.gap(upper))
                .next_up()
                .min(upper.next_down())
                .max(f64::MIN),
        }
    }

    /// A guess at the share of the search that is done: the share of the digits that agree.
    pub fn share_done(&self, lower: f64, upper: f64) -> f64 {
        let size = upper.abs().max(1.0);
        // A positive float's bits are about its binary logarithm.
        let digits = |gap: f64| {
            (((gap / size).max(0.0).to_bits() >> 44) as f64 / 256.0 - 1023.0).clamp(-52.0, 0.0)
        };
        let share = digits(upper - lower) / digits(self.gap(upper));
        if share > 0.0 { share.min(1.0) } else { 0.0 }
    }

    /// Whether these bounds on the least value answer the question.
    pub fn is_met(&self, lower: f64, upper: f64) -> bool {
        let least = lower.max(-upper).max(0.0);
        match self.target {
            Some(target) => lower > target || upper <= target.min(f64::MAX),
            None => {
                let gap = upper - lower;
                lower == f64::INFINITY
                    || (gap.is_finite() && gap <= self.absolute.max(self.relative * least))
            }
        }
    }
}

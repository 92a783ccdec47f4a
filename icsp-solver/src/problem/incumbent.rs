//! The best point so far, and the bounds on the least value.

use alloc::vec::Vec;

use icsp_runtime::interval::Interval;

/// Bounds on the infimum of the objective, which is `inf` if there is no solution.
#[derive(Clone)]
pub(crate) struct Incumbent {
    pub lower: f64,
    pub upper: f64,
    /// The unknowns of a box that holds a solution with an objective of at most `upper`.
    pub point: Option<Vec<Interval>>,
}

impl Incumbent {
    pub const NOTHING: Self = Self {
        lower: f64::NEG_INFINITY,
        upper: f64::INFINITY,
        point: None,
    };

    pub const INFEASIBLE: Self = Self {
        lower: f64::INFINITY,
        upper: f64::INFINITY,
        point: None,
    };

    /// Both bounds, of a problem that may have a solution.
    pub fn bounds(&self) -> Interval {
        Interval::from_bounds(self.lower, self.upper)
    }

    /// Whether a solution with an objective of at most `upper` would be news.
    pub fn is_beaten_by(&self, upper: f64) -> bool {
        upper < self.upper || self.point.is_none()
    }

    /// Keeps a proved solution, if it is the best so far.
    pub fn offer(&mut self, upper: f64, point: impl Iterator<Item = Interval>) {
        if self.is_beaten_by(upper) {
            self.upper = upper;
            let kept = self.point.get_or_insert_default();
            kept.clear();
            kept.extend(point);
        }
    }

    /// Adds what another search of the same problem knows.
    pub fn merge(&mut self, other: &Self) {
        self.lower = self.lower.max(other.lower);
        if let Some(point) = &other.point {
            self.offer(other.upper, point.iter().copied());
        }
    }
}

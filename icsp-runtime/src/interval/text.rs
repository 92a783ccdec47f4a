//! Intervals as text.

use core::fmt;

use super::Interval;

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("[empty]");
        }
        // The shortest digits of a float are nearer to it than to its neighbour.
        write!(
            f,
            "[{:?}, {:?}]",
            self.lo().next_down(),
            self.hi().next_up()
        )
    }
}

/// Writes each bound with the shortest digits that read back as the same `f64`.
impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("[empty]");
        }
        write!(f, "[{:?}, {:?}]", self.lo(), self.hi())
    }
}

//! Interval constraint solving.

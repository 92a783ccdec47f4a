//! Algorithms in plain floats. They only suggest, but for the bounds of a linear program.

pub mod matrix;
pub mod quadratic;
pub mod simplex;

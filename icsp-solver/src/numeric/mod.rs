//! Algorithms in plain floats. They only suggest, but for the bounds of a linear program and the
//! squares of a quadratic form.

pub mod matrix;
pub mod polyhedron;
pub mod quadratic;
pub mod simplex;
pub mod squares;

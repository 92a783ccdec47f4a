//! Derivatives and affine forms of a batch, in reverse mode, from the tables.

pub(crate) mod affine;
pub(crate) mod jacobian;
mod sparsity;

pub use jacobian::Jacobian;
pub use sparsity::{Row, Sparsity};

//! What the methods that `icsp!` generates call.

#[cfg(feature = "serde")]
pub mod arrays;
mod field;

pub use field::{Field, Shown, display};

/// Without `serde`, nothing can call the functions that store a long array.
#[cfg(not(feature = "serde"))]
#[macro_export]
macro_rules! array_functions {
    ($model:ident) => {};
}

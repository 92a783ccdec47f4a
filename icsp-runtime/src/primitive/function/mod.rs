//! The elementary functions of the language, one row for each.

mod row;

pub use row::{Elementary, Function, Image, Operators};

//! One module for each kind of answer. A job reads its input, does its work and reports.

pub mod check;
pub mod cover;
pub mod find;
pub mod optimize;
pub mod text;

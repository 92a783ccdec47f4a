//! The propagation of one box.

mod gpa;
mod packed;
mod psi;

pub use gpa::gpa;
pub use packed::Packed;
pub use psi::{Scratch, contract_fields};

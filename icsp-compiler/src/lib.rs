//! The model compiler of icsp.

pub mod diagnostic;
pub mod limits;
pub mod parse;
mod spelling;
mod stack;
pub mod syntax;

pub use diagnostic::{Diagnostic, Label, Lint, Severity, Span};

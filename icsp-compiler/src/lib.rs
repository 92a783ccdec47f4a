//! The model compiler of icsp.

pub mod diagnostic;
pub mod limits;
pub mod syntax;

pub use diagnostic::{Diagnostic, Label, Lint, Severity, Span};

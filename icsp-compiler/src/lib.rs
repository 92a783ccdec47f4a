//! The model compiler of icsp: text or tokens in; tables, Rust code or diagnostics out.
//!
//! Use it through the `icsp` crate. Its items serve icsp's own crates, and may change in any release.
//!
//! | stage | gives |
//! |---|---|
//! | [`parse`] | a [`syntax`] tree |
//! | [`lower`] | scalar variables, and constraints on [`term`]s |
//! | `presolve` | the same solutions, in the form that suits the searches |
//! | [`canonical`] | formulas in which no variable occurs twice |
//! | [`schedule`] | the runtime's tables |
//! | [`check`] | proofs of its claims, or the conflict that leaves it no solution |
//! | [`emit`] | Rust code |
//!
//! ```
//! let disc = icsp_compiler::compile_text("var x, y; x^2 + y^2 <= 1;").unwrap();
//! assert_eq!(disc.tables().primitives.len(), 4);
//! ```

extern crate proc_macro;

mod budget;
pub mod canonical;
pub mod check;
mod compile;
pub mod diagnostic;
pub mod emit;
mod exact;
pub mod file;
pub mod limits;
pub mod lower;
mod minibex;
pub mod parse;
mod presolve;
pub mod printable;
pub mod schedule;
pub mod spelling;
mod stack;
pub mod syntax;
pub mod term;

pub use compile::{Compiled, compile, compile_text, select};
pub use diagnostic::{Diagnostic, Label, Lint, Severity, Span};

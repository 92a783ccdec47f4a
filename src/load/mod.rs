//! Models that are read while a program runs.

mod checks;
mod loader;
mod message;
mod model;
mod settings;

pub use checks::{CheckOutcome, CheckReport, Checks};
pub use icsp_compiler::printable::printable;
pub use loader::Loader;
pub use message::{LoadError, Message};
pub use model::{Job, LoadedModel, UnknownName};

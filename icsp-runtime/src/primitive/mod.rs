//! The reduction operators of §3.6, one for each primitive constraint.

mod backend;
pub mod function;
pub mod kernel;
mod op;
mod path;
mod reduce;

#[cfg(feature = "inari")]
pub use backend::Inari;
pub use backend::{Backend, Native};
pub use function::{Function, Image};
pub use op::{Op, Operands, Primitive, Relation};
pub use path::{Arithmetic, Job, Path};
pub use reduce::{Domains, all_equal, default_domains, down, is_seed, up};

//! The reduction operators of §3.6, one for each primitive constraint.

pub mod function;
pub mod kernel;
mod op;
mod path;
mod reduce;

pub use function::{Function, Image};
pub use op::{Op, Operands, Primitive, Relation};
pub use path::{Arithmetic, Job, Path};
pub use reduce::{Domains, all_equal, default_domains, down, is_seed, up};

//! The reduction operators of §3.6, one for each primitive constraint.

mod backend;
pub mod function;
pub mod kernel;
pub mod logic;
mod op;
mod path;
mod reduce;
pub mod table;

#[cfg(feature = "inari")]
pub use backend::Inari;
pub use backend::{Backend, Native};
pub use function::{Function, Image};
pub use op::{Op, Operands, Primitive, Relation, pack, unpack};
pub use path::{Arithmetic, Job, Path};
pub use reduce::{Domains, all_equal, default_domains, down, is_seed, up};

//! Propagation (§3.3 to §6): applies reduction operators until none narrows a domain.

#[cfg(feature = "alloc")]
mod abreast;
#[cfg(feature = "alloc")]
pub mod batch;
mod conflict;
mod contract;
mod evaluation;
#[cfg(feature = "alloc")]
mod gpa;
mod psi;
mod queue;
mod slots;

#[cfg(feature = "alloc")]
pub use abreast::Abreast;
pub use conflict::{Deletion, is_member, out_of_range};
#[cfg(feature = "alloc")]
pub use contract::{Scratch, contract_fields, contract_until};
pub use contract::{contract, contract_steps, test};
pub use evaluation::{Evaluation, Verdict};
#[cfg(feature = "alloc")]
pub use gpa::gpa;
pub use psi::{Propagation, Psi, Sweep};
pub use queue::{Half, Marks};
pub(crate) use slots::copy;
#[cfg(feature = "alloc")]
pub(crate) use slots::whole;

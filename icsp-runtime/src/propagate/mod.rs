//! Propagation (§3.3 to §6): applies reduction operators until none narrows a domain.

mod conflict;
mod contract;
mod evaluation;
mod logic;
mod psi;
mod queue;
mod slots;

pub use conflict::{Deletion, Members, is_member, out_of_range};
pub use contract::{conclude, contract, contract_steps, test};
pub use evaluation::{Evaluation, Verdict};
pub use logic::{LOGIC, Logic, is_false};
pub use psi::{Propagation, Psi, Sweep};
pub use queue::{Half, Marks};
pub(crate) use slots::copy;
pub use slots::{image, preimage, raw, whole};

//! Propagation and evaluation of tables that have logic or measurements.
//!
//! A branch is propagated like any model, on its own copies of the variables. Where one of its domains
//! would become empty it *dies*: its primitives are muted, and cost nothing from then on. A vote narrows
//! a variable to what enough of the live copies allow. For `||` that is constructive disjunction (Van
//! Hentenryck, Saraswat and Deville), and for `at_least` the q-intersection by projection (Jaulin).

mod evaluation;
mod measurement;
mod propagation;
mod vote;

pub use evaluation::is_false;

use super::slots::domain;
use super::{Evaluation, Propagation, Psi, Verdict};
use crate::interval::{Bounds, Interval, Raw};
use crate::primitive::{Domains, Image, Path, Primitive, logic};
use crate::rounding::Portable;
use crate::tables::Tables;

/// The code for logic. Tables refer to it only if they need it, so the linker can drop it.
#[derive(Debug)]
pub struct Logic {
    pub(super) propagate: fn(&mut Psi<'_>, Path, &mut u64) -> Propagation,
    pub(super) evaluate:
        fn(&mut Evaluation, &Tables<'_>, &mut [Interval], &mut u64) -> Option<Verdict>,
    pub(super) measure: fn(&Tables<'_>, &mut [Interval]),
    pub(super) remeasure: fn(&mut Psi<'_>, usize, Interval) -> bool,
}

/// The one value of [`Logic`].
pub static LOGIC: Logic = Logic {
    propagate: propagation::propagate,
    evaluate: evaluation::evaluate,
    measure: measurement::measure,
    remeasure: measurement::remeasure,
};

/// Domains that are only read.
struct Read<'a>(&'a [Interval]);

impl Domains<Portable> for Read<'_> {
    fn get(&self, slot: u32) -> Bounds<Portable> {
        domain(self.0, slot as usize).bounds()
    }

    fn narrow(&mut self, _: u32, _: Bounds<Portable>) {}
}

/// The upward half of an operator of logic. Firmware keeps one copy of it.
#[inline(never)]
fn image(tables: &Tables<'_>, slots: &[Interval], primitive: Primitive) -> Image<Portable> {
    logic::up(primitive, &tables.operands(), &Read(slots))
}

/// The slots after those of the primitives: one for each branch.
fn room<'s>(tables: &Tables<'_>, slots: &'s mut [Interval]) -> &'s mut [Interval] {
    slots
        .get_mut(tables.result(tables.primitives.len())..)
        .unwrap_or_default()
}

fn store(slots: &mut [Interval], slot: usize, value: Interval) {
    if let Some(to) = slots.get_mut(slot) {
        *to = value;
    }
}

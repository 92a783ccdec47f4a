//! The domains of one box, as the operators see them.
//!
//! A domain is copied to every lane and read back from the first. The spare lanes cost nothing, and
//! a vector path rounds in fewer instructions than the portable one.

use crate::interval::{Bounds, Interval};
use crate::primitive::{self, Arithmetic, Domains, Image, Primitive};
use crate::rounding::Lanes;
use crate::tables::Tables;

/// The domain of a slot. Past the end nothing is known: firmware must link no panic.
#[inline(always)]
pub(super) fn domain(slots: &[Interval], slot: usize) -> Interval {
    slots.get(slot).copied().unwrap_or(Interval::ENTIRE)
}

/// Copies as many domains as both slices have.
pub(crate) fn copy(from: &[Interval], to: &mut [Interval]) {
    for (to, from) in to.iter_mut().zip(from) {
        *to = *from;
    }
}

/// The hull of a domain's whole numbers.
pub(super) fn whole(domain: Interval) -> Interval {
    domain.bounds().whole().first()
}

/// Gives the variables that are no fields their ranges, and meets each field with its range.
/// Returns whether every variable has a value left.
pub(super) fn meet_ranges(tables: &Tables<'_>, slots: &mut [Interval]) -> bool {
    let mut inhabited = true;
    for (index, (slot, variable)) in slots.iter_mut().zip(tables.variables).enumerate() {
        *slot = if index < tables.fields {
            slot.intersection(variable.outer)
        } else {
            variable.outer
        };
        inhabited &= !slot.is_empty();
    }
    inhabited
}

/// Reads the slots, and keeps what an operator would narrow its two arguments to.
struct Arguments<'a, L> {
    slots: &'a [Interval],
    first: u32,
    narrowed: [Bounds<L>; 2],
}

impl<'a, L: Lanes> Arguments<'a, L> {
    #[inline(always)]
    fn of(primitive: Primitive, slots: &'a [Interval]) -> Self {
        Self {
            slots,
            first: primitive.a,
            narrowed: [Bounds::entire(); 2],
        }
    }
}

impl<L: Lanes> Domains<L> for Arguments<'_, L> {
    #[inline(always)]
    fn get(&self, slot: u32) -> Bounds<L> {
        Bounds::splat(domain(self.slots, slot as usize))
    }

    #[inline(always)]
    fn narrow(&mut self, slot: u32, to: Bounds<L>) {
        if slot == self.first {
            self.narrowed[0] = self.narrowed[0].meet(to);
        } else {
            self.narrowed[1] = to;
        }
    }
}

/// The upward half of a primitive. Firmware keeps one copy of it.
#[cfg_attr(not(target_os = "none"), inline(always))]
#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn image<L: Arithmetic>(
    tables: &Tables<'_>,
    slots: &[Interval],
    primitive: Primitive,
) -> Image<L> {
    let arguments = Arguments::of(primitive, slots);
    primitive::up(primitive, &tables.operands(), &arguments)
}

/// The downward half of a primitive: what to meet each of its arguments with.
#[cfg_attr(not(target_os = "none"), inline(always))]
#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn preimage<L: Arithmetic>(
    tables: &Tables<'_>,
    slots: &[Interval],
    primitive: Primitive,
    result: Interval,
) -> [Interval; 2] {
    let mut arguments = Arguments::<L>::of(primitive, slots);
    let result = Bounds::splat(result);
    primitive::down(primitive, &tables.operands(), result, &mut arguments);
    let [a, b] = arguments.narrowed;
    [raw(a), raw(b)]
}

/// The first lane's bounds as they are, to be met with a domain.
#[inline(always)]
pub(super) fn raw<L: Lanes>(bounds: Bounds<L>) -> Interval {
    Interval::from_bounds(bounds.lo.first(), bounds.hi.first())
}

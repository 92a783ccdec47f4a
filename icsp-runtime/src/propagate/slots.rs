//! The domains of one box, as the operators see them.
//!
//! A domain is copied to every lane and read back from the first. The spare lanes cost nothing, and
//! a vector path rounds in fewer instructions than the portable one.

use crate::interval::{Bounds, Interval, Raw};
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
#[inline]
pub fn whole(domain: Interval) -> Interval {
    domain.bounds().whole().first()
}

/// Gives the variables that are no fields their ranges, and meets each field with its range.
/// Returns whether every variable has a value left.
pub(super) fn meet_ranges(tables: &Tables<'_>, slots: &mut [Interval]) -> bool {
    let mut inhabited = true;
    for (index, (slot, variable)) in slots.iter_mut().zip(tables.variables).enumerate() {
        *slot = if index < tables.fields {
            slot.bounds().meet(variable.outer.bounds()).first()
        } else {
            variable.outer
        };
        inhabited &= !slot.is_empty();
    }
    if let (true, Some(logic)) = (inhabited, tables.logic) {
        (logic.measure)(tables, slots);
    }
    inhabited
}

/// A primitive's two arguments, and what its operator would narrow them to.
struct Arguments<L> {
    domains: [Bounds<L>; 2],
    narrowed: [Bounds<L>; 2],
}

/// Marks the first argument's slot. The compiler can then tell the two apart, and loads each once
/// and not in every operator.
const FIRST: u32 = 1 << 31;

impl<L: Lanes> Arguments<L> {
    /// The arguments, and the primitive that reads them. The second is unused if `b` is no slot.
    #[inline(always)]
    fn of(Primitive { op, a, b }: Primitive, slots: &[Interval]) -> (Primitive, Self) {
        let (x, y) = (domain(slots, a as usize), domain(slots, b as usize));
        let arguments = Self {
            domains: [Bounds::splat(x), Bounds::splat(y)],
            narrowed: [Bounds::entire(); 2],
        };
        (Primitive::new(op, FIRST, b & !FIRST), arguments)
    }
}

impl<L: Lanes> Domains<L> for Arguments<L> {
    #[inline(always)]
    fn get(&self, slot: u32) -> Bounds<L> {
        self.domains[usize::from(slot & FIRST == 0)]
    }

    #[inline(always)]
    fn narrow(&mut self, slot: u32, to: Bounds<L>) {
        self.narrowed[usize::from(slot & FIRST == 0)] = to;
    }
}

/// The upward half of a primitive. Firmware keeps one copy of it.
#[cfg_attr(not(compact), inline(always))]
#[cfg_attr(compact, inline(never))]
pub fn image<L: Arithmetic>(
    tables: &Tables<'_>,
    slots: &[Interval],
    primitive: Primitive,
) -> Image<L> {
    let (primitive, arguments) = Arguments::of(primitive, slots);
    primitive::up(primitive, &tables.operands(), &arguments)
}

/// The downward half of a primitive: what to meet each of its arguments with.
#[cfg_attr(not(compact), inline(always))]
#[cfg_attr(compact, inline(never))]
pub fn preimage<L: Arithmetic>(
    tables: &Tables<'_>,
    slots: &[Interval],
    primitive: Primitive,
    result: Interval,
) -> [Interval; 2] {
    let (primitive, mut arguments) = Arguments::<L>::of(primitive, slots);
    let result = Bounds::splat(result);
    primitive::down(primitive, &tables.operands(), result, &mut arguments);
    let [a, b] = arguments.narrowed;
    [raw(a), raw(b)]
}

/// The first lane's bounds as they are, to be met with a domain.
#[inline(always)]
pub fn raw<L: Lanes>(bounds: Bounds<L>) -> Interval {
    Interval::from_bounds(bounds.lo.first(), bounds.hi.first())
}

//! The trait of every type that the macro generates.

use crate::interval::Interval;
use crate::tables::Tables;

/// An array whose length is a constant of the model.
#[doc(hidden)]
pub trait Storage<T>: AsRef<[T]> + AsMut<[T]> + Copy + Send + Sync + 'static {
    /// The array as a propagation starts with it.
    const BLANK: Self;
}

impl<const N: usize> Storage<Interval> for [Interval; N] {
    const BLANK: Self = [Interval::ENTIRE; N];
}

impl<const N: usize> Storage<u32> for [u32; N] {
    const BLANK: Self = [0; N];
}

/// A model's box: one interval for each unknown and parameter. Only `icsp!` implements it.
pub trait Model: Copy + Send + Sync + 'static {
    /// The declared ranges, rounded outward.
    const DOMAIN: Self;

    /// An array with one interval for each field: `[Interval; tables().fields]`.
    #[doc(hidden)]
    type Fields: Storage<Interval>;

    /// An array with one interval for each slot: `[Interval; tables().slots()]`.
    #[doc(hidden)]
    type Slots: Storage<Interval>;

    /// An array with one bit for each primitive: `[u32; tables().seeds.len()]`.
    #[doc(hidden)]
    type Bits: Storage<u32>;

    /// The model without its objective.
    #[doc(hidden)]
    fn tables() -> &'static Tables<'static>;

    /// The model with its objective, if it has one.
    #[doc(hidden)]
    fn objective_tables() -> Option<&'static Tables<'static>> {
        None
    }

    /// Copies the fields to the start of `slots`, in the order of the tables' variables.
    #[doc(hidden)]
    fn write_fields(&self, slots: &mut [Interval]);

    /// Copies the fields from the start of `slots`.
    #[doc(hidden)]
    fn read_fields(&mut self, slots: &[Interval]);
}

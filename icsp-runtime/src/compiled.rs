//! What the runtime needs of a type that the macro has generated.

use crate::interval::Interval;
use crate::propagate::Marks;
use crate::tables::{Labels, Tables};

/// An array whose length is a constant of the model.
pub trait Storage<T>: AsRef<[T]> + AsMut<[T]> + Copy + Send + Sync + 'static {
    /// The array as zero bytes, so that a `static` of it takes no room in flash.
    const BLANK: Self;

    /// Several arrays as one slice.
    fn flatten(arrays: &mut [Self]) -> &mut [T];
}

macro_rules! storage {
    ($($item:ty = $blank:expr;)*) => {$(
        impl<const N: usize> Storage<$item> for [$item; N] {
            const BLANK: Self = [$blank; N];

            fn flatten(arrays: &mut [Self]) -> &mut [$item] {
                arrays.as_flattened_mut()
            }
        }
    )*};
}

storage! {
    Interval = Interval::ZERO;
    u32 = 0;
    Marks = Marks::NONE;
}

/// An array with one bit for each primitive.
pub trait Words: Storage<u32> {
    /// The active set for as many primitives.
    type Marks: Storage<Marks>;
}

impl<const N: usize> Words for [u32; N] {
    type Marks = [Marks; N];
}

/// The hidden half of `icsp::Model`, which every model has. Write `M: Model` as a bound.
#[doc(hidden)]
pub trait Compiled: Copy + Send + Sync + 'static {
    /// `Model::DOMAIN`
    const DECLARED: Self;

    /// An array with one interval for each unknown: `[Interval; tables().unknowns]`.
    type Unknowns: Storage<Interval>;

    /// An array with one interval for each field: `[Interval; tables().fields]`.
    type Fields: Storage<Interval>;

    /// An array with one interval for each slot: `[Interval; tables().slots()]`.
    type Slots: Storage<Interval>;

    /// An array with one bit for each primitive: `[u32; tables().seeds.len()]`.
    type Bits: Words;

    /// The model without its objective.
    fn tables() -> &'static Tables<'static>;

    /// The same after presolve, for the searches.
    fn search_tables() -> &'static Tables<'static> {
        Self::tables()
    }

    /// The model with its objective after presolve, if it has one.
    fn objective_tables() -> Option<&'static Tables<'static>> {
        None
    }

    /// The tables for `optimize` with an equality slack, if presolve has made use of an equality.
    fn slack_tables() -> Option<&'static Tables<'static>> {
        None
    }

    /// The names of the constraints of [`Self::tables`].
    fn labels() -> &'static Labels<'static>;

    /// Copies the fields to the start of `slots`, in the order of the tables' variables.
    fn write_fields(&self, slots: &mut [Interval]);

    /// Copies the fields from the start of `slots`.
    fn read_fields(&mut self, slots: &[Interval]);
}

//! The fields of a generated struct.

use core::fmt;

use crate::interval::Interval;

/// The type of a model's field: an interval, or arrays of them.
pub trait Field {
    /// How many intervals it holds.
    const LEN: usize;

    /// Copies its intervals to the slots from `first` on, as far as there are any.
    fn write(&self, slots: &mut [Interval], first: usize);

    /// Copies its intervals from the same slots.
    fn read(&mut self, slots: &[Interval], first: usize);

    /// Writes its intervals with the formatter's own options.
    fn display(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl Field for Interval {
    const LEN: usize = 1;

    #[inline]
    fn write(&self, slots: &mut [Interval], first: usize) {
        if let Some(slot) = slots.get_mut(first) {
            *slot = *self;
        }
    }

    #[inline]
    fn read(&mut self, slots: &[Interval], first: usize) {
        if let Some(slot) = slots.get(first) {
            *self = *slot;
        }
    }

    fn display(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<T: Field, const N: usize> Field for [T; N] {
    const LEN: usize = N * T::LEN;

    #[inline]
    fn write(&self, slots: &mut [Interval], first: usize) {
        for (place, item) in self.iter().enumerate() {
            item.write(slots, first.wrapping_add(place.wrapping_mul(T::LEN)));
        }
    }

    #[inline]
    fn read(&mut self, slots: &[Interval], first: usize) {
        for (place, item) in self.iter_mut().enumerate() {
            item.read(slots, first.wrapping_add(place.wrapping_mul(T::LEN)));
        }
    }

    fn display(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (place, item) in self.iter().enumerate() {
            f.write_str(if place == 0 { "" } else { ", " })?;
            item.display(f)?;
        }
        f.write_str("]")
    }
}

/// A field of any shape, to be displayed.
pub trait Shown {
    /// [`Field::display`]
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl<T: Field> Shown for T {
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display(f)
    }
}

/// Writes a box as `x in [0, 1], y in [2, 3]`, or with `{:#}` one field to a line. `names` has a
/// space after each name.
pub fn display(names: &str, fields: &[&dyn Shown], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let separator = if f.alternate() { "\n" } else { ", " };
    for (place, (name, field)) in names.split_inclusive(' ').zip(fields).enumerate() {
        f.write_str(if place == 0 { "" } else { separator })?;
        f.write_str(name)?;
        f.write_str("in ")?;
        field.show(f)?;
    }
    Ok(())
}

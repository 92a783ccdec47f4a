//! The members of `at_least` that are false on a box.

use core::fmt;

use crate::compiled::{Compiled, Storage};
use crate::propagate::{is_false, is_member};
use crate::rounding::mode::in_default_mode;
use crate::tables::Cause;

/// The members of a model's `at_least` that are proved false at every point of a box.
///
/// It comes from `Model::outliers`. A member counts as false where it is undefined.
#[derive(Clone, Copy)]
pub struct Outliers<M: Compiled> {
    /// One bit for each branch.
    branches: M::Bits,
}

impl<M: Compiled> Outliers<M> {
    /// Each of them, in the order of the model. It has its statement's label, and its own index is the
    /// last of [`Cause::indices`].
    pub fn iter(&self) -> impl Iterator<Item = &'static Cause> {
        let members = M::labels().members.iter();
        members
            .filter(|it| is_member(self.branches.as_ref(), it.0 as usize))
            .map(|it| &it.1)
    }

    /// The index of each in its `at_least`. With several of those, use [`iter`](Self::iter).
    pub fn indices(&self) -> impl Iterator<Item = i64> {
        self.iter().filter_map(|it| it.indices().last().copied())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }
}

/// `Model::outliers`
pub fn outliers<M: Compiled>(bounds: &M) -> Outliers<M> {
    let (tables, mut slots, mut branches) = (M::tables(), M::Slots::BLANK, M::Bits::BLANK);
    bounds.write_fields(slots.as_mut());
    let _ = in_default_mode(|| {
        let is_false = is_false(tables, slots.as_mut());
        for branch in (0..tables.branches.len()).filter(|&it| is_false(it)) {
            if let Some(word) = branches.as_mut().get_mut(branch / 32) {
                *word |= 1 << (branch % 32);
            }
        }
    });
    Outliers { branches }
}

impl<M: Compiled> fmt::Debug for Outliers<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set()
            .entries(self.iter().map(Cause::description))
            .finish()
    }
}

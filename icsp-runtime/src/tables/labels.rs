//! What explanations call a model's constraints. Only a program that asks for one links this.

use core::fmt;

use super::Indices;

/// A constraint or a declared range that takes part in a conflict, or a member of an `at_least`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cause {
    label: Option<&'static str>,
    indices: &'static [i64],
    description: &'static str,
}

impl Cause {
    /// A row of [`Labels::causes`].
    #[doc(hidden)]
    pub const fn new(
        label: Option<&'static str>,
        indices: &'static [i64],
        description: &'static str,
    ) -> Self {
        Self {
            label,
            indices,
            description,
        }
    }

    /// The constraint's label, if it has one. A declared range has none.
    pub const fn label(&self) -> Option<&'static str> {
        self.label
    }

    /// The values of the loops around the constraint, outermost first. A member's own index is the last.
    pub const fn indices(&self) -> &'static [i64] {
        self.indices
    }

    /// What `Display` writes: the label or else the quoted constraint, with the loops' values.
    /// Firmware can log it without linking `core::fmt`. Its wording may change.
    pub const fn description(&self) -> &'static str {
        self.description
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.description)
    }
}

/// The names of a model's constraints and ranges.
#[derive(Clone, Copy, Debug)]
pub struct Labels<'a> {
    /// The constraints as they were written, with loops unrolled, and then each field's range.
    pub causes: &'a [Cause],
    /// For each tree, one more than the index of its constraint. It is zero for a shared term, and
    /// for the tree that keeps an integer unknown whole. The trees of a chain have one owner.
    pub owners: Indices<'a>,
    /// The members of each `at_least`, each after the index of its branch.
    pub members: &'a [(u32, Cause)],
}

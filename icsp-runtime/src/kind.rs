//! What is known about a box of a result.

use core::fmt;

/// What is proved about one box of a result. Each claim holds for every value of the parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Kind {
    /// The box holds exactly one solution.
    Proved,
    /// Every point of the box is a solution. Of an integer unknown, only whole values count.
    Inner,
    /// The box may hold solutions, and splitting it would tell no more.
    Undecided,
    /// A limit stopped the search before it came to this box.
    Pending,
}

impl Kind {
    /// Its name in lower case, as reports write it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Inner => "inner",
            Self::Undecided => "undecided",
            Self::Pending => "pending",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// One box of a search's result, and what is proved about it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Piece<M> {
    kind: Kind,
    bounds: M,
}

impl<M> Piece<M> {
    #[doc(hidden)]
    pub const fn new(kind: Kind, bounds: M) -> Self {
        Self { kind, bounds }
    }

    /// What is proved about the box.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The box. Its parameters are those that the search was given.
    pub fn bounds(&self) -> &M {
        &self.bounds
    }
}

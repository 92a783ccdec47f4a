//! A compiled model: the data that the compiler writes and every later layer reads.
//!
//! # Slots
//!
//! Every value has a *slot*. The variables come first: the unknowns in order of declaration, then
//! the parameters, then the constants that are known only within a range. Primitive `p` owns slot
//! `variables.len() + p`, where it puts its result. A slot stands for all the occurrences of its
//! variable or term, which fuses the canonical form's `allEq` constraints into it.
//!
//! # Trees
//!
//! The primitives form a graph without cycles. It is cut into *trees* at each term that is used
//! more than once. A tree's primitives are consecutive, deepest first, and its root is last. A root
//! is either a constraint ([`Op::Within`] or [`Op::Integer`]) or a *shared term*. A tree comes
//! after the trees of the shared terms that it uses. The variables and the shared terms are the
//! *state*: only they carry information from one tree to another.
//!
//! # Logic
//!
//! In the tables for the searches, a formula is a term whose value is its truth. In those for PSI it is
//! a *gate* over [branches](Branch), each with its own copy of the variables that it reads. There a
//! tree is just a run of primitives that ends in a constraint.

mod labels;
mod lists;
mod logic;

pub use labels::{Cause, Labels};
pub use lists::{Indices, Lists};
pub use logic::{Block, Branch, ends};

use crate::interval::{Interval, Raw};
use crate::primitive::{Function, Op, Primitive, Relation};
use crate::propagate::Logic;

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A real unknown.
    Real,
    /// A whole unknown. One of the trees is its [`Op::Integer`] constraint.
    Integer,
    /// A parameter, or a constant known only within a range.
    Parameter,
}

/// One scalar variable and its declared range.
#[derive(Clone, Copy, Debug)]
pub struct Variable {
    /// What it stands for.
    pub role: Role,
    /// The range rounded outward: no solution lies outside it.
    pub outer: Interval,
    /// The range rounded inward, which may be empty: claims are made inside it only.
    pub inner: Interval,
}

impl Variable {
    /// Whether a claim may be made on a domain, as far as the declared range goes.
    pub fn admits_claim(&self, domain: Interval) -> bool {
        // The caller is in the default mode, where the processor's comparisons are the quicker ones.
        let (bounds, inner) = (domain.bounds(), self.inner.bounds());
        if self.role != Role::Parameter {
            return bounds.is_within(inner);
        }
        // A parameter's range is rounded outward in `DOMAIN`, so it may reach that far: the claim
        // is for its values in the exact range, of which there must be one.
        bounds.is_within(self.outer.bounds())
            && (domain == self.outer || bounds.meet(inner).is_inhabited())
    }
}

/// A run of primitives that ends in a constraint or a shared term.
#[derive(Clone, Copy, Debug)]
pub struct Tree {
    /// Its first primitive.
    pub start: u32,
    /// One past its root.
    pub end: u32,
    /// Whether it reads some slot of the state twice, so that a second pass may narrow more.
    pub repeats: bool,
    /// Whether each of its primitives is linear ([`Op::is_linear`]).
    pub linear: bool,
}

/// An exact fact that no interval shows. Presolve finds all but the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    /// The range of the unknown with this slot is one number, which is no float.
    Single(u32),
    /// An equality is true wherever it is defined and an unknown is at one end of its exact range. One
    /// that is not linear may also need the linear ones to be true there.
    Face {
        /// The equality's place among the relations.
        relation: u32,
        /// The unknown's slot.
        unknown: u32,
        /// Whether that is the upper end.
        upper: bool,
    },
    /// The objective may be least where an unknown has a value, and those with no such mark are zero.
    Guess {
        /// The unknown's slot.
        unknown: u32,
        /// The bits of the value.
        bits: u64,
    },
    /// Two variables that are no fields are the ends of the interval that a parameter is set to.
    Measurement {
        /// The parameter's slot.
        parameter: u32,
        /// The slot of the lower end. The upper one follows it.
        ends: u32,
    },
}

/// A compiled model. The macro puts one in a `static`, and the compiler lends one at run time.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// The variables, by slot.
    pub variables: &'a [Variable],
    /// How many of the variables are unknowns.
    pub unknowns: usize,
    /// How many of the variables a caller's box holds: the unknowns and the parameters.
    pub fields: usize,
    /// The primitive constraints, tree by tree.
    pub primitives: &'a [Primitive],
    /// The enclosures that the primitives with a constant operand refer to. None is empty.
    pub constants: &'a [Interval],
    /// The ranges that [`Op::Within`] refers to, in the order of the model's constraints.
    pub relations: &'a [Relation],
    /// The rows of the elementary functions that the model calls, and no others.
    pub functions: &'a [&'static Function],
    /// For each slot, the primitives that read it, ascending. A variable's list is its seed set
    /// after a split (Theorem 6.1).
    pub watchers: Lists<'a>,
    /// The primitives that are seeds under the declared ranges (Definition 1): bit `p % 32` of word
    /// `p / 32`. Every slot that is not a variable starts as the whole line.
    pub seeds: &'a [u32],
    /// The trees, in the order of their primitives.
    pub trees: &'a [Tree],
    /// The slots of the shared terms, ascending. A slot's *state index* is the slot itself for a
    /// variable, and `variables.len()` plus its place here for a shared term.
    pub shared: Indices<'a>,
    /// For each tree, the state indices that it reads, and its own if it is a shared term.
    /// Ascending, and each once.
    pub leaves: Lists<'a>,
    /// For each state index, the trees that have it among their leaves, ascending.
    pub readers: Lists<'a>,
    /// The slot of the term to minimise, in the tables that are compiled for optimisation. It is a
    /// variable or a shared term. To maximise, the compiler negates the term.
    pub objective: Option<u32>,
    /// Whether the model maximises, so that its optimum is the opposite of that term's minimum.
    pub maximizes: bool,
    /// The marks, ascending.
    pub marks: &'a [Mark],
    /// The branches of the gates, in the order of their starts.
    pub branches: &'a [Branch],
    /// The blocks of the quantifiers, nested ones too. Without its block, a quantifier is only evaluated.
    pub blocks: &'a [Block<'a>],
    /// What runs logic and measurements, if the model has any. No other firmware links it.
    pub logic: Option<&'static Logic>,
}

impl Tables<'_> {
    /// How many slots there are. The last are one for each branch, as room to work in.
    pub const fn slots(&self) -> usize {
        self.variables.len() + self.primitives.len() + self.branches.len()
    }

    /// The slot that holds the result of a primitive.
    #[inline(always)]
    pub const fn result(&self, primitive: usize) -> usize {
        self.variables.len() + primitive
    }

    /// The primitive whose result a slot holds, and `None` for a variable.
    #[inline(always)]
    pub fn primitive(&self, slot: usize) -> Option<Primitive> {
        self.primitives
            .get(slot.checked_sub(self.variables.len())?)
            .copied()
    }

    /// How many slots the state has.
    pub const fn state_len(&self) -> usize {
        self.variables.len() + self.shared.len()
    }

    /// The slot with the given state index.
    #[inline(always)]
    pub fn state_slot(&self, index: usize) -> usize {
        match index.checked_sub(self.variables.len()) {
            None => index,
            Some(place) => self.shared.get(place),
        }
    }

    /// The tree that computes the state index of a shared term, and `None` for a variable.
    #[inline(always)]
    pub fn source(&self, index: usize) -> Option<usize> {
        (index >= self.variables.len())
            .then(|| self.readers.items.get(self.readers.starts.get(index)))
    }

    /// The places in `leaves` of what a tree reads: all its leaves but a shared term's own slot,
    /// which is the last.
    #[inline(always)]
    pub fn arguments(&self, tree: usize) -> core::ops::Range<usize> {
        let places = self.leaves.places(tree);
        let own = self
            .trees
            .get(tree)
            .is_some_and(|tree| !self.root(tree).op.is_constraint());
        places.start..places.end.saturating_sub(usize::from(own))
    }

    /// The primitives of a tree that have a result: all but a constraint.
    #[inline(always)]
    pub fn terms(&self, tree: &Tree) -> core::ops::Range<usize> {
        let constraint = usize::from(self.root(tree).op.is_constraint());
        tree.start as usize..(tree.end as usize).saturating_sub(constraint)
    }

    /// A tree's last primitive.
    #[inline(always)]
    pub fn root(&self, tree: &Tree) -> Primitive {
        let last = (tree.end as usize).wrapping_sub(1);
        self.primitives
            .get(last)
            .copied()
            .unwrap_or(Primitive::new(Op::Neg, 0, 0))
    }

    /// The constants, ranges and functions that the primitives refer to.
    #[inline(always)]
    pub fn operands(&self) -> crate::primitive::Operands<'_> {
        crate::primitive::Operands {
            constants: self.constants,
            relations: self.relations,
            functions: self.functions,
        }
    }
}

//! Terms: a graph without cycles in which equal subterms are one node.
//!
//! Building a term folds its constants and applies identities of the real numbers. None of them
//! changes where the term is defined.

mod callee;
mod constant;
mod copy;
mod domain;
mod exact;
mod logic;
mod table;
#[cfg(test)]
mod tests;
mod values;
mod walk;

use std::cmp::Ordering;
use std::sync::Arc;

pub use callee::Callee;
pub use constant::Constant;
pub(crate) use domain::gaps;
pub(crate) use exact::Exact;
use icsp_runtime::Interval;
use icsp_runtime::primitive::function::{POW, POWI, SQRT};
pub use logic::Sides;
use rustc_hash::FxHashMap;
pub use table::Table;
pub(crate) use walk::{rewrite, slots_among, sorted, subterms};

/// The most operations in what [`Terms::recipe`] remembers of a number.
const RECIPE: u32 = 32;

/// A node of [`Terms`]. Its arguments come before it in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    /// Its place among the nodes.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// One end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    /// A term that is a number.
    pub value: Term,
    /// Whether the number itself is left out.
    pub strict: bool,
}

impl Bound {
    /// One that a number itself passes.
    pub const fn closed(value: Term) -> Self {
        Self {
            value,
            strict: false,
        }
    }

    /// The end of all that this one leaves out.
    #[must_use]
    pub const fn crossed(self) -> Self {
        Self {
            strict: !self.strict,
            ..self
        }
    }
}

/// What a term computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The variable with this slot.
    Variable(u32),
    /// A number, which [`Terms::constant`] gives.
    Constant(u32),
    /// `-a`
    Neg(Term),
    /// `a²`
    Sqr(Term),
    /// `a + b`
    Add(Term, Term),
    /// `a - b`
    Sub(Term, Term),
    /// `a * b`
    Mul(Term, Term),
    /// `a / b`
    Div(Term, Term),
    /// `f(a)`
    Call(Callee, Term),
    /// `f(a, b)`
    CallBinary(Callee, Term, Term),
    /// A table at `a`. The flag says that it is only tried.
    Table(u32, Term, bool),
    /// `f(a, b)`, or with no `f` the quotient, where that is defined. Elsewhere it is any number, and
    /// some `Select` above it does not take it. A function of one argument has `a` twice.
    Try(Option<Callee>, Term, Term),
    /// The *truth*, 1 or 0, of `a` lying between two numbers. It has those that its sides say. All
    /// the terms in a truth are defined everywhere.
    Holds(Sides, Term, [Term; 2]),
    /// `b` if the truth `a` is 1, and else `c`. Both are defined everywhere.
    Select(Term, Term, Term),
    /// `b`, which is defined only where the truth `a` is 1. No constraint has one.
    Given(Term, Term),
    /// A bound variable of a quantifier.
    Local(u32),
    /// A list of a block's inputs: the list before, and one more.
    Link(Term, Term),
    /// The truth of a block: from that of its body, and its inputs.
    Quantified(u32, Term, Term),
}

impl Node {
    /// Its arguments, in order.
    pub fn arguments(self) -> impl DoubleEndedIterator<Item = Term> {
        use Node::*;
        let (all, count) = match self {
            Variable(_) | Constant(_) | Local(_) => ([Term(0); 3], 0),
            Neg(a) | Sqr(a) | Call(_, a) | Table(_, a, _) => ([a; 3], 1),
            Add(a, b) | Sub(a, b) | Mul(a, b) | Div(a, b) | CallBinary(_, a, b) => ([a, b, b], 2),
            Given(a, b) | Link(a, b) | Quantified(_, a, b) => ([a, b, b], 2),
            Try(row, a, b) => ([a, b, b], row.map_or(2, |row| row.function().arity)),
            Select(a, b, c) => ([a, b, c], 3),
            Holds(sides, a, [lo, hi]) => match sides {
                [Some(_), Some(_)] => ([a, lo, hi], 3),
                [Some(_), None] => ([a, lo, lo], 2),
                [None, _] => ([a, hi, hi], 2),
            },
        };
        all.into_iter().take(count)
    }

    /// The one form that stands for each order of a commutative operator's arguments.
    fn sorted(self) -> Self {
        match self {
            Self::Add(a, b) if b < a => Self::Add(b, a),
            Self::Mul(a, b) if b < a => Self::Mul(b, a),
            Self::CallBinary(row, a, b) if b < a && row.is_symmetric() => {
                Self::CallBinary(row, b, a)
            }
            _ => self,
        }
    }
}

/// The freest kind of variable that a term holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Freedom {
    /// None at all.
    Fixed,
    /// A constant that is known only within a range.
    Ranged,
    /// A parameter.
    Parameter,
    /// An unknown.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    node: Node,
    freedom: Freedom,
    /// Whether it is known to be defined everywhere.
    is_total: bool,
    /// Whether it has a truth in it.
    has_logic: bool,
    /// How many nodes it has when it is written out in full, saturating.
    size: u32,
}

/// An exponent that may or may not be whole, so that the meaning of its power is not known.
#[derive(Clone, Copy, Debug)]
pub struct Ambiguous;

/// All the terms of a model.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    entries: Vec<Entry>,
    constants: Vec<Constant>,
    /// The term that each operation gave, which is a constant if it was folded. Two numbers are one
    /// term only if they are exactly equal or come from the same operation, never because their
    /// enclosures are equal.
    results: FxHashMap<Node, Term>,
    rationals: FxHashMap<Exact, Term>,
    pi: Option<Term>,
    /// The operation that each number which is not exact was folded from, and how many operations
    /// that is in all. A number that took many has none.
    recipes: FxHashMap<Term, (Node, u32)>,
    /// What [`Node::Table`] refers to, and the range of each [`Node::Local`]. Copies share them.
    tables: Arc<Vec<Table>>,
    locals: Arc<Vec<Interval>>,
}

impl Terms {
    /// How many nodes there are.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// Every term, each after its arguments.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = Term> + use<> {
        (0..self.count() as u32).map(Term)
    }

    /// The terms from a place on.
    pub fn since(&self, count: usize) -> impl Iterator<Item = Term> + use<> {
        (count as u32..self.count() as u32).map(Term)
    }

    /// What a term computes.
    pub fn node(&self, term: Term) -> Node {
        self.entries[term.index()].node
    }

    /// The same, but a number such as `-pi` or `pi / 2 + 1` is the operation that gave it.
    pub fn recipe(&self, term: Term) -> Node {
        match self.node(term) {
            node @ Node::Constant(_) => self.recipes.get(&term).map_or(node, |it| it.0),
            node => node,
        }
    }

    /// The freest kind of variable that a term holds.
    pub fn freedom(&self, term: Term) -> Freedom {
        self.entries[term.index()].freedom
    }

    /// How many nodes a term has when it is written out in full, up to `u32::MAX`.
    pub fn size(&self, term: Term) -> u32 {
        self.entries[term.index()].size
    }

    /// The slot of a term that is a variable.
    pub fn slot(&self, term: Term) -> Option<usize> {
        match self.node(term) {
            Node::Variable(slot) => Some(slot as usize),
            _ => None,
        }
    }

    /// A term's value, if it is a number. A fixed term that may be undefined is not one.
    pub fn constant(&self, term: Term) -> Option<&Constant> {
        match self.node(term) {
            Node::Constant(index) => Some(&self.constants[index as usize]),
            _ => None,
        }
    }

    /// A term's value, if it is a whole number.
    pub fn whole(&self, term: Term) -> Option<i64> {
        self.constant(term)?.whole()
    }

    fn push(&mut self, node: Node, freedom: Freedom, is_total: bool, size: u32) -> Term {
        self.entries.push(Entry {
            node,
            freedom,
            is_total,
            has_logic: matches!(
                node,
                Node::Holds(..) | Node::Given(..) | Node::Quantified(..)
            ) || node.arguments().any(|it| self.has_logic(it)),
            size,
        });
        Term(self.entries.len() as u32 - 1)
    }

    /// A new variable.
    pub fn variable(&mut self, slot: usize, freedom: Freedom) -> Term {
        self.push(Node::Variable(slot as u32), freedom, true, 1)
    }

    /// Gives a variable another slot.
    pub fn renumber(&mut self, variable: Term, slot: usize) {
        self.entries[variable.index()].node = Node::Variable(slot as u32);
    }

    /// A number.
    pub fn number(&mut self, constant: Constant) -> Term {
        if let Some(exact) = &constant.exact {
            if let Some(&known) = self.rationals.get(exact) {
                return known;
            }
            self.rationals
                .insert(exact.clone(), Term(self.entries.len() as u32));
        }
        self.constants.push(constant);
        self.push(
            Node::Constant(self.constants.len() as u32 - 1),
            Freedom::Fixed,
            true,
            1,
        )
    }

    /// π
    pub fn pi(&mut self) -> Term {
        let pi = self.pi.unwrap_or_else(|| self.number(Constant::pi()));
        *self.pi.insert(pi)
    }

    /// Whether a term is π itself.
    pub fn is_pi(&self, term: Term) -> bool {
        self.pi == Some(term)
    }

    /// The value of an operation on numbers, where it is proved to be defined.
    fn fold(&self, node: Node) -> Option<Constant> {
        let value = |term| self.constant(term);
        match node {
            Node::Neg(a) => Some(value(a)?.neg()),
            Node::Sqr(a) => value(a)?.call(&POWI, &2.into()),
            Node::Add(a, b) => Some(value(a)?.add(value(b)?)),
            Node::Sub(a, b) => Some(value(a)?.sub(value(b)?)),
            Node::Mul(a, b) => Some(value(a)?.mul(value(b)?)),
            Node::Div(a, b) => value(a)?.div(value(b)?),
            Node::Call(row, a) => value(a)?.call(row.function(), value(a)?),
            Node::CallBinary(row, a, b) => value(a)?.call(row.function(), value(b)?),
            Node::Table(table, a, _) => self.table(table).at(value(a)?),
            _ => None,
        }
    }

    fn apply(&mut self, node: Node) -> Term {
        let key = node.sorted();
        if let Some(&known) = self.results.get(&key) {
            return known;
        }
        let term = if let Some(value) = self.fold(node) {
            let is_exact = value.exact.is_some();
            let number = self.number(value);
            if !is_exact {
                let length = |argument| self.recipes.get(&argument).map_or(0, |it| it.1);
                let length = 1 + node.arguments().map(length).sum::<u32>();
                self.recipes
                    .extend((length <= RECIPE).then_some((number, (node, length))));
            }
            number
        } else {
            let mut is_total = match node {
                Node::Div(_, b) => self.constant(b).is_some_and(Constant::is_nonzero),
                Node::Call(..)
                | Node::CallBinary(..)
                | Node::Table(_, _, false)
                | Node::Given(..) => false,
                _ => true,
            };
            let (mut freedom, mut size) = (Freedom::Fixed, 1u32);
            for argument in node.arguments() {
                let entry = self.entries[argument.index()];
                is_total &= entry.is_total;
                freedom = freedom.max(entry.freedom);
                size = size.saturating_add(entry.size);
            }
            self.push(node, freedom, is_total, size)
        };
        self.results.insert(key, term);
        term
    }

    /// `-a`
    pub fn neg(&mut self, a: Term) -> Term {
        match self.node(a) {
            Node::Neg(inner) => inner,
            _ => self.apply(Node::Neg(a)),
        }
    }

    /// `a + b`
    pub fn add(&mut self, a: Term, b: Term) -> Term {
        match (self.whole(a), self.whole(b)) {
            (Some(0), _) => b,
            (_, Some(0)) => a,
            _ if a == b => self.times(2, a),
            _ => self.apply(Node::Add(a, b)),
        }
    }

    /// `a - b`
    pub fn sub(&mut self, a: Term, b: Term) -> Term {
        match (self.whole(a), self.whole(b)) {
            (Some(0), _) => self.neg(b),
            (_, Some(0)) => a,
            _ if a == b => self.times(0, a),
            _ => self.apply(Node::Sub(a, b)),
        }
    }

    fn times(&mut self, factor: i64, a: Term) -> Term {
        let factor = self.number(factor.into());
        self.mul(factor, a)
    }

    /// `a * b`. A repeated factor becomes a power, whose enclosure is tighter.
    pub fn mul(&mut self, a: Term, b: Term) -> Term {
        for (factor, other) in [(a, b), (b, a)] {
            match self.whole(factor) {
                Some(0) if self.entries[other.index()].is_total => return factor,
                Some(1) => return other,
                Some(-1) => return self.neg(other),
                _ => {}
            }
        }
        if let Some(power) = self.one_more_factor(a, b) {
            return power;
        }
        if let Node::Mul(rest, last) = self.node(a)
            && let Some(power) = self.one_more_factor(last, b)
        {
            return self.apply(Node::Mul(rest, power));
        }
        self.apply(Node::Mul(a, b))
    }

    /// `power * base` as a power, if `power` is `base` to a positive whole exponent.
    fn one_more_factor(&mut self, power: Term, base: Term) -> Option<Term> {
        let exponent = match self.node(power) {
            _ if power == base => 1,
            Node::Sqr(inner) if inner == base => 2,
            Node::CallBinary(row, inner, n) if inner == base && row == Callee::of(&POWI) => self
                .whole(n)
                .filter(|&n| (1..crate::limits::EXPONENT.into()).contains(&n))?,
            _ => return None,
        };
        Some(self.powi(base, exponent + 1))
    }

    /// `a / b`
    pub fn div(&mut self, a: Term, b: Term) -> Term {
        match self.whole(b) {
            Some(1) => a,
            Some(-1) => self.neg(a),
            _ if a == b && self.constant(b).is_some_and(Constant::is_nonzero) => {
                self.number(1.into())
            }
            _ => self.apply(Node::Div(a, b)),
        }
    }

    /// `f(a)`
    pub fn call(&mut self, row: Callee, a: Term) -> Term {
        self.apply(Node::Call(row, a))
    }

    /// `f(a, b)`
    pub fn call_binary(&mut self, row: Callee, a: Term, b: Term) -> Term {
        if a == b && row.is_symmetric() {
            a
        } else {
            self.apply(Node::CallBinary(row, a, b))
        }
    }

    /// `base ^ exponent`, for an exponent within the limit.
    pub fn powi(&mut self, base: Term, exponent: i64) -> Term {
        match exponent {
            0 if self.entries[base.index()].is_total => self.number(1.into()),
            1 => base,
            2 => self.apply(Node::Sqr(base)),
            _ => {
                let exponent = self.number(exponent.into());
                self.apply(Node::CallBinary(Callee::of(&POWI), base, exponent))
            }
        }
    }

    /// `base ^ exponent`, where a constant exponent is within the limit.
    ///
    /// # Errors
    ///
    /// If the exponent is fixed, and it is not known whether it is whole.
    pub fn power(&mut self, base: Term, exponent: Term) -> Result<Term, Ambiguous> {
        if let Some(exponent) = self.whole(exponent) {
            return Ok(self.powi(base, exponent));
        }
        let value = self.constant(exponent);
        if value.is_some_and(|value| value.exact == Some(Exact::Small(1, 2))) {
            return Ok(self.call(Callee::of(&SQRT), base));
        }
        // On a base above zero the two meanings agree.
        let is_clear = self.freedom(exponent) != Freedom::Fixed
            || value.is_some_and(|value| value.is_whole() == Some(false))
            || self
                .constant(base)
                .is_some_and(|base| base.enclosure().lo() > 0.0);
        is_clear
            .then(|| self.real_power(base, exponent))
            .ok_or(Ambiguous)
    }

    /// `base ^ exponent` by the rule for an exponent that is no whole constant, whatever it is.
    pub fn real_power(&mut self, base: Term, exponent: Term) -> Term {
        self.call_binary(Callee::of(&POW), base, exponent)
    }

    /// How two terms compare, if they are numbers and that is known.
    pub fn order(&self, left: Term, right: Term) -> Option<Ordering> {
        let (a, b) = self.constant(left).zip(self.constant(right))?;
        if left == right {
            Some(Ordering::Equal)
        } else {
            a.compare(b)
        }
    }
}

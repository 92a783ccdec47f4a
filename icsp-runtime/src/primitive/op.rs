//! The primitive constraints of §3.8, as rows of a table.

use super::Function;
use crate::interval::Interval;

/// What a primitive computes. Below, `z` is its result, `x` and `y` are the slots `a` and `b`, and
/// `c` is the constant with index `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op {
    /// `z = x + y`
    Add,
    /// `z = x - y`
    Sub,
    /// `z = x * y`
    Mul,
    /// `z = x / y`
    Div,
    /// `z = -x`
    Neg,
    /// `z = x²`
    Sqr,
    /// `z = x + c`
    AddConst,
    /// `z = c - x`
    SubFromConst,
    /// `z = x * c`, where `c` is bounded and does not hold zero.
    MulConst,
    /// `z = x / c`, where `c` is bounded and does not hold zero.
    DivConst,
    /// `z = c`
    Const,
    /// `z = f(x)`, for the function with this index.
    Call(u8),
    /// `z = f(x, y)`
    CallBinary(u8),
    /// `z = f(x, c)`
    CallConst(u8),
    /// `x` lies in the relation with index `b`. There is no result.
    Within,
    /// `x` is whole. There is no result.
    Integer,
}

impl Op {
    /// How many of `a` and `b`, in that order, are slots.
    #[inline(always)]
    pub const fn arity(self) -> usize {
        match self {
            Self::Const => 0,
            Self::Add | Self::Sub | Self::Mul | Self::Div | Self::CallBinary(_) => 2,
            _ => 1,
        }
    }

    /// Whether it is a constraint on its argument, with no result.
    #[inline(always)]
    pub const fn is_constraint(self) -> bool {
        matches!(self, Self::Within | Self::Integer)
    }

    /// Whether it is a linear function of its arguments, or a constraint that one be in a range.
    #[inline(always)]
    pub const fn is_linear(self) -> bool {
        use Op::*;
        matches!(
            self,
            Add | Sub | Neg | AddConst | SubFromConst | MulConst | DivConst | Const | Within
        )
    }
}

/// One primitive constraint. An operand that its [`Op`] does not use is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Primitive {
    /// What it computes.
    pub op: Op,
    /// Its first argument's slot.
    pub a: u32,
    /// Its second argument's slot, or the index of its constant or relation.
    pub b: u32,
}

impl Primitive {
    /// A row of the table.
    pub const fn new(op: Op, a: u32, b: u32) -> Self {
        Self { op, a, b }
    }

    /// The slots that it reads.
    pub fn arguments(self) -> impl Iterator<Item = usize> {
        [self.a as usize, self.b as usize]
            .into_iter()
            .take(self.op.arity())
    }
}

/// The range that a constraint holds its term to.
#[derive(Clone, Copy, Debug)]
pub struct Relation {
    /// The range's closure, rounded outward. It is not empty.
    pub outer: Interval,
    /// An interval, perhaps empty, all of whose points are in the range. It leaves out a strict end.
    /// It is the whole line if the other constraints imply this one, which then only narrows.
    pub inner: Interval,
    /// Whether the lower end is strict, so that `outer.lo()` itself is not in the range.
    pub strict_lo: bool,
    /// Whether the upper end is strict.
    pub strict_hi: bool,
    /// Whether the range is one real number, which `outer` encloses.
    pub equality: bool,
    /// Whether the model writes it with `==`. Slack relaxes that, and not a range of one number.
    pub takes_slack: bool,
}

/// What the primitives of a model refer to by index.
#[derive(Clone, Copy, Debug)]
pub struct Operands<'a> {
    /// The constants.
    pub constants: &'a [Interval],
    /// The relations.
    pub relations: &'a [Relation],
    /// The elementary functions.
    pub functions: &'a [&'static Function],
}

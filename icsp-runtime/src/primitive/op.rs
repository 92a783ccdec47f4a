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

    // The operators of branches, which only the tables for PSI have. Constraints stand together, so that
    // one comparison tells them.
    /// A gate: all but `b` of its branches hold, of which the first has the index `a`.
    Count,
    /// `x` lies in as many of its copies as the gate needs. `b` is the slot of the last of them.
    Vote,
    /// `x` lies between the ends of a measurement, which are `y` and the slot after it.
    Between,
    /// `z` is `x` within one branch. `b` is the slot of the gate's copy before this one, or 0.
    Copy,

    // The operators of logic, which [`super::logic`] runs.
    /// `z` is 1 if `x` lies in the relation with index `b`, and else 0.
    Holds,
    /// `z` is `x` if the slot in these bytes is 1, and `y` if it is 0.
    Select([u8; 3]),
    /// `z` is the broken line at `x` whose table starts at the constant with index `b`.
    Table,
    /// [`Op::Div`] where that is defined. Elsewhere `z` is any number, and no `Select` takes it.
    TryDiv,
    /// The same for [`Op::Call`].
    Try(u8),
    /// The same for [`Op::CallBinary`].
    TryBinary(u8),
    /// The same for [`Op::CallConst`].
    TryConst(u8),
    /// The same for [`Op::Table`].
    TryTable,
    /// `z` is 1 if the block with the index in these bytes holds, and else 0. That is the truth `x` of
    /// its body for some values of its bound variables. `y` is its last [`Op::Link`].
    Quantified([u8; 3]),
    /// `y` is an input of a block, and `x` is the link before, or a constant. `z` is 0.
    Link,
}

/// The number in the bytes of an [`Op`].
#[inline(always)]
pub const fn unpack([low, middle, high]: [u8; 3]) -> u32 {
    u32::from_le_bytes([low, middle, high, 0])
}

/// The bytes for a number.
///
/// # Panics
///
/// If it is not below 2²⁴. The compiler refuses a model with logic that has so many slots.
pub const fn pack(number: u32) -> [u8; 3] {
    let [low, middle, high, rest] = number.to_le_bytes();
    assert!(rest == 0);
    [low, middle, high]
}

impl Op {
    /// How many of `a` and `b`, in that order, are slots.
    #[inline(always)]
    pub const fn arity(self) -> usize {
        match self {
            Self::Const | Self::Count => 0,
            Self::Add | Self::Sub | Self::Mul | Self::Div | Self::CallBinary(_) => 2,
            Self::Select(_) | Self::TryDiv | Self::TryBinary(_) => 2,
            Self::Quantified(_) | Self::Link | Self::Between => 2,
            _ => 1,
        }
    }

    /// Whether it is a constraint on its argument, with no result.
    #[inline(always)]
    pub const fn is_constraint(self) -> bool {
        use Op::*;
        matches!(self, Within | Integer | Count | Vote | Between)
    }

    /// Whether it is an operator of logic or of branches, which [`super::up`] does not know.
    #[inline(always)]
    pub const fn is_logical(self) -> bool {
        use Op::*;
        !(self.is_linear()
            || matches!(
                self,
                Mul | Div | Sqr | Call(_) | CallBinary(_) | CallConst(_) | Integer
            ))
    }

    /// The partial operator that it tries, if it tries one.
    #[inline(always)]
    pub const fn tried(self) -> Option<Self> {
        Some(match self {
            Self::TryDiv => Self::Div,
            Self::Try(row) => Self::Call(row),
            Self::TryBinary(row) => Self::CallBinary(row),
            Self::TryConst(row) => Self::CallConst(row),
            Self::TryTable => Self::Table,
            _ => return None,
        })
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

    /// The slots that it reads. The condition of a [`Op::Select`] is the last.
    pub fn arguments(self) -> impl Iterator<Item = usize> {
        let (third, count) = match self.op {
            Op::Select(condition) => (unpack(condition), 3),
            op => (0, op.arity()),
        };
        [self.a as usize, self.b as usize, third as usize]
            .into_iter()
            .take(count)
    }

    /// The same on other slots.
    #[must_use]
    pub fn moved(mut self, mut to: impl FnMut(usize) -> u32) -> Self {
        for operand in [&mut self.a, &mut self.b].into_iter().take(self.op.arity()) {
            *operand = to(*operand as usize);
        }
        if let Op::Select(condition) = &mut self.op {
            *condition = pack(to(unpack(*condition) as usize));
        }
        self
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

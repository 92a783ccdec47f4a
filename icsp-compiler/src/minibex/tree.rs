//! A Minibex file as it is written: names are not resolved, and a term may be a matrix.

use crate::diagnostic::Span;
use crate::syntax::{Comparison, Operator};

#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// The declarations, objective and constraints, in the order of the file.
#[derive(Debug)]
pub enum Item<'a> {
    /// `c[2] = (0; 1)`. A leading `*` marks one that a program may change.
    Constant {
        symbol: Symbol<'a>,
        mutable: bool,
        value: Node<'a>,
    },
    Variable(Symbol<'a>, Option<Node<'a>>),
    Function(Function<'a>),
    Minimize(Node<'a>),
    Constraint(Constraint<'a>),
}

/// A name that is being declared, with its rows and columns.
#[derive(Debug)]
pub struct Symbol<'a> {
    pub name: Word<'a>,
    pub sizes: Vec<Node<'a>>,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub name: Word<'a>,
    pub parameters: Vec<Symbol<'a>>,
    pub locals: Vec<(Word<'a>, Node<'a>)>,
    pub result: Node<'a>,
}

#[derive(Debug)]
pub enum Constraint<'a> {
    /// A relation, `integer(e)`, or `t = e` for a new name `t`: only the names tell which.
    Single(Node<'a>),
    For(Rounds<'a>, Vec<Constraint<'a>>),
}

/// `i = from:to`
#[derive(Debug)]
pub struct Rounds<'a> {
    pub index: Word<'a>,
    pub from: Node<'a>,
    pub to: Node<'a>,
}

#[derive(Debug)]
pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Kind<'a> {
    Number(&'a str),
    /// `#3ff0000000000000`: a float by its bits.
    Bits(f64),
    Name(&'a str),
    /// `[lo, hi]`
    Interval(Box<[Node<'a>; 2]>),
    /// `<centre, radius>`
    Ball(Box<[Node<'a>; 2]>),
    /// `(a, b)`
    Row(Vec<Node<'a>>),
    /// `(a; b)`
    Column(Vec<Node<'a>>),
    Negate(Box<Node<'a>>),
    Transpose(Box<Node<'a>>),
    Chain(Box<Node<'a>>, Vec<(Operator, Node<'a>)>),
    Power(Box<[Node<'a>; 2]>),
    /// `f(a, b)` or `x(i, j)`: a call, or subscripts that count from 1.
    Apply(Box<Node<'a>>, Vec<Subscript<'a>>),
    /// `x[i]`, which counts from 0.
    Index(Box<Node<'a>>, Box<Subscript<'a>>),
    Sum(Box<Rounds<'a>>, Box<Node<'a>>),
    Compare(Comparison, Box<[Node<'a>; 2]>),
    In(Box<[Node<'a>; 2]>),
}

#[derive(Debug)]
pub enum Subscript<'a> {
    One(Node<'a>),
    /// `from:to`
    Range(Box<[Node<'a>; 2]>),
    /// `:`
    All,
}

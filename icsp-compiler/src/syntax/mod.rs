//! The syntax tree, which every way of writing a model produces.
//!
//! A chain of `+ -` or of `* /` is one node however long it is, so a tree is only as deep as its
//! source nests, and [`limits::NESTING`](crate::limits::NESTING) bounds that.
//!
//! Each node's `Display` writes it in the modelling language.

mod print;

use crate::diagnostic::{Lint, Span};

/// The words that are names only when written with `r#`.
pub const RESERVED: [&str; 13] = [
    "var", "int", "param", "const", "let", "fn", "for", "if", "else", "in", "minimize", "maximize",
    "ensure",
];

/// A name, with no `r#`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// Its letters.
    pub text: String,
    /// Where it is written.
    pub span: Span,
}

/// One model.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Its name, if `model Name { }` is around the statements.
    pub name: Option<Name>,
    /// Where `pub` or `pub(…)` is written.
    pub visibility: Option<Span>,
    /// What goes on the generated struct.
    pub attributes: Vec<Attribute>,
    /// What its `icsp(…)` attributes say.
    pub settings: Settings,
    /// Its statements.
    pub statements: Vec<Statement>,
}

/// An attribute for the generated code.
#[derive(Clone, Debug)]
pub enum Attribute {
    /// A doc comment in a text, without its `///`.
    Doc(String),
    /// Any other: where the part inside `#[…]` is written.
    Rust(Span),
}

/// What a model's `icsp(…)` attributes say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// Whether the model may have no solution.
    pub allow_infeasible: bool,
    /// The warnings that are not to be given.
    pub allowed: Vec<Lint>,
    /// The steps for its checks.
    pub budget: Option<u64>,
}

/// A statement.
#[derive(Clone, Debug)]
pub struct Statement {
    /// What it says.
    pub kind: StatementKind,
    /// Where it is written, with its label and without its `;`.
    pub span: Span,
}

/// What a statement says.
#[derive(Clone, Debug)]
pub enum StatementKind {
    /// `var`, `int`, `param` or `const … in`.
    Declare(Declaration),
    /// `const NAME = value;`, where the value may be an array.
    Const(Declarator, Expr),
    /// `let name = value;`, where the value may be an array.
    Let(Name, Expr),
    /// `fn name(parameters) = body;`. Arguments and the result may be arrays.
    Function {
        /// Its name.
        name: Name,
        /// Its parameters.
        parameters: Vec<Name>,
        /// Its value.
        body: Expr,
    },
    /// A constraint and its label. The expression is a condition.
    Constraint(Option<Name>, Expr),
    /// `ensure`, in the form of a constraint.
    Ensure(Option<Name>, Expr),
    /// `minimize` or `maximize`.
    Objective(Sense, Expr),
    /// `for i in a..b { … }`. A `let` or `const` inside lasts for one round.
    For(Box<Loop>, Vec<Statement>),
    /// `if a { … } else if b { … } else { … }`: each condition with its block, then the last block.
    If(Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
    /// `forall p in [0, 1], q in [1, 2] { … }`, or `exists`.
    Quantified(Quantifier, Vec<(Name, Range)>, Vec<Statement>),
    /// An `if` or a quantifier with a label.
    Labelled(Name, Box<Statement>),
}

/// The keyword that binds real names in a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// `forall`
    Forall,
    /// `exists`
    Exists,
}

/// How many rounds of a loop must hold.
#[derive(Clone, Debug)]
pub enum Quorum {
    /// `any`
    Any,
    /// `all`
    All,
    /// `at_least`
    AtLeast(Box<Expr>),
}

/// The direction of an objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// `minimize`
    Minimize,
    /// `maximize`
    Maximize,
}

/// The keyword that declares a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    /// `var`
    Var,
    /// `int`
    Int,
    /// `param`
    Param,
    /// `const … in`
    Const,
}

/// `var x, u[3] in [0, 1];` and the like.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// What goes on each generated field.
    pub attributes: Vec<Attribute>,
    /// What is declared.
    pub keyword: Keyword,
    /// The names.
    pub names: Vec<Declarator>,
    /// The range of each. A bound is one value, or an array with one for each element.
    pub range: Option<Box<Range>>,
}

/// A name that is being declared, with its sizes if it is an array.
#[derive(Clone, Debug)]
pub struct Declarator {
    /// The name.
    pub name: Name,
    /// The sizes, outermost first.
    pub sizes: Vec<Expr>,
}

/// `[lo, hi]`
#[derive(Clone, Debug)]
pub struct Range {
    /// The lower bound.
    pub lo: Expr,
    /// The upper bound.
    pub hi: Expr,
    /// Where it is written.
    pub span: Span,
}

/// `i in from..to if filter`
#[derive(Clone, Debug)]
pub struct Loop {
    /// The index.
    pub index: Name,
    /// Its first value.
    pub from: Expr,
    /// Where it stops.
    pub to: Expr,
    /// Whether it takes the value `to` as well: `..=`.
    pub inclusive: bool,
    /// The condition on the rounds that count.
    pub filter: Option<Expr>,
}

/// A term or a condition.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it is written.
    pub span: Span,
}

impl Expr {
    /// An expression at a place.
    pub const fn new(kind: ExprKind, span: Span) -> Self {
        Self { kind, span }
    }

    /// Whether it is true or false, and has no value.
    pub const fn is_condition(&self) -> bool {
        use ExprKind::*;
        matches!(
            self.kind,
            Compare(..) | In(..) | Around(..) | All(_) | Any(_) | Not(_) | Vote(..)
        )
    }
}

/// What an expression is.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A decimal number with no sign and no `_`, such as `3`, `.5` or `1.E-3`.
    Number(String),
    /// A declared name, `pi` or `inf`.
    Name(String),
    /// `[a, b, c]`
    Array(Vec<Expr>),
    /// `array[i][j]`, counted from 0.
    Index(Box<Expr>, Vec<Expr>),
    /// `-x`
    Negate(Box<Expr>),
    /// A first term and the operations that follow, applied from left to right. They are all of one
    /// precedence.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// `base ^ exponent`
    Power(Box<Expr>, Box<Expr>),
    /// A call of a built-in function or a `fn`. `min` and `max` take two arguments or more.
    Call(Name, Vec<Expr>),
    /// `sum(…)` with [`Operator::Add`], or `product(…)` with [`Operator::Multiply`].
    Fold(Operator, Box<Loop>, Box<Expr>),
    /// `min(i in 0..n, e)`, or `max`.
    Extreme(Name, Box<Loop>, Box<Expr>),
    /// `if a { e } else if b { f } else { g }`
    If(Vec<(Expr, Expr)>, Box<Expr>),
    /// `{ let a = …; e }`, as the body of a `fn` or a branch of an `if`.
    Block(Vec<(Name, Expr)>, Box<Expr>),
    /// `a <= b < c`
    Compare(Box<Expr>, Vec<(Comparison, Expr)>),
    /// `x in [lo, hi]`
    In(Box<Expr>, Box<Range>),
    /// `x in c +/- d`, or with no `d` the measurement `x in m`.
    Around(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    /// `a && b`
    All(Vec<Expr>),
    /// `a || b`
    Any(Vec<Expr>),
    /// `!a`
    Not(Box<Expr>),
    /// `any(j in 0..n, a)`, `all(…)` or `at_least(k, …)`.
    Vote(Quorum, Box<Loop>, Box<Expr>),
    /// A mistake that has been reported. Nothing that depends on it is reported again.
    Error,
}

/// An operator of a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`, of whole constants.
    Remainder,
}

/// A comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `!=`
    Unequal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

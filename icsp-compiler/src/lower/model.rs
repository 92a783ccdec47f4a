//! The lowered model: scalar variables, and constraints on terms.

use std::fmt;
use std::sync::Arc;

use icsp_runtime::tables;

use super::round::Round;
use crate::diagnostic::Span;
use crate::syntax::{Attribute, Keyword, Name, Sense, Settings};
use crate::term::{Term, Terms};

/// A model with its names resolved, its loops unrolled and its constants folded.
#[derive(Clone, Debug, Default)]
pub struct Lowered {
    /// What its `icsp(…)` attributes say.
    pub settings: Settings,
    /// Its terms.
    pub terms: Terms,
    /// Its declared names, in the order of their variables.
    pub declared: Vec<Declared>,
    /// Its scalar variables, by slot: the unknowns, the parameters, then the ranged constants.
    pub variables: Vec<Variable>,
    /// Its constraints, in order.
    pub constraints: Vec<Constraint>,
    /// What its `ensure` statements claim. One claim is all the entries of one origin.
    pub claims: Vec<Constraint>,
    /// Its objective.
    pub objective: Option<Objective>,
    /// Where its constraints and claims come from.
    pub origins: Vec<Origin>,
}

impl Lowered {
    /// How many of the variables are unknowns.
    pub fn unknowns(&self) -> usize {
        self.count(|keyword| matches!(keyword, Keyword::Var | Keyword::Int))
    }

    /// How many of the variables are unknowns or parameters.
    pub fn fields(&self) -> usize {
        self.count(|keyword| keyword != Keyword::Const)
    }

    fn count(&self, counts: impl Fn(Keyword) -> bool) -> usize {
        let counted = self
            .declared
            .iter()
            .filter(|declared| counts(declared.keyword));
        counted.map(Declared::count).sum()
    }

    /// Each variable's role and range, as the tables hold them.
    pub fn ranges(&self) -> Vec<tables::Variable> {
        self.variables
            .iter()
            .map(|variable| variable.range)
            .collect()
    }
}

/// A name that `var`, `int`, `param` or `const … in` declares.
#[derive(Clone, Debug)]
pub struct Declared {
    /// The name.
    pub name: Name,
    /// What it is declared as.
    pub keyword: Keyword,
    /// Its sizes, outermost first, if it is an array.
    pub shape: Vec<usize>,
    /// The slot of its first variable. The last index runs fastest.
    pub first: usize,
    /// Where its range is written.
    pub range: Option<Span>,
    /// What goes on its field.
    pub attributes: Vec<Attribute>,
}

impl Declared {
    /// How many variables it has.
    pub fn count(&self) -> usize {
        self.shape.iter().product()
    }
}

/// One scalar variable.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name, with its indices: `u[0]`.
    pub name: String,
    /// Its place in [`Lowered::declared`].
    pub declared: usize,
    /// Its role and range.
    pub range: tables::Variable,
    /// The exact ends of its range, where they are numbers.
    pub ends: [Option<Term>; 2],
    /// The term that stands for it.
    pub term: Term,
}

/// One end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    /// A term that is a number.
    pub value: Term,
    /// Whether the number itself is left out.
    pub strict: bool,
}

/// What a constraint asks of its term, besides that it be defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// To lie between a lower and an upper bound, which are not known to be reversed.
    Within(Option<Bound>, Option<Bound>),
    /// To be whole.
    Whole,
}

/// A condition on one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constraint {
    /// The term.
    pub term: Term,
    /// The condition.
    pub condition: Condition,
    /// Its place in [`Lowered::origins`]. The parts of a chain have the same.
    pub origin: usize,
    /// Whether it is written with `==`.
    pub takes_slack: bool,
    /// Whether the other constraints imply it, but for its term being defined.
    pub is_implied: bool,
}

impl Constraint {
    /// One that no slack relaxes.
    pub const fn new(term: Term, condition: Condition, origin: usize) -> Self {
        Self {
            term,
            condition,
            origin,
            takes_slack: false,
            is_implied: false,
        }
    }

    /// Whether it asks that its term be one number.
    pub fn is_equality(&self) -> bool {
        matches!(self.condition, Condition::Within(Some(lo), Some(hi)) if lo == hi && !lo.strict)
    }

    /// The same as one that the others imply.
    #[must_use]
    pub const fn implied(self) -> Self {
        Self {
            takes_slack: false,
            is_implied: true,
            ..self
        }
    }
}

/// `minimize` or `maximize`.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    /// Which of the two.
    pub sense: Sense,
    /// The term to minimise: the one that is written, negated for `maximize`.
    pub cost: Term,
    /// Where the statement is written.
    pub span: Span,
}

/// A statement, in one round of the loops around it.
#[derive(Clone, Debug)]
pub struct Origin {
    /// Its label.
    pub label: Option<Arc<str>>,
    /// Its condition in the language's own spacing, cut short if it is long.
    pub text: Arc<str>,
    /// The terms that its condition compares, as they are written. An infinite side has none.
    pub sides: Vec<Option<Term>>,
    /// The round of the loops around it.
    pub round: Round,
    /// Where it is written.
    pub span: Span,
}

/// Writes the label, or else the text, and then the loops' values: `gap (i = 1)`.
impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.label.as_ref().unwrap_or(&self.text))?;
        if self.round.is_outermost() {
            Ok(())
        } else {
            write!(f, " ({})", self.round)
        }
    }
}

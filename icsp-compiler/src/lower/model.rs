//! The lowered model: scalar variables, and constraints on terms.

use std::fmt;
use std::sync::Arc;

use icsp_runtime::tables;

use super::round::Round;
use crate::diagnostic::Span;
use crate::syntax::{Attribute, Keyword, Name, Sense, Settings};
pub use crate::term::Bound;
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
    /// The origins of its constraints that have logic, ascending, each as propagation is to see it.
    pub formulas: Vec<(usize, Vec<Clause>)>,
    /// The bodies of its quantifiers, each after those in it.
    pub blocks: Vec<Block>,
    /// Its parameters that are used as measurements.
    pub measurements: Vec<Measurement>,
}

/// A part of a formula that has no negation.
#[derive(Clone, Debug)]
pub enum Clause {
    /// A term is defined, and meets a condition.
    Atom(Term, Condition),
    /// A term lies in a measurement, whose lower end is the second term.
    Between(Term, Term),
    /// Some branches hold, in each of which all the clauses do.
    Gate {
        /// How many must. It is at most their number.
        needed: usize,
        /// The branches.
        branches: Vec<Vec<Clause>>,
        /// If they are the members of an `at_least`, the round of each.
        rounds: Vec<Round>,
    },
}

/// The body of a quantifier.
#[derive(Clone, Debug)]
pub struct Block {
    /// Whether it is a `forall`.
    pub is_universal: bool,
    /// Its bound variables, and their ranges.
    pub locals: Vec<(Term, tables::Variable)>,
    /// The variables of the model and of the quantifiers around it that it reads.
    pub inputs: Vec<Term>,
    /// Its constraints.
    pub constraints: Vec<Constraint>,
}

/// A parameter whose interval counts as a whole.
#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    /// The parameter.
    pub parameter: Term,
    /// The variables that are the ends of its interval. Their slots are consecutive.
    pub ends: [Term; 2],
    /// The origin that stands for its range.
    pub origin: usize,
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

    /// What ties each measurement's ends to its parameter, ascending.
    pub fn marks(&self) -> Vec<tables::Mark> {
        let mark = |it: &Measurement| {
            let [parameter, ends] =
                [it.parameter, it.ends[0]].map(|it| self.terms.slot(it).unwrap_or(0) as u32);
            tables::Mark::Measurement { parameter, ends }
        };
        let mut marks: Vec<_> = self.measurements.iter().map(mark).collect();
        marks.sort_unstable();
        marks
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

/// What a constraint asks of its term, besides that it be defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// To lie between a lower and an upper bound, which are not known to be reversed.
    Within(Option<Bound>, Option<Bound>),
    /// To be whole.
    Whole,
}

impl Condition {
    /// The conditions that together are all that two bounds leave out, the lower one's first.
    pub fn outside([lo, hi]: [Option<Bound>; 2]) -> impl Iterator<Item = Self> {
        let below = lo.map(|it| Self::Within(None, Some(it.crossed())));
        below
            .into_iter()
            .chain(hi.map(|it| Self::Within(Some(it.crossed()), None)))
    }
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

    /// The constraint that a term lies between two numbers, with the first origin.
    pub fn between(term: Term, ends: [Option<Term>; 2]) -> Self {
        let [lo, hi] = ends.map(|end| end.map(Bound::closed));
        Self::new(term, Condition::Within(lo, hi), 0)
    }

    /// Whether it asks that its term be one number.
    pub fn is_equality(&self) -> bool {
        matches!(self.condition, Condition::Within(Some(lo), Some(hi)) if lo == hi && !lo.strict)
    }

    /// Its term and its bounds.
    pub fn terms(&self) -> impl Iterator<Item = Term> + use<> {
        let bounds = match self.condition {
            Condition::Within(lo, hi) => [lo, hi],
            Condition::Whole => [None; 2],
        };
        bounds
            .into_iter()
            .flatten()
            .map(|it| it.value)
            .chain([self.term])
    }

    /// The same on copies of those.
    #[must_use]
    pub fn mapped(mut self, to: impl Fn(Term) -> Term) -> Self {
        if let Condition::Within(lo, hi) = &mut self.condition {
            [lo, hi]
                .into_iter()
                .flatten()
                .for_each(|bound| bound.value = to(bound.value));
        }
        Self {
            term: to(self.term),
            ..self
        }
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
    /// What must hold for it to have a value, if the term does not see to that itself.
    pub guard: Option<Constraint>,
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
    /// Whether it has logic, so that its constraints may be on truths, and not on its sides.
    pub is_formula: bool,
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

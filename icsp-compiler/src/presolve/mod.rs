//! Presolve: exact reasoning that leaves a model's solutions as they are, and makes them easier to find
//! and to prove. Only here are its rational constants exact.
//!
//! Each step keeps the solutions at every point of the declared ranges, for every value of the
//! parameters, and so for any box that a caller sets. A constraint that is replaced or found needless
//! stays as an *implied* one if its term may be undefined. All the work is counted in steps.

mod calls;
mod exponentials;
mod faces;
mod linear;
mod quadratic;
mod rows;
mod signs;
mod spare;
mod unbounded;

use icsp_runtime::Interval;
use icsp_runtime::tables::{Mark, Role, Variable};

use crate::budget::Budget;
use crate::exact::{Evaluation, Monomial};
use crate::lower::{Condition, Constraint, Lowered};
use crate::term::{Constant, Node, Term, Terms};

/// The steps for any model, and for one with an unknown that has no range.
const STEPS: [u64; 2] = [400_000, 4_000_000];
/// Those for each of its terms, and the most in all.
const EACH_TERM: u64 = 800;
const MOST_STEPS: u64 = 16_000_000;
/// A model with more terms than this goes without.
const LARGEST: usize = 200_000;

/// What a model is presolved for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Search,
    /// A search in which each `==` is relaxed, so that nothing follows from one.
    Slack,
    /// One question of the checks, which is worth forms that a search may not need.
    Proof,
}

/// A model as presolve leaves it.
pub(crate) struct Presolved {
    pub terms: Terms,
    /// By slot: the variable, and its exact range as a constraint on its term.
    pub variables: Vec<Variable>,
    ranges: Vec<Constraint>,
    pub constraints: Vec<Constraint>,
    /// The term to minimise, and the implied constraints that go with it.
    pub objective: Option<Term>,
    pub objective_constraints: Vec<Constraint>,
    pub marks: Vec<Mark>,
    /// Whether it is proved to have no solution.
    pub is_refuted: bool,
    /// Values of some terms, at which a constraint is on its very edge.
    pub hints: Vec<(Term, Constant)>,
    purpose: Purpose,
    /// The declared ranges, and on those each term's values and whether it is whole.
    domains: Vec<Interval>,
    known: Evaluation,
    wholes: Vec<bool>,
    has_integers: bool,
    /// The unknowns, ascending, that are not known to be bounded.
    unbounded: Vec<Term>,
}

/// Presolves a whole model, unless it is too large.
pub(crate) fn presolve(model: &Lowered, purpose: Purpose) -> Option<Presolved> {
    let count = Some(model.terms.count()).filter(|&it| it <= LARGEST)?;
    let ranges = model
        .variables
        .iter()
        .map(|it| Constraint::between(it.term, it.ends))
        .collect();
    let mut presolved = Presolved::new(
        model.terms.clone(),
        model.ranges(),
        ranges,
        model.constraints.clone(),
        purpose,
    );
    presolved.objective = model.objective.map(|it| it.cost);
    let is_unbounded = model.variables[..model.unknowns()]
        .iter()
        .any(|it| !it.range.outer.is_bounded());
    let steps = STEPS[usize::from(is_unbounded)] + EACH_TERM * count as u64;
    presolved.run(&mut Budget::new(steps.min(MOST_STEPS), None));
    Some(presolved)
}

impl Presolved {
    pub fn new(
        terms: Terms,
        variables: Vec<Variable>,
        ranges: Vec<Constraint>,
        constraints: Vec<Constraint>,
        purpose: Purpose,
    ) -> Self {
        let mut this = Self {
            terms,
            domains: variables.iter().map(|it| it.outer).collect(),
            has_integers: variables.iter().any(|it| it.role == Role::Integer),
            variables,
            ranges,
            constraints,
            objective: None,
            objective_constraints: Vec::new(),
            marks: Vec::new(),
            is_refuted: false,
            hints: Vec::new(),
            purpose,
            known: Evaluation::default(),
            wholes: Vec::new(),
            unbounded: Vec::new(),
        };
        this.update();
        this
    }

    /// Each step gets a share of the steps that are left, and what it has not done then stays undone.
    pub fn run(&mut self, budget: &mut Budget<'_>) {
        type Step = fn(&mut Presolved, &mut Budget<'_>) -> Option<()>;
        let steps: [Step; 7] = [
            calls::rewrite_calls,
            rows::rewrite_rows,
            quadratic::rewrite_objective,
            linear::solve_linear_part,
            spare::drop_spare_rows,
            unbounded::bound_by_elimination,
            faces::mark_faces,
        ];
        // A range that holds no number needs no help to be refuted.
        let has_values = self.domains.iter().all(|it| !it.is_empty());
        for step in steps.into_iter().filter(|_| has_values) {
            budget.share(budget.left() / 2, |part| step(self, part));
            self.update();
            if self.is_refuted {
                let (zero, one) = (self.terms.number(0.into()), self.terms.number(1.into()));
                (self.constraints, self.marks) = (
                    vec![Constraint::between(zero, [Some(one), None])],
                    Vec::new(),
                );
                return;
            }
        }
        self.marks.sort_unstable();
    }

    /// Evaluates the terms that are new.
    fn update(&mut self) {
        self.known.update(&self.terms, &self.domains);
        let is_integer = |slot: usize| self.variables[slot].role == Role::Integer;
        self.terms.find_wholes(&mut self.wholes, is_integer);
    }

    fn is_whole(&self, term: Term) -> bool {
        self.wholes[term.index()]
    }

    /// The slot of a monomial that is one variable.
    fn variable(&self, monomial: &Monomial) -> Option<usize> {
        match monomial.0[..] {
            [(atom, 1)] => self.terms.slot(atom),
            _ => None,
        }
    }

    /// One end of a variable's range, if it is a number.
    fn end(&self, slot: usize, is_upper: bool) -> Option<Term> {
        let Condition::Within(lo, hi) = self.ranges[slot].condition else {
            return None;
        };
        Some(if is_upper { hi } else { lo }?.value)
    }

    /// Whether a constraint may be rewritten, and reasoned from.
    fn is_exact(&self, constraint: &Constraint) -> bool {
        !(constraint.takes_slack && self.purpose == Purpose::Slack)
    }

    /// Whether a term is an unknown that has many real values.
    fn is_free(&self, term: Term) -> bool {
        matches!(self.terms.node(term), Node::Variable(slot)
            if self.variables[slot as usize].role == Role::Real && !self.ranges[slot as usize].is_equality())
    }

    /// Whether there are at least so many equalities more than such unknowns.
    fn has_spare_equalities(&self, count: usize) -> bool {
        let equalities = self
            .constraints
            .iter()
            .filter(|it| it.is_equality() && !it.is_implied);
        equalities.count()
            >= count
                + self
                    .ranges
                    .iter()
                    .filter(|it| self.is_free(it.term))
                    .count()
    }
}

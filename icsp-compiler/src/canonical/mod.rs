//! The third stage: the canonical form of §3.7.
//!
//! Each constraint becomes a formula in which no variable occurs twice, and an `allEq` constraint
//! ties the occurrences of each variable together. A term that is used more than once is treated
//! like a variable, and gets a formula that defines it. So the form is no larger than the graph of
//! terms, however often they are reused.

mod print;

use icsp_runtime::tables::{self, Role};

use crate::lower::{Clause, Constraint};
use crate::term::{Node, Term, Terms};

/// What a formula says of the term at its root.
#[derive(Clone, Copy, Debug)]
pub enum Formula<'a> {
    /// The unknown with this slot is whole.
    Integer(usize),
    /// A term that is used more than once, or is the objective, has the value that it computes.
    Shared(Term),
    /// A constraint holds.
    Constraint(Constraint),
    /// The clauses of the constraint with this origin hold. They share no term with any other.
    Logic(usize, &'a [Clause]),
}

/// A model in canonical form.
#[derive(Clone, Debug)]
pub struct Canonical<'a> {
    /// The terms that the formulas are made of.
    pub terms: &'a Terms,
    /// The variables, by slot.
    pub variables: Vec<tables::Variable>,
    /// The formulas. Each comes after those of the shared terms that it uses.
    pub formulas: Vec<Formula<'a>>,
    /// The term to minimise.
    pub objective: Option<Term>,
    /// For each term, how often it is used.
    uses: Vec<u32>,
}

impl<'a> Canonical<'a> {
    /// The form of any choice of a model's constraints, on any ranges.
    pub fn new(
        terms: &'a Terms,
        variables: Vec<tables::Variable>,
        constraints: &[Constraint],
        objective: Option<Term>,
    ) -> Self {
        let mut uses = vec![0u32; terms.count()];
        let roots = || {
            constraints
                .iter()
                .map(|constraint| constraint.term)
                .chain(objective)
        };
        // The terms that each root is the first to reach, end to end, and where each root's end.
        let (mut reached, mut ends) = (Vec::new(), Vec::new());
        let mut stack = Vec::new();
        for root in roots() {
            stack.push(root);
            while let Some(term) = stack.pop() {
                uses[term.index()] += 1;
                if uses[term.index()] == 1 {
                    // A search narrows the truth of a block between two trees.
                    uses[term.index()] +=
                        u32::from(matches!(terms.node(term), Node::Quantified(..)));
                    reached.push(term);
                    stack.extend(terms.node(term).arguments());
                }
            }
            ends.push(reached.len());
        }
        if let Some(objective) = objective {
            uses[objective.index()] += 1;
        }

        let integers = variables
            .iter()
            .enumerate()
            .filter(|(_, v)| v.role == Role::Integer);
        let formulas = integers.map(|(slot, _)| Formula::Integer(slot)).collect();
        let mut form = Self {
            terms,
            variables,
            formulas,
            objective,
            uses,
        };
        let mut start = 0;
        for (place, end) in ends.into_iter().enumerate() {
            stack.extend(
                reached[start..end]
                    .iter()
                    .filter(|&&term| form.is_shared(term)),
            );
            // A term's arguments were made before it.
            stack.sort_unstable();
            form.formulas.extend(stack.drain(..).map(Formula::Shared));
            form.formulas
                .extend(constraints.get(place).copied().map(Formula::Constraint));
            start = end;
        }
        // A number is repeated wherever it is used, but the objective needs a slot.
        if let Some(number) = objective.filter(|&term| terms.constant(term).is_some()) {
            form.formulas.push(Formula::Shared(number));
        }
        form
    }

    /// Adds formulas, by ascending origin, each before the constraints of later origins.
    #[must_use]
    pub fn with_logic(mut self, formulas: &'a [(usize, Vec<Clause>)]) -> Self {
        let mut waiting = formulas.iter().peekable();
        let logic = |(origin, clauses): &'a (usize, Vec<Clause>)| Formula::Logic(*origin, clauses);
        for formula in std::mem::take(&mut self.formulas) {
            if let Formula::Constraint(constraint) = formula {
                let before = std::iter::from_fn(|| waiting.next_if(|it| it.0 < constraint.origin));
                self.formulas.extend(before.map(logic));
            }
            self.formulas.push(formula);
        }
        self.formulas.extend(waiting.map(logic));
        self
    }

    /// Whether a term is computed by a formula of its own, and is a leaf of the others.
    pub fn is_shared(&self, term: Term) -> bool {
        self.uses[term.index()] > 1
            && !matches!(self.terms.node(term), Node::Variable(_) | Node::Constant(_))
    }
}

//! Proves each claim by refuting every way in which it could be false.

use icsp_runtime::Interval;
use icsp_runtime::tables::Role;
use rustc_hash::FxHashSet;

use super::budget::{Budget, LOOKUP};
use super::decide::{Answer, Doubt, Goal, Question, decide};
use super::evaluation::Evaluation;
use super::graph::{Graph, slots_among, sorted, subterms};
use super::negation::{Cause, Failure, failures};
use super::{Outcome, explain};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::lower::{Constraint, Lowered, Variable};
use crate::term::Terms;

/// What is known of a model's solutions.
pub(super) struct Solutions {
    /// A box that holds them all.
    pub domains: Vec<Interval>,
    /// The graph of the constraints, if the steps sufficed.
    pub graph: Option<Graph>,
    /// Whether each of its components is proved to have a solution.
    pub solved: Vec<bool>,
}

impl Solutions {
    pub fn exist(&self, model: &Lowered) -> bool {
        self.graph.is_some() && self.solved.iter().all(|&it| it) && has_values(model)
    }
}

/// Whether each variable is known to have a value in its range. No search sees one that is unused.
fn has_values(model: &Lowered) -> bool {
    model.variables.iter().all(|&Variable { range, ends, .. }| {
        let [lo, hi] = ends.map(|end| end.and_then(|end| model.terms.constant(end)));
        match range.role {
            Role::Integer => range.inner.lo().ceil() <= range.inner.hi(),
            _ => {
                !range.inner.is_empty()
                    || ends[0] == ends[1]
                    || lo.zip(hi).is_none_or(|(lo, hi)| lo.compare(hi).is_some())
            }
        }
    })
}

/// What became of a model's claims.
pub(super) struct Verdicts {
    pub outcome: Outcome,
    pub proved: usize,
    pub errors: Vec<Diagnostic>,
}

/// The places of some constraints that have no solution.
type Refuted = Vec<usize>;

pub(super) struct Claims<'a> {
    model: &'a Lowered,
    terms: &'a mut Terms,
    solutions: Solutions,
    /// The whole budget.
    total: u64,
    /// What may still be spent in vain. Such steps are not taken from the budget, so that one wrong
    /// claim does not make errors of those after it.
    patience: u64,
}

impl<'a> Claims<'a> {
    pub fn new(model: &'a Lowered, terms: &'a mut Terms, solutions: Solutions, total: u64) -> Self {
        Self {
            model,
            terms,
            solutions,
            total,
            patience: total.saturating_mul(4),
        }
    }

    /// Fails if it comes upon a refutation of the model itself.
    pub fn examine(mut self, budget: &mut Budget<'_>) -> Result<Verdicts, Refuted> {
        let model = self.model;
        let mut verdicts = Verdicts {
            outcome: Outcome::Passed,
            proved: 0,
            errors: Vec::new(),
        };
        if model.claims.is_empty() {
            return Ok(verdicts);
        }
        let known = Evaluation::new(&model.terms, &self.solutions.domains);
        let (mut failed, mut untried) = (FxHashSet::default(), 0);
        for claim in model.claims.chunk_by(|a, b| a.origin == b.origin) {
            let span = model.origins[claim[0].origin].span;
            if claim.iter().all(|part| known.holds(part)) {
                verdicts.proved += 1;
            } else if failed.contains(&span) {
                // One round of a loop is enough to show.
            } else if self.patience < budget.left()
                || verdicts.errors.len() > limits::ERRORS
                || (budget.is_cancelled() && !verdicts.errors.is_empty())
            {
                failed.insert(span);
                untried += 1;
            } else if let Some((outcome, error)) = self.fault(claim, &known, budget)? {
                failed.insert(span);
                verdicts.outcome = verdicts.outcome.max(outcome);
                verdicts.errors.push(error);
            } else {
                verdicts.proved += 1;
            }
        }
        if let (1.., Some(last)) = (untried, verdicts.errors.last_mut()) {
            last.notes.push(match budget.is_cancelled() {
                true => format!("{untried} of the later claims were not tried"),
                false => format!("{untried} of the later claims will be tried when this is mended"),
            });
        }
        Ok(verdicts)
    }

    /// What is wrong with a claim, unless it is proved.
    fn fault(
        &mut self,
        claim: &[Constraint],
        known: &Evaluation,
        budget: &mut Budget<'_>,
    ) -> Result<Option<(Outcome, Diagnostic)>, Refuted> {
        let mut undecided = None;
        let ways = claim
            .iter()
            .flat_map(|&part| failures(self.terms, part, known));
        let graph = self.solutions.graph.as_ref();
        let is_defined = |term| graph.is_some_and(|graph| graph.has(term));
        let ways =
            ways.filter(|way| !matches!(way.cause, Cause::Undefined(term) if is_defined(term)));
        for failure in ways.collect::<Vec<_>>() {
            let mut trial = budget.apart(budget.left().min(self.patience));
            if trial.left() == 0 && undecided.is_some() {
                break;
            }
            let answer = self.refute(&failure, &mut trial);
            if matches!(answer, Answer::Refuted) {
                budget.spend(trial.spent());
                continue;
            }
            let is_false =
                matches!(answer, Answer::Solved(_)) && self.solve_the_rest(&failure, &mut trial)?;
            self.patience = self.patience.saturating_sub(trial.spent());
            let (model, terms) = (self.model, &*self.terms);
            match answer {
                Answer::Solved(point) if is_false => {
                    let error = explain::counterexample(
                        model,
                        terms,
                        &failure,
                        &point,
                        &mut budget.apart(self.total),
                    );
                    return Ok(Some((Outcome::Refuted, error)));
                }
                _ if undecided.is_some() => {}
                _ if budget.is_cancelled() => {
                    undecided = Some(explain::unfinished(model, &failure))
                }
                answer => {
                    undecided = Some(explain::undecided(
                        model, terms, &failure, &answer, self.total,
                    ))
                }
            }
        }
        Ok(undecided.map(|error| (Outcome::Undecided, error)))
    }

    /// Asks whether a way to fail is possible, together with some of the model's constraints.
    fn ask(
        &mut self,
        places: &[usize],
        more: &[Constraint],
        goal: Goal,
        budget: &mut Budget<'_>,
    ) -> Answer {
        let chosen = places.iter().map(|&place| self.model.constraints[place]);
        let constraints: Vec<_> = chosen.chain(more.iter().copied()).collect();
        let question = Question {
            model: self.model,
            constraints: &constraints,
            keeps_end: &|_, _| true,
            goal,
        };
        decide(self.terms, question, budget)
    }

    /// The constraints that bear on a way to fail, from the nearest few to all, and their components.
    fn surroundings(
        &self,
        failure: &Failure,
        budget: &mut Budget<'_>,
    ) -> Option<([Vec<usize>; 3], Vec<usize>)> {
        let graph = self.solutions.graph.as_ref();
        let graph = graph.filter(|_| !budget.is_cancelled())?;
        let inside = subterms(self.terms, failure.constraints.iter().map(|it| it.term));
        let slots = slots_among(self.terms, &inside).into_iter();
        let variables: Vec<_> = slots.map(|slot| self.model.variables[slot].term).collect();
        let components = graph.components_of(&variables);
        let all = sorted(
            components
                .iter()
                .flat_map(|&it| graph.components[it].iter().copied()),
        );
        let around = graph.around(&variables);
        budget.spend(2 * LOOKUP * (inside.len() + 4 * around.len()) as u64 + all.len() as u64 / 4);
        Some(([graph.on(&inside), around, all], components))
    }

    /// Any of the constraints will do to refute a way to fail, and the fewer, the quicker. To be a
    /// counterexample, a point must pass all that it has a variable in common with.
    fn refute(&mut self, failure: &Failure, budget: &mut Budget<'_>) -> Answer {
        let Some(([on, around, all], _)) = self.surroundings(failure, budget) else {
            return Answer::Open(Doubt::default());
        };
        for (few, more) in [(&on, &around), (&around, &all)] {
            let ask =
                |part: &mut Budget<'_>| self.ask(few, &failure.constraints, Goal::Refutation, part);
            if few.len() < more.len()
                && matches!(budget.share(budget.left() / 2, ask), Answer::Refuted)
            {
                return Answer::Refuted;
            }
        }
        self.ask(&all, &failure.constraints, Goal::Solution, budget)
    }

    /// Whether the constraints that have no bearing on a way to fail are proved to have a solution.
    fn solve_the_rest(
        &mut self,
        failure: &Failure,
        budget: &mut Budget<'_>,
    ) -> Result<bool, Refuted> {
        let bearing = self.surroundings(failure, budget).map(|it| it.1);
        for component in bearing.unwrap_or_default() {
            self.solutions.solved[component] = true;
        }
        for component in 0..self.solutions.solved.len() {
            if self.solutions.solved[component] {
                continue;
            }
            let graph = self.solutions.graph.as_ref();
            let places = graph.map_or(Vec::new(), |graph| graph.components[component].clone());
            match self.ask(&places, &[], Goal::Solution, budget) {
                Answer::Refuted => return Err(places),
                Answer::Solved(_) => self.solutions.solved[component] = true,
                Answer::Open(_) => return Ok(false),
            }
        }
        Ok(self.solutions.exist(self.model))
    }
}

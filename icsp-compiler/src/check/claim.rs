//! Proves each claim by refuting every way in which it could be false.

use icsp_runtime::Interval;
use icsp_runtime::tables::Role;
use rustc_hash::FxHashSet;

use super::decide::{Answer, Doubt, Goal, Means, Question, decide};
use super::graph::Graph;
use super::negation::{Cause, Failure, failures};
use super::{Outcome, explain};
use crate::budget::{Budget, LOOKUP};
use crate::diagnostic::{Diagnostic, Span};
use crate::exact::Evaluation;
use crate::limits;
use crate::lower::{Constraint, Lowered, Variable};
use crate::term::{Terms, slots_among, sorted, subterms};

/// The reserve of steps, in budgets.
pub(super) const RESERVE: u64 = 8;
/// The most steps for a quick try.
const QUICK: u64 = 40_000;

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
    /// The steps of its proofs that were not taken from the budget.
    pub steps: u64,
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
    /// Steps beside the budget, for a quick try at each claim and for the thorough means. So those
    /// never take what the plain means need.
    reserve: u64,
    /// How many of them have gone into proofs.
    reserve_spent: u64,
    /// The statement whose last round needed the thorough means.
    hard: Option<Span>,
}

impl<'a> Claims<'a> {
    pub fn new(model: &'a Lowered, terms: &'a mut Terms, solutions: Solutions, total: u64) -> Self {
        Self {
            model,
            terms,
            solutions,
            total,
            patience: total.saturating_mul(4),
            reserve: total.saturating_mul(RESERVE),
            reserve_spent: 0,
            hard: None,
        }
    }

    /// Fails if it comes upon a refutation of the model itself.
    pub fn examine(mut self, budget: &mut Budget<'_>) -> Result<Verdicts, Refuted> {
        let model = self.model;
        let mut verdicts = Verdicts {
            outcome: Outcome::Passed,
            proved: 0,
            errors: Vec::new(),
            steps: 0,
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
        verdicts.steps = self.reserve_spent;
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
            let before = (self.reserve, self.reserve_spent);
            let answer = match self.try_reserve(&failure, budget) {
                Answer::Open(doubt) => match self.refute(&failure, Means::Plain, &mut trial) {
                    // More steps would not help, if the thorough means have come to that.
                    Answer::Open(_) if doubt.is_stuck => Answer::Open(doubt),
                    answer => answer,
                },
                answer => answer,
            };
            if matches!(answer, Answer::Refuted) {
                budget.spend(trial.spent());
                continue;
            }
            let is_false =
                matches!(answer, Answer::Solved(_)) && self.solve_the_rest(&failure, &mut trial)?;
            let in_vain = (before.0 - self.reserve) / RESERVE;
            self.patience = self
                .patience
                .saturating_sub(trial.spent().saturating_add(in_vain));
            (self.reserve, self.reserve_spent) = before;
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

    /// Tries the plain means briefly, and then the thorough ones.
    fn try_reserve(&mut self, failure: &Failure, budget: &Budget<'_>) -> Answer {
        let span = self.model.origins[failure.part.origin].span;
        let mut answer = Answer::Open(Doubt::default());
        for means in [Means::Plain, Means::Thorough] {
            let most = match means {
                _ if !matches!(answer, Answer::Open(_)) => break,
                Means::Plain if self.hard == Some(span) => continue,
                Means::Plain => QUICK.min(self.total),
                Means::Thorough => {
                    self.hard = Some(span);
                    self.patience.saturating_mul(RESERVE)
                }
            };
            let mut trial = budget.apart(most.min(self.reserve - self.reserve / 4));
            answer = self.refute(failure, means, &mut trial);
            self.reserve = self.reserve.saturating_sub(trial.spent());
            self.reserve_spent += trial.spent();
        }
        answer
    }

    /// Asks whether a way to fail is possible, together with some of the model's constraints.
    fn ask(
        &mut self,
        places: &[usize],
        more: &[Constraint],
        (goal, means): (Goal, Means),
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
        decide(self.terms, question, means, budget)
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
    fn refute(&mut self, failure: &Failure, means: Means, budget: &mut Budget<'_>) -> Answer {
        let Some(([on, around, all], _)) = self.surroundings(failure, budget) else {
            return Answer::Open(Doubt::default());
        };
        for (few, more) in [(&on, &around), (&around, &all)] {
            let ask = |part: &mut Budget<'_>| {
                self.ask(few, &failure.constraints, (Goal::Refutation, means), part)
            };
            if few.len() < more.len()
                && matches!(budget.share(budget.left() / 2, ask), Answer::Refuted)
            {
                return Answer::Refuted;
            }
        }
        self.ask(&all, &failure.constraints, (Goal::Solution, means), budget)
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
            match self.ask(&places, &[], (Goal::Solution, Means::Plain), budget) {
                Answer::Refuted => return Err(places),
                Answer::Solved(_) => self.solutions.solved[component] = true,
                Answer::Open(_) => return Ok(false),
            }
        }
        Ok(self.solutions.exist(self.model))
    }
}

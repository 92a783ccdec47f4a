//! Whether some constraints have a solution, by ever dearer means, until one of them tells.
//!
//! 1. Propagation refutes most of what can be refuted.
//! 2. A few round points solve most of what can be solved.
//! 3. [`exact`] arithmetic refutes what misses by less than a rounding error.
//! 4. Where something cancels in an inequality, those three try again with it multiplied out.
//! 5. A search with the contractors of `solve` does the rest.
//!
//! A claim that these leave open gets the [`thorough`] means.

mod cases;
mod isolate;
mod substitute;
mod system;
mod thorough;
mod witness;

use icsp_runtime::primitive::Path;
use icsp_runtime::propagate::contract_steps;
use icsp_runtime::tables::Tables;
use icsp_runtime::{Interval, Kind, Propagation};
use icsp_solver::Options;
use icsp_solver::jobs::refute;
use icsp_solver::propagate::Scratch;
pub(super) use substitute::Substitution;
use system::System;
use witness::{Aim, Prober};

use super::graph::Graph;
use crate::budget::{Budget, weight};

use crate::exact;
use crate::lower::{Condition, Constraint, Lowered};
use crate::term::{Constant, Terms};

/// The one path that every machine has, so that all count the same steps.
const PATH: Path = Path::PORTABLE;

/// Values of some of a model's variables, by slot.
pub(super) type Point = Vec<(usize, Constant)>;

/// Is there a point that passes these constraints, for some value of the parameters?
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub model: &'a Lowered,
    pub constraints: &'a [Constraint],
    /// Whether the lower (0) or upper (1) end of the range of the variable with a slot counts.
    pub keeps_end: &'a dyn Fn(usize, usize) -> bool,
    pub goal: Goal,
}

/// What the asker wants to know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Whether it can be refuted. A box that splitting cannot decide ends the search.
    Refutation,
    /// A refutation or a solution, with its values.
    Solution,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Means {
    Plain,
    Thorough,
}

pub(super) enum Answer {
    Refuted,
    /// There is a solution. Its values are given only if they are the goal.
    Solved(Point),
    Open(Doubt),
}

/// Where a search left the question open.
#[derive(Clone, Default)]
pub(super) struct Doubt {
    /// Domains of some of the model's variables, by slot. There are none if no search began.
    pub domains: Vec<(usize, Interval)>,
    /// Whether splitting that box tells no more, so that more steps would not refute it.
    pub is_stuck: bool,
}

/// Propagates some trees from the declared ranges. Gives the variables' domains, unless it refutes them.
pub(super) fn propagate(
    tables: &Tables<'_>,
    keeps_tree: &dyn Fn(usize) -> bool,
    budget: &mut Budget<'_>,
) -> Option<Vec<Interval>> {
    let declared: Vec<_> = tables.variables.iter().map(|it| it.outer).collect();
    let mut scratch = Scratch::new(tables, &declared);
    let weight = 2 * weight(tables);
    // Bounds that creep are left to the linear methods.
    let allowed = (budget.left() / weight).min(contract_steps(tables) / 10);
    let (mut psi, mut left) = (scratch.psi(tables), allowed);
    psi.start_with(keeps_tree);
    let outcome = psi.run_until(PATH, &mut left, &|| budget.is_cancelled());
    budget.spend(weight * (allowed - left));
    scratch.slots.truncate(declared.len());
    (outcome != Propagation::Infeasible).then_some(scratch.slots)
}

/// Whether one constraint keeps a term below the very number that another keeps it above, as when a
/// claim repeats a constraint.
fn excludes(below: &Constraint, above: &Constraint) -> bool {
    below.term == above.term
        && matches!((below.condition, above.condition),
            (Condition::Within(_, Some(hi)), Condition::Within(Some(lo), _))
                if hi.value == lo.value && (hi.strict || lo.strict))
}

/// Answers a question whose constraints are made of `terms`, to which it may add.
pub(super) fn decide(
    terms: &mut Terms,
    question: Question<'_>,
    means: Means,
    budget: &mut Budget<'_>,
) -> Answer {
    if let [rest @ .., last] = question.constraints
        && rest
            .iter()
            .any(|other| excludes(other, last) || excludes(last, other))
    {
        return Answer::Refuted;
    }
    let Some(mut system) = System::new(terms, question, budget) else {
        return Answer::Open(Doubt::default());
    };
    let attempt = match means {
        Means::Plain => attempt(&mut system, question.goal, budget),
        Means::Thorough => thorough::attempt(&system, question.goal, 0, budget),
    };
    match attempt {
        Ok(values) if question.goal == Goal::Solution => {
            Answer::Solved(system.point(&values, budget))
        }
        Ok(_) => Answer::Solved(Point::new()),
        Err(None) => Answer::Refuted,
        Err(Some(doubt)) => Answer::Open(doubt),
    }
}

/// Answers for each component of a question's graph in turn. Gives which of them are solved, or the
/// place of one that is refuted.
pub(super) fn decide_each(
    terms: &mut Terms,
    question: Question<'_>,
    graph: &Graph,
    budget: &mut Budget<'_>,
) -> Result<Vec<bool>, usize> {
    let count = graph.components.len();
    let answer = |(place, component): (usize, &Vec<usize>)| {
        if budget.is_cancelled() {
            return Ok(false);
        }
        let constraints: Vec<_> = component
            .iter()
            .map(|&it| question.constraints[it])
            .collect();
        let part = Question {
            constraints: &constraints,
            ..question
        };
        let most = budget.left() / if place + 1 == count { 1 } else { 2 };
        match budget.share(most, |share| decide(terms, part, Means::Plain, share)) {
            Answer::Refuted => Err(place),
            answer => Ok(matches!(answer, Answer::Solved(_))),
        }
    };
    graph.components.iter().enumerate().map(answer).collect()
}

/// The unknowns' values at a solution, or else the doubt that is left, if any is.
type Attempt = Result<Vec<Constant>, Option<Doubt>>;

fn attempt(system: &mut System, goal: Goal, budget: &mut Budget<'_>) -> Attempt {
    if budget.is_cancelled() {
        return Err(Some(Doubt::default()));
    }
    let mut attempt = glance(system, budget);
    if is_open(&attempt) && budget.share(budget.left() / 8, |part| system.expand(part)) {
        attempt = glance(system, budget);
    }
    match is_open(&attempt) {
        true => search(
            system,
            &system.schedule.tables(),
            Means::Plain,
            goal,
            budget,
        )
        .unwrap_or(attempt),
        false => attempt,
    }
}

fn is_open(attempt: &Attempt) -> bool {
    matches!(attempt, Err(Some(doubt)) if !doubt.is_stuck)
}

/// All that takes no search.
fn glance(system: &System, budget: &mut Budget<'_>) -> Attempt {
    let tables = system.schedule.tables();
    let root = budget
        .share(budget.left() / 3, |part| {
            propagate(&tables, &|_| true, part)
        })
        .ok_or(None)?;
    let mut prober = Prober::new(system);
    for aim in [Aim::Middle, Aim::Roundest, Aim::High, Aim::Low] {
        if let Some(values) = budget.share(budget.left() / 3, |part| prober.point(&root, aim, part))
        {
            return Ok(values);
        }
    }
    match budget.share(budget.left() / 2, |part| system.decide_exactly(part)) {
        exact::Finding::Refuted => return Err(None),
        exact::Finding::Candidate(point) => {
            if let Some(values) = point.filter(|it| system.is_solved_by(it, budget)) {
                return Ok(values);
            }
        }
    }
    // With no unknown there is nothing to split.
    Err(Some(doubt(system, &root, root.is_empty())))
}

fn doubt(system: &System, bounds: &[Interval], is_stuck: bool) -> Doubt {
    Doubt {
        domains: system
            .slots
            .iter()
            .copied()
            .zip(bounds.iter().copied())
            .collect(),
        is_stuck,
    }
}

/// Searches tables that have the system's unknowns and solutions, unless one round is too dear.
fn search(
    system: &System,
    tables: &Tables<'_>,
    means: Means,
    goal: Goal,
    budget: &mut Budget<'_>,
) -> Option<Attempt> {
    let prober = &mut Prober::new(system);
    // In a chain of shared terms each row of the Jacobian may have an entry for every link.
    let entries = (tables.relations.len() * tables.shared.len() / 2) as u64;
    (prober.round_cost(6 * tables.primitives.len() as u64) + entries < budget.left())
        .then_some(())?;
    budget.spend(prober.round_cost(4 * tables.primitives.len() as u64));
    let options = budget.limit(Options::default().path(PATH), prober.weight);
    let (mut solution, mut stuck, mut seen) = (None, None, 0_usize);
    let mut look = |kind, bounds: &[Interval], prober: &mut Prober<'_>, budget: &mut Budget<'_>| {
        if matches!(kind, Kind::Proved | Kind::Inner) {
            return Some(prober.member(kind, bounds, budget));
        }
        seen += 1;
        let is_roundest = kind == Kind::Undecided || seen % 3 == 0;
        let aim = if is_roundest {
            Aim::Roundest
        } else {
            Aim::Middle
        };
        prober.point(bounds, aim, budget).or_else(|| {
            // A try at a root is a search of its own, so they grow rare.
            let turn = seen.is_power_of_two().then(|| seen.ilog2() as usize)?;
            budget.share(budget.left() / 8, |part| prober.root(bounds, turn, part))
        })
    };
    // A root is proved only inside the box that is asked about, so that is not the narrowed one.
    let fields = vec![Interval::ENTIRE; system.unknowns.len()];
    let pending = refute(
        tables,
        &fields,
        &options,
        means == Means::Thorough,
        &mut |steps, boxes| {
            for (kind, bounds) in boxes.iter() {
                if kind == Kind::Undecided && stuck.is_none() {
                    stuck = Some(doubt(system, bounds, true));
                }
                if solution.is_none() {
                    solution = look(kind, bounds, prober, budget);
                }
            }
            let is_hopeless = goal == Goal::Refutation && stuck.is_some();
            budget.spend(prober.round_cost(steps)).is_some() && solution.is_none() && !is_hopeless
        },
    );
    Some(solution.ok_or_else(|| stuck.or(pending.map(|hull| doubt(system, &hull, false)))))
}

//! Why a search has left a box undecided.

use core::fmt;

use icsp_runtime::interval::Interval;
use icsp_runtime::rounding::mode::in_default_mode;

use super::frame::Request;
use crate::newton::{Proof, Prover};
use crate::problem::{Plan, Problem};

/// The likely reason that a small box has no proof. `Display` says it, and what to change in the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A term is undefined at some of its points.
    Undefined,
    /// A term jumps in it.
    Jump,
    /// A term is beyond the floats.
    Overflow,
    /// The parameters' width leaves the answer open.
    Parameters,
    /// It has a root of the equalities, on the edge of a range or of an inequality.
    Edge,
    /// The equalities' Jacobian is singular in it, as at a multiple root.
    Singular,
    /// There are more equalities than unknowns.
    SpareEquality,
    /// There are fewer, and the constraints only touch.
    Touching,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Undefined => "a term has a pole or the edge of its domain there: multiply by the divisor, or keep the ranges away from it",
            Self::Jump => "a term jumps there: give each side of the jump a range of its own",
            Self::Overflow => "a term overflows there: narrow the ranges, or take logarithms",
            Self::Parameters => "the answer there depends on the values of the parameters or ranged constants: narrow them",
            Self::Edge => "a root lies within rounding of the edge of a range or an inequality: widen that a little",
            Self::Singular => "the equations' slopes are singular there, as at a multiple root, which rounding could turn into two or none: remove a repeated factor, or solve for where the derivative is zero",
            Self::SpareEquality => "there are more equations than unknowns, and rounding hides whether the spare ones hold: give those a margin, as in `abs(a - b) <= 1e-9`",
            Self::Touching => "the constraints only just meet there, or miss by a rounding error: give one a margin",
        })
    }
}

/// What keeps a box of the unknowns undecided. With too few equalities, one that is wide has no such reason.
pub fn obstacle(
    Request(tables, fields, options): Request<'_>,
    bounds: &[Interval],
) -> Option<Obstacle> {
    let limits = options.limits(0);
    let problem = Problem::new(tables, fields, options, &limits)
        .filter(|_| bounds.len() == tables.unknowns)?;
    in_default_mode(|| examine(&problem, bounds)).flatten()
}

fn examine(problem: &Problem<'_>, bounds: &[Interval]) -> Option<Obstacle> {
    let plan = Plan::new(problem, problem.state(), 0.0);
    let mut batch = problem.batch_with_parameters();
    batch.put(0, bounds);
    let is_empty = bounds.iter().any(|side| side.is_empty());
    let known = (!is_empty)
        .then(|| batch.evaluate_terms(1))
        .filter(|it| it.alive != 0)?;
    let equalities = plan
        .rows
        .constraints()
        .iter()
        .filter(|it| it.relation.equality)
        .count();
    let free = (0..bounds.len()).filter(|&it| problem.is_free(it)).count();
    if equalities < free
        && bounds
            .iter()
            .any(|side| side.width() > 1e-3 * side.mig().max(1.0))
    {
        return None;
    }
    let mut prover = Prover::new(&plan.rows, || problem.batch_with_parameters(), plan.tuning);
    Some(match plan.square_for(bounds) {
        _ if batch.facts.iter().any(|it| it.defined & 1 == 0) => Obstacle::Undefined,
        _ if known.continuous == 0 => Obstacle::Jump,
        _ if batch.slots.iter().any(|it| !it.get(0).is_bounded()) => Obstacle::Overflow,
        _ if problem.is_blurred() || !problem.in_range => Obstacle::Parameters,
        Some(square) if prover.isolate(square, &mut bounds.to_vec(), true) == Proof::OneRoot => {
            Obstacle::Edge
        }
        Some(_) => Obstacle::Singular,
        None if equalities > free && free > 0 => Obstacle::SpareEquality,
        None => Obstacle::Touching,
    })
}

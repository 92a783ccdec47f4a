//! The hull of the solutions in a box: the least and the greatest value of each unknown.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::tables::{Role, Tables, Variable};

use super::cases::lend;
use super::optimize::extract::Extractor;
use super::optimize::minimize;
use super::solve::briefly;
use crate::problem::{Goal, Plan, Problem};

/// Narrows the unknowns of a box. Says whether it came to the end before a limit, and gives `None` if
/// the box has no solution.
pub(super) fn narrow(
    problem: &Problem<'_>,
    plan: &Plan<'_>,
    unknowns: &mut [Interval],
) -> Option<bool> {
    let (tables, tolerances) = (problem.tables, &plan.tolerances);
    if plan.is_narrow(unknowns) {
        return Some(true);
    }
    // One search finds all of a few roots.
    if plan.square.is_some() && !problem.is_blurred() {
        let steps = problem.allowance(problem.tuning.enclose_roots_effort);
        let finest = tolerances.iter().copied().fold(0.0, f64::max);
        let search = |part: &Problem<'_>| briefly(part, part.state_of(unknowns), finest, false);
        let roots = problem.within(steps, 1 << 12, search);
        if let Some(roots) =
            roots.filter(|all| all.iter().all(|it| it.0 == icsp_runtime::Kind::Proved))
        {
            for (unknown, side) in unknowns.iter_mut().enumerate() {
                *side = side.intersection(
                    roots
                        .iter()
                        .fold(Interval::EMPTY, |hull, it| hull.hull(it.1[unknown])),
                );
            }
            return (!roots.is_empty()).then_some(true);
        }
    }

    let is_constraint = |slot: usize| {
        tables
            .primitive(slot)
            .is_none_or(|it| it.op.is_constraint())
    };
    let members: Vec<_> = (0..tables.slots())
        .filter(|&slot| is_constraint(slot))
        .collect();
    // By unknown, the values that it has at the solutions that are known.
    let mut stopped = false;
    let mut reached = vec![Interval::EMPTY; unknowns.len()];
    for (unknown, sign) in (0..unknowns.len()).flat_map(|it| [(it, 1.0), (it, -1.0)]) {
        let (side, known) = (unknowns[unknown] * sign, reached[unknown] * sign);
        if known.inf().min(side.sup()) - side.inf() <= tolerances[unknown] {
            continue;
        } else if problem.limits.stop().is_some() || problem.limits.alarm.rings() {
            return Some(false);
        }
        let model = Extractor::new(problem).extract(&members, &[(unknown, Interval::ONE * sign)]);
        problem.limits.steps.add(model.cost());
        // A solution for some value of the parameters is one of this model, in which they are unknown.
        let unknown_of = |it: &Variable| Variable {
            role: if it.role == Role::Integer {
                it.role
            } else {
                Role::Real
            },
            inner: it.outer,
            ..*it
        };
        let variables: Vec<_> = tables.variables.iter().map(unknown_of).collect();
        let tables = Tables {
            variables: &variables,
            unknowns: variables.len(),
            ..lend(problem, &model.tables)
        };
        // A solution on the very edge of a box is seldom proved.
        let around =
            |side: &Interval| *side + Interval::from_bounds(-1e-6, 1e-6) * side.mag().min(1e300);
        let mut start = model.start;
        start
            .iter_mut()
            .zip(&*unknowns)
            .for_each(|(all, side)| *all = all.intersection(around(side)));
        let part = Problem::new(&tables, &start, problem.options, problem.limits)?;
        let goal = Goal {
            absolute: tolerances[unknown],
            relative: 16.0 * f64::EPSILON,
            target: None,
        };
        let (best, _) = minimize(&part, goal, &|_, _, _, _| {}, &mut stopped);
        unknowns[unknown] =
            side.intersection(Interval::new(best.lower, f64::INFINITY).ok()?) * sign;
        (!unknowns[unknown].is_empty()).then_some(())?;
        for (reached, &side) in reached.iter_mut().zip(best.point.iter().flatten()) {
            *reached = reached.hull(side);
        }
    }
    Some(!stopped)
}

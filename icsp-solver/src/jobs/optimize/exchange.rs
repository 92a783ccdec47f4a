//! Minimises under `forall` by instances at its worst values (Blankenship and Falk).
//!
//! With only some instances, the optimum is a lower bound. With each of them tighter by a margin, its
//! point may pass the whole `forall`, which gives an upper bound (Mitsos).

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Op;
use icsp_runtime::tables::{Block, Tables, Variable};

use super::extract::Extractor;
use crate::batch::inputs;
use crate::jobs::cases::{Change, Instance, Survey, lend, required_blocks, rewritten};
use crate::limits::Meter;
use crate::problem::{Goal, Incumbent, Problem};

/// Narrows the bounds as far as that goes, which is mostly all the way.
pub(super) fn minimize(problem: &Problem<'_>, best: &mut Incumbent, goal: Goal) {
    let (mut places, mut instances, mut margin) = (Vec::new(), Vec::new(), 0.0_f64);
    for (place, _, block) in required_blocks(problem.tables).filter(|it| it.2.is_universal) {
        places.push(place);
        let ranges = &block.tables.variables[..block.tables.unknowns];
        for pick in [Interval::lo, Interval::mid, Interval::hi] {
            let value = |it: &Variable| {
                if it.inner.is_empty() {
                    it.outer
                } else {
                    Interval::ONE * pick(it.inner)
                }
            };
            instances.push((place, ranges.iter().map(value).collect()));
        }
    }
    if places.is_empty() {
        return;
    }
    let survey = Survey::blank(problem.tables, &places);
    let finer = Goal {
        absolute: goal.absolute / 8.0,
        relative: goal.relative / 8.0,
        target: None,
    };
    let relaxed = |instances: &[Instance], margin: f64| {
        let tables = rewritten(problem, &survey, Change::Instances(instances, margin));
        let tables = lend(problem, &tables);
        let part = Problem {
            is_case: tables.logic.is_none(),
            ..problem.of_case(&tables)
        };
        super::minimize(&part, finer, &|_, _, _, _| {}, &mut false).0
    };

    for _ in 0..problem.tuning.exchange_rounds as usize {
        let (count, before) = (instances.len(), margin);
        for is_tightened in [false, true] {
            if goal.is_met(best.lower, best.upper) || !Meter::new(problem.limits).is_running() {
                return;
            }
            let found = relaxed(&instances, if is_tightened { margin } else { 0.0 });
            let excess = found
                .point
                .as_ref()
                .map(|it| violate(problem, it, &mut instances, finer));
            if let (Some(None), Some(point)) = (excess, &found.point) {
                best.offer(found.upper, point.iter().copied());
            }
            margin = match (is_tightened, excess) {
                (false, None) => return best.lower = best.lower.max(found.lower),
                (false, Some(excess)) => {
                    best.lower = best.lower.max(found.lower);
                    excess
                        .filter(|&it| it > 0.0)
                        .unwrap_or(margin)
                        .max(finer.gap(found.upper))
                }
                (true, Some(Some(_))) => margin,
                (true, _) => margin / 4.0,
            };
        }
        if instances.len() == count && margin >= before {
            return;
        }
    }
}

/// Adds an instance for each constraint of a `forall` that a point fails, where it does so by most.
/// Returns by how much, or `None` if the point is proved to pass them all.
fn violate(
    problem: &Problem<'_>,
    point: &[Interval],
    instances: &mut Vec<Instance>,
    goal: Goal,
) -> Option<f64> {
    let (tables, mut batch) = (problem.tables, problem.batch_with_parameters());
    batch.put(0, point);
    let is_defined = batch.evaluate_terms(1).alive != 0;
    problem.limits.steps.add(batch.take_steps());
    let mut most = (!is_defined).then_some(0.0_f64);
    for (place, quantifier, block) in
        required_blocks(tables).filter(|it| it.2.is_universal && is_defined)
    {
        if batch.slots[tables.primitives[place].a as usize].get(0) != Interval::ONE {
            let inputs = inputs(tables, quantifier)
                .into_iter()
                .map(|it| batch.slots[it].get(0));
            let worst = worst_values(problem, block, inputs, goal);
            most = Some(
                worst
                    .iter()
                    .fold(most.unwrap_or(0.0), |most, it| most.max(it.0)),
            );
            for instance in worst.into_iter().map(|it| (place, it.1)) {
                instances.extend((!instances.contains(&instance)).then_some(instance));
            }
        }
    }
    most
}

/// For each end of each constraint of a block that may fail: by how much it does, and where.
fn worst_values(
    problem: &Problem<'_>,
    block: &Block<'_>,
    inputs: impl Iterator<Item = Interval>,
    goal: Goal,
) -> Vec<(f64, Vec<Interval>)> {
    let tables = &Tables {
        blocks: problem.tables.blocks,
        ..block.tables
    };
    let locals = tables.variables[..tables.unknowns]
        .iter()
        .map(|it| it.outer);
    let (fields, mut found) = (Vec::from_iter(locals.chain(inputs)), Vec::new());
    let Some(body) = Problem::new(tables, &fields, problem.options, problem.limits) else {
        return found;
    };
    let (mut extractor, unknowns) = (Extractor::new(&body), Vec::from_iter(0..tables.unknowns));
    for root in tables
        .trees
        .iter()
        .map(|it| tables.root(it))
        .filter(|it| it.op == Op::Within)
    {
        let range = tables.relations[root.b as usize].outer;
        for (sign, least) in [(1.0, range.inf()), (-1.0, -range.sup())]
            .into_iter()
            .filter(|it| it.1.is_finite())
        {
            let model = extractor.extract(&unknowns, &[(root.a as usize, Interval::ONE * sign)]);
            let tables = lend(problem, &model.tables);
            let worst = problem.within(
                problem.allowance(problem.tuning.optimize_retry_effort),
                u64::MAX,
                |stage| {
                    let part = Problem::new(&tables, &model.start, stage.options, stage.limits)?;
                    Some(super::minimize(&part, goal, &|_, _, _, _| {}, &mut false).0)
                },
            );
            let worst = worst.filter(|it| it.lower < least);
            found.extend(
                worst.and_then(|it| Some((least - it.lower.max(it.upper - 1.0), it.point?))),
            );
        }
    }
    found
}

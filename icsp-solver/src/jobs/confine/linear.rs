//! Bounds from the terms that are linear in the unbounded unknowns, or in their logarithms.
//!
//! Those need not be constraints. A ceiling on a sum of squares bounds each residual, and one on the
//! surface of a vessel each of its products.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::Interval;
use icsp_runtime::primitive::function::Form;
use icsp_runtime::primitive::{Op, Primitive};
use icsp_runtime::tables::Tables;

use super::far_unknowns;
use crate::numeric::polyhedron::{self, Row};
use crate::problem::Problem;
use crate::tables::{Shares, Sum, Sums, linear};

/// The most steps for one method: some tenths of a second.
const MOST_STEPS: u64 = 50_000_000;
/// A logarithm beyond this is as good as unbounded.
const OPEN: f64 = 200.0;

pub(super) fn by_sums(
    problem: &Problem<'_>,
    ranges: &[Interval],
    state: &mut [Interval],
) -> Option<()> {
    let (tables, far) = (problem.tables, far_unknowns(problem, state));
    let mut is_far = vec![false; tables.slots()];
    far.iter().for_each(|&it| is_far[it] = true);
    for (at, primitive) in tables.primitives.iter().enumerate() {
        is_far[tables.result(at)] = primitive.arguments().any(|slot| is_far[slot]);
    }
    let rule = linear(tables, |slot| (!is_far[slot]).then(|| ranges[slot]));
    let sums = sums(problem, &rule, &|slot| {
        is_far[slot] && !ranges[slot].is_entire()
    });
    let mut bounds: Vec<_> = far.iter().map(|&it| state[it]).collect();
    let rows: Vec<_> = sums
        .into_iter()
        .map(|(slot, sum)| (ranges[slot], sum))
        .collect();
    bound(problem, &rows, &far, &|slot| ranges[slot], &mut bounds)?;
    far.iter()
        .zip(bounds)
        .for_each(|(&it, bounds)| state[it] = bounds);
    Some(())
}

pub(super) fn by_products(
    problem: &Problem<'_>,
    ranges: &[Interval],
    state: &mut [Interval],
) -> Option<()> {
    let tables = problem.tables;
    let rule = |primitive, factor| logarithm(tables, primitive, factor);
    let products = sums(problem, &rule, &|_| true);
    // Only what is not zero has a logarithm, and each factor of such a product is not.
    let mut is_nonzero: Vec<_> = ranges.iter().map(|it| !it.contains(0.0)).collect();
    for (slot, product) in &products {
        let is_known = is_nonzero[*slot];
        product
            .terms
            .iter()
            .for_each(|it| is_nonzero[it.0] |= is_known);
    }
    let logarithms = |slot: usize| ranges[slot].abs().ln();
    let mut rows: Vec<_> = products
        .into_iter()
        .map(|(slot, product)| (logarithms(slot), product))
        .collect();
    let factors: BTreeSet<_> = rows
        .iter()
        .flat_map(|it| &it.1.terms)
        .map(|it| it.0)
        .collect();

    // A factor that is a sum of terms that are not negative is at least each of them.
    let (mut parts, by_sums) = (Sums::new(tables), linear(tables, |_| None));
    let mut totals = Vec::new();
    for &total in factors
        .iter()
        .filter(|&&it| tables.primitive(it).is_some_and(|it| it.op.is_linear()))
    {
        let Sum { terms, constant } = parts.of(total, &by_sums);
        let is_positive = constant.lo() >= 0.0
            && terms
                .iter()
                .all(|&(slot, factor)| factor.lo() > 0.0 && ranges[slot].lo() >= 0.0);
        for (slot, factor) in terms.into_iter().filter(|_| is_positive) {
            let mut product = parts.of(slot, &rule);
            is_nonzero[total] |= product.terms.iter().all(|it| is_nonzero[it.0]);
            product.terms.push((total, -Interval::ONE));
            rows.push((
                Interval::from_bounds(f64::NEG_INFINITY, -factor.ln().lo()),
                product,
            ));
            totals.push(total);
        }
        if parts.steps > MOST_STEPS / 8 {
            break;
        }
    }
    totals.dedup();
    rows.retain(|(_, product)| product.terms.iter().all(|it| is_nonzero[it.0]));
    let is_open = |&slot: &usize| is_nonzero[slot] && logarithms(slot).mag() > OPEN;
    let open: Vec<_> = (0..tables.unknowns).chain(totals).filter(is_open).collect();
    let mut bounds: Vec<_> = open.iter().map(|&it| logarithms(it)).collect();
    bound(problem, &rows, &open, &logarithms, &mut bounds)?;
    for (&unknown, size) in open
        .iter()
        .zip(bounds.into_iter().map(Interval::exp))
        .filter(|it| *it.0 < tables.unknowns)
    {
        state[unknown] = state[unknown]
            .intersection(size)
            .hull(state[unknown].intersection(-size));
    }
    Some(())
}

/// The rule that takes the logarithm of a product's magnitude apart.
fn logarithm(tables: &Tables<'_>, primitive: Primitive, factor: Interval) -> Option<Shares> {
    let (operands, zero) = (tables.operands(), Interval::ZERO);
    let number = operands.constant(primitive.b);
    let power = |exponent: Interval| (zero, [Some(factor * exponent), None]);
    Some(match primitive.op {
        Op::Mul => (zero, [Some(factor); 2]),
        Op::Div => (zero, [Some(factor), Some(-factor)]),
        Op::Neg => power(Interval::ONE),
        Op::Sqr => power(2.into()),
        Op::MulConst => (factor * number.abs().ln(), [Some(factor), None]),
        Op::DivConst => (-factor * number.abs().ln(), [Some(factor), None]),
        Op::Call(_) | Op::CallConst(_) => match operands.function(primitive.op)?.facts.form {
            Form::Magnitude => power(Interval::ONE),
            Form::Root(degree) => power(Interval::ONE / f64::from(degree)),
            Form::WholePower | Form::RealPower if !number.contains(0.0) => power(number),
            _ => return None,
        },
        _ => return None,
    })
}

/// Each `wanted` slot that a rule takes apart, and that is no mere part of another such slot.
fn sums(
    problem: &Problem<'_>,
    rule: &dyn Fn(Primitive, Interval) -> Option<Shares>,
    wanted: &dyn Fn(usize) -> bool,
) -> Vec<(usize, Sum)> {
    let (tables, mut sums) = (problem.tables, Sums::new(problem.tables));
    let is_taken_apart =
        |it: Primitive| !it.op.is_constraint() && rule(it, Interval::ONE).is_some();
    let users = tables.primitives.iter().filter(|&&it| !is_taken_apart(it));
    let objective = tables.objective.map(|slot| slot as usize);
    let mut slots: Vec<_> = users
        .flat_map(|it| it.arguments())
        .chain(objective)
        .collect();
    slots.sort_unstable();
    slots.dedup();
    slots.retain(|&slot| wanted(slot) && tables.primitive(slot).is_some_and(is_taken_apart));
    let sum = |slot: usize| (sums.steps < MOST_STEPS / 8).then(|| (slot, sums.of(slot, rule)));
    let all = slots.into_iter().map_while(sum).collect();
    problem.limits.steps.add(sums.steps);
    all
}

/// Narrows the `bounds` of some slots, which are the `columns`, by sums of them and others that
/// have these values.
fn bound(
    problem: &Problem<'_>,
    sums: &[(Interval, Sum)],
    columns: &[usize],
    range: &dyn Fn(usize) -> Interval,
    bounds: &mut [Interval],
) -> Option<()> {
    let columns: BTreeMap<_, _> = columns.iter().copied().zip(0..).collect();
    let row = |(values, sum): &(Interval, Sum)| {
        let mut row = Row {
            terms: Vec::new(),
            range: *values - sum.constant,
        };
        for &(slot, factor) in &sum.terms {
            match columns.get(&slot) {
                Some(&column) => row.terms.push((column, factor)),
                None => row.range -= factor * range(slot),
            }
        }
        (!row.terms.is_empty() && !row.range.is_empty()).then_some(row)
    };
    let (rows, mut steps) = (sums.iter().filter_map(row).collect(), 0);
    let most = problem.limits.part(MOST_STEPS, 0).max_steps;
    let alive = polyhedron::bound(
        problem.path,
        rows,
        bounds,
        (&mut steps, most),
        &problem.limits.alarm,
    );
    problem.limits.steps.add(steps);
    alive
}

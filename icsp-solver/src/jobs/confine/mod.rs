//! Finite bounds on the solutions of a box that has none, where propagation finds none.
//!
//! Splitting cannot do that. However far out a box is, its terms' leading parts overlap, and in the
//! end they overflow.

mod far;
mod linear;

use alloc::vec::Vec;

use icsp_runtime::Interval;

use crate::problem::Problem;

/// Narrows a state, and gives `None` if it has no solution. What it cannot bound stays as it is.
pub(super) fn confine(problem: &Problem<'_>, mut state: Vec<Interval>) -> Option<Vec<Interval>> {
    let methods: [Method; 3] = [linear::by_sums, linear::by_products, far::by_leading_terms];
    let (mut next, mut failures) = (0, 0);
    loop {
        let ranges = propagate(problem, &mut state)?;
        let far = far_unknowns(problem, &state);
        if far.is_empty() || failures == methods.len() || problem.limits.alarm.rings() {
            return problem.round(&mut state).then_some(state);
        }
        methods[next](problem, &ranges, &mut state)?;
        state.iter().all(|it| !it.is_empty()).then_some(())?;
        propagate(problem, &mut state)?;
        failures = if far_unknowns(problem, &state).len() < far.len() {
            0
        } else {
            failures + 1
        };
        next = (next + 1) % methods.len();
    }
}

/// Narrows a state, given each slot's values at its solutions. It gives `None` if there are none.
type Method = fn(&Problem<'_>, &[Interval], &mut [Interval]) -> Option<()>;

fn far_unknowns(problem: &Problem<'_>, state: &[Interval]) -> Vec<usize> {
    let unknowns = 0..problem.tables.unknowns;
    unknowns
        .filter(|&it| state[it].mag() > problem.tuning.vast)
        .collect()
}

/// Propagates a state, and gives each slot's values at its solutions.
fn propagate(problem: &Problem<'_>, state: &mut [Interval]) -> Option<Vec<Interval>> {
    let mut batch = problem.batch();
    batch.load(0, state);
    batch.wake_all(1);
    let alive = batch.propagate(1, problem.sweeps()) != 0;
    problem.limits.steps.add(batch.take_steps());
    alive.then(|| {
        batch.unload(0, state);
        batch.slots.iter().map(|column| column.get(0)).collect()
    })
}

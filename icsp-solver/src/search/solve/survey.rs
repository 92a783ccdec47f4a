//! A search that its caller watches round by round, and ends at the first box that it wants.
//!
//! `solve` goes depth first, and may spend all its steps beside one tangent point. Here a short dive
//! takes turns with the oldest box, so that every region is looked at early.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::Plan;
use super::solver::Solver;
use crate::limits::Meter;
use crate::search::drive::Worker;
use crate::search::problem::Problem;
use crate::search::stack::Stack;
use crate::search::{Boxes, Options};
use icsp_runtime::Kind;
use icsp_runtime::interval::Interval;
use icsp_runtime::tables::Tables;

/// Searches the box `fields`, one box in each round, down to neighbouring floats.
///
/// After each round `watch` gets its steps and its boxes, and says whether to go on. A box that is
/// [`Kind::Pending`] will come up again. The result is the hull of the boxes that are still to come
/// up, if there are any.
pub fn survey(
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
    watch: &mut dyn FnMut(u64, &Boxes) -> bool,
) -> Option<Vec<Interval>> {
    let limits = options.limits(usize::MAX);
    let problem = Problem::new(tables, fields, options, &limits.alarm)?;
    let plan = Plan::new(&problem, 0.0, options.strategy);
    // The chain rule takes time for each entry, which the solver does not count.
    let entries = plan.rows.indices.len() as u64;
    let (mut solver, mut meter) = (Solver::new(&plan), Meter::new(&limits));
    let mut found = Boxes::new(tables.unknowns);

    let mut root = problem.start.clone();
    root.resize(tables.state_len(), Interval::ENTIRE);
    let mut frontier = VecDeque::from([(root, solver.first_note())]);
    let dive = 8 + 4 * tables.unknowns;
    for round in 1.. {
        let (state, note) = match round % dive {
            0 => frontier.pop_front()?,
            _ => frontier.pop_back()?,
        };
        let (mut stack, before) = (Stack::new(&state, note), meter.spent);
        solver.advance(&mut stack, &mut found, &mut meter);
        let mut state = Vec::new();
        while let Some((_, note)) = stack.pop(|popped| state = popped.to_vec()) {
            found.push(Kind::Pending, &state);
            frontier.push_back((core::mem::take(&mut state), note));
        }
        if !watch(meter.spent - before + 2 * entries, &found) {
            break;
        }
        found.clear();
    }
    let mut hull = frontier.pop_back()?.0;
    hull.truncate(tables.unknowns);
    for (state, _) in &frontier {
        for (all, &domain) in hull.iter_mut().zip(state) {
            *all = all.hull(domain);
        }
    }
    Some(hull)
}

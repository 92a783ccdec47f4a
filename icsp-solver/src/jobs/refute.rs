//! The checks' search, which its caller watches round by round and ends at the first box it wants.

use alloc::vec::Vec;

use icsp_runtime::tables::Tables;
use icsp_runtime::{Interval, Kind};

use super::confine::confine;
use super::solve::contractor;
use crate::problem::{Boxes, Options, Plan, Problem};
use crate::search::Search;
use crate::search::bisector::BestScore;
use crate::search::buffer::Dive;

/// Searches the box `fields` with the contractors of `solve`, down to neighbouring floats.
///
/// A `thorough` search uses them all on every box, and first confines one that is not bounded.
///
/// After each round `watch` gets its steps and its boxes, and says whether to go on. A box that is
/// [`Kind::Pending`] will come up again. The result is the hull of the boxes that are still to come
/// up, if there are any.
pub fn refute(
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
    is_thorough: bool,
    watch: &mut dyn FnMut(u64, &Boxes) -> bool,
) -> Option<Vec<Interval>> {
    let limits = options.limits(usize::MAX);
    let problem = Problem::new(tables, fields, options, &limits)?;
    let mut root = problem.state();
    if is_thorough && problem.is_vast(&root) {
        let confined = problem.within(0.5 * limits.max_steps as f64, u64::MAX, |part| {
            confine(part, root)
        });
        watch(limits.steps.get(), &Boxes::new(tables.unknowns));
        root = confined?;
    }
    let plan = Plan {
        is_thorough,
        ..Plan::new(&problem, root, 0.0)
    };
    let mut search = Search::new(&plan, contractor(&plan, is_thorough), BestScore::UpperOnTop);
    let mut dive = Dive::new(&plan);
    // The chain rule takes time for each entry, which the contractors do not count.
    let (uncounted, mut before) = (2 * plan.rows.indices.len() as u64, 0);
    while search.round(&mut dive)
        && watch(search.cx.meter.spent - before + uncounted, &search.cx.found)
    {
        before = search.cx.meter.spent;
        search.cx.found.clear();
    }
    let mut hull = Boxes::new(tables.unknowns);
    hull.push_hull(Kind::Pending, dive.waiting.iter().rev().map(|it| &it.0[..]));
    hull.iter().next().map(|(_, hull)| hull.to_vec())
}

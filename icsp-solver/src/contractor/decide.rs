//! Closes the cells that need no more search.

use icsp_runtime::Kind;

use super::Context;
use crate::batch::{LaneSet, lanes};

/// Puts the evaluated and scored cells that are inner, or not worth splitting, in the result.
pub(crate) fn decide(cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
    let (plan, found) = (cx.plan, &mut cx.found);
    lanes::filter(lanes, |lane| {
        let cell = &mut cx.cells[lane];
        if lanes::holds(cx.known.satisfied, lane) {
            match plan
                .problem
                .clip(&mut cell.state, |it| found.push(Kind::Undecided, it))
            {
                true => found.push_inner(&cell.state),
                false => found.push(Kind::Undecided, &cell.state),
            }
        } else if cell.choose(plan).is_some() {
            return true;
        } else if !cx.roots.settle(&cell.state, true, found, &mut cx.meter) {
            found.push(Kind::Undecided, &cell.state);
        }
        false
    })
}

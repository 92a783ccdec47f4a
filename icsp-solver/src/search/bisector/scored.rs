//! Halves the unknown with the best score.

use icsp_runtime::interval::split::halves;

use super::{Bisector, Context, LaneSet, Stack};
use crate::batch::lanes;

/// A cell that has shrunk much goes round again unsplit. So does one that has become too small to
/// split, which the next round decides.
pub(crate) enum BestScore {
    LowerOnTop,
    UpperOnTop,
}

impl Bisector for BestScore {
    fn bisect(&mut self, cx: &mut Context<'_>, lanes: LaneSet, inbox: &mut Stack) {
        let (plan, [each, in_all]) = (cx.plan, cx.plan.tuning.solve_again_gain);
        for cell in lanes::each(lanes).map(|lane| &cx.cells[lane]) {
            let shrunk = cell.gain() > in_all.min(each * plan.unknowns() as f64);
            let parts = |it: usize| Some((it, halves(cell.state[it], plan.problem.is_whole(it))?));
            match cell.choose(plan).filter(|_| !shrunk).and_then(parts) {
                Some((unknown, [lower, upper])) => {
                    let parts = match self {
                        Self::LowerOnTop => [upper, lower],
                        Self::UpperOnTop => [lower, upper],
                    };
                    inbox.push_parts(cell.state.iter().copied(), cell.note, unknown, parts);
                }
                None => inbox.push(&cell.state, cell.note),
            }
        }
    }
}

//! One interval Newton step on each cell that is near linear, and a proof where it converges.

use super::{Context, Contractor, Demand};
use crate::batch::{LaneSet, lanes};
use crate::newton::Newton;
use crate::problem::Plan;

/// It needs the centred form and the smear.
pub(crate) struct NewtonStep(Newton);

impl NewtonStep {
    pub fn new(plan: &Plan<'_>) -> Self {
        Self(Newton::new(plan.problem.path, plan.unknowns(), plan.tuning))
    }

    fn step(&mut self, cx: &mut Context<'_>, lane: usize) -> bool {
        let (plan, newton, cell) = (cx.plan, &mut self.0, &mut cx.cells[lane]);
        let is_continuous = |&row: &usize| {
            let tree = plan.rows.all[row].tree;
            tree.is_some_and(|it| lanes::holds(cx.boxes.facts[it].continuous & cx.centred, lane))
        };
        let square = plan.square_for(&cell.state);
        let Some(square) = square.filter(|it| it.rows.iter().all(is_continuous)) else {
            return true;
        };
        let thorough = cell.scores.nonlinearity < plan.tuning.solve_dense_nonlinearity;
        let centre = cx.centre.get();
        let stepped = newton.step(square, &cx.boxes, centre, &cx.jacobian, lane, thorough);
        let steps = core::mem::take(&mut newton.steps);
        cx.meter.spend(steps);
        let mut converges = stepped;
        for (&unknown, &image) in square
            .unknowns
            .iter()
            .zip(&newton.image)
            .filter(|_| stepped)
        {
            let domain = &mut cell.state[unknown];
            let finest = plan.tolerances[unknown].max(64.0 * f64::EPSILON * domain.mag());
            converges &= image.width() <= finest.max(plan.tuning.solve_converging * domain.width());
            *domain = domain.intersection(image);
            if domain.is_empty() {
                return false;
            }
        }
        let (gain, before) = (cell.gain(), cx.meter.spent);
        cx.effort.book(&mut cell.note, steps, gain);
        let settled = converges
            && cx
                .roots
                .settle(&cell.state, false, &mut cx.found, &mut cx.meter);
        cx.effort.book(&mut cell.note, cx.meter.spent - before, 0.0);
        !settled
    }
}

impl Contractor for NewtonStep {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        cx.each(lanes, |cx, lane| self.step(cx, lane))
    }

    fn demand(&self, cx: &Context<'_>, lane: usize) -> Demand {
        let (plan, cell) = (cx.plan, &cx.cells[lane]);
        match plan.square_for(&cell.state) {
            Some(_) if cell.scores.nonlinearity <= plan.tuning.solve_newton_nonlinearity => {
                Demand::IfItPays
            }
            _ => Demand::None,
        }
    }
}

//! Narrows each cell, and bounds its objective, by its linear program.

use super::{Context, Contractor, Demand};
use crate::batch::LaneSet;
use crate::problem::Plan;
use crate::relaxation::Relaxation;

/// It needs the evaluation. The objective's program always runs. Those that find the extremes of
/// single unknowns run while they pay, and with an objective only for the nonlinear unknowns.
pub(crate) struct LinearRelaxation<'a>(Relaxation<'a>);

impl<'a> LinearRelaxation<'a> {
    /// `None` if the model is too large.
    pub fn new(plan: &'a Plan<'a>) -> Option<Self> {
        Relaxation::new(&plan.rows, plan.problem.tables, plan.problem.path).map(Self)
    }

    fn narrow(&mut self, cx: &mut Context<'_>, lane: usize) -> bool {
        let (plan, cutoff, relaxation) = (cx.plan, cx.cutoff(), &mut self.0);
        let (cell, effort) = (&mut cx.cells[lane], cx.effort);
        let alive = match plan.objective {
            Some(_) => relaxation
                .minimize(lane, cutoff, &mut cell.vertex)
                .is_some_and(|lower| cell.meet(plan, lower, cutoff)),
            None => relaxation.load(lane),
        };
        cx.meter.spend(relaxation.program.take_steps());
        if !alive {
            return false;
        }
        let (before, balance) = (cell.gain(), effort.balance(&cell.note));
        let wanted = |it: usize| balance > 0.0 && plan.nonlinear.get(it).is_none_or(|&is| is);
        let allowed = [balance, effort.worth, plan.tuning.worth_a_program];
        let alive = relaxation.contract(lane, &mut cell.state[..plan.unknowns()], &wanted, allowed);
        let (steps, gain) = (relaxation.program.take_steps(), cell.gain() - before);
        cx.meter.spend(steps);
        effort.book(&mut cell.note, steps, gain);
        alive
    }
}

impl Contractor for LinearRelaxation<'_> {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        cx.meter.spend(self.0.update(&cx.boxes, lanes));
        cx.each(lanes, |cx, lane| self.narrow(cx, lane))
    }

    fn demand(&self, cx: &Context<'_>, _: usize) -> Demand {
        cx.plan
            .objective
            .map_or(Demand::IfItPays, |_| Demand::Always)
    }

    fn least_run(&self) -> f64 {
        self.0.program.first_cost()
    }
}

//! Asymptotic bounds: the terms of a cell on which some are unbounded, by their orders of growth.

mod cases;
mod order;

use cases::Cases;
use icsp_runtime::interval::Raw;

use super::{Context, Contractor, Demand};
use crate::batch::{LaneSet, lanes};
use crate::derivative::Row;
use crate::problem::Plan;

/// It needs the evaluation, and narrows the shared terms.
pub(crate) struct Asymptotic<'a> {
    plan: &'a Plan<'a>,
    cases: Option<Cases<'a>>,
}

impl<'a> Asymptotic<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Self { plan, cases: None }
    }

    /// Whether a term that matters is unbounded on a cell, or may hide a part that is.
    pub fn is_needed(cx: &Context<'_>, lane: usize) -> bool {
        let is_lost = |row: &Row| {
            let (image, range) = (cx.boxes.slots[row.slot].get(lane), row.relation.outer);
            (image.inf() == f64::NEG_INFINITY && range.sup() < f64::INFINITY)
                || (image.sup() == f64::INFINITY && range.inf() > f64::NEG_INFINITY)
        };
        let plan = cx.plan;
        plan.objective
            .is_some_and(|it| !cx.boxes.column(it).get(lane).is_bounded())
            || plan.rows.constraints().iter().any(is_lost)
            || (plan.is_thorough && !lanes::holds(cx.known.continuous, lane))
    }
}

impl Contractor for Asymptotic<'_> {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        let (plan, most) = (self.plan, self.plan.tuning.optimize_asymptotic_cases);
        let cases = self
            .cases
            .get_or_insert_with(|| Cases::new(plan.problem.tables, most));
        lanes::filter(lanes, |lane| {
            let cell = &mut cx.cells[lane];
            let before = cell.lower(plan);
            let alive = cases.narrow(&cx.boxes, lane, &mut cell.state);
            let gain = f64::from(cell.lower(plan) > before);
            cx.meter.spend(cases.steps());
            cx.effort.book(&mut cell.note, cases.steps(), gain);
            alive
        })
    }

    fn demand(&self, cx: &Context<'_>, lane: usize) -> Demand {
        let plan = self.plan;
        if !Self::is_needed(cx, lane) {
            Demand::None
        } else if plan.is_thorough || cx.cells[lane].lower(plan) == f64::NEG_INFINITY {
            // Nothing else can give a cell its first lower bound, so that is worth any price.
            Demand::Always
        } else {
            Demand::IfItPays
        }
    }
}

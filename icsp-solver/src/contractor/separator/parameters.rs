//! Splits the wide parameters in private, where their width alone keeps a box from being decided.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::Raw;
use icsp_runtime::tables::Variable;

use crate::batch::LaneSet;
use crate::contractor::Context;
use crate::problem::Plan;
use crate::quantifier::Splitter;

pub(super) struct Parameters<'a>(Splitter<'a>);

impl<'a> Parameters<'a> {
    /// `None` unless that can help: evaluation is exact for a parameter that is read once, and no box
    /// is inner under an equality.
    pub fn new(plan: &'a Plan<'a>) -> Option<Self> {
        let (problem, tables) = (plan.problem, plan.problem.tables);
        let has_equality = plan
            .rows
            .constraints()
            .iter()
            .any(|row| row.relation.equality);
        (problem.is_blurred() && problem.in_range && !has_equality).then_some(())?;
        let mut reads = vec![0_u8; tables.slots()];
        for (at, primitive) in tables.primitives.iter().enumerate().rev() {
            let own = reads[tables.result(at)].max(1);
            primitive
                .arguments()
                .for_each(|it| reads[it] = reads[it].saturating_add(own));
        }
        let wide = (tables.unknowns..tables.variables.len()).filter_map(|slot| {
            let (declared, outer) = (tables.variables[slot], problem.start[slot]);
            let is_wide = outer.inf().next_up() < outer.sup() && outer.is_bounded();
            is_wide.then_some((
                slot,
                Variable {
                    outer,
                    inner: outer.intersection(declared.inner),
                    ..declared
                },
            ))
        });
        let wide: Vec<_> = wide.collect();
        let helps = wide
            .iter()
            .any(|it| reads[it.0] > 1 || tables.logic.is_some());
        helps.then(|| Self(Splitter::new(problem.setting(), tables, wide)))
    }

    /// Of some evaluated cells: those that are inner, those that hold no solution, and those of which no
    /// part will be either.
    pub fn decide(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> [LaneSet; 3] {
        let (splitter, allowed) = (&mut self.0, cx.plan.problem.setting().allowed);
        let count = splitter.given.len();
        splitter.given.copy_from_slice(&cx.boxes.slots[..count]);
        let always = splitter.decide(true, lanes, allowed);
        let ever = splitter.decide(false, lanes & !always.cleared, allowed);
        cx.meter.spend(always.steps + ever.steps);
        cx.plan.problem.limits.refund(always.steps + ever.steps);
        [
            always.cleared,
            ever.cleared,
            (always.witnessed | always.exhausted) & (ever.witnessed | ever.exhausted),
        ]
    }
}

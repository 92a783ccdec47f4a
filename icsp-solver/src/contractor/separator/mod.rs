//! A separator (Jaulin and Desrochers): it cuts off what holds no solution, and what holds only
//! solutions.
//!
//! One downward pass does the first, and another, on the negated constraint, the second. Where a
//! constraint reads a variable twice, its mean-value form does the same.

mod mean_value;
mod parameters;
mod slabs;

use alloc::vec::Vec;

use icsp_runtime::Kind;
use mean_value::MeanValue;
use parameters::Parameters;
use slabs::Slabs;

use super::termination::{Rule, Termination};
use super::{Context, Contractor};
use crate::batch::{Column, LaneSet, lanes};
use crate::problem::Plan;

/// It needs the evaluation, and uses the centred form if there is one. It marks the cells that are
/// `stalled`, and leaves the open ones in the context's `boxes` too.
pub(crate) struct Separator<'a> {
    slabs: Slabs<'a>,
    termination: Termination,
    parameters: Option<Parameters<'a>>,
    tails: Vec<Column>,
}

impl<'a> Separator<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let slabs = Slabs::new(plan.problem);
        Self {
            tails: slabs.cores.clone(),
            slabs,
            termination: Termination::default(),
            parameters: Parameters::new(plan),
        }
    }

    /// The cells on which every constraint holds or is stalled.
    fn hopeless(&mut self, cx: &mut Context<'_>, open: LaneSet) -> LaneSet {
        let suspect = self.termination.test(cx, open, Rule::Hopeless);
        let tables = cx.boxes.tables;
        if suspect == 0 {
            return 0;
        }
        let stalled = cx.boxes.facts.iter().zip(&self.termination.stalled);
        let trees = tables.trees.iter().zip(stalled);
        let constraints = trees.filter(|(tree, _)| tables.root(tree).op.is_constraint());
        constraints.fold(suspect, |all, (_, (facts, it))| all & (facts.holds | it))
    }
}

impl Contractor for Separator<'_> {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        let (problem, mut satisfied) = (cx.plan.problem, lanes & cx.known.satisfied);
        let (mut hopeless, mut lanes) = (self.hopeless(cx, lanes & !satisfied), lanes);
        if let Some(parameters) = self.parameters.as_mut().filter(|_| hopeless != 0) {
            let [inner, outer, stalled] = parameters.decide(cx, hopeless);
            (satisfied, lanes, hopeless) = (satisfied | inner, lanes & !outer, stalled);
        }
        let (boxes, slabs) = (&mut cx.boxes, &mut self.slabs);
        let (negated, mut doubted) = boxes.narrow_negation(lanes & !satisfied, &mut slabs.doubt);
        let mut open = boxes.narrow(lanes & !satisfied);
        if cx.centred != 0 {
            let mut forms = MeanValue {
                jacobian: &cx.jacobian,
                facts: &boxes.facts,
                centre: cx.centre.get(),
                centred: cx.centred,
                tails: &mut self.tails,
            };
            open = forms.narrow(&mut boxes.slots, open, false);
            doubted = forms.narrow(&mut slabs.doubt, doubted, true);
        }
        cx.meter.spend(boxes.take_steps());
        problem.restore_parameters(boxes);

        let (alive, undoubted) =
            slabs.cut(&mut boxes.slots, satisfied | open, doubted, &mut cx.found);
        boxes.slots[..slabs.cores.len()].copy_from_slice(&slabs.cores);
        let inner = alive & (satisfied | (negated & !doubted) | undoubted);
        cx.stalled = hopeless | if problem.in_range { 0 } else { inner };
        for lane in lanes::each(alive) {
            let pairs = cx.cells[lane].state.iter_mut().zip(&slabs.cores);
            pairs.for_each(|(to, from)| *to = from.get(lane));
        }
        let kept = lanes::filter(inner, |lane| {
            // What lies outside the exact declared ranges goes back, to be split like any boundary.
            let state = &mut cx.cells[lane].state;
            let kept = problem.clip(state, |it| cx.slivers.push(Kind::Pending, it));
            if kept {
                cx.found.push_inner(state);
            }
            kept
        });
        alive & !kept
    }
}

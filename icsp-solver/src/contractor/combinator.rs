//! The one kind of contractor, and the ways to make one of several.

use super::context::Context;
use super::effort::Effort;
use crate::batch::{LaneSet, lanes};

/// A technique that works on a batch of cells. A plain function is one, and so is an `Option`.
pub(crate) trait Contractor {
    /// Narrows the cells on some lanes, and returns those that are still open. Each solution that
    /// leaves them goes into the context's `found` or `slivers`, unless an objective rules it out.
    /// What happens to a cell must not depend on its lane.
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet;

    /// Whether [`Combine::while_it_pays`] is to run it on a cell.
    fn demand(&self, _cx: &Context<'_>, _lane: usize) -> Demand {
        Demand::IfItPays
    }

    /// The steps of its shortest useful run, if they may be many passes over the model.
    fn least_run(&self) -> f64 {
        0.0
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Demand {
    /// It is of no use here, and the cell allows it nothing.
    None,
    IfItPays,
    /// It runs even in debt.
    Always,
}

pub(crate) trait Combine: Contractor + Sized {
    /// Runs `next` on the cells that are left open, unless the alarm has rung.
    fn then(mut self, mut next: impl Contractor) -> impl Contractor {
        move |cx: &mut Context<'_>, lanes: LaneSet| match self.contract(cx, lanes) {
            open if open == 0 || cx.is_cut_short() => open,
            open => next.contract(cx, open),
        }
    }

    /// Runs only on the cells that pass a test.
    fn when(mut self, test: fn(&Context<'_>, usize) -> bool) -> impl Contractor {
        move |cx: &mut Context<'_>, lanes: LaneSet| {
            let due = lanes::filter(lanes, |lane| test(cx, lane));
            only_on(due, &mut self, cx, lanes)
        }
    }

    /// Runs only on the cells on whose ancestors it has earned its steps. The contractor books
    /// each run with the context's `effort`.
    fn while_it_pays(mut self, effort: Effort) -> impl Contractor {
        let effort = effort.for_runs_of(self.least_run());
        move |cx: &mut Context<'_>, lanes: LaneSet| {
            let due = lanes::filter(lanes, |lane| match self.demand(cx, lane) {
                Demand::None => false,
                demand => effort.allow(&mut cx.cells[lane].note) || demand == Demand::Always,
            });
            let outer = core::mem::replace(&mut cx.effort, effort);
            let open = only_on(due, &mut self, cx, lanes);
            cx.effort = outer;
            open
        }
    }
}

impl<C: Contractor> Combine for C {}

fn only_on(due: LaneSet, it: &mut dyn Contractor, cx: &mut Context<'_>, all: LaneSet) -> LaneSet {
    match due {
        0 => all,
        _ => all & !due | it.contract(cx, due),
    }
}

impl<F: FnMut(&mut Context<'_>, LaneSet) -> LaneSet> Contractor for F {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        self(cx, lanes)
    }
}

impl<C: Contractor> Contractor for Option<C> {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        self.as_mut().map_or(lanes, |it| it.contract(cx, lanes))
    }

    fn demand(&self, cx: &Context<'_>, lane: usize) -> Demand {
        self.as_ref().map_or(Demand::None, |it| it.demand(cx, lane))
    }

    fn least_run(&self) -> f64 {
        self.as_ref().map_or(0.0, C::least_run)
    }
}

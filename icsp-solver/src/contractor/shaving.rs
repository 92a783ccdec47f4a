//! Shaving, or constructive interval disjunction (Trombettoni and Chabert): a cell shrinks to the
//! hull of what the slices of one unknown contract to.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use icsp_runtime::Interval;

use super::cell::{Cell, Scores};
use super::slicer::{Slicer, Trials};
use super::{Context, Contractor};
use crate::Tuning;
use crate::batch::{LaneSet, radius, share_gone};

/// Shaves the unknowns of scored cells, best first.
#[derive(Default)]
pub(crate) struct Shaving {
    waves: bool,
    trials: Trials,
    /// The unknowns to shave, with their scores, and those that go before them.
    ranked: Vec<(f64, usize)>,
    wave: VecDeque<usize>,
}

impl Shaving {
    /// Takes each unknown once.
    pub fn once() -> Self {
        Self::default()
    }

    /// Takes an unknown that has just shrunk before the others, and so follows a wave of narrowing
    /// through a sparse model. It needs the smear, to leave to the linear methods what they can do.
    pub fn in_waves() -> Self {
        Self {
            waves: true,
            ..Self::default()
        }
    }

    fn shave(&mut self, cx: &mut Context<'_>, lane: usize) -> bool {
        let (plan, tuning, waves) = (cx.plan, cx.plan.tuning, self.waves);
        let Cell {
            state,
            scores,
            note,
            ..
        } = &mut cx.cells[lane];
        let scored = |it: usize| Some((scores.of(plan, it, state[it])?.0, it));
        self.ranked.clear();
        self.ranked.extend((0..plan.unknowns()).filter_map(scored));
        self.ranked
            .sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.wave.clear();

        let [among_few, many, among_many] = tuning.solve_wave_gain;
        let is_many = self.ranked.len() as f64 > many;
        let wave_gain = if is_many { among_many } else { among_few };
        let (each, floor) = match waves {
            true => (tuning.solve_shaves_each, tuning.solve_shave_floor),
            false => (1.0, 0.0),
        };
        let urgency = |it: usize, domain: Interval| match waves {
            true => urgency(tuning, scores, it, domain),
            false => 1.0,
        };
        let mut slicer = Slicer::new(cx.spare.get(), state, &mut self.trials);
        let mut ranked = self.ranked.iter().map(|&(_, unknown)| unknown);
        let mut left = (each * self.ranked.len() as f64) as usize;
        while left > 0
            && let Some(unknown) = self.wave.pop_front().or_else(|| ranked.next())
        {
            let domain = slicer.state[unknown];
            if waves
                && (urgency(unknown, domain) < tuning.solve_least_urgency
                    || scores.of(plan, unknown, domain).is_none())
            {
                continue;
            }
            let slices = slicer.slice(unknown, domain);
            let alive = slicer.propagate(unknown, slices, tuning.slice_sweeps);
            let (steps, mut gain) = (slicer.batch.take_steps(), 0.0);
            let running = cx.meter.spend(steps);
            if alive == 0 {
                return false;
            }
            slicer.settle(unknown, |batch, index, old| {
                let new = batch.column(index).hull(alive);
                if index < batch.tables.unknowns && new != old {
                    let gained = share_gone(old, new) * urgency(index, old);
                    gain += gained;
                    // An unknown that is further back in a long queue may as well be in it twice.
                    let mut latest = self.wave.iter().rev().take(32);
                    if waves && gained > wave_gain && !latest.any(|&it| it == index) {
                        self.wave.push_back(index);
                    }
                }
                new
            });
            let pays = cx.effort.book(note, steps, (gain - floor).max(0.0));
            left = if pays && running { left - 1 } else { 0 };
        }
        true
    }
}

impl Contractor for Shaving {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        cx.each(lanes, |cx, lane| self.shave(cx, lane))
    }
}

/// From 0 to 1, how much it is worth to narrow a domain further. Nonlinearity falls with width.
#[inline]
fn urgency(tuning: &Tuning, scores: &Scores, unknown: usize, domain: Interval) -> f64 {
    let own = scores.nonlinearities[unknown];
    let nonlinearity = if own < 0.0 { scores.nonlinearity } else { own };
    let full = scores.radii[unknown] * tuning.solve_urgent_nonlinearity;
    (nonlinearity * radius(domain).min(scores.cap) / full).min(1.0)
}

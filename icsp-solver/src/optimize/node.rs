//! A box in hand, what travels with it, and how it is split.

use alloc::vec;
use alloc::vec::Vec;

use super::branch::Branching;
use super::plan::Plan;
use crate::contract::{Account, Vertex, gain};
use icsp_runtime::interval::Interval;
use icsp_runtime::interval::Raw;
use icsp_runtime::interval::split::halves;

/// A real range on one side of zero whose ends differ by more than this ratio is cut at their
/// geometric mean. Models write `1e8` for "no bound", and their optima lie far below it.
const SPREAD: f64 = 1e4;

/// One of something for each contractor that runs only while it pays.
#[derive(Clone, Copy, Default)]
pub(super) struct Each<T> {
    pub tightening: T,
    pub shaving: T,
    pub gauges: T,
}

/// What travels with a box.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    /// The unknown that was split, if nothing else has changed since the last propagation.
    pub split: Option<u32>,
    /// They are opened on the first box.
    pub accounts: Option<Each<Account>>,
}

/// One box in hand. Its lower bound is that of the objective in its state.
#[derive(Clone)]
pub(super) struct Node {
    pub state: Vec<Interval>,
    /// Its unknowns as they were evaluated.
    pub evaluated: Vec<Interval>,
    /// Its most promising point, and the objective there.
    pub vertex: Vertex,
    pub guess: f64,
    pub branching: Branching,
    pub note: Note,
}

impl Node {
    pub fn new(plan: &Plan<'_>) -> Self {
        Self {
            state: plan.root.clone(),
            evaluated: vec![Interval::ENTIRE; plan.unknowns()],
            vertex: Vertex::new(plan.unknowns()),
            guess: 0.0,
            branching: Branching::new(plan.unknowns()),
            note: Note::default(),
        }
    }

    pub fn lower(&self, plan: &Plan<'_>) -> f64 {
        self.state[plan.objective].inf()
    }

    /// Narrows the objective, and says whether it has a value left.
    pub fn meet(&mut self, plan: &Plan<'_>, lo: f64, hi: f64) -> bool {
        let value = &mut self.state[plan.objective];
        *value = value.intersection(Interval::from_bounds(lo, hi));
        !value.is_empty()
    }

    /// How much it has shrunk since it was evaluated.
    pub fn gain(&self) -> f64 {
        gain(&self.evaluated, &self.state)
    }

    /// The unknown to split, if splitting any may help.
    pub fn choose(&self, plan: &Plan<'_>) -> Option<usize> {
        self.branching.choose(plan, &self.state, &self.vertex.point)
    }

    /// Shows `take` each part of the box after halving it `levels` times.
    pub fn split(&mut self, plan: &Plan<'_>, levels: u32, take: &mut impl FnMut(&Self)) {
        let chosen = (levels > 0).then(|| self.choose(plan)).flatten();
        let Some((unknown, parts)) = chosen.and_then(|it| Some((it, self.cut(plan, it)?))) else {
            return take(self);
        };
        let domain = self.state[unknown];
        for part in parts {
            self.state[unknown] = part;
            self.split(plan, levels - 1, take);
        }
        self.state[unknown] = domain;
    }

    /// Two parts that together hold all of an unknown's domain.
    fn cut(&self, plan: &Plan<'_>, unknown: usize) -> Option<[Interval; 2]> {
        let (domain, x) = (self.state[unknown], self.vertex.point[unknown]);
        let ((lo, hi), whole) = (domain.ends(), plan.problem.is_whole(unknown));
        let parts = |end, start| {
            Some([
                Interval::from_bounds(lo, end),
                Interval::from_bounds(start, hi),
            ])
        };
        let (near, far, below) = (domain.mig().max(1.0), domain.mag(), libm::floor(x));
        if whole && plan.rows.constraints > 0 && lo <= below && below < x && x < hi {
            // Neither part holds the linear program's fractional value.
            parts(below, below + 1.0)
        } else if !whole && (lo >= 0.0 || hi <= 0.0) && far > SPREAD * near && far < f64::INFINITY {
            let mean = (libm::sqrt(near) * libm::sqrt(far)).copysign(lo + hi);
            parts(mean, mean)
        } else {
            halves(domain, whole)
        }
    }
}

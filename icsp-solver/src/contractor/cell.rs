//! One box in a search's hands.

use alloc::vec::Vec;

use icsp_runtime::interval::split::halves;
use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::rounding::float;

use crate::batch::{gain, radius};
use crate::problem::Plan;
use crate::relaxation::Vertex;

/// How many contractors of one search can run while they pay.
pub(super) const BALANCES: usize = 3;

/// What has happened to a box since its last round.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Origin {
    #[default]
    Narrowed,
    /// This unknown was split, so that only its seed set must wake.
    Split(u32),
    /// It has shrunk to a point, and gets one more evaluation.
    Point,
}

/// What travels with a box.
#[derive(Clone, Copy)]
pub(crate) struct Note {
    pub origin: Origin,
    /// Its share of the whole search.
    pub share: f32,
    /// The steps that each contractor may still take. They are NaN until it is first asked.
    pub balances: [f32; BALANCES],
    /// A guess at the objective in the box.
    pub guess: f64,
}

impl Default for Note {
    fn default() -> Self {
        Self {
            origin: Origin::Narrowed,
            share: 1.0,
            balances: [f32::NAN; BALANCES],
            guess: 0.0,
        }
    }
}

#[derive(Default)]
pub(crate) struct Cell {
    /// By state index. The objective's is the cell's own enclosure of it.
    pub state: Vec<Interval>,
    pub note: Note,
    /// Its unknowns as they were evaluated and scored.
    pub evaluated: Vec<Interval>,
    pub scores: Scores,
    /// Its most promising point, if there is an objective.
    pub vertex: Vertex,
}

impl Cell {
    /// How much it has shrunk since it was evaluated.
    pub fn gain(&self) -> f64 {
        gain(&self.evaluated, &self.state)
    }

    /// Its lower bound on the objective.
    pub fn lower(&self, plan: &Plan<'_>) -> f64 {
        plan.lower(&self.state)
    }

    /// Narrows the objective, if there is one, and says whether it has a value left.
    pub fn meet(&mut self, plan: &Plan<'_>, lo: f64, hi: f64) -> bool {
        plan.objective.is_none_or(|index| {
            self.state[index] = self.state[index].intersection(Interval::from_bounds(lo, hi));
            !self.state[index].is_empty()
        })
    }

    /// The unknown to split, if splitting any may help. With a vertex an integer counts for more,
    /// most of all if its value there is fractional.
    pub fn choose(&self, plan: &Plan<'_>) -> Option<usize> {
        let [factor, bonus] = plan.tuning.optimize_integer_score;
        let (mut chosen, mut best) = (None, None);
        for (unknown, &domain) in self.state[..plan.unknowns()].iter().enumerate() {
            let mut score = self.scores.of(plan, unknown, domain);
            if let (Some((score, _)), Some(&x)) = (&mut score, self.vertex.point.get(unknown))
                && plan.problem.is_whole(unknown)
            {
                let fraction = (x - float::round(x)).abs();
                *score *= factor;
                if fraction > 1e-6 {
                    *score += bonus * (1.0 + fraction);
                }
            }
            if score > best {
                (chosen, best) = (Some(unknown), score);
            }
        }
        chosen
    }
}

/// The branching scores of a cell's unknowns.
#[derive(Default)]
pub(crate) struct Scores {
    /// By unknown: its score for each unit of its radius. It is negative if no open row has it.
    pub weights: Vec<f64>,
    /// The radius beyond which a score grows no more, so that it is finite.
    pub cap: f64,
    /// By unknown: its radius when it was scored, and the largest nonlinearity of an open row that
    /// has it, or -1 if they are all linear. Only the smear finds these and the next.
    pub radii: Vec<f64>,
    pub nonlinearities: Vec<f64>,
    /// The largest nonlinearity of an open equality.
    pub nonlinearity: f64,
}

impl Scores {
    /// Starts on a cell, with no open row.
    pub fn reset(&mut self, unknowns: usize, cap: f64) {
        self.weights.clear();
        self.weights.resize(unknowns, -1.0);
        self.cap = cap;
    }

    /// Ranks the unknowns of the open rows by their widths alone.
    pub fn level(&mut self) {
        self.weights.iter_mut().for_each(|it| *it = it.min(0.0));
    }

    /// Lets some unknowns be split although no open row has them.
    pub fn admit(&mut self, unknowns: &[usize]) {
        for &unknown in unknowns {
            self.weights[unknown] = self.weights[unknown].max(0.0);
        }
    }

    /// An unknown's score on a domain, if it is worth splitting. Ties go to the wider.
    #[inline]
    pub fn of(&self, plan: &Plan<'_>, unknown: usize, domain: Interval) -> Option<(f64, f64)> {
        let (weight, whole) = (self.weights[unknown], plan.problem.is_whole(unknown));
        let wide = whole || domain.sup() - domain.inf() > plan.tolerances[unknown];
        (weight >= 0.0 && wide && halves(domain, whole).is_some())
            .then(|| (weight * radius(domain).min(self.cap), radius(domain)))
    }
}

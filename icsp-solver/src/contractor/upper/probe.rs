//! Evaluates eight points at once, and keeps the best that is proved feasible.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Op;
use icsp_runtime::propagate;
use icsp_runtime::rounding::{BATCH, float};
use icsp_runtime::tables::Mark;

use crate::batch::{Batch, Evaluation, LaneSet, lanes};
use crate::problem::{Incumbent, Problem};

pub(crate) struct Probe<'a> {
    pub problem: &'a Problem<'a>,
    /// Its parameters have their full values, so what it proves holds for each of them.
    pub batch: Batch<'a>,
    pub incumbent: Incumbent,
    /// By unknown, where its points are placed.
    pub room: Vec<Interval>,
    /// By unknown, whether its room is the one gap between floats that its whole range lies in.
    /// Then it is evaluated on all of that gap.
    pinned: Vec<bool>,
    /// Whether every point of the room may be claimed.
    pub claims: bool,
    random: u64,
}

impl<'a> Probe<'a> {
    pub fn new(problem: &'a Problem<'a>, seed: u64) -> Self {
        let (mut room, mut pinned) = (problem.claimable.clone(), Vec::new());
        let mut claims = problem.in_range;
        for (unknown, room) in room.iter_mut().enumerate() {
            let (start, whole) = (problem.start[unknown], problem.is_whole(unknown));
            if whole {
                *room = propagate::whole(*room);
            }
            pinned.push(room.is_empty());
            if room.is_empty() {
                claims &= !whole && problem.tables.variables[unknown].outer == start;
                *room = start;
            }
        }
        Self {
            problem,
            batch: problem.batch_with_parameters(),
            incumbent: Incumbent::NOTHING,
            room,
            pinned,
            claims,
            random: seed,
        }
    }

    /// A number from 0 to 1, by SplitMix64. The seed is fixed, so one thread repeats itself.
    pub fn random(&mut self) -> f64 {
        self.random = self.random.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.random;
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A random point of a range.
    pub fn sample(&mut self, range: Interval) -> f64 {
        let (lo, hi) = everyday(range).ends();
        lo + self.random() * (hi - lo)
    }

    /// What stands for an unknown's value `x`: the nearest finite point of its room.
    #[inline]
    pub fn domain(&self, unknown: usize, x: f64) -> Interval {
        let room = self.room[unknown];
        let x = clamped(x, room);
        match self.pinned[unknown] {
            true => room,
            false => Interval::from_bounds(x, x),
        }
    }

    #[inline]
    pub fn place(&mut self, lane: usize, unknown: usize, x: f64) {
        let domain = self.domain(unknown, x);
        self.batch.slots[unknown].set(lane, domain);
    }

    /// The same, but an integer is rounded.
    #[inline]
    pub fn place_whole(&mut self, lane: usize, unknown: usize, x: f64) {
        let whole = self.problem.is_whole(unknown);
        self.place(lane, unknown, if whole { float::round(x) } else { x });
    }

    /// The objective on one lane, after an evaluation.
    #[inline]
    pub fn value(&self, lane: usize) -> Interval {
        let slot = self.problem.tables.objective.unwrap_or(0);
        self.batch.slots[slot as usize].get(lane)
    }

    /// Evaluates some lanes, whose boxes must lie in the room. A false constraint refutes none.
    pub fn evaluate(&mut self, lanes: LaneSet) -> Evaluation {
        let known = self.batch.evaluate_terms(lanes);
        self.keep_best(known.satisfied);
        known
    }

    fn keep_best(&mut self, feasible: LaneSet) {
        let by_value = |a: &usize, b: &usize| self.value(*a).sup().total_cmp(&self.value(*b).sup());
        if let Some(lane) = lanes::each(feasible)
            .min_by(by_value)
            .filter(|_| self.claims)
        {
            let (upper, unknowns) = (self.value(lane).sup(), &self.batch.slots[..self.room.len()]);
            self.incumbent
                .offer(upper, unknowns.iter().map(|column| column.get(lane)));
        }
    }

    /// Whether the last evaluation leaves it possible that a lane meets every constraint.
    pub fn is_plausible(&self, lane: usize) -> bool {
        let tables = self.problem.tables;
        tables.trees.iter().all(|tree| {
            let root = tables.root(tree);
            let term = || self.batch.slots[root.a as usize].get(lane);
            match root.op {
                Op::Within => {
                    let relation = &tables.relations[root.b as usize];
                    relation.restrict(term().bounds()).is_inhabited()
                }
                Op::Integer => !propagate::whole(term()).is_empty(),
                _ => true,
            }
        })
    }

    /// Evaluates the whole box and seven points of it, which settles some problems before anything
    /// more is set up. Returns [`is_closed_and_bounded`] of the box.
    pub fn glance(&mut self) -> bool {
        for unknown in 0..self.room.len() {
            self.batch.slots[unknown].set(0, self.problem.start[unknown]);
            let (lo, hi) = everyday(self.room[unknown]).ends();
            let mut points = [0.0, 0.5 * lo + 0.5 * hi, 0.0, lo, hi, 0.0, 0.0, 0.0];
            points[5..].fill_with(|| self.sample(self.room[unknown]));
            (1..BATCH).for_each(|lane| self.place_whole(lane, unknown, points[lane]));
        }
        for &mark in self.problem.tables.marks {
            if let Mark::Guess { unknown, bits } = mark {
                self.place(2, unknown as usize, f64::from_bits(bits));
            }
        }
        let known = self.batch.evaluate(LaneSet::MAX);
        self.problem.limits.steps.add(self.batch.take_steps());
        self.keep_best(known.satisfied & !1);
        let lower = match lanes::holds(known.alive, 0) {
            true => self.value(0).inf(),
            false => f64::INFINITY,
        };
        self.incumbent.lower = self.incumbent.lower.max(lower);
        is_closed_and_bounded(&self.batch, known, 0)
    }
}

/// The finite point of a range that is nearest to `x`, which may be NaN.
#[inline]
pub(crate) fn clamped(x: f64, range: Interval) -> f64 {
    x.max(range.inf().max(f64::MIN))
        .min(range.sup().min(f64::MAX))
}

/// The part of a range to look for points in. Of a vast one that is the end nearest to zero, since
/// a bound such as `1e8` is written to mean that there is none.
pub(crate) fn everyday(range: Interval) -> Interval {
    if range.sup() - range.inf() <= 1e7 {
        return range;
    }
    let near = clamped(0.0, range);
    let reach = near.abs().max(10.0);
    Interval::from_bounds(clamped(near - reach, range), clamped(near + reach, range))
}

/// Whether the solutions in an evaluated box are a closed and bounded set, on which every term is
/// continuous.
pub(crate) fn is_closed_and_bounded(batch: &Batch<'_>, known: Evaluation, lane: usize) -> bool {
    let tables = batch.tables;
    let unknowns = &batch.slots[..tables.unknowns];
    lanes::holds(known.continuous, lane)
        && unknowns.iter().all(|column| column.get(lane).is_bounded())
        && tables.trees.iter().zip(&batch.facts).all(|(tree, facts)| {
            let root = tables.root(tree);
            let relation = (root.op == Op::Within).then(|| tables.relations[root.b as usize]);
            lanes::holds(facts.holds, lane)
                || relation.is_none_or(|relation| !relation.strict_lo && !relation.strict_hi)
        })
}

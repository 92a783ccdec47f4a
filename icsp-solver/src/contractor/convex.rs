//! Closes the gap of a convex model with no splitting, by tangent planes (Kelley's cutting planes).
//!
//! The planes at the optimum are enough. Those at a point near it leave a far corner of the box that
//! seems better, and the plane that is nearest to the point on the way there cuts that off.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::rounding::BATCH;

use super::upper::polish;
use super::upper::probe::clamped;
use super::{Context, Contractor};
use crate::batch::{Batch, LaneSet, lanes};
use crate::convexity::Shapes;
use crate::derivative::Jacobian;
use crate::numeric::simplex::Program;
use crate::problem::Plan;

/// The most numbers in a dense tableau.
const LARGEST: usize = 1 << 17;
/// The shares of the way to a corner at which planes are tried. The first is the point itself.
const SHARES: [f64; BATCH] = [0.0, 1e-7, 1e-5, 1e-3, 0.02, 0.1, 0.4, 1.0];

/// It needs a best point. It refutes every cell or none.
pub(crate) struct ConvexBound<'a> {
    plan: &'a Plan<'a>,
    /// `None` until the model is looked at, and then whether it is convex.
    cuts: Option<Option<Cuts<'a>>>,
}

impl<'a> ConvexBound<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Self { plan, cuts: None }
    }
}

impl Contractor for ConvexBound<'_> {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        let [few, steps] = self.plan.tuning.optimize_convex_delay;
        if cx.incumbent.point.is_none()
            || (self.plan.unknowns() as f64 <= few && (cx.meter.spent as f64) < steps)
        {
            return lanes;
        }
        let Some(cuts) = self
            .cuts
            .get_or_insert_with(|| Cuts::new(self.plan, cx.spare.with_parameters()))
        else {
            return lanes;
        };
        let others = cx.meter.spent - cuts.spent;
        let allowed = (self.plan.tuning.optimize_convex_share * others as f64) as u64;
        while cuts.spent < allowed
            && cuts.stuck != Some(cx.incumbent.upper)
            && !cuts.is_refuted
            && cx.meter.is_running()
        {
            cuts.is_refuted = cuts.round(cx).is_none();
            let steps = core::mem::take(&mut cuts.steps) + cuts.batch.take_steps();
            cuts.spent += steps;
            self.plan.problem.limits.refund(steps);
            cx.meter.spend(steps);
        }
        // The cutoff never rises.
        if cuts.is_refuted { 0 } else { lanes }
    }
}

/// In the first box, a row times its sign is at least `value + Σ slope·(x - point)`.
struct Cut {
    row: usize,
    sign: f64,
    value: Interval,
    /// Each unknown with its slope and its point.
    terms: Vec<(usize, Interval, Interval)>,
    /// The last round in which it held the program back.
    used: usize,
}

impl Cut {
    /// Its value at a point, and the size of its terms there.
    fn at(&self, point: &[f64]) -> (f64, f64) {
        let terms = self
            .terms
            .iter()
            .map(|&(it, slope, at)| slope.mid() * (point[it] - at.inf()));
        terms.fold((self.value.inf(), 0.0), |(sum, size), term| {
            (sum + term, size + term.abs())
        })
    }
}

struct Cuts<'a> {
    plan: &'a Plan<'a>,
    /// The rows that are convex with a sign, and whether they are linear.
    sides: Vec<(usize, f64, bool)>,
    pool: Vec<Cut>,
    batch: Batch<'a>,
    jacobian: Jacobian<'a>,
    /// By unknown and lane, the point that the batch is around.
    points: Vec<[f64; BATCH]>,
    /// The unknowns of the solutions under the cutoff.
    left: Vec<Interval>,
    /// The best point, and where the last program had its optimum.
    centre: Vec<f64>,
    corner: Vec<f64>,
    /// The upper bounds at which that point was taken, and last polished.
    centred: f64,
    polished: f64,
    rounds: usize,
    /// The upper bound at which no plane was left to add.
    stuck: Option<f64>,
    is_refuted: bool,
    steps: u64,
    spent: u64,
}

impl<'a> Cuts<'a> {
    /// `None` unless the model is bounded, nonlinear, and has a convex side to each row.
    fn new(plan: &'a Plan<'a>, batch: &mut Batch<'_>) -> Option<Self> {
        let (problem, rows, left) = (
            plan.problem,
            &plan.rows,
            plan.root[..plan.unknowns()].to_vec(),
        );
        let fits = (2 * rows.all.len()).saturating_mul(left.len()) <= LARGEST;
        let is_plain =
            problem.integers.iter().all(|&it| left[it].is_point()) && !problem.is_blurred();
        (fits && is_plain && !problem.is_vast(&left) && rows.all.iter().any(|row| !row.linear))
            .then_some(())?;

        batch.put(0, &left);
        let alive = batch.evaluate_terms(1).alive;
        // This is setting up, which no search counts.
        batch.take_steps();
        (alive != 0).then_some(())?;
        let mut shapes = Shapes::new(batch, 0);
        let mut sides = Vec::new();
        for (index, row) in rows.all.iter().enumerate().rev() {
            let (shape, before) = (shapes.of(row.slot), sides.len());
            let (lo, hi) = row.relation.outer.ends();
            for (sign, is_convex, bound) in [(1.0, shape.convex, hi), (-1.0, shape.concave, -lo)] {
                let is_bounded = bound < f64::INFINITY || (index == rows.constraints && sign > 0.0);
                sides.extend(
                    (is_convex && is_bounded && row.is_listed).then_some((index, sign, row.linear)),
                );
            }
            let holds = index < rows.constraints
                && row.tree.is_some_and(|it| batch.facts[it].holds & 1 != 0);
            (sides.len() > before || holds).then_some(())?;
        }
        Some(Self {
            plan,
            sides,
            pool: Vec::new(),
            batch: problem.batch_with_parameters(),
            jacobian: Jacobian::new(rows),
            points: vec![[0.0; BATCH]; left.len()],
            corner: left.iter().map(|side| side.mid()).collect(),
            left,
            centre: Vec::new(),
            centred: f64::NAN,
            polished: f64::INFINITY,
            rounds: 0,
            stuck: None,
            is_refuted: false,
            steps: 0,
            spent: 0,
        })
    }

    /// The most that a row times its sign may be.
    fn ceiling(&self, row: usize, sign: f64, cutoff: f64) -> f64 {
        match row == self.plan.rows.constraints {
            true => cutoff,
            false => (self.plan.rows.all[row].relation.outer * sign).sup(),
        }
    }

    /// Adds planes, and solves their program. Gives `None` if no solution is under the cutoff.
    fn round(&mut self, cx: &mut Context<'_>) -> Option<()> {
        self.rounds += 1;
        let mut is_new = self.centred != cx.incumbent.upper;
        if is_new {
            self.centre = cx
                .incumbent
                .point
                .iter()
                .flatten()
                .map(|side| side.inf())
                .collect();
        }
        // The first planes are often enough, and polishing is dear.
        if self.rounds == 2
            || (self.rounds >= 16
                && self.rounds.is_power_of_two()
                && cx.incumbent.upper < self.polished)
        {
            let before = cx.meter.spent;
            if let Some(point) = polish(self.plan, &mut cx.incumbent, &mut cx.meter) {
                (self.centre, is_new) = (point, true);
            }
            self.plan.problem.limits.refund(cx.meter.spent - before);
            (self.polished, self.spent) =
                (cx.incumbent.upper, self.spent + cx.meter.spent - before);
        }
        self.centred = cx.incumbent.upper;
        let (smooth, before) = (self.differentiate(cx), self.pool.len());
        for place in 0..self.sides.len() {
            let (row, sign, is_linear) = self.sides[place];
            let ceiling = self.ceiling(row, sign, cx.cutoff());
            let mut cuts = lanes::each(smooth).filter_map(|lane| self.cut(row, sign, lane));
            let is_deep = |cut: &Cut| {
                let (value, size) = cut.at(&self.corner);
                value - ceiling > 1e-7 * size
            };
            let cut = match is_linear {
                true if self.pool.iter().any(|it| (it.row, it.sign) == (row, sign)) => None,
                _ if is_linear || is_new => cuts.next(),
                _ => cuts.find(is_deep),
            };
            drop(cuts);
            self.pool.extend(cut);
        }
        let is_full = self.pool.len() * self.left.len() > LARGEST;
        let is_stuck = is_full || (self.pool.len() == before && !is_new);
        self.stuck = Some(self.centred).filter(|_| is_stuck);
        match is_full {
            true => {
                self.pool.clear();
                Some(())
            }
            false => self.solve(
                cx.cutoff(),
                is_stuck || self.rounds.is_multiple_of(self.left.len() + 1),
            ),
        }
    }

    /// Evaluates around points on the way from the best one to the corner, and returns the lanes that
    /// have values. The slopes on a tiny box hold in each direction from its points, even at a kink.
    fn differentiate(&mut self, cx: &mut Context<'_>) -> LaneSet {
        let plan = self.plan;
        for (unknown, (best, corner)) in self.centre.iter().zip(&self.corner).enumerate() {
            let range = plan.root[unknown];
            for (lane, share) in SHARES.into_iter().enumerate() {
                let x = clamped(best + share * (corner - best), range);
                self.points[unknown][lane] = x;
                let around = Interval::from_bounds(x.next_down(), x.next_up());
                self.batch.slots[unknown].set(lane, around.intersection(range));
            }
        }
        let known = self.batch.evaluate_terms(LaneSet::MAX);
        self.steps +=
            self.jacobian.update(&self.batch, known.alive) + 8 * plan.rows.indices.len() as u64;
        for lane in lanes::each(known.satisfied) {
            let value = self.batch.slots[plan.rows.all[plan.rows.constraints].slot]
                .get(lane)
                .sup();
            let point: Vec<_> = self.batch.slots[..plan.unknowns()]
                .iter()
                .map(|it| it.get(lane))
                .collect();
            if value < cx.incumbent.upper - 0.1 * plan.goal.gap(value)
                && plan.problem.may_claim(&point)
            {
                cx.incumbent.offer(value, point.into_iter());
            }
        }
        known.alive
    }

    fn cut(&self, index: usize, sign: f64, lane: usize) -> Option<Cut> {
        let (rows, row) = (&self.plan.rows, &self.plan.rows.all[index]);
        let term = |entry: usize| {
            let (unknown, slope) = (rows.index(entry), self.jacobian.entries[entry].get(lane));
            let x = self.points[unknown][lane];
            (slope.mag() < 1e100).then(|| (unknown, slope * sign, Interval::from_bounds(x, x)))
        };
        let value = self.batch.slots[row.slot].get(lane) * sign;
        let is_continuous = row
            .tree
            .is_none_or(|tree| lanes::holds(self.batch.facts[tree].continuous, lane));
        let terms = row.unknowns.clone().map(term).collect::<Option<_>>()?;
        (is_continuous && value.is_bounded()).then_some(Cut {
            row: index,
            sign,
            value,
            terms,
            used: self.rounds,
        })
    }

    /// Minimises the latest plane of the objective under the others, and if `narrows`, each unknown.
    fn solve(&mut self, cutoff: f64, narrows: bool) -> Option<()> {
        let (count, objective, rounds) = (self.left.len(), self.plan.rows.constraints, self.rounds);
        let is_linear = |cut: &Cut| self.plan.rows.all[cut.row].linear;
        let mut pool = core::mem::take(&mut self.pool);
        pool.retain(|cut| is_linear(cut) || cut.used + 2 * count + 20 > rounds);
        let scales: Vec<_> = self
            .left
            .iter()
            .map(|side| (side.mid(), side.radius()))
            .collect();
        let mut program = Program::new(self.plan.problem.path, pool.len(), count);
        program.clear();
        let (mut cost, mut loaded) = ((Vec::new(), f64::INFINITY), Vec::new());
        for (place, cut) in pool.iter().enumerate() {
            let ceiling = self.ceiling(cut.row, cut.sign, cutoff);
            let mut range = Interval::from_bounds(f64::NEG_INFINITY, ceiling) - cut.value;
            let mut row = vec![];
            for &(unknown, slope, at) in &cut.terms {
                let (centre, radius) = scales[unknown];
                let error = slope * radius - (slope * radius).mid();
                range -= slope * (centre - at) + error.hull(-error);
                row.push((unknown, (slope * radius).mid()));
            }
            self.steps += 8 * row.len() as u64;
            program.add_row(row.iter().copied(), range).then_some(())?;
            loaded.resize(program.rows(), place);
            if cut.row == objective {
                cost = (row, range.sup());
            }
        }
        let alive = program.minimize(cost.0.into_iter(), cost.1).is_some();
        program
            .multipliers()
            .for_each(|(row, _)| pool[loaded[row]].used = rounds);
        for (unknown, &(centre, radius)) in scales.iter().enumerate() {
            self.corner[unknown] = centre + radius * program.value(unknown);
        }
        let alive = alive
            && (!narrows
                || program.shrink(
                    count,
                    |_| true,
                    [self.spent as f64, 0.0, 0.05],
                    &self.plan.problem.limits.alarm,
                ));
        (self.pool, self.steps) = (pool, self.steps + program.take_steps());
        for (unknown, (side, (centre, radius))) in self.left.iter_mut().zip(scales).enumerate() {
            *side = side.intersection(centre + radius * program.range(unknown));
        }
        (alive && self.left.iter().all(|side| !side.is_empty())).then_some(())
    }
}

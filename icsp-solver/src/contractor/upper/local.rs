//! Local search: when it runs, where it starts, and how its point becomes a proof.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::rounding::{BATCH, float};

use super::certify::{self, Certifier};
use super::probe::{Probe, clamped, everyday};
use super::sqp::{MARGIN, Sqp};
use crate::batch::{Batch, LaneSet, lanes, radius};
use crate::limits::Meter;
use crate::problem::{Incumbent, Plan};

pub(super) struct LocalSearch<'a> {
    plan: &'a Plan<'a>,
    sqp: Option<Sqp<'a>>,
    /// It is set up when it is first needed.
    certifier: Option<Certifier<'a>>,
    runs: u64,
    /// The runs since the last that found a better point.
    failures: u64,
    /// The steps that the runs took.
    spent: u64,
    /// The upper bound after the last run.
    polished: f64,
    /// The least objective at a point that met the constraints to within rounding, unproved.
    pub plausible: f64,
}

/// Takes a best point to the nearest optimum by Newton's method, and gives that to many digits.
pub(crate) fn polish(
    plan: &Plan<'_>,
    best: &mut Incumbent,
    meter: &mut Meter<'_>,
) -> Option<Vec<f64>> {
    let mut probe = Probe::new(plan.problem, 0);
    probe.incumbent = best.clone();
    let mut search = LocalSearch::new(plan, &probe);
    let sqp = search.sqp.as_mut()?;
    for (unknown, side) in best.point.as_ref()?.iter().enumerate() {
        sqp.point[unknown] = side.inf();
        let range = sqp.ranges[unknown].intersection(plan.root[unknown]);
        sqp.ranges[unknown] = if range.is_empty() { *side } else { range };
    }
    let point = sqp.polish(&mut probe, meter);
    if point.is_some() {
        search.settle(&mut probe, meter);
    }
    *best = probe.incumbent;
    point
}

impl<'a> LocalSearch<'a> {
    pub fn new(plan: &'a Plan<'a>, probe: &Probe<'_>) -> Self {
        Self {
            plan,
            sqp: Sqp::new(plan, probe),
            certifier: None,
            runs: 0,
            failures: 0,
            spent: 0,
            polished: f64::INFINITY,
            plausible: f64::INFINITY,
        }
    }

    /// Searches from a point of a box, if local search has had less than its share of the work.
    /// A best point that no search has started from comes first.
    pub fn explore(
        &mut self,
        state: &[Interval],
        point: &[f64],
        probe: &mut Probe<'_>,
        spare: &mut Batch<'_>,
        meter: &mut Meter<'_>,
    ) {
        let (goal, before, start) = (self.plan.goal, probe.incumbent.upper, meter.spent);
        let is_better = |new: f64, old: f64| new < old - 0.1 * goal.gap(old.min(f64::MAX));
        let unpolished = is_better(before, self.polished);
        // Its steps for each step of the bounding. They dwindle while it finds nothing.
        let tuning = self.plan.tuning;
        let dwindling = |[first, patience, least]: [f64; 3]| {
            first / (1.0 + self.failures as f64 / patience) + least
        };
        let share = match before < f64::INFINITY {
            true if unpolished => tuning.optimize_polishing_share,
            true => dwindling(tuning.optimize_improving_share),
            false => dwindling(tuning.optimize_seeking_share),
        };
        if self.spent as f64 > share * start.saturating_sub(self.spent) as f64 {
            return;
        }
        self.runs += 1;
        match probe.incumbent.point.clone().filter(|_| unpolished) {
            Some(best) => self.search(&best, best.iter().map(|side| side.inf()), probe, meter),
            None => self.search(state, point.iter().copied(), probe, meter),
        }
        let wanted = !goal.is_met(probe.incumbent.lower, probe.incumbent.upper);
        if wanted && self.plan.rows.constraints == 0 && self.runs.is_power_of_two() {
            let reached = probe.incumbent.upper;
            self.sweep(probe, meter);
            let swept = is_better(probe.incumbent.upper, reached);
            if let Some(best) = probe.incumbent.point.clone().filter(|_| swept) {
                self.search(&best, best.iter().map(|side| side.inf()), probe, meter);
            }
        }
        let wanted = !goal.is_met(probe.incumbent.lower, probe.incumbent.upper);
        if wanted && self.runs.is_power_of_two() && self.runs > 1 {
            self.probe_objective(probe, spare, meter);
        }
        self.polished = probe.incumbent.upper;
        self.failures = (self.failures + 1) * u64::from(!is_better(self.polished, before));
        self.spent += meter.spent - start;
    }

    /// One local search from a point of a box.
    fn search(
        &mut self,
        state: &[Interval],
        point: impl Iterator<Item = f64>,
        probe: &mut Probe<'_>,
        meter: &mut Meter<'_>,
    ) {
        let (plan, integers) = (self.plan, &self.plan.problem.integers);
        let Some(sqp) = &mut self.sqp else {
            return;
        };
        // The reals may leave the box: a cutoff has often carved the optimum out of every box.
        let [share, mut first_step] = plan.tuning.optimize_first_step;
        for (unknown, x) in point.enumerate() {
            let (room, whole) = (probe.room[unknown], plan.problem.is_whole(unknown));
            let within = if whole { state } else { &plan.root };
            let range = room.intersection(within[unknown]);
            sqp.ranges[unknown] = if range.is_empty() { room } else { range };
            sqp.point[unknown] = x;
            let size = (radius(state[unknown]) / radius(plan.root[unknown])).min(1.0);
            first_step = first_step.max(share * size);
        }
        // Every other time, the integers first move as reals.
        let free = integers.iter().any(|&it| !sqp.ranges[it].is_point());
        if free && self.runs % 2 == 1 && sqp.begin(probe, meter) {
            sqp.descend(probe, first_step, meter);
        }
        for &unknown in integers {
            let x = clamped(float::round(sqp.point[unknown]), sqp.ranges[unknown]);
            sqp.ranges[unknown] = Interval::from_bounds(x, x);
        }
        if !sqp.begin(probe, meter) {
            // A vertex is often on the edge of where a term is defined.
            for (x, &side) in sqp.point.iter_mut().zip(state) {
                *x = probe.sample(side);
            }
            if !sqp.begin(probe, meter) {
                return;
            }
        }
        if sqp.descend(probe, first_step, meter) {
            self.settle(probe, meter);
        }
    }

    /// Turns the point where a descent ended into a proof, with ever more room for rounding.
    fn settle(&mut self, probe: &mut Probe<'_>, meter: &mut Meter<'_>) {
        let (plan, Some(sqp)) = (self.plan, &mut self.sqp) else {
            return;
        };
        let rows = plan.rows.constraints();
        let exact = rows.iter().any(|row| row.relation.equality);
        for margin in [MARGIN, 1e2 * MARGIN, 1e5 * MARGIN] {
            let is_news = |value: f64, best: f64| value < best - 0.01 * plan.goal.gap(value);
            if !is_news(sqp.value, probe.incumbent.upper) || !sqp.restore(probe, margin, meter) {
                return;
            }
            if sqp.feasible || certify::try_round_numbers(&sqp.point, probe, meter) {
                return;
            }
            if exact {
                let certifier = self.certifier.get_or_insert_with(|| Certifier::new(plan));
                if certifier.certify(sqp, probe, meter) {
                    return;
                }
            }
            self.plausible = self.plausible.min(sqp.value);
        }
    }

    /// Objective probing: propagates eight ceilings between the bounds, and searches in the box of the
    /// lowest that is not refuted. If the lower bound is good, that box is little more than the optimum.
    fn probe_objective(
        &mut self,
        probe: &mut Probe<'_>,
        batch: &mut Batch<'_>,
        meter: &mut Meter<'_>,
    ) {
        let (plan, Incumbent { lower, upper, .. }) = (self.plan, &probe.incumbent);
        let Some(objective) = plan.objective else {
            return;
        };
        let range = plan.root[objective];
        let lower = lower.max(range.inf());
        let gap = upper.min(range.sup()) - lower;
        if self.sqp.is_none() || !(gap.is_finite() && gap > 0.0) {
            return;
        }
        for (index, &domain) in plan.root.iter().enumerate() {
            batch.set_all(index, domain);
        }
        for (lane, share) in [1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.05, 0.2, 0.5]
            .into_iter()
            .enumerate()
        {
            let below = Interval::from_bounds(range.inf(), lower + share * gap);
            batch.set(lane, objective, below);
        }
        // One pass may narrow just one more unknown of a chain.
        batch.wake_all(LaneSet::MAX);
        let alive = batch.propagate(LaneSet::MAX, plan.problem.sweeps() + plan.unknowns());
        meter.spend(batch.take_steps());
        if let Some(lane) = lanes::each(alive).next() {
            let mut state = plan.root.clone();
            batch.unload(lane, &mut state);
            let point: Vec<_> = state[..plan.unknowns()]
                .iter()
                .map(|&side| probe.sample(side))
                .collect();
            self.search(&state, point.into_iter(), probe, meter);
        }
    }

    /// Tries eight values for each unknown in turn, with the others at the best point. That steps
    /// over the ridges between local minima, where the unknowns interact little.
    fn sweep(&self, probe: &mut Probe<'_>, meter: &mut Meter<'_>) {
        let Some(best) = &probe.incumbent.point else {
            return;
        };
        for (unknown, &side) in best.iter().enumerate() {
            probe.batch.set_all(unknown, side);
        }
        for (unknown, &range) in self.plan.root[..self.plan.unknowns()].iter().enumerate() {
            let ((lo, hi), shift) = (everyday(range).ends(), probe.random());
            for lane in lanes::each(LaneSet::MAX) {
                let share = (lane as f64 + shift) / BATCH as f64;
                probe.place_whole(lane, unknown, lo + share * (hi - lo));
            }
            probe.evaluate(LaneSet::MAX);
            if let Some(best) = &probe.incumbent.point {
                probe.batch.set_all(unknown, best[unknown]);
            }
            if !meter.spend(probe.batch.take_steps()) {
                return;
            }
        }
    }
}

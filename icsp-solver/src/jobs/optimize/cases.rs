//! Minimises a problem that has logic case by case. The best point so far prunes the later ones.

use icsp_runtime::interval::Interval;

use super::{exchange, improve};
use crate::jobs::cases::{Policy, each};
use crate::limits::{Limits, Meter};
use crate::problem::{Goal, Incumbent, Problem};
use crate::search::buffer::Watcher;

pub(super) fn minimize(
    problem: &Problem<'_>,
    mut best: Incumbent,
    goal: Goal,
    watch: Watcher<'_>,
    stopped: &mut bool,
) -> Incumbent {
    let (unknowns, floor) = (problem.tables.unknowns, best.lower);
    let watch = |limits: &Limits<'_>, _: f64, upper: f64, waiting: usize| {
        watch(limits, floor, upper, waiting)
    };
    let mut lower = f64::INFINITY;
    each(
        problem,
        Policy::Optimum,
        goal.cutoff(best.upper),
        &mut |case| {
            let mut known = Incumbent {
                lower: floor,
                ..best.clone()
            };
            if let Some(point) = &mut known.point {
                point.extend(
                    case.start[unknowns..case.tables.unknowns]
                        .iter()
                        .map(|it| Interval::ONE * it.mid()),
                );
            }
            if Meter::new(case.limits).is_running() {
                exchange::minimize(case, &mut known, goal);
                known = improve(case, known, goal, &watch, stopped).0;
            } else {
                *stopped = true;
            }
            lower = lower.min(known.lower);
            known
                .point
                .iter()
                .for_each(|point| best.offer(known.upper, point[..unknowns].iter().copied()));
            if goal.is_met(floor, best.upper) {
                lower = floor;
                return None;
            }
            Some(goal.cutoff(best.upper))
        },
    );
    // What has been dropped is above the last cutoff.
    let dropped = goal.target.map_or(goal.cutoff(best.upper), f64::next_up);
    best.lower = floor.max(lower.min(dropped));
    best
}

//! Solves a model that has logic case by case, and puts the boxes together.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::{Interval, Kind};

use super::{cluster, tidy};
use crate::jobs::cases::{Policy, each};
use crate::limits::{Meter, Pace};
use crate::problem::{Boxes, Problem, are_apart};

/// The boxes of a problem, and whether none is pending.
pub(super) fn cover(problem: &Problem<'_>, tolerance: f64) -> (Boxes, bool) {
    let unknowns = problem.tables.unknowns;
    let (mut all, mut complete, mut sources) = (Boxes::new(unknowns), true, 0);
    each(problem, Policy::Roots, f64::INFINITY, &mut |case| {
        match case.root() {
            Some(root) if Meter::new(case.limits).is_running() => {
                let (found, is_whole) = super::cover(case, root);
                found
                    .iter()
                    .for_each(|(kind, bounds)| all.push(kind, bounds));
                // Boxes that differ only in a lifted variable are as those of two cases.
                sources += usize::from(!found.is_empty()) * (1 + case.tables.unknowns - unknowns);
                complete &= is_whole;
            }
            Some(root) => {
                all.push(Kind::Pending, &root);
                (complete, sources) = (false, sources + 1);
            }
            None => {}
        }
        Some(f64::INFINITY)
    });
    (
        if sources > 1 {
            merged(problem, &all, tolerance)
        } else {
            all
        },
        complete,
    )
}

/// A root of one case is the only solution in its box only if no other box meets that.
fn merged(problem: &Problem<'_>, all: &Boxes, tolerance: f64) -> Boxes {
    let (unknowns, alarm) = (problem.tables.unknowns, &problem.limits.alarm);
    let of_kinds = |kinds: [Kind; 2]| all.iter().filter(move |it| kinds.contains(&it.0));
    let (mut near, mut small, mut result) = (
        vec![tolerance; unknowns],
        Boxes::new(unknowns),
        Boxes::new(unknowns),
    );
    problem.integers.iter().for_each(|&it| near[it] = 0.0);
    of_kinds([Kind::Undecided; 2]).for_each(|(kind, bounds)| result.push(kind, bounds));
    if cluster::merge(&result, &near, alarm, |hull, _| {
        small.push(Kind::Undecided, hull)
    })
    .is_none()
    {
        small.extend(&result);
    }
    let (wide, mut proved, mut pace) = (
        Vec::from_iter(of_kinds([Kind::Inner, Kind::Pending])),
        Vec::new(),
        Pace::new(alarm),
    );
    let bits = |bounds: &[Interval]| {
        Vec::from_iter(
            bounds
                .iter()
                .map(|it| [it.lo().to_bits(), it.hi().to_bits()]),
        )
    };
    for (_, bounds) in of_kinds([Kind::Proved; 2]) {
        let is_alone = || {
            bounds.iter().all(|it| it.is_point()) || wide.iter().all(|it| are_apart(it.1, bounds))
        };
        proved.extend((!pace.is_over(wide.len() as u64) && is_alone()).then(|| bits(bounds)));
        small.push(Kind::Undecided, bounds);
    }
    proved.sort_unstable();
    result.clear();
    let take = |hull: &[Interval], members: usize| {
        let is_one = members == 1 || hull.iter().all(|it| it.is_point());
        result.push(
            if is_one && proved.binary_search(&bits(hull)).is_ok() {
                Kind::Proved
            } else {
                Kind::Undecided
            },
            hull,
        );
    };
    if cluster::merge(&small, &vec![0.0; unknowns], alarm, take).is_none() {
        result.push_hull(Kind::Pending, small.iter().map(|it| it.1));
    }
    tidy::sorted(result.iter().chain(wide).collect(), unknowns)
}

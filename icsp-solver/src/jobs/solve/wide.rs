//! Proves a root that a wide parameter moves too far for one Newton step.

use alloc::vec;

use icsp_runtime::Kind;
use icsp_runtime::interval::split::halves;
use icsp_runtime::interval::{Interval, Raw};

use super::briefly;
use crate::problem::{Boxes, Problem, are_apart};

/// A parameter is not split below this share of its width.
const FINEST: f64 = 1e-4;
/// A result with more boxes than this is no list of roots.
const MOST_BOXES: usize = 256;

/// Replaces each undecided box of a complete result, and those that it touches, by their hull, where
/// that is proved to hold exactly one solution for each value of the parameters.
pub(super) fn prove_each(problem: &Problem<'_>, mut found: Boxes, tolerance: f64) -> Boxes {
    let (unknowns, mut next) = (problem.tables.unknowns, 0);
    while next < found.len() && found.len() <= MOST_BOXES {
        let (kind, bounds) = found.get(next);
        next += 1;
        if kind != Kind::Undecided {
            continue;
        }
        let mut hull = bounds.to_vec();
        let is_outside = |hull: &[Interval], other: &[Interval]| {
            other.iter().zip(hull).any(|(it, &all)| !it.is_subset(all))
        };
        while let Some((_, other)) = found
            .iter()
            .find(|it| !are_apart(&hull, it.1) && is_outside(&hull, it.1))
        {
            hull.iter_mut()
                .zip(other)
                .for_each(|(all, &side)| *all = all.hull(side));
        }
        let is_alone = |root: &[Interval]| {
            found
                .iter()
                .all(|it| are_apart(it.1, root) || !are_apart(it.1, &hull))
        };
        if !problem.is_vast(&hull) && holds_one_root(problem, &hull, tolerance, &is_alone) {
            let mut rest = Boxes::new(unknowns);
            for (place, (kind, bounds)) in found.iter().enumerate() {
                if place + 1 == next {
                    rest.push(Kind::Proved, &hull);
                } else if are_apart(bounds, &hull) {
                    rest.push(kind, bounds);
                }
            }
            next -= found
                .iter()
                .take(next - 1)
                .filter(|it| !are_apart(it.1, &hull))
                .count();
            found = rest;
        }
    }
    found
}

/// Splits the parameters until Newton's method proves that for each piece.
fn holds_one_root(
    problem: &Problem<'_>,
    bounds: &[Interval],
    tolerance: f64,
    is_alone: &dyn Fn(&[Interval]) -> bool,
) -> bool {
    let mut pieces = vec![problem.start.clone()];
    while let Some(start) = pieces.pop() {
        let piece = Problem {
            start,
            ..problem.clone()
        };
        let Some(found) =
            briefly(&piece, piece.state_of(bounds), tolerance, false).filter(|it| !it.is_empty())
        else {
            return false;
        };
        // A root lies in some box of the result, so in this one if it is in no other.
        let roots = found.iter().filter(|it| it.0 == Kind::Proved).count();
        if found.len() == 1 && roots == 1 && is_alone(found.get(0).1) {
            continue;
        }
        let share = |&it: &usize| {
            let (part, all) = (piece.start[it], problem.start[it]);
            if part.inf().next_up() < part.sup() {
                part.width() / all.width()
            } else {
                0.0
            }
        };
        let widest = (bounds.len()..piece.start.len()).max_by(|a, b| share(a).total_cmp(&share(b)));
        let widest = widest.filter(|it| share(it) > FINEST && roots < 2);
        let Some((slot, parts)) = widest.and_then(|it| Some((it, halves(piece.start[it], false)?)))
        else {
            return false;
        };
        for part in parts {
            let mut start = piece.start.clone();
            start[slot] = part;
            pieces.push(start);
        }
    }
    true
}

//! One solution, of any number of equations.

use alloc::vec::Vec;
use core::fmt;

use icsp_runtime::Kind;
use icsp_runtime::interval::Interval;
use icsp_runtime::rounding::mode::in_default_mode;

use super::frame::Request;
use super::optimize::minimize;
use super::solve::cover;
use crate::limits::Stop;
use crate::problem::{Goal, Incumbent, Problem};

/// How a search for one solution ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Finding {
    /// A solution is proved.
    Found,
    /// It is proved that there is none.
    Infeasible,
    /// Some points can be neither refuted nor proved to be solutions, and there are no others.
    Unproved,
    /// A limit was reached first.
    Stopped(Stop),
}

/// The answer of `find`. `Display` says what is proved, in one sentence.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Found<M> {
    point: Option<M>,
    ending: Finding,
    steps: u64,
    visited: u64,
}

impl<M> Found<M> {
    /// A box that is proved to hold a solution, for every value of the parameters. It is tiny, unless
    /// their width moves the solution.
    pub fn point(&self) -> Option<&M> {
        self.point.as_ref()
    }

    /// How the search ended.
    pub fn ending(&self) -> Finding {
        self.ending
    }

    /// Whether the search ended by itself, and not at a limit.
    pub fn is_complete(&self) -> bool {
        self.stop().is_none()
    }

    /// The limit that stopped the search, if one did.
    pub fn stop(&self) -> Option<Stop> {
        match self.ending {
            Finding::Stopped(stop) => Some(stop),
            _ => None,
        }
    }

    /// How many steps the search took, as [`Options::max_steps`](crate::Options::max_steps) counts.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How many boxes the search worked on.
    pub fn visited(&self) -> u64 {
        self.visited
    }

    /// Gives the point another type.
    #[doc(hidden)]
    pub fn map<N>(self, typed: impl FnOnce(M) -> N) -> Found<N> {
        Found {
            point: self.point.map(typed),
            ending: self.ending,
            steps: self.steps,
            visited: self.visited,
        }
    }
}

impl<M> fmt::Display for Found<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ending {
            Finding::Found => f.write_str("a solution is proved"),
            Finding::Infeasible => f.write_str("there is no solution"),
            Finding::Unproved => f.write_str("no solution is proved, nor that there is none"),
            Finding::Stopped(stop) => write!(
                f,
                "the search stopped because {stop}, and no solution is proved"
            ),
        }
    }
}

/// Looks for a solution in a box. The tables must have no objective.
pub fn find(Request(tables, fields, options): Request<'_>) -> Found<Vec<Interval>> {
    let mut limits = options.limits(0);
    limits.max_boxes = u64::MAX;
    let best = in_default_mode(|| {
        Problem::new(tables, fields, options, &limits)
            .map_or(Incumbent::INFEASIBLE, |it| search(&it))
    });
    let ending = match &best {
        None => Finding::Stopped(Stop::FloatMode),
        Some(best) if best.point.is_some() => Finding::Found,
        Some(best) if best.lower == f64::INFINITY => Finding::Infeasible,
        Some(_) => limits.stop().map_or(Finding::Unproved, Finding::Stopped),
    };
    Found {
        point: best.and_then(|it| it.point),
        ending,
        steps: limits.steps.get(),
        visited: limits.visited.get(),
    }
}

/// Local search soon proves most solutions, with the objective zero. `solve` proves more kinds of roots.
fn search(problem: &Problem<'_>) -> Incumbent {
    let (mut best, _) = minimize(problem, Goal::within(1.0), &|_, _, _, _| {}, &mut false);
    if best.point.is_some() || best.lower == f64::INFINITY {
        return best;
    }
    let steps = problem.allowance(problem.tuning.enclose_roots_effort);
    let roots = problem.within(steps, 1 << 12, |part| Some(cover(part, part.root()?).0));
    let Some(roots) = roots.filter(|it| !it.is_empty()) else {
        return Incumbent::INFEASIBLE;
    };
    if let Some((_, bounds)) = roots.iter().find(|it| it.0 == Kind::Proved) {
        best.offer(0.0, bounds.iter().copied());
    }
    best
}

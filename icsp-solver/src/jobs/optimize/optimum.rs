//! The results of optimisation.

use core::fmt;

use icsp_runtime::interval::Interval;

use crate::limits::Stop;

/// How an optimisation ended. Whichever way it did, [`Optimum::value`] is a true enclosure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Ending {
    /// The enclosure is no wider than the tolerance, and a feasible point is proved.
    Optimal,
    /// No point meets the constraints and gives the objective a value.
    Infeasible,
    /// There is a feasible point, and no bound on how good the objective can be was found.
    Unbounded,
    /// Some points can be neither refuted nor proved feasible, and no other is feasible.
    Unproved,
    /// There is a feasible point, but the parameters' width, rounding or a jump keeps the
    /// enclosure wider than the tolerance.
    Imprecise,
    /// A limit was reached.
    Stopped(Stop),
}

/// An enclosure of the global optimum, and the best point that is proved feasible.
///
/// `Display` says what is proved, in one sentence.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Optimum<M> {
    pub(super) value: Interval,
    pub(super) point: Option<M>,
    pub(super) ending: Ending,
    pub(super) attained: bool,
    pub(super) maximizes: bool,
    pub(super) equality_slack: f64,
    pub(super) steps: u64,
    pub(super) visited: u64,
}

impl<M> Optimum<M> {
    /// Holds the global optimum for every value of the parameters, and is empty if the model is
    /// proved to have no solution. If no point attains the optimum, it holds the infimum, or the
    /// supremum. With no [`point`](Self::point), it is unbounded on the worse side.
    pub fn value(&self) -> Interval {
        self.value
    }

    /// A tiny box that is proved to hold a feasible point, whose objective is in
    /// [`value`](Self::value), for every value of the parameters.
    pub fn point(&self) -> Option<&M> {
        self.point.as_ref()
    }

    /// How the search ended.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// Whether the search ended by itself, and not at a limit.
    pub fn is_complete(&self) -> bool {
        self.stop().is_none()
    }

    /// The limit that stopped the search, if one did.
    pub fn stop(&self) -> Option<Stop> {
        match self.ending {
            Ending::Stopped(stop) => Some(stop),
            _ => None,
        }
    }

    /// Whether some feasible point is proved to attain the optimum. If not, the optimum may be
    /// only a limit, as that of `x` is where `x > 0`.
    pub fn is_attained(&self) -> bool {
        self.attained
    }

    /// How far each equality was relaxed, by
    /// [`Options::equality_slack`](crate::Options::equality_slack). It is zero if none was.
    pub fn equality_slack(&self) -> f64 {
        self.equality_slack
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
    pub fn map<N>(self, typed: impl FnOnce(M) -> N) -> Optimum<N> {
        Optimum {
            value: self.value,
            point: self.point.map(typed),
            ending: self.ending,
            attained: self.attained,
            maximizes: self.maximizes,
            equality_slack: self.equality_slack,
            steps: self.steps,
            visited: self.visited,
        }
    }
}

impl<M> fmt::Display for Optimum<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (extreme, limit, side) = match self.maximizes {
            true => ("maximum", "supremum", "above"),
            false => ("minimum", "infimum", "below"),
        };
        let name = if self.attained { extreme } else { limit };
        let enclose = |f: &mut fmt::Formatter<'_>| {
            if self.point.is_none() {
                write!(f, "no feasible point is proved; if there is one, ")?;
            }
            write!(f, "the {name} is in ")?;
            fmt::Display::fmt(&self.value, f)
        };
        if self.equality_slack > 0.0 {
            let slack = self.equality_slack;
            write!(f, "with each equality relaxed by {slack:?}, ")?;
        }
        match self.ending {
            Ending::Infeasible => f.write_str("there is no feasible point"),
            Ending::Optimal if self.attained => enclose(f),
            Ending::Optimal => {
                enclose(f)?;
                f.write_str(", and it may be that no point attains it")
            }
            Ending::Unbounded => {
                write!(f, "the objective may be unbounded {side}: ")?;
                enclose(f)
            }
            Ending::Unproved => enclose(f),
            Ending::Imprecise => {
                enclose(f)?;
                f.write_str("; more search would not narrow that to the tolerance")
            }
            Ending::Stopped(stop) => {
                write!(f, "the search stopped because {stop}: ")?;
                enclose(f)
            }
        }
    }
}

/// Whether the objective stays on the worse side of a number: the answer of `prove_bound`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
#[must_use]
pub enum BoundProof<M> {
    /// It does, at every solution and for every value of the parameters.
    Proved,
    /// This tiny box holds a solution that reaches the number, for every value of the parameters.
    Reached(M),
    /// Neither could be proved: the optimum is too near the number, or depends on the parameters.
    Undecided,
    /// A limit was reached first.
    Stopped(Stop),
}

impl<M> BoundProof<M> {
    /// Gives the point another type.
    #[doc(hidden)]
    pub fn map<N>(self, typed: impl FnOnce(M) -> N) -> BoundProof<N> {
        match self {
            Self::Proved => BoundProof::Proved,
            Self::Reached(point) => BoundProof::Reached(typed(point)),
            Self::Undecided => BoundProof::Undecided,
            Self::Stopped(stop) => BoundProof::Stopped(stop),
        }
    }
}

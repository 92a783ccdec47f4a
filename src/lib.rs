//! Solves nonlinear equations and inequalities in interval arithmetic, so that answers are proofs.
//!
//! Write a model in [`icsp!`]. The compiler checks it and turns it into static tables. Its type is a
//! box, with one [`Interval`] for each unknown and parameter, and the [`Model`] trait has the calls.
//!
//! ```
//! use icsp::prelude::*;
//!
//! icsp! {
//!     /// Where a robot is, from its distances to two beacons.
//!     model Fix {
//!         param near, far in [0, 20];
//!         var x, y in [-10, 10];
//!         first: sqrt(x^2 + y^2) == near;
//!         second: sqrt((x - 8)^2 + y^2) == far;
//!     }
//! }
//!
//! // There are exactly two places, and each box is proved to hold one.
//! let fix = Fix { near: Interval::point(5.0)?, far: Interval::point(5.0)?, ..Fix::DOMAIN };
//! let places = fix.solve(&Options::default());
//! assert!(places.is_complete() && places.boxes().len() == 2);
//! for place in places.boxes() {
//!     let Fix { x, y, .. } = place.bounds();
//!     assert!(place.kind() == Kind::Proved && x.contains(4.0) && y.abs().contains(3.0));
//! }
//!
//! // These distances cannot both be right. Finding that out takes no heap.
//! let mut faulty = Fix { far: Interval::new(1.0, 2.0)?, ..fix };
//! assert_eq!(faulty.contract(), Verdict::Infeasible);
//! # Ok::<(), icsp::IntervalError>(())
//! ```
//!
//! # What is guaranteed
//!
//! Every point that is a solution for some value of the parameters stays in a result, even if a
//! limit stops the search. [`Verdict::Satisfied`], [`Kind::Inner`] and [`Kind::Proved`] hold for
//! every value of the parameters, with every term defined. In doubt, the answer is "unknown".
//!
//! # Features
//!
//! | feature | what it adds |
//! |---|---|
//! | none | the macros, [`Interval`], [`Model::contract`], [`Propagator`] and [`FixedSearch`], with no `std` and no heap |
//! | `alloc` | `solve`, `pave`, `enclose`, `find` and `optimize` |
//! | `std` (default) | also threads, timeouts, and the AVX2 and AVX-512 paths |
//! | `load` | `LoadedModel` and `Loader`: models from text at run time |
//! | `plot` | `Plot`: pictures of results, as SVG |
//! | `serde` | serialisation of intervals and results |
//! | `inari` | a second arithmetic, which needs GMP and a compiler flag |
//!
//! The manual is the `docs` folder of this crate's source.

#![cfg_attr(not(feature = "std"), no_std)]

#[cfg(feature = "load")]
mod load;
mod macros;
mod model;
#[cfg(feature = "plot")]
mod plot;

#[cfg(feature = "inari")]
pub use icsp_runtime::Inari;
pub use icsp_runtime::{
    Backend, Cause, Conflict, FixedSearch, Interval, IntervalError, Kind, Native, Outliers, Piece,
    Propagation, Propagator, Snapshot, Verdict,
};
#[cfg(feature = "alloc")]
pub use icsp_solver::{
    BoundProof, Cover, Ending, Finding, Found, Optimum, Options, Progress, Stop, Strategy,
};
pub use model::Model;
#[cfg(feature = "plot")]
pub use plot::Plot;
#[cfg(feature = "load")]
pub use {
    icsp_solver::{Boxes, Outcome, jobs::Obstacle},
    load::*,
};

/// The macros, the [`Model`] trait and the types of their calls.
pub mod prelude {
    #[cfg(feature = "alloc")]
    pub use crate::{BoundProof, Ending, Options, Strategy};
    pub use crate::{
        FixedSearch, Interval, Kind, Model, Propagation, Propagator, Snapshot, Verdict, icsp,
        include_model,
    };
}

/// All that the macros and their code reach beyond the public items. It may change in any release.
#[doc(hidden)]
pub mod __generated {
    pub use icsp_macros::{AllowSerdeAttributes, included, models};
    pub use icsp_runtime::compiled::Compiled;
    pub use icsp_runtime::generated::{Field, display};
    pub use icsp_runtime::primitive::function::rows;
    pub use icsp_runtime::primitive::{Op, Primitive, Relation};
    pub use icsp_runtime::propagate::LOGIC;
    pub use icsp_runtime::tables::{
        Block, Branch, Indices, Labels, Lists, Mark, Role, Tables, Tree, Variable,
    };
    pub use icsp_runtime::{Cause, Interval, array_functions};
}

/// The README's examples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/search.md")]
struct SearchPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/optimization.md")]
struct OptimizationPage;

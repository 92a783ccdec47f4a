//! The macros. Each passes `$crate` on, so that generated code works under any name of this crate.

/// Compiles models of nonlinear constraints into types that solve them.
///
/// Each `model Name { … }` becomes a struct with one [`Interval`](crate::Interval) field, or array
/// of them, for each unknown and parameter. The struct is a box. `Name::DOMAIN` holds the declared
/// ranges, and the [`Model`](crate::Model) trait has the calls.
///
/// ```
/// use icsp::prelude::*;
///
/// icsp! {
///     /// A can that holds a given volume.
///     pub model Can {
///         param volume in [0.1, 5];
///         var radius in [0.2, 0.4];
///         var height;
///         holds: pi * radius^2 * height == volume;
///     }
/// }
///
/// let mut can = Can { volume: Interval::point(0.33)?, ..Can::DOMAIN };
/// can.contract();
/// assert!(0.65 < can.height.lo() && can.height.hi() < 2.63);
/// # Ok::<(), icsp::IntervalError>(())
/// ```
///
/// With no `model Name { }` around the statements, the call is an expression, whose value is the
/// model's box:
///
/// ```
/// use icsp::prelude::*;
///
/// let mut disc = icsp! { var x, y; x^2 + y^2 <= 1; };
/// disc.contract();
/// assert_eq!((disc.x.lo(), disc.x.hi()), (-1.0, 1.0));
/// ```
#[macro_export]
macro_rules! icsp {
    ($($model:tt)*) => {
        $crate::__generated::models! { $crate $($model)* }
    };
}

/// Compiles a model's file into a type, as [`icsp!`] does with its statements.
///
/// The file is `.icsp`, or Minibex (`.bch`, `.mbx`). Its path starts at the folder of the crate's
/// `Cargo.toml`, and the crate is rebuilt when it changes. Attributes before the name go on the
/// struct, and `#[icsp(…)]` works there as on a model.
///
/// ```
/// use icsp::prelude::*;
///
/// include_model!(
///     /// Where a circle meets a parabola.
///     pub Crossing, "examples/models/crossing.bch"
/// );
///
/// assert_eq!(Crossing::DOMAIN.solve(&Options::default()).boxes().len(), 2);
/// ```
#[macro_export]
macro_rules! include_model {
    ($(#[$($attribute:tt)*])* $visibility:vis $name:ident, $path:literal $(,)?) => {
        $crate::__generated::included! { $crate ($([$($attribute)*])*) ($visibility) $name $path }
    };
}

/// The examples of the language's manual run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/language.md")]
struct Language;

#[cfg(doctest)]
#[doc = include_str!("../docs/logic.md")]
struct LogicPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/propagation.md")]
struct PropagationPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;

//! What a function's row holds, and the mathematics that it is built from.

use core::fmt;

use super::Facts;
use crate::interval::{Bounds, Interval, Raw};
#[cfg(feature = "inari")]
use crate::rounding::InariLane;
#[cfg(vector_paths)]
use crate::rounding::{Avx512, WideAvx2};
use crate::rounding::{Lanes, Mask, Portable};

/// What a function does on a box of arguments.
#[derive(Clone, Copy)]
pub struct Image<L: Lanes> {
    /// Holds its value at each point where it is defined. It is empty if there is no such point.
    pub value: Bounds<L>,
    /// Where it is proved to be defined on the whole box.
    pub defined: L::Mask,
    /// Where it is proved to be defined and continuous, as a function on the box.
    pub continuous: L::Mask,
}

impl<L: Lanes> Image<L> {
    /// The image of a function that is defined and continuous everywhere.
    #[inline(always)]
    pub fn total(value: Bounds<L>) -> Self {
        Self::partial(value, L::Mask::splat(true))
    }

    /// The image of a function that is continuous on each box where it is defined.
    #[inline(always)]
    pub fn partial(value: Bounds<L>, defined: L::Mask) -> Self {
        Self {
            value,
            defined,
            continuous: defined,
        }
    }
}

/// The mathematics of `z = f(x, y)`. A function of one argument ignores `y`.
///
/// On a lane with an empty or NaN operand each method may give anything, but it must end, and must
/// not panic. No lane's result depends on another lane. Mark each method `#[inline(always)]`.
pub trait Elementary {
    /// What else is known of it.
    const FACTS: Facts;

    /// The values on the box.
    fn image<L: Lanes>(x: Bounds<L>, y: Bounds<L>) -> Image<L>;

    /// Enclosures, perhaps empty, of the `x` and the `y` in the box at which the function is
    /// defined and has a value in `z`. The caller meets them with the box.
    fn preimage<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2];

    /// Enclosures, never empty, of the partial derivatives by `x` and by `y`, where the function is
    /// continuous on the box and `z` is its image. At a kink they hold both one-sided derivatives,
    /// even if the kink is on the box's edge, and at a vertical tangent they are unbounded.
    fn slopes<L: Lanes>(x: Bounds<L>, y: Bounds<L>, z: Bounds<L>) -> [Bounds<L>; 2];

    /// An enclosure, never empty, of the second derivative by `x`, under the same conditions. It is
    /// unbounded above across a convex kink, and below across a concave one.
    #[inline(always)]
    fn curvature<L: Lanes>(_x: Bounds<L>, _y: Bounds<L>, _z: Bounds<L>) -> Bounds<L> {
        Bounds::entire()
    }
}

type Ternary<L, R> = fn(&Bounds<L>, &Bounds<L>, &Bounds<L>) -> R;

/// The methods of [`Elementary`], compiled for one path.
pub struct Operators<L: Lanes> {
    /// [`Elementary::image`]
    pub image: fn(&Bounds<L>, &Bounds<L>) -> Image<L>,
    /// [`Elementary::preimage`]
    pub preimage: Ternary<L, [Bounds<L>; 2]>,
    /// [`Elementary::slopes`]. Only the searches need it, and firmware must not link it.
    #[cfg(derivatives)]
    pub slopes: Ternary<L, [Bounds<L>; 2]>,
    /// [`Elementary::curvature`]
    #[cfg(derivatives)]
    pub curvature: Ternary<L, Bounds<L>>,
}

macro_rules! compiled {
    ($method:ident($($argument:ident),*)) => {
        |$($argument),*| L::vectorize(#[inline(always)] || F::$method($(*$argument),*))
    };
}

impl<L: Lanes> Operators<L> {
    const fn of<F: Elementary>() -> Self {
        Self {
            image: compiled!(image(x, y)),
            preimage: compiled!(preimage(x, y, z)),
            #[cfg(derivatives)]
            slopes: compiled!(slopes(x, y, z)),
            #[cfg(derivatives)]
            curvature: compiled!(curvature(x, y, z)),
        }
    }
}

/// A function's row. A model's tables refer to the rows that it uses, so the linker drops the rest.
pub struct Function {
    /// Its name in the language. In capitals, that is the name of the `static` that holds the row.
    pub name: &'static str,
    /// How many arguments it takes.
    pub arity: usize,
    /// [`Elementary::FACTS`], which firmware does not need.
    #[cfg(derivatives)]
    pub facts: Facts,
    pub(crate) portable: Operators<Portable>,
    #[cfg(vector_paths)]
    pub(crate) avx2: Operators<WideAvx2>,
    #[cfg(vector_paths)]
    pub(crate) avx512: Operators<Avx512>,
    #[cfg(feature = "inari")]
    pub(crate) inari: Operators<InariLane>,
}

impl Function {
    /// The row of the function `F`.
    pub const fn of<F: Elementary>(name: &'static str, arity: usize) -> Self {
        Self {
            name,
            arity,
            #[cfg(derivatives)]
            facts: F::FACTS,
            portable: Operators::of::<F>(),
            #[cfg(vector_paths)]
            avx2: Operators::of::<F>(),
            #[cfg(vector_paths)]
            avx512: Operators::of::<F>(),
            #[cfg(feature = "inari")]
            inari: Operators::of::<F>(),
        }
    }

    /// The values on a box, where it is defined. A function of one argument ignores `y`.
    #[inline]
    pub fn values(&self, x: Interval, y: Interval) -> Interval {
        if x.is_empty() || (self.arity == 2 && y.is_empty()) {
            return Interval::EMPTY;
        }
        let image = self.portable.image;
        Interval::enclosing(|| image(&x.bounds(), &y.bounds()).value.first())
    }

    /// Whether it is proved to be defined on the whole of a box that is not empty.
    pub fn is_defined(&self, x: Interval, y: Interval) -> bool {
        let image = (self.portable.image)(&x.bounds(), &y.bounds());
        image.defined.any()
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

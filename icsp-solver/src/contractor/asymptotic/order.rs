//! Arithmetic on orders of growth: each term as `base + factor·tᵒʳᵈᵉʳ`, for a large number `t`.
//!
//! Intervals alone give `x·ln x` no lower bound near zero, nor `x⁴ - x²` towards infinity, however
//! small the box. With `x = 1/t` or `x = t`, the orders cancel or dominate, and the rest is bounded.

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::function::{EXP, Equation, Form, LN};
use icsp_runtime::primitive::{Arithmetic, Function};
use icsp_runtime::rounding::{Mask, Portable, float};

use crate::taylor::slopes;

/// Orders are whole numbers of these parts of one. A logarithm grows slower than one part.
pub(super) const PARTS: i32 = 8;

/// No order is larger in magnitude, so that none overflows.
const LARGEST: i32 = 1 << 14;

/// An exponential is compared with this power.
const STEEP: i32 = 16;

/// At each point in question, the term is `b + c·t^(order / PARTS)` for some `b` in `base` and some
/// `c` in `factor`.
#[derive(Clone, Copy)]
pub(super) struct Growth {
    base: Interval,
    order: i32,
    factor: Interval,
}

impl Growth {
    /// A term of which only the range is known.
    pub const fn plain(base: Interval) -> Self {
        Self {
            base,
            order: 0,
            factor: Interval::ZERO,
        }
    }

    pub const fn power(order: i32, factor: Interval) -> Self {
        Self {
            base: Interval::ZERO,
            order,
            factor,
        }
    }

    /// Whether it says no more than a range.
    pub fn is_plain(self) -> bool {
        self.order == 0 || self.factor == Interval::ZERO
    }

    /// Whether it can be computed with.
    pub fn is_valid(self) -> bool {
        !self.base.is_empty() && !self.factor.is_empty() && self.order.abs() <= LARGEST
    }

    pub fn scaled(self, by: impl Fn(Interval) -> Interval) -> Self {
        Self {
            base: by(self.base),
            factor: by(self.factor),
            ..self
        }
    }
}

/// The values that `t` may have. None is below 1.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// Its roots of degree [`PARTS`].
    root: Interval,
    /// The values of `ln t / root`.
    logarithm: Interval,
}

impl Scale {
    pub fn new(t: Interval) -> Self {
        let root = t.sqrt().sqrt().sqrt();
        // `ln r / r` is greatest at e, where it is under 0.368, and falls from there on.
        let least = Interval::from_bounds(root.inf(), root.inf());
        let most = if root.inf() > 2.72 {
            (least.ln() / least).sup()
        } else {
            0.368
        };
        Self {
            root,
            logarithm: Interval::from_bounds(0.0, most) * f64::from(PARTS),
        }
    }

    /// The values of `t^(order / PARTS)`.
    fn power(self, order: i32) -> Interval {
        if order == 0 {
            1.into()
        } else {
            self.root.powi(order)
        }
    }

    pub fn range(self, x: Growth) -> Interval {
        let x = self.pure(x);
        x.factor * self.power(x.order)
    }

    /// The same term with no base.
    fn pure(self, x: Growth) -> Growth {
        if x.base == Interval::ZERO {
            x
        } else if x.order > 0 && !x.is_plain() {
            Growth::power(x.order, x.factor + x.base * self.power(-x.order))
        } else {
            Growth::power(0, x.base + x.factor * self.power(x.order))
        }
    }

    pub fn add(self, x: Growth, y: Growth) -> Growth {
        let rank = |it: Growth| (it.factor != Interval::ZERO, it.order);
        let (lead, rest) = if rank(x) >= rank(y) { (x, y) } else { (y, x) };
        Growth {
            base: x.base + y.base,
            order: lead.order,
            factor: lead.factor + rest.factor * self.power(rest.order - lead.order),
        }
    }

    pub fn mul(self, x: Growth, y: Growth) -> Growth {
        if x.order > 0 || y.order > 0 {
            let (x, y) = (self.pure(x), self.pure(y));
            return Growth::power(x.order + y.order, x.factor * y.factor);
        }
        let by_base = y.scaled(|it| it * x.base);
        let by_rest = Growth {
            base: Interval::ZERO,
            order: x.order,
            factor: x.factor * y.base,
        };
        let both = Growth::power(x.order + y.order, x.factor * y.factor);
        self.add(self.add(by_base, by_rest), both)
    }

    pub fn powi(self, x: Growth, exponent: i32) -> Growth {
        let x = self.pure(x);
        Growth::power(
            x.order.saturating_mul(exponent).max(-i32::MAX),
            x.factor.powi(exponent),
        )
    }

    /// A real power, of the part of `x` that is not negative.
    fn pow(self, x: Growth, exponent: Interval) -> Option<Growth> {
        let x = self.pure(x);
        let exact = exponent * f64::from(x.order);
        let order = (exact.mag() < f64::from(LARGEST)).then(|| float::round(exact.mid()) as i32)?;
        let left = self.root.pow(exact - f64::from(order));
        Some(Growth::power(order, x.factor.pow(exponent) * left))
    }

    /// An odd root also takes the part of `x` that is negative.
    fn root(self, x: Growth, degree: u8) -> Option<Growth> {
        let exponent = Interval::ONE / f64::from(degree);
        let mut root = self.pow(x, exponent)?;
        if degree % 2 == 1 {
            root.factor = root
                .factor
                .hull(-self.pow(x.scaled(|it| -it), exponent)?.factor);
        }
        Some(root)
    }

    /// `e^x`, where `x` grows. By `ln s <= s - 1` at `s = |x| / k`, it has `e^|x| >= (e·|x| / k)^k`.
    fn exp(self, x: Growth) -> Option<Growth> {
        let x = Some(self.pure(x)).filter(|x| x.order > 0 && !x.factor.contains(0.0))?;
        let least = Interval::from_bounds(2.7, 2.7) * x.factor.abs() / f64::from(STEEP);
        let growth = Growth::power(x.order, Interval::from_bounds(least.inf(), f64::INFINITY));
        Some(self.powi(growth, if x.factor.inf() > 0.0 { STEEP } else { -STEEP }))
    }

    /// A function with `f″ = f`, which is `a·eˣ + b·e⁻ˣ`, where `x` grows.
    fn hyperbolic(self, function: &Function, x: Growth) -> Option<Growth> {
        let [value, slope, _] = slopes(function, Interval::ZERO, Interval::ZERO)?;
        let sign = self.range(x).sign();
        let (rising, size) = (self.exp(x.scaled(|it| it * sign))?, self.range(x).abs());
        let factor = ((value + sign * slope) + (value - sign * slope) * (size * -2.0).exp()) / 2.0;
        Some(rising.scaled(|it| it * factor)).filter(|_| sign.is_point())
    }

    /// A logarithm to any base, from `ln(c·tᵃ) = ln c + a·ln t`.
    fn logarithm(self, function: &Function, x: Growth) -> Option<Growth> {
        let x = Some(self.pure(x)).filter(|x| x.order != 0)?;
        let two = Interval::from(2);
        let unit = function.values(two, two) / two.ln();
        Some(Growth {
            base: function.values(x.factor, x.factor),
            order: 1,
            factor: unit * self.logarithm * f64::from(x.order) / f64::from(PARTS),
        })
    }

    /// Taylor's theorem about the base, for a term that tends to it.
    fn expand(self, function: &Function, x: Growth, y: Interval) -> Option<Growth> {
        let operators = Portable::operators(function);
        let (around, y) = (self.range(x).hull(x.base).bounds(), y.bounds());
        let image = (operators.image)(&around, &y);
        if x.order >= 0 || !image.continuous.any() {
            return None;
        }
        let value = (operators.image)(&x.base.bounds(), &y).value;
        let tangent = (operators.slopes)(&x.base.bounds(), &y, &value)[0].first();
        let (order, factor) = if tangent == Interval::ZERO {
            let curvature = (operators.curvature)(&around, &y, &image.value).first();
            (2 * x.order, curvature * x.factor.sqr() / 2.0)
        } else {
            let slopes = (operators.slopes)(&around, &y, &image.value)[0].first();
            (x.order, slopes * x.factor)
        };
        Some(Growth {
            base: value.first(),
            order,
            factor,
        })
    }

    /// A real power of a base that is not zero, as `exp(y·ln x)`.
    pub fn power_of(self, function: &Function, x: Growth, y: Growth) -> Option<Growth> {
        let is_power = function.facts.form == Form::RealPower;
        let x = Some(self.pure(x)).filter(|x| is_power && !x.factor.contains(0.0))?;
        let logarithm = match x.order {
            0 => Some(Growth::plain(x.factor.ln())),
            _ => self.call(&LN, x, Interval::ZERO),
        };
        let logarithm = logarithm.filter(|it| it.is_valid())?;
        let exponent = Some(self.mul(logarithm, y)).filter(|it| it.is_valid())?;
        let plain = || Growth::plain(self.range(exponent).exp());
        Some(
            self.call(&EXP, exponent, Interval::ZERO)
                .unwrap_or_else(plain),
        )
    }

    /// A function of `x` and a constant, where it is defined, if more than its range can be told.
    pub fn call(self, function: &Function, x: Growth, y: Interval) -> Option<Growth> {
        let tends_to_a_number = x.order < 0 && x.base != Interval::ZERO;
        let by_order = match function.facts.form {
            _ if tends_to_a_number => None,
            Form::Magnitude => Some(self.pure(x).scaled(Interval::abs)),
            Form::Root(degree) => self.root(x, degree),
            Form::RealPower => self.pow(x, y),
            Form::WholePower if y.mag() < f64::from(LARGEST) => Some(self.powi(x, y.inf() as i32)),
            Form::Exponential => self.exp(x),
            Form::Logarithm => self.logarithm(function, x),
            _ if matches!(function.facts.equation, Equation::Wave(1)) => {
                self.hyperbolic(function, x)
            }
            _ => None,
        };
        by_order.or_else(|| self.expand(function, x, y))
    }
}

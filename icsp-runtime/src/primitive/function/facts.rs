//! What the compiler and the searches know of a function beyond its values.

use core::ops::Bound::{self, Unbounded};

use super::Function;

/// Every field of [`Facts::PLAIN`] is safe to keep but for the domain, which must be exact.
#[derive(Clone, Copy)]
pub struct Facts {
    /// Where it is defined.
    pub domain: Domain,
    /// What it is in exact arithmetic.
    pub form: Form,
    /// The time of one call, in interval sums.
    pub cost: u8,
    /// What gives its higher derivatives, if its form does not.
    pub equation: Equation,
}

/// A differential equation that a function of one argument obeys wherever it is continuous.
#[derive(Clone, Copy)]
pub enum Equation {
    /// None is known.
    Unknown,
    /// `f″ = s·f`
    Wave(i8),
    /// `f′ = 1 + s·f²`
    Riccati(i8),
    /// `f′ = k·(a + b·x²)^(-n/2)` for some `k`, with these `[a, b]` and this `n`.
    Slope([i8; 2], u8),
}

/// Where a function is defined.
#[derive(Clone, Copy)]
pub enum Domain {
    /// Its first argument is between two whole numbers.
    Between(Bound<i8>, Bound<i8>),
    /// Another function of its argument is not zero.
    UnlessZero(&'static Function),
    /// Its two arguments are not both zero.
    OffOrigin,
    /// Its second argument is not zero.
    OfQuotient,
    /// As the language has it for a power of its [`Form`].
    OfPower,
}

/// The operations from which exact values, whole results and orders of growth follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Only its enclosures are known.
    Opaque,
    /// `|x|`
    Magnitude,
    /// -1, 0 or 1.
    Sign,
    /// The lesser or the greater of two numbers.
    Extreme {
        /// Whether it is the greater.
        greater: bool,
    },
    /// The next whole number in one direction.
    Rounding {
        /// Whether that is up.
        up: bool,
    },
    /// The real root of a degree. An even one is not negative.
    Root(u8),
    /// `xʸ` for a whole constant `y`.
    WholePower,
    /// `xʸ` for any other.
    RealPower,
    /// `eˣ`
    Exponential,
    /// A logarithm to any base.
    Logarithm,
    /// `x - |y|·floor(x / |y|)`
    Remainder,
}

impl Facts {
    /// Those of a transcendental function that is defined everywhere.
    pub const PLAIN: Self = Self::of(Form::Opaque, 16);

    /// Those of a function that is defined everywhere.
    pub const fn of(form: Form, cost: u8) -> Self {
        let domain = Domain::Between(Unbounded, Unbounded);
        Self {
            domain,
            form,
            cost,
            equation: Equation::Unknown,
        }
    }

    /// The same with a differential equation.
    pub const fn obeys(self, equation: Equation) -> Self {
        Self { equation, ..self }
    }

    /// The same on another domain.
    pub const fn on(self, domain: Domain) -> Self {
        Self { domain, ..self }
    }

    /// The same between two whole numbers.
    pub const fn between(self, lo: Bound<i8>, hi: Bound<i8>) -> Self {
        self.on(Domain::Between(lo, hi))
    }
}

//! Random terms, their text, and their values by a walk that shares nothing with the compiler.

use std::fmt;

use fastrand::Rng;
use icsp::Interval;
use icsp_compiler::term::Callee;

/// The decimal `digits × 10^exponent`.
#[derive(Clone, Copy, Debug)]
pub struct Decimal {
    pub digits: i32,
    pub exponent: i32,
}

impl Decimal {
    pub fn whole(digits: i32) -> Self {
        let exponent = 0;
        Self { digits, exponent }
    }

    /// Mostly of everyday size. Many are 0 or ±1, where functions have their kinks and poles.
    pub fn random(rng: &mut Rng) -> Self {
        let (digits, exponent) = match rng.u8(..10) {
            0..=1 => (rng.i32(-1..=1), 0),
            2 => (rng.i32(-9..=9), 0),
            3..=5 => (125 * rng.i32(-24..=24), -3),
            6..=8 => (rng.i32(-30..=30), -1),
            _ => (rng.i32(-999..=999), rng.i32(-12..=6)),
        };
        Self { digits, exponent }
    }

    /// The smallest interval around it: the power of ten is exact, so one operation rounds.
    pub fn enclosure(self) -> Interval {
        let scale = Interval::point(10_i64.pow(self.exponent.unsigned_abs()) as f64).unwrap();
        if self.exponent < 0 {
            Interval::from(self.digits) / scale
        } else {
            Interval::from(self.digits) * scale
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.exponent {
            0 => write!(f, "({})", self.digits),
            exponent => write!(f, "({}e{exponent})", self.digits),
        }
    }
}

/// The name of a random function that takes so many arguments.
pub fn function(rng: &mut Rng, arity: usize) -> &'static str {
    let rows = Callee::all().map(Callee::function);
    let names: Vec<_> = rows
        .filter(|row| row.arity == arity)
        .map(|row| row.name)
        .collect();
    names[rng.usize(..names.len())]
}

#[derive(Clone, Debug)]
pub enum Term {
    Variable(usize),
    Number(Decimal),
    Pi,
    Power(Box<Term>, i32),
    /// A function, or unary minus.
    Unary(&'static str, Box<Term>),
    /// An operator or a function.
    Binary(&'static str, Box<Term>, Box<Term>),
}

/// Why a term has no enclosure at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    Undefined,
    /// The point is too near the edge of a function's domain to tell.
    Unsure,
}

impl Term {
    pub fn binary(name: &'static str, left: Self, right: Self) -> Self {
        Self::Binary(name, Box::new(left), Box::new(right))
    }

    /// A term that has a variable. It may reuse those of `pool`, which makes shared terms.
    pub fn random(
        rng: &mut Rng,
        variables: usize,
        depth: u32,
        functions: bool,
        pool: &[Self],
    ) -> Self {
        if depth == 0 || rng.u8(..8) == 0 {
            return match rng.choice(pool) {
                Some(term) if rng.u8(..4) == 0 => term.clone(),
                _ => Self::Variable(rng.usize(..variables)),
            };
        }
        let below = |rng: &mut Rng| Self::random(rng, variables, depth - 1, functions, pool);
        let first = Box::new(below(rng));
        let name = match rng.u8(..if functions { 20 } else { 12 }) {
            0..=2 => "+",
            3..=4 => "-",
            5..=7 => "*",
            8 => "/",
            9 => return Self::Unary("-", first),
            10..=11 => return Self::Power(first, 2),
            12 => return Self::Power(first, rng.i32(-3..=5)),
            13..=14 => {
                if rng.u8(..4) == 0 {
                    "^"
                } else {
                    function(rng, 2)
                }
            }
            _ => return Self::Unary(function(rng, 1), first),
        };
        let second = Box::new(match rng.u8(..12) {
            0..=2 => Self::Number(Decimal::random(rng)),
            3 => Self::Pi,
            _ => below(rng),
        });
        if rng.bool() {
            Self::Binary(name, first, second)
        } else {
            Self::Binary(name, second, first)
        }
    }

    /// The constant term that has these numbers for its variables.
    pub fn at(&self, point: &[Decimal]) -> Self {
        let at = |term: &Self| Box::new(term.at(point));
        match self {
            Self::Variable(index) => Self::Number(point[*index]),
            Self::Number(_) | Self::Pi => self.clone(),
            Self::Power(base, exponent) => Self::Power(at(base), *exponent),
            Self::Unary(name, x) => Self::Unary(name, at(x)),
            Self::Binary(name, x, y) => Self::Binary(name, at(x), at(y)),
        }
    }

    /// An enclosure of its value, where `point` encloses one number for each variable.
    pub fn value(&self, point: &[Interval]) -> Result<Interval, Gap> {
        let (value, defined) = match self {
            Self::Variable(index) => (point[*index], true),
            Self::Number(number) => (number.enclosure(), true),
            Self::Pi => (Interval::PI, true),
            Self::Power(base, exponent) => {
                let x = base.value(point)?;
                (x.powi(*exponent), *exponent >= 0 || !x.contains(0.0))
            }
            Self::Unary("-", x) => (-x.value(point)?, true),
            Self::Unary(name, x) => call(name, x.value(point)?, Interval::ZERO),
            Self::Binary(name, x, y) => binary(name, x.value(point)?, y, point)?,
        };
        if value.is_empty() {
            Err(Gap::Undefined)
        } else if defined && value.mag() < 1e100 {
            Ok(value)
        } else {
            Err(Gap::Unsure)
        }
    }
}

/// A function's values, and whether it is surely defined.
fn call(name: &str, x: Interval, y: Interval) -> (Interval, bool) {
    let row = Callee::named(name).unwrap().function();
    (row.values(x, y), row.is_defined(x, y))
}

fn binary(
    name: &str,
    x: Interval,
    right: &Term,
    point: &[Interval],
) -> Result<(Interval, bool), Gap> {
    let y = right.value(point)?;
    Ok(match name {
        "+" => (x + y, true),
        "-" => (x - y, true),
        "*" => (x * y, true),
        "/" => (x / y, !y.contains(0.0)),
        // A whole exponent takes any base if it is constant, as even `v0 - v0` is.
        "^" if !matches!(right, Term::Variable(_)) && x.lo() <= 0.0 && y.lo().ceil() <= y.hi() => {
            return Err(Gap::Unsure);
        }
        "^" if y.mag() > 100.0 => return Err(Gap::Unsure),
        "^" => (x.pow(y), x.lo() > 0.0 || (x.lo() == 0.0 && y.lo() > 0.0)),
        _ => call(name, x, y),
    })
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(index) => write!(f, "v{index}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Pi => f.write_str("pi"),
            Self::Power(base, exponent) => write!(f, "({base}^{exponent})"),
            Self::Unary("-", x) => write!(f, "(-{x})"),
            Self::Unary(name, x) => write!(f, "{name}({x})"),
            Self::Binary(name, x, y) if name.len() == 1 => write!(f, "({x} {name} {y})"),
            Self::Binary(name, x, y) => write!(f, "{name}({x}, {y})"),
        }
    }
}

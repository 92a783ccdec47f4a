//! What is known of each name in the translated model, and so of each term over those names.

use std::cmp::Ordering;

use icsp_runtime::Interval;
use icsp_runtime::primitive::function;
use rustc_hash::FxHashMap;

use super::build;
use crate::syntax::{Expr, ExprKind, Operator};
use crate::term::{Callee, Constant};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nature {
    #[default]
    Constant,
    /// A constant that is known only within a range.
    Ranged,
    Unknown,
}

/// What a term depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dependence {
    pub nature: Nature,
    /// The level of the innermost kept loop whose index it uses.
    pub level: Option<usize>,
}

/// Why an interval has no ends that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Reversed,
    /// It has no value anywhere.
    Undefined,
    /// Its values lie on both sides of a pole or a jump, and not between.
    Gap,
    /// A constant may be undefined, or is too near another to be compared with it.
    Unclear,
    /// It is a power whose base may be 0 or less, and whose exponent may or may not be whole.
    Exponent,
    Large,
}

/// The lower end and the upper one. Each is defined, or is infinite on its own side, and they are in
/// order.
pub type Ends = [Expr; 2];

pub type Found<T = Ends> = Result<T, Obstacle>;

#[derive(Debug, Default)]
pub struct Fact {
    pub dependence: Dependence,
    /// The elements of a constant that depends on no loop, row by row.
    pub values: Vec<Option<Constant>>,
    /// For one that does, an enclosure of its values in all rounds, if they are sure to be whole.
    pub reach: Option<Interval>,
    pub columns: usize,
    /// The least and greatest value of a ranged constant, or why they cannot be written.
    pub bounds: Option<Box<Found>>,
}

impl Fact {
    pub fn of(nature: Nature) -> Self {
        Self {
            dependence: Dependence {
                nature,
                level: None,
            },
            ..Self::default()
        }
    }
}

/// A whole number that is small enough for a float to hold, and for sums of a few.
fn countable(value: &Constant) -> Option<i64> {
    value
        .whole()
        .filter(|value| value.unsigned_abs() < 10_u64.pow(15))
}

#[derive(Default)]
pub struct Facts(pub FxHashMap<String, Fact>);

impl Facts {
    pub fn dependence(&self, term: &Expr) -> Dependence {
        let mut all = Dependence::default();
        build::visit(term, &mut |part| {
            if let ExprKind::Name(name) = &part.kind
                && let Some(Fact { dependence, .. }) = self.0.get(name)
            {
                all.nature = all.nature.max(dependence.nature);
                all.level = all.level.max(dependence.level);
            }
        });
        all
    }

    /// The value of a term, if it is one whole number.
    pub fn whole(&self, term: &Expr) -> Option<i64> {
        countable(&self.value(term)?)
    }

    /// The value of a term without its fraction, if that is known.
    pub fn truncated(&self, term: &Expr) -> Option<i64> {
        let value = self.value(term)?;
        countable(&match value.compare(&0.into())? {
            Ordering::Less => value.ceil(),
            _ => value.floor(),
        })
    }

    /// An enclosure of a term's values in all rounds of the kept loops, if each is sure to be whole.
    pub fn reach(&self, term: &Expr) -> Option<Interval> {
        match &term.kind {
            ExprKind::Name(name) if self.0.get(name)?.dependence.level.is_some() => {
                self.0[name].reach
            }
            ExprKind::Negate(inner) => Some(-self.reach(inner)?),
            ExprKind::Chain(first, rest) if self.dependence(term).level.is_some() => rest
                .iter()
                .try_fold(self.reach(first)?, |left, (operator, right)| {
                    let right = self.reach(right)?;
                    match operator {
                        Operator::Add => Some(left + right),
                        Operator::Subtract => Some(left - right),
                        Operator::Multiply => Some(left * right),
                        Operator::Divide | Operator::Remainder => None,
                    }
                }),
            _ => Interval::point(self.whole(term)? as f64).ok(),
        }
    }

    /// The value of a constant that depends on no loop, if it is proved to have one.
    pub fn value(&self, term: &Expr) -> Option<Constant> {
        match &term.kind {
            ExprKind::Number(digits) => Constant::decimal(digits).ok(),
            ExprKind::Name(name) if name == "pi" => Some(Constant::pi()),
            ExprKind::Name(name) => self.element(name, &[]),
            ExprKind::Index(array, indices) => match &array.kind {
                ExprKind::Name(name) => self.element(name, indices),
                _ => None,
            },
            ExprKind::Negate(inner) => Some(self.value(inner)?.neg()),
            ExprKind::Chain(first, rest) => {
                rest.iter()
                    .try_fold(self.value(first)?, |left, (operator, right)| {
                        let right = self.value(right)?;
                        match operator {
                            Operator::Add => Some(left.add(&right)),
                            Operator::Subtract => Some(left.sub(&right)),
                            Operator::Multiply => Some(left.mul(&right)),
                            Operator::Divide => left.div(&right),
                            Operator::Remainder => None,
                        }
                    })
            }
            ExprKind::Power(base, exponent) => {
                let exponent = self.value(exponent)?;
                let row = match exponent.whole().map(i32::try_from) {
                    Some(whole) => whole.ok().map(|_| &function::POWI)?,
                    None => &function::POW,
                };
                self.value(base)?.call(row, &exponent)
            }
            ExprKind::Call(name, arguments) => {
                // Any other name is that of one of the file's own functions.
                let row = Callee::named(&name.text)
                    .filter(|_| Callee::is_reserved(&name.text))?
                    .function();
                let first = self.value(&arguments[0])?;
                if row.arity == 1 {
                    return first.call(row, &first);
                }
                arguments[1..]
                    .iter()
                    .try_fold(first, |all, next| all.call(row, &self.value(next)?))
            }
            _ => None,
        }
    }

    /// Whether two constants are known to be the same number.
    pub fn are_equal(&self, [a, b]: &[Expr; 2]) -> bool {
        let order = || self.value(a)?.compare(&self.value(b)?);
        order().map_or_else(|| a.to_string() == b.to_string(), Ordering::is_eq)
    }

    fn element(&self, name: &str, indices: &[Expr]) -> Option<Constant> {
        let fact = self.0.get(name)?;
        let place = indices.iter().try_fold(0, |place, index| {
            Some(place * fact.columns + usize::try_from(self.whole(index)?).ok()?)
        })?;
        fact.values.get(place)?.clone()
    }
}

//! The values that each function takes on an interval, by the rules of [`super::ends`].

use std::cmp::Ordering::{self, Equal, Greater, Less};

use Edge::{Closed, Pole, Settles, SettlesAtRightAngle, Unbounded};
use icsp_runtime::Interval;

use super::build::{self, call, join, named, negate, whole};
use super::ends::{add, corners, extreme, infinity, is_infinite, limited, opposite};
use super::facts::{Ends, Facts, Found, Obstacle};
use crate::diagnostic::Span;
use crate::syntax::Expr;
use crate::syntax::Operator::{Divide, Multiply};

/// What a monotonic function does at one side of its domain.
#[derive(Clone, Copy)]
enum Edge {
    /// The domain ends with this number.
    Closed(i64),
    /// The domain stops short of this number, near which the function is unbounded.
    Pole(i64),
    /// The domain has no end, and nor have the values.
    Unbounded,
    /// The domain has no end, and the values tend to this one.
    Settles(i64),
    SettlesAtRightAngle,
}

const MONOTONIC: [(&str, [Edge; 2]); 14] = [
    ("sqrt", [Closed(0), Unbounded]),
    ("exp", [Settles(0), Unbounded]),
    ("ln", [Pole(0), Unbounded]),
    ("asin", [Closed(-1), Closed(1)]),
    ("acos", [Closed(-1), Closed(1)]),
    ("atan", [SettlesAtRightAngle; 2]),
    ("sinh", [Unbounded; 2]),
    ("tanh", [Settles(-1), Settles(1)]),
    ("asinh", [Unbounded; 2]),
    ("acosh", [Closed(1), Unbounded]),
    ("atanh", [Pole(-1), Pole(1)]),
    ("floor", [Unbounded; 2]),
    ("ceil", [Unbounded; 2]),
    ("sign", [Settles(-1), Settles(1)]),
];

fn right_angles(count: i64, span: Span) -> Expr {
    let turned = join(whole(count, span), Multiply, named("pi", span));
    join(turned, Divide, whole(2, span))
}

fn point(value: Expr) -> Ends {
    [value.clone(), value]
}

impl Facts {
    /// A built-in function of intervals.
    pub fn image(&self, name: &str, mut arguments: Vec<Ends>, span: Span) -> Found {
        if let "min" | "max" = name {
            let side = if name == "min" { Less } else { Greater };
            let (lows, highs) = arguments.into_iter().map(|[lo, hi]| (lo, hi)).unzip();
            return limited([extreme(side, lows), extreme(side, highs)]);
        }
        let x = arguments.remove(0);
        let at = |end| call(name, vec![end], span);
        match name {
            "abs" => Ok(self.magnitude(x)),
            "cosh" => self.monotonic(self.magnitude(x), [Unbounded; 2], at),
            "sin" => self.wave(x, 1, at),
            "cos" => self.wave(x, 0, at),
            "tan" => match self.crossings(&x, 1, 2)? {
                None => Err(Obstacle::Gap),
                Some(doubtful) if doubtful.is_empty() => Ok(x.map(at)),
                Some(_) => Err(Obstacle::Unclear),
            },
            "atan2" => self.angle(x, arguments.remove(0), span),
            _ => {
                let row = MONOTONIC.iter().find(|row| row.0 == name);
                let [lo, hi] = self.monotonic(x, row.ok_or(Obstacle::Unclear)?.1, at)?;
                Ok(if name == "acos" { [hi, lo] } else { [lo, hi] })
            }
        }
    }

    /// A function's values at the two ends of the part of `x` that is in its domain.
    fn monotonic(&self, x: Ends, edges: [Edge; 2], at: impl Fn(Expr) -> Expr) -> Found {
        let towards = |side: Ordering, end: &Expr, other: &Expr, edge| {
            let span = end.span;
            Ok(match edge {
                Closed(last) => {
                    let last = whole(last, span);
                    if self.order(other, &last)? == side {
                        return Err(Obstacle::Undefined);
                    }
                    at(match self.order(end, &last) {
                        Ok(order) if order == side => last,
                        Ok(_) => end.clone(),
                        Err(_) => extreme(side.reverse(), vec![end.clone(), last]),
                    })
                }
                Pole(pole) => {
                    let is_inside = |end| Ok(self.order(&whole(pole, span), end)? == side);
                    match (is_inside(end)?, is_inside(other)?) {
                        (true, _) => at(end.clone()),
                        (false, true) => infinity(side, span),
                        (false, false) => return Err(Obstacle::Undefined),
                    }
                }
                _ if !is_infinite(end) => at(end.clone()),
                Unbounded => end.clone(),
                Settles(value) => whole(value, span),
                SettlesAtRightAngle => right_angles(side as i64, span),
            })
        };
        let [lo, hi] = &x;
        Ok([
            towards(Less, lo, hi, edges[0])?,
            towards(Greater, hi, lo, edges[1])?,
        ])
    }

    fn magnitude(&self, x: Ends) -> Ends {
        let span = x[0].span;
        match (self.sign(&x[0]), self.sign(&x[1])) {
            (Ok(Equal | Greater), _) => x,
            (_, Ok(Equal | Less)) => opposite(x),
            (low, high) => {
                let [lo, hi] = x.clone();
                let mut least = vec![whole(0, span)];
                least.extend(low.is_err().then(|| lo.clone()));
                least.extend(high.is_err().then(|| negate(hi.clone(), span)));
                [least, vec![negate(lo, span), hi]].map(|ends| extreme(Greater, ends))
            }
        }
    }

    /// Of the angles `first + k * period`, counted in right angles, those that may be in `x`. It is
    /// `None` if one is sure to be.
    fn crossings(&self, x: &Ends, first: i32, period: i32) -> Found<Option<Vec<i64>>> {
        if x.iter().any(is_infinite) {
            return Ok(None);
        }
        let number = |value: i32| Interval::from_bounds(value.into(), value.into());
        let periods = |end| {
            let angle = self.value(end).ok_or(Obstacle::Unclear)?.enclosure();
            Ok((angle * number(2) / Interval::PI - number(first)) / number(period))
        };
        let (from, to) = (periods(&x[0])?, periods(&x[1])?);
        if from.hi().ceil() <= to.lo().floor() {
            return Ok(None);
        }
        // One at each end may be in doubt. More are only where the floats are too coarse to say.
        let (least, most) = (from.lo().ceil(), to.hi().floor());
        if most - least > 1.0 || least.abs().max(most.abs()) > 1e15 {
            return Err(Obstacle::Unclear);
        }
        let angle = |k| i64::from(first) + k * i64::from(period);
        Ok(Some((least as i64..=most as i64).map(angle).collect()))
    }

    /// A sine that is 1 at `crest` right angles.
    fn wave(&self, x: Ends, crest: i32, at: impl Fn(Expr) -> Expr) -> Found {
        let span = x[0].span;
        let end = |side: Ordering, first| {
            let Some(doubtful) = self.crossings(&x, first, 4)? else {
                return Ok(whole(side as i64, span));
            };
            // The point of `x` that is nearest to a turn is the turn itself, or else an end.
            let nearest = doubtful.into_iter().map(|turn| {
                let below = extreme(Less, vec![right_angles(turn, span), x[1].clone()]);
                extreme(Greater, vec![x[0].clone(), below])
            });
            let places = x.iter().cloned().chain(nearest);
            Ok(extreme(side, places.map(&at).collect()))
        };
        limited([end(Less, crest + 2)?, end(Greater, crest)?])
    }

    /// `atan2(y, x)` on a box within an open half-plane that avoids the negative `x` axis.
    fn angle(&self, y: Ends, x: Ends, span: Span) -> Found {
        let arc = |over, under| self.image("atan", vec![self.combine(over, Divide, under)?], span);
        let axis = match (self.sign(&x[0]), self.sign(&y[0]), self.sign(&y[1])) {
            (Ok(Greater), ..) => return arc(y, x),
            (_, Ok(Greater), _) => 1,
            (.., Ok(Less)) => -1,
            _ => return Err(Obstacle::Gap),
        };
        Ok(add(point(right_angles(axis, span)), opposite(arc(x, y)?)))
    }

    pub fn power(&self, base: Ends, exponent: Ends, span: Span) -> Found {
        let value = self.value(&exponent[0]);
        let value = value.filter(|_| self.are_equal(&exponent));
        let (base, domain) = match value.map(|value| (value.whole(), value.is_whole())) {
            Some((Some(0), _)) => return Ok(point(whole(1, span))),
            Some((Some(n), _)) if n % 2 == 0 => (self.magnitude(base), Unbounded),
            Some((Some(_), _)) => (base, Unbounded),
            Some((None, Some(false))) => (base, Closed(0)),
            _ => return self.varying_power(base, exponent, span),
        };
        let [exponent, _] = exponent;
        let raise = |by: Expr| {
            let at = |end| build::power(end, by.clone(), span);
            self.monotonic(base, [domain, Unbounded], at)
        };
        limited(match self.sign(&exponent)? {
            Less => self.reciprocal(raise(negate(exponent, span))?)?,
            _ => raise(exponent)?,
        })
    }

    fn varying_power(&self, base: Ends, exponent: Ends, span: Span) -> Found {
        match self.sign(&base[0])? {
            Less => Err(Obstacle::Exponent),
            Greater if !base.iter().chain(&exponent).any(is_infinite) => {
                corners(&base, &exponent, |x, y| {
                    Ok(build::power(x.clone(), y.clone(), span))
                })
            }
            // A base of 0 alone has no logarithm, but has powers.
            Equal if self.sign(&base[1])? == Equal => match self.sign(&exponent[0])? {
                Greater => Ok(base),
                _ => Err(Obstacle::Exponent),
            },
            _ => {
                let logarithm = self.image("ln", vec![base], span)?;
                let product = self.combine(exponent, Multiply, logarithm)?;
                self.image("exp", vec![product], span)
            }
        }
    }
}

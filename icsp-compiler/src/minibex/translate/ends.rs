//! Interval arithmetic on ends that are exact terms.
//!
//! Each operation gives the smallest closed interval that holds its values where it is defined. It
//! may not round either way: a narrower range loses solutions, and a wider one proves false ones. So
//! where a choice rests on a comparison that cannot be decided, it gives an [`Obstacle`].

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::build::{call, join, named, negate, size, whole};
use super::facts::{Ends, Facts, Found, Obstacle};
use crate::diagnostic::Span;
use crate::syntax::{Expr, ExprKind, Operator};

/// A product repeats its factors' ends, so without a limit their size could double at each step.
pub const LARGEST: usize = 500;

pub fn limited(ends: Ends) -> Found {
    let fits = ends.iter().all(|end| size(end) < LARGEST);
    fits.then_some(ends).ok_or(Obstacle::Large)
}

/// The sign of an end, if it is infinite.
pub fn infinite_sign(end: &Expr) -> Option<Ordering> {
    match &end.kind {
        ExprKind::Negate(inner) => infinite_sign(inner).map(Ordering::reverse),
        ExprKind::Name(name) if name == "inf" => Some(Greater),
        _ => None,
    }
}

pub fn is_infinite(end: &Expr) -> bool {
    infinite_sign(end).is_some()
}

pub fn infinity(sign: Ordering, span: Span) -> Expr {
    let end = named("inf", span);
    if sign == Less { negate(end, span) } else { end }
}

pub fn opposite([lo, hi]: Ends) -> Ends {
    [hi, lo].map(|end| {
        let span = end.span;
        negate(end, span)
    })
}

pub fn add([least, most]: Ends, [lo, hi]: Ends) -> Ends {
    [(least, lo), (most, hi)].map(
        |(left, right)| match (is_infinite(&left), is_infinite(&right)) {
            (true, _) => left,
            (_, true) => right,
            _ => join(left, Operator::Add, right),
        },
    )
}

/// The least or the greatest of some ends.
pub fn extreme(side: Ordering, mut ends: Vec<Expr>) -> Expr {
    let span = ends[0].span;
    if ends.iter().any(|end| infinite_sign(end) == Some(side)) {
        return infinity(side, span);
    }
    ends.retain(|end| !is_infinite(end));
    match ends.len() {
        0 => infinity(side.reverse(), span),
        1 => ends.swap_remove(0),
        _ => call(if side == Less { "min" } else { "max" }, ends, span),
    }
}

/// The range of an operation that is monotonic in each argument while the other is held.
pub fn corners(left: &Ends, right: &Ends, at: impl Fn(&Expr, &Expr) -> Found<Expr>) -> Found {
    let all = (0..4).map(|k| at(&left[k / 2], &right[k % 2]));
    let all = all.collect::<Found<Vec<_>>>()?;
    limited([extreme(Less, all.clone()), extreme(Greater, all)])
}

impl Facts {
    pub fn order(&self, a: &Expr, b: &Expr) -> Found<Ordering> {
        let value = |end| self.value(end).ok_or(Obstacle::Unclear);
        match (infinite_sign(a), infinite_sign(b)) {
            (Some(a), Some(b)) => Ok(a.cmp(&b)),
            (Some(sign), None) => value(b).map(|_| sign),
            (None, Some(sign)) => value(a).map(|_| sign.reverse()),
            (None, None) => (value(a)?.compare(&value(b)?))
                .or_else(|| (a.to_string() == b.to_string()).then_some(Equal))
                .ok_or(Obstacle::Unclear),
        }
    }

    pub fn sign(&self, end: &Expr) -> Found<Ordering> {
        self.order(end, &whole(0, end.span))
    }

    /// Two constants, if they are proved to be the ends of an interval.
    pub fn interval(&self, ends: Ends, is_ordered: bool) -> Found {
        match self.order(&ends[0], &ends[1]) {
            Ok(Greater) => Err(Obstacle::Reversed),
            Ok(Equal) if is_infinite(&ends[0]) => Err(Obstacle::Undefined),
            Ok(_) => Ok(ends),
            Err(_) if is_ordered && ends.iter().all(|end| self.value(end).is_some()) => Ok(ends),
            Err(obstacle) => Err(obstacle),
        }
    }

    pub fn combine(&self, left: Ends, operator: Operator, right: Ends) -> Found {
        limited(match operator {
            Operator::Add => add(left, right),
            Operator::Subtract => add(left, opposite(right)),
            Operator::Multiply => self.product(&left, &right)?,
            Operator::Divide => self.quotient(&left, right)?,
            Operator::Remainder => return Err(Obstacle::Unclear),
        })
    }

    fn product(&self, left: &Ends, right: &Ends) -> Found {
        let scaled = |ends, by| self.scale(ends, Operator::Multiply, by);
        if let Some(ends) = scaled(left, right).or_else(|| scaled(right, left)) {
            return Ok(ends);
        }
        corners(left, right, |a, b| {
            if !is_infinite(a) && !is_infinite(b) {
                return Ok(join(a.clone(), Operator::Multiply, b.clone()));
            }
            // An infinite end is no member, so 0 times it stands for products that are all 0.
            Ok(match (self.sign(a)?, self.sign(b)?) {
                (Equal, _) | (_, Equal) => whole(0, a.span),
                (one, other) => infinity(if one == other { Greater } else { Less }, a.span),
            })
        })
    }

    fn quotient(&self, left: &Ends, right: Ends) -> Found {
        if let Some(ends) = self.scale(left, Operator::Divide, &right) {
            return Ok(ends);
        }
        let (low, high) = (self.sign(&right[0])?, self.sign(&right[1])?);
        if low != high || low == Equal || left.iter().chain(&right).any(is_infinite) {
            return self.product(left, &self.reciprocal(right)?);
        }
        corners(left, &right, |a, b| {
            Ok(join(a.clone(), Operator::Divide, b.clone()))
        })
    }

    pub fn reciprocal(&self, [lo, hi]: Ends) -> Found {
        let invert = |end: Expr, sign, pole| match sign {
            Equal => infinity(pole, end.span),
            _ if is_infinite(&end) => whole(0, end.span),
            _ => join(whole(1, end.span), Operator::Divide, end),
        };
        match (self.sign(&lo)?, self.sign(&hi)?) {
            (Equal, Equal) => Err(Obstacle::Undefined),
            (Less, Greater) => Err(Obstacle::Gap),
            (low, high) => Ok([invert(hi, high, Less), invert(lo, low, Greater)]),
        }
    }

    /// An interval times or over one number whose sign is known.
    fn scale(&self, ends: &Ends, operator: Operator, by: &Ends) -> Option<Ends> {
        let factor = self.value(&by[0])?.enclosure();
        (!factor.contains(0.0) && self.are_equal(by)).then_some(())?;
        let mut ends = ends
            .clone()
            .map(|end| match (is_infinite(&end), factor.lo() < 0.0) {
                (false, _) => join(end, operator, by[0].clone()),
                (true, true) => negate(end, by[0].span),
                (true, false) => end,
            });
        if factor.lo() < 0.0 {
            ends.reverse();
        }
        Some(ends)
    }
}

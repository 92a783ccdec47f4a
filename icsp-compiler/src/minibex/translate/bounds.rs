//! Intervals, and constants that are used as ranges.
//!
//! In Minibex a range is any constant: `x in 2*[-1, 1]`, or `x in c` for an interval constant `c`.
//! The operations are those of interval arithmetic, where each occurrence varies by itself.

use std::cmp::Ordering::{Greater, Less};

use super::build::{self, join};
use super::ends::{LARGEST, infinity, is_infinite, opposite};
use super::facts::{Facts, Found, Nature, Obstacle};
use super::matrix::Matrix;
use super::{Step, Stop, Translator, fail};
use crate::diagnostic::{Diagnostic, Span};
use crate::minibex::tree::{Kind, Node};
use crate::syntax::{Expr, ExprKind, Keyword, Operator};

impl Facts {
    /// The least and the greatest value of a term that holds no unknown.
    fn bounds(&self, term: &Expr) -> Found {
        if self.dependence(term).nature == Nature::Constant {
            // An operation may drop an end, and with it the fact that it is undefined.
            let is_defined = self.value(term).is_some() || self.reach(term).is_some();
            let ends = is_defined.then(|| [term.clone(), term.clone()]);
            return ends.ok_or(Obstacle::Unclear);
        }
        match &term.kind {
            ExprKind::Name(name) => (self.0.get(name))
                .and_then(|fact| fact.bounds.as_deref().cloned())
                .ok_or(Obstacle::Unclear)?,
            ExprKind::Negate(inner) => self.bounds(inner).map(opposite),
            ExprKind::Chain(first, rest) => rest
                .iter()
                .try_fold(self.bounds(first)?, |left, (operator, right)| {
                    self.combine(left, *operator, self.bounds(right)?)
                }),
            ExprKind::Power(base, exponent) => {
                self.power(self.bounds(base)?, self.bounds(exponent)?, term.span)
            }
            ExprKind::Call(function, arguments) => {
                let arguments = arguments.iter().map(|argument| self.bounds(argument));
                self.image(&function.text, arguments.collect::<Found<_>>()?, term.span)
            }
            _ => Err(Obstacle::Unclear),
        }
    }

    /// Keeps the ends of a name that switches between two terms only if they are equal. As an
    /// interval, it would mix the terms, and give values that neither has.
    pub fn keep_only_if_point(&mut self, switch: &Expr) {
        if let ExprKind::Name(name) = &switch.kind
            && self.bounds(switch).is_ok_and(|ends| !self.are_equal(&ends))
            && let Some(fact) = self.0.get_mut(name)
        {
            fact.bounds = Some(Box::new(Err(Obstacle::Gap)));
        }
    }
}

impl<'t> Translator<'t> {
    /// An interval among terms is some number within it, which nothing else shares.
    pub(super) fn uncertain(&mut self, node: &'t Node<'t>) -> Step<Matrix> {
        let [lo, hi] = self.range(node)?;
        let is_ordered = matches!(node.kind, Kind::Ball(_));
        let items = lo.items.into_iter().zip(hi.items).map(|(lo, hi)| {
            let ends = [lo, hi];
            if self.facts.are_equal(&ends) {
                let [point, _] = ends;
                return Ok(point);
            }
            self.define_ranged(Keyword::Const, ends, is_ordered, node.span, |this, fact| {
                this.invent("interval", fact)
            })
        });
        Ok(Matrix {
            shape: lo.shape,
            items: items.collect::<Step<_>>()?,
        })
    }

    /// The lower and the upper ends of a constant that is used as a range.
    pub(super) fn range(&mut self, node: &'t Node<'t>) -> Step<[Matrix; 2]> {
        let (value, radius) = match &node.kind {
            Kind::Interval(ends) => return Ok(self.ends(ends)?.map(Matrix::from)),
            Kind::Ball(parts) => (self.matrix(&parts[0])?, Some(self.radius(&parts[1])?)),
            _ => (self.matrix(node)?, None),
        };
        let (shape, count) = (value.shape, value.items.len());
        if let Some(radius) = &radius {
            self.spend_on_copies(radius, 2 * count, node.span)?;
        }
        let (mut lows, mut highs) = (Vec::new(), Vec::new());
        for term in value.items {
            let [lo, hi] = self.bounds(&term)?;
            let widen = |end: Expr, operator, side| match &radius {
                Some(radius) if is_infinite(radius) => infinity(side, radius.span),
                Some(radius) if !is_infinite(&end) => join(end, operator, radius.clone()),
                _ => end,
            };
            lows.push(widen(lo, Operator::Subtract, Less));
            highs.push(widen(hi, Operator::Add, Greater));
        }
        Ok([lows, highs].map(|items| Matrix { shape, items }))
    }

    fn radius(&mut self, node: &'t Node<'t>) -> Step<Expr> {
        let term = self.scalar(node)?;
        let [_, radius] = self.bounds(&term)?;
        match self.facts.sign(&radius) {
            Ok(Less) if self.levels > 0 => Err(Stop::Unroll(self.levels - 1)),
            Ok(Less) => fail(node.span, "a radius cannot be negative"),
            Ok(_) => Ok(self.share(radius.into(), "radius")?.items.swap_remove(0)),
            Err(obstacle) => Err(self.refuse(obstacle, node.span)),
        }
    }

    /// The ends of `[a, b]`, where `a` and `b` may be intervals themselves.
    pub(super) fn ends(&mut self, [a, b]: &'t [Node<'t>; 2]) -> Step<[Expr; 2]> {
        let (a, b) = (self.scalar(a)?, self.scalar(b)?);
        let ([lo, _], [_, hi]) = (self.bounds(&a)?, self.bounds(&b)?);
        Ok([lo, hi])
    }

    /// The ends of a term. A plain constant is both, even if it is infinite or undefined.
    pub(super) fn bounds(&mut self, term: &Expr) -> Step<[Expr; 2]> {
        match self.facts.dependence(term).nature {
            Nature::Constant => Ok([term.clone(), term.clone()]),
            Nature::Unknown => fail(term.span, "a range cannot depend on a variable"),
            Nature::Ranged => {
                let ends = self.ranged_bounds(term)?;
                let ends = ends.map_err(|obstacle| self.refuse(obstacle, term.span))?;
                self.spend(ends.iter().map(build::size).sum(), term.span)?;
                Ok(ends)
            }
        }
    }

    /// The ends of a term over ranged constants, after a charge for the ends that it copies.
    pub(super) fn ranged_bounds(&mut self, term: &Expr) -> Step<Found> {
        let mut names = Vec::new();
        build::visit(term, &mut |part| {
            if let ExprKind::Name(name) = &part.kind {
                names.push(name);
            }
        });
        for name in names {
            let ends = self
                .facts
                .0
                .get(name)
                .and_then(|fact| fact.bounds.as_deref());
            let cost = ends.into_iter().flatten().flatten().map(build::bulk).sum();
            self.spend(cost, term.span)?;
        }
        Ok(self.facts.bounds(term))
    }

    fn refuse(&self, obstacle: Obstacle, span: Span) -> Stop {
        // A loop's index may settle it, and the loop may have no rounds.
        if let Some(level) = self.levels.checked_sub(1) {
            return Stop::Unroll(level);
        }
        let cause = match obstacle {
            Obstacle::Reversed => "an interval in it has its upper end first".to_owned(),
            Obstacle::Undefined => "it has no value: a part of it is defined nowhere".to_owned(),
            Obstacle::Gap => "it reaches a pole or a jump, so its values may have a gap".to_owned(),
            Obstacle::Unclear => {
                "a constant in it may be undefined, or is too close to a critical value".to_owned()
            }
            Obstacle::Exponent => "only a whole exponent takes any base of 0 or less".to_owned(),
            Obstacle::Large => format!("written out, they pass the limit of {LARGEST} terms"),
        };
        Diagnostic::error(span, "icsp cannot find the exact ends of this interval")
            .label(cause)
            .help("write it as `[lower, upper]`")
            .into()
    }
}

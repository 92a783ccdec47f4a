//! Propagation on exact ranges: sweeps up and down the terms of a system.

use icsp_runtime::primitive::function::Form;

use super::System;
use super::fraction::Fraction;
use super::range::{End, Range};
use crate::budget::Budget;

use crate::lower::{Bound, Condition};
use crate::term::{Node, Term, Terms};

const SWEEPS: usize = 4;

/// The largest exponent that is worked out exactly.
const EXPONENT: u64 = 12;

/// A range for each term, by its index, that holds its value at every solution.
pub(super) struct Ranges<'a> {
    terms: &'a Terms,
    pub all: Vec<Range>,
    has_changed: bool,
}

/// Narrows the terms `used`, which are ascending, as far as the steps go. Gives `None` if one of
/// them is left no value.
pub(super) fn narrow<'a>(
    system: &System<'a>,
    used: &[Term],
    budget: &mut Budget<'_>,
) -> Option<Ranges<'a>> {
    let terms = system.terms;
    let mut ranges = Ranges {
        terms,
        all: vec![Range::ALL; terms.count()],
        has_changed: false,
    };
    for term in terms.all() {
        if let Some(number) = terms.constant(term) {
            let exact = Fraction::of(number).map(Range::point);
            ranges.all[term.index()] = exact.or_else(|| Range::around(number.enclosure()))?;
        }
    }
    let mut wholes: Vec<_> = (system.unknowns.iter().enumerate())
        .filter_map(|(slot, &term)| (system.is_whole)(slot).then_some(term))
        .collect();
    for constraint in system.constraints {
        let Condition::Within(lo, hi) = constraint.condition else {
            wholes.push(constraint.term);
            continue;
        };
        let end = |bound: Option<Bound>, pick: fn(Range) -> Option<End>| {
            let end = pick(ranges.of(bound?.value))?;
            let is_open = bound?.strict;
            Some(End { is_open, ..end })
        };
        let (lo, minus_hi) = (end(lo, |it| it.lo), end(hi, |it| it.minus_hi));
        let range = &mut ranges.all[constraint.term.index()];
        *range = range.meet(Range { lo, minus_hi })?;
    }
    for _ in 0..SWEEPS {
        ranges.has_changed = false;
        for &term in &wholes {
            ranges.meet(term, ranges.of(term).whole())?;
        }
        let upward = used.iter().map(|&term| (term, true));
        for (term, is_upward) in upward.chain(used.iter().rev().map(|&term| (term, false))) {
            let steps = match terms.node(term) {
                Node::Variable(_) | Node::Constant(_) => continue,
                Node::Neg(_) | Node::Add(..) | Node::Sub(..) => 6,
                _ => 20,
            };
            if budget.spend(steps).is_none() {
                return Some(ranges);
            }
            match is_upward {
                true => ranges.meet(term, ranges.image(term)?)?,
                false => ranges.project(term)?,
            }
        }
        if !ranges.has_changed {
            break;
        }
    }
    Some(ranges)
}

impl Ranges<'_> {
    pub fn of(&self, term: Term) -> Range {
        self.all[term.index()]
    }

    fn meet(&mut self, term: Term, with: Range) -> Option<()> {
        let old = self.of(term);
        old.meet(with)?;
        let new = old.meet(with.shortened())?;
        self.has_changed |= new != old;
        self.all[term.index()] = new;
        Some(())
    }

    /// The values of a term on its arguments' ranges.
    fn image(&self, term: Term) -> Option<Range> {
        let of = |term| self.of(term);
        let (row, a, b) = match self.terms.node(term) {
            Node::Variable(_) | Node::Constant(_) => return Some(Range::ALL),
            Node::Neg(a) => return Some(of(a).neg()),
            Node::Sqr(a) => return of(a).powi(2),
            Node::Add(a, b) => return Some(of(a).add(of(b))),
            Node::Sub(a, b) => return Some(of(a).add(of(b).neg())),
            Node::Mul(a, b) => return of(a).mul(of(b)),
            Node::Div(a, b) => return of(a).mul(of(b).reciprocal()?),
            Node::Call(row, a) => (row, a, a),
            Node::CallBinary(row, a, b) => (row, a, b),
            node => return Range::around(self.terms.logic_values(node, |it| of(it).enclosure())),
        };
        let exponent = self
            .terms
            .whole(b)
            .filter(|n| (1..=EXPONENT).contains(&n.unsigned_abs()));
        match (row.form(), exponent) {
            (Form::Magnitude, _) => of(a).abs(),
            (Form::Root(2), _) => of(a).sqrt(),
            (Form::Extreme { greater: true }, _) => Some(of(a).max(of(b))),
            (Form::Extreme { greater: false }, _) => Some(of(a).neg().max(of(b).neg()).neg()),
            (Form::WholePower, Some(n)) if n > 0 => of(a).powi(n.unsigned_abs()),
            (Form::WholePower, Some(n)) => of(a).powi(n.unsigned_abs())?.reciprocal(),
            (Form::WholePower, None) => {
                let exponent = self.terms.constant(b)?.enclosure();
                Range::around(row.function().values(of(a).enclosure(), exponent))
            }
            (form, _) => {
                let rough =
                    Range::around(row.function().values(of(a).enclosure(), of(b).enclosure()))?;
                // A float's lower bound of `exp` may be zero, which `exp` itself never is.
                let above_zero = Range::from(Some(End {
                    value: Fraction::ZERO,
                    is_open: true,
                }));
                rough.meet(if form == Form::Exponential {
                    above_zero
                } else {
                    Range::ALL
                })
            }
        }
    }

    /// Narrows a factor to the quotients of the product and the other factor.
    fn factor(&mut self, factor: Term, product: Range, other: Range) -> Option<()> {
        if product.holds_zero() && other.holds_zero() {
            return Some(());
        }
        self.meet(factor, product.mul(other.reciprocal()?)?)
    }

    /// Narrows the arguments of a term by its own range, which is inside their image.
    fn project(&mut self, term: Term) -> Option<()> {
        let z = self.of(term);
        match self.terms.node(term) {
            Node::Neg(a) => self.meet(a, z.neg()),
            Node::Sqr(a) => self.meet(a, self.of(a).with_magnitude(z.sqrt()?)?),
            Node::Add(a, b) => {
                self.meet(a, z.add(self.of(b).neg()))?;
                self.meet(b, z.add(self.of(a).neg()))
            }
            Node::Sub(a, b) => {
                self.meet(a, z.add(self.of(b)))?;
                self.meet(b, self.of(a).add(z.neg()))
            }
            Node::Mul(a, b) => {
                self.factor(a, z, self.of(b))?;
                self.factor(b, z, self.of(a))
            }
            Node::Div(a, b) => {
                self.meet(a, z.mul(self.of(b))?)?;
                self.factor(b, self.of(a), z)
            }
            Node::Call(row, a) => match row.form() {
                Form::Magnitude => self.meet(a, self.of(a).with_magnitude(z)?),
                Form::Root(degree) => self.meet(a, z.powi(degree.into())?),
                _ => Some(()),
            },
            Node::CallBinary(row, a, b) if row.is_symmetric() => {
                let bound = match row.form() {
                    Form::Extreme { greater: false } => Range::from(z.lo),
                    _ => Range::from(z.minus_hi).neg(),
                };
                self.meet(a, bound)?;
                self.meet(b, bound)
            }
            _ => Some(()),
        }
    }
}

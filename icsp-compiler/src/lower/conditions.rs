//! Turns conditions into formulas. What constants decide is decided here.

use std::rc::Rc;

use super::constrain::Side;
use super::evaluate::{passes, quote};
use super::formula::Formula;
use super::model::{Bound, Condition, Constraint, Measurement};
use super::unroll::Unroller;
use super::value::{Value, describe};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Comparison, Expr, ExprKind, Loop, Operator, Quorum};
use crate::term::{Freedom, Term};

/// The values of the sides of a comparison, each with its expression.
type Sides<'v, 'a> = [(&'v Value, &'a Expr)];

impl<'a> Unroller<'a> {
    /// As in Rust, `&&`, `||` and a chain stop at a constant part that settles them.
    pub fn formula(&mut self, expr: &'a Expr) -> Option<Formula> {
        self.step(expr.span)?;
        match &expr.kind {
            ExprKind::All(parts) | ExprKind::Any(parts) => {
                let (settles, mut members) = (matches!(expr.kind, ExprKind::Any(_)), Vec::new());
                for part in parts {
                    members.push(self.formula(part)?);
                    if members.last()?.known() == Some(settles) {
                        break;
                    }
                }
                Some(Formula::joined(members, settles))
            }
            ExprKind::Not(part) => Some(self.formula(part)?.not()),
            ExprKind::Vote(quorum, rounds, part) => self.vote(quorum, rounds, part),
            _ => self.comparison(expr, None),
        }
    }

    fn vote(&mut self, quorum: &'a Quorum, each: &'a Loop, part: &'a Expr) -> Option<Formula> {
        let (mut members, mut rounds) = (Vec::new(), Vec::new());
        self.rounds(each, |this| {
            members.push(this.choose(|this| this.formula(part))?);
            rounds.push(this.round.clone());
            Some(())
        })?;
        let Quorum::AtLeast(count) = quorum else {
            return Some(Formula::joined(members, matches!(quorum, Quorum::Any)));
        };
        let needed = usize::try_from(self.whole(count, "the count of `at_least`")?).unwrap_or(0);
        Some(
            match members
                .iter()
                .map(Formula::known)
                .collect::<Option<Vec<_>>>()
            {
                Some(known) => Formula::Known(known.into_iter().filter(|&it| it).count() >= needed),
                None => Formula::AtLeast(needed, members, rounds),
            },
        )
    }

    /// A chain or an `in`. If it is a whole statement, it fills that one's `sides`, and is not decided here.
    pub fn comparison(
        &mut self,
        expr: &'a Expr,
        sides: Option<&mut Vec<Option<Term>>>,
    ) -> Option<Formula> {
        let decides = sides.is_none();
        let (exprs, ops): (Vec<&Expr>, Vec<_>) = match &expr.kind {
            ExprKind::Compare(first, rest) => (
                [&**first]
                    .into_iter()
                    .chain(rest.iter().map(|it| &it.1))
                    .collect(),
                rest.iter().map(|it| it.0).collect(),
            ),
            ExprKind::In(term, range) => (
                vec![&range.lo, term, &range.hi],
                vec![Comparison::AtMost; 2],
            ),
            ExprKind::Around(term, centre, radius) => (
                [term, centre]
                    .into_iter()
                    .chain(radius)
                    .map(|it| &**it)
                    .collect(),
                Vec::new(),
            ),
            _ => return None,
        };
        let mut values: Vec<Option<Value>> = Vec::with_capacity(exprs.len());
        for (place, &side) in exprs.iter().enumerate() {
            values.push(self.evaluate(side));
            let pair = values.last_chunk().zip(ops.get(place.wrapping_sub(1)));
            if let (true, Some(([Some(Value::Term(a)), Some(Value::Term(b))], &op))) =
                (decides, pair)
                && self
                    .model
                    .terms
                    .order(*a, *b)
                    .is_some_and(|order| !passes(order, op))
            {
                return Some(Formula::Known(false));
            }
        }
        let values: Vec<_> = values
            .iter()
            .map(Option::as_ref)
            .zip(exprs)
            .map(|(it, expr)| Some((it?, expr)))
            .collect::<Option<_>>()?;
        if let Some(sides) = sides {
            sides.extend(values.iter().map(|it| it.0.term()));
            match expr.kind {
                ExprKind::In(..) => sides.swap(0, 1),
                ExprKind::Around(..) => sides.truncate(1),
                _ => {}
            }
        }
        let mut members = Vec::new();
        self.each_element(expr, &values, &ops, decides, &mut members)?;
        Some(Formula::all(members))
    }

    /// A comparison of arrays holds element by element, and one value stands for an array of it.
    fn each_element(
        &mut self,
        expr: &'a Expr,
        sides: &Sides<'_, 'a>,
        ops: &[Comparison],
        decides: bool,
        all: &mut Vec<Formula>,
    ) -> Option<()> {
        let mut arrays = sides.iter().filter(|it| !it.0.shape().is_empty());
        let Some(&(first, _)) = arrays.next() else {
            return self.scalars(expr, sides, ops, decides, all);
        };
        if let Some((other, side)) = arrays.find(|it| it.0.shape() != first.shape()) {
            let message = format!(
                "this is {}, but it is compared with {}",
                describe(other.shape()),
                describe(first.shape())
            );
            return self.fail(
                Diagnostic::error(side.span, message)
                    .help("give both one shape, or compare with one value"),
            );
        } else if ops.contains(&Comparison::Unequal) {
            let error = Diagnostic::error(expr.span, "`!=` does not take arrays");
            return self.fail(error.help(
                "write `!(a == b)` if some element is to differ, or compare each in a loop",
            ));
        }
        (0..first.shape()[0]).try_for_each(|place| {
            self.spend(1, expr.span)?;
            let items: Vec<_> = sides
                .iter()
                .map(|&(value, expr)| (value.item(place), expr))
                .collect();
            self.each_element(expr, &items, ops, decides, all)
        })
    }

    fn scalars(
        &mut self,
        expr: &'a Expr,
        sides: &Sides<'_, 'a>,
        ops: &[Comparison],
        decides: bool,
        all: &mut Vec<Formula>,
    ) -> Option<()> {
        let within = [Comparison::AtMost; 2];
        match (&expr.kind, sides) {
            (ExprKind::In(_, range), &[lo, term, hi]) => {
                let (term, lo, hi) = (
                    self.scalar(term.0, term.1),
                    self.as_side(lo.0, lo.1),
                    self.as_side(hi.0, hi.1),
                );
                if !decides {
                    self.check_range(lo?, hi?, "this range", range.span)?;
                }
                self.chain(
                    &[lo?, Side::Term(term?), hi?],
                    &within,
                    decides,
                    range.span,
                    all,
                )
            }
            (ExprKind::Around(..), &[term, centre, radius]) => {
                let [term, centre, size] = [term, centre, radius].map(|it| self.scalar(it.0, it.1));
                let (term, centre, size) = (term?, centre?, size?);
                if self
                    .model
                    .terms
                    .constant(size)
                    .is_some_and(|it| it.enclosure().hi() < 0.0)
                {
                    let error = Diagnostic::error(radius.1.span, "this tolerance is below zero");
                    return self.fail(error.help("give its size: `+/-` takes both signs"));
                }
                // Unless the ends are numbers, the difference is one term with one range.
                let terms = &mut self.model.terms;
                let (term, centre) = match terms.constant(centre) {
                    Some(_) => (term, centre),
                    None => (terms.sub(term, centre), terms.truth(false)),
                };
                let [lo, hi] = [Operator::Subtract, Operator::Add]
                    .map(|op| self.operate(op, centre, size, expr.span));
                self.chain(
                    &[lo?, term, hi?].map(Side::Term),
                    &within,
                    decides,
                    expr.span,
                    all,
                )
            }
            (ExprKind::Around(..), &[term, measured]) => {
                let (term, [lo, hi]) = (
                    self.scalar(term.0, term.1)?,
                    self.ends(measured.0, measured.1)?,
                );
                let mut parts = Vec::new();
                self.chain(
                    &[lo, Side::Term(term), hi],
                    &within,
                    decides,
                    expr.span,
                    &mut parts,
                )?;
                match (
                    lo.term().filter(|&it| self.model.terms.slot(it).is_some()),
                    &parts[..],
                ) {
                    (Some(lo), &[Formula::Atom(above), Formula::Atom(below)]) => {
                        all.push(Formula::Measured(term, lo, [above, below]))
                    }
                    _ => all.extend(parts),
                }
                Some(())
            }
            _ => {
                let sides: Vec<_> = sides.iter().map(|it| self.as_side(it.0, it.1)).collect();
                self.chain(
                    &sides.into_iter().collect::<Option<Vec<_>>>()?,
                    ops,
                    decides,
                    expr.span,
                    all,
                )
            }
        }
    }

    fn chain(
        &mut self,
        sides: &[Side],
        ops: &[Comparison],
        decides: bool,
        span: Span,
        all: &mut Vec<Formula>,
    ) -> Option<()> {
        let mut parts = Vec::new();
        for (pair, &op) in sides.windows(2).zip(ops) {
            let number = |side: Side| {
                side.term()
                    .filter(|&it| self.model.terms.constant(it).is_some())
            };
            if let (true, Some(left), Some(right)) = (decides, number(pair[0]), number(pair[1])) {
                let Some(order) = self.model.terms.order(left, right) else {
                    let error = Diagnostic::error(span, "these sides are too close to tell apart");
                    return self.fail(error.help("compare rational numbers, which are exact"));
                };
                all.push(Formula::Known(passes(order, op)));
                continue;
            }
            let is_unequal = op == Comparison::Unequal;
            let (term, condition) = self.link(
                pair[0],
                if is_unequal { Comparison::Equal } else { op },
                pair[1],
                span,
            )?;
            // An equality of numbers that is true has no bounds, and so nothing to relax.
            let is_free = condition == Condition::Within(None, None);
            let part = Constraint {
                takes_slack: op == Comparison::Equal && !is_free,
                ..Constraint::new(term, condition, 0)
            };
            if is_unequal {
                all.push(Formula::Atom(part).not());
            } else if !(decides && is_free && self.model.terms.constant(term).is_some()) {
                self.append(&mut parts, part);
            }
        }
        all.extend(parts.into_iter().map(Formula::Atom));
        Some(())
    }

    /// The ends of a measurement. Those of a parameter are two variables, which follow its interval.
    fn ends(&mut self, value: &Value, expr: &Expr) -> Option<[Side; 2]> {
        let term = value.term().filter(|&it| {
            matches!(
                self.model.terms.freedom(it),
                Freedom::Ranged | Freedom::Parameter
            )
        });
        let Some((parameter, slot)) = term.and_then(|it| Some((it, self.model.terms.slot(it)?)))
        else {
            let message = format!("`{}` is no range, and no measurement", quote(expr));
            let help =
                "after `in`, write `[lo, hi]`, `c +/- d`, a `param`, or a `const` that has a range";
            return self.fail(Diagnostic::error(expr.span, message).help(help));
        };
        let variable = &self.model.variables[slot];
        let ends = variable.ends;
        if self.has_moving_range.contains(&parameter) {
            let message = format!(
                "the range of the measurement `{}` is not constant",
                variable.name
            );
            return self
                .fail(Diagnostic::error(expr.span, message).help("give it numbers as its bounds"));
        } else if self.model.terms.freedom(parameter) == Freedom::Ranged {
            return Some([0, 1].map(|side| {
                ends[side].map_or(
                    Side::Infinity {
                        is_positive: side == 1,
                    },
                    Side::Term,
                )
            }));
        }
        self.reads_variable = true;
        let place = *self
            .measured
            .entry(parameter)
            .or_insert(self.model.measurements.len());
        if place == self.model.measurements.len() {
            let (like, span) = (
                variable.clone(),
                self.model.declared[variable.declared].name.span,
            );
            let ends = ["lo", "hi"]
                .map(|end| self.hidden_variable(format!("{}.{end}", like.name), span, &like));
            let text = format!("{0}.lo <= {0} <= {0}.hi", like.name);
            let origin = self.add_origin(None, text.into(), Vec::new(), span);
            self.model.origins[origin].round = Default::default();
            self.model.measurements.push(Measurement {
                parameter,
                ends,
                origin,
            });
        }
        Some(self.model.measurements[place].ends.map(Side::Term))
    }

    /// The formula that two terms differ.
    pub fn differ(&mut self, a: Term, b: Term) -> Formula {
        let terms = &mut self.model.terms;
        let zero = Some(Bound::closed(terms.truth(false)));
        Formula::atom(terms.sub(a, b), Condition::Within(zero, zero)).not()
    }

    /// The formula that one term is not below another.
    pub fn not_below(&mut self, a: Term, b: Term) -> Formula {
        let terms = &mut self.model.terms;
        let (term, value) = match terms.constant(b) {
            Some(_) => (a, b),
            None => (terms.sub(a, b), terms.truth(false)),
        };
        Formula::atom(term, Condition::Within(Some(Bound::closed(value)), None))
    }

    /// `if a { e } else { f }`. A branch that constants rule out is not looked at.
    pub fn conditional(
        &mut self,
        branches: &'a [(Expr, Expr)],
        mut last: &'a Expr,
        span: Span,
    ) -> Option<Value> {
        let mut open = Vec::new();
        for (condition, branch) in branches {
            match self.choose(|this| this.formula(condition))? {
                Formula::Known(false) => {}
                Formula::Known(true) => {
                    last = branch;
                    break;
                }
                condition => open.push((Rc::new(condition), self.evaluate(branch)?, branch)),
            }
        }
        let mut value = self.evaluate(last)?;
        for (condition, taken, expr) in open.into_iter().rev() {
            value = self.zipped([(&taken, expr), (&value, last)], span, &mut |this, a, b| {
                Some(this.choice(&condition, [a, b]))
            })?;
        }
        self.spend(0, span)?;
        Some(match value {
            Value::Term(term) => self.valued(term),
            other => other,
        })
    }
}

//! A number or a range that a caller gives a parameter as text, and that stays exact.

use std::cmp::Ordering;

use icsp_runtime::Interval;

use super::model::{Constraint, Lowered, Origin};
use super::round::Round;
use crate::parse;
use crate::syntax::{Expr, Statement, StatementKind};
use crate::term::Term;

/// A constant or a range in the modelling language, such as `pi / 4` or `[0.9, 1.1]`.
#[derive(Clone, Debug)]
pub struct Given {
    /// A model whose one variable has it as its range.
    model: Lowered,
    written: [Expr; 2],
}

/// How a given range lies in a declared one, on the real numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// All of it is inside.
    Inside,
    /// None of it is.
    Outside,
    /// Some of it is outside.
    Partly,
    /// It is too near an end to tell whether some is outside.
    Doubtful,
}

impl Given {
    /// Reads one.
    ///
    /// # Errors
    ///
    /// What is wrong with the text.
    pub fn parse(text: &str) -> Result<Self, String> {
        const OTHER: &str = "the value is not a number or a range";
        let text = text.trim();
        if text.is_empty() || text.contains(';') {
            return Err(OTHER.into());
        }
        if text.contains(',') && !text.contains(['[', '(']) {
            return Err("a decimal comma must be a point, and a range must be in brackets".into());
        }
        let (syntax, errors) = parse::text(&match text.starts_with('[') {
            true => format!("var value in {text};"),
            false => format!("var value in [{text}, {text}];"),
        });
        let (model, found) = super::lower_after(&syntax, errors);
        let errors = found.into_iter().filter(|found| found.is_error());
        if let Some(error) = errors.min_by_key(|error| error.primary.span.start) {
            return Err(error.message.replace(" of `value`", ""));
        }
        match &syntax.statements[..] {
            [
                Statement {
                    kind: StatementKind::Declare(declared),
                    ..
                },
            ] if model.variables.len() == 1 => {
                let range = declared.range.as_deref().ok_or(OTHER)?;
                let written = [range.lo.clone(), range.hi.clone()];
                Ok(Self { model, written })
            }
            _ => Err(OTHER.into()),
        }
    }

    /// Its ends as they are written. A number is both.
    pub fn written(&self) -> &[Expr; 2] {
        &self.written
    }

    /// An interval that holds it.
    pub fn enclosure(&self) -> Interval {
        self.model.variables[0].range.outer
    }

    /// Whether it is proved to have a value, which `asin(sqrt(2) * sin(pi / 4))` is not.
    pub fn is_defined(&self) -> bool {
        // A bound that is no number has become a constraint.
        self.model.constraints.is_empty()
    }

    fn ends(&self, copies: &[Term]) -> [Option<Term>; 2] {
        let ends = self.model.variables[0].ends;
        ends.map(|end| end.map(|end| copies[end.index()]))
    }
}

impl Lowered {
    /// How a given range lies in that of a variable, and the interval that stands for it in a box.
    ///
    /// The runtime takes an interval that reaches into the gap between the floats around a range's
    /// end to mean only the part that is in range, and makes claims about it. So what is outside by
    /// less than that gap must become an interval that is plainly outside.
    pub fn fit(&mut self, slot: usize, given: &Given) -> (Fit, Interval) {
        let variable = &self.variables[slot];
        let outer = variable.range.outer;
        let inner = variable.range.inner;
        let enclosure = given.enclosure();
        let [lo, hi] = given.ends(&self.terms.import(&given.model.terms, variable.term));
        let [least, most] = variable.ends;
        let order = |a: Option<Term>, b: Option<Term>| self.terms.order(a?, b?);
        let is_above = |a, b| order(a, b) == Some(Ordering::Greater);
        if enclosure.is_disjoint(outer) || is_above(lo, most) || is_above(least, hi) {
            return (Fit::Outside, Interval::EMPTY);
        }
        let is_at_most = |a, b| order(a, b).is_some_and(Ordering::is_le);
        let passes_lo = is_at_most(least, lo) || inner.lo() <= enclosure.lo();
        let passes_hi = is_at_most(hi, most) || enclosure.hi() <= inner.hi();
        let bounds = Interval::from_bounds(
            match passes_lo {
                true => enclosure.lo().max(outer.lo()),
                false => enclosure.lo().min(outer.lo().next_down()),
            },
            match passes_hi {
                true => enclosure.hi().min(outer.hi()),
                false => enclosure.hi().max(outer.hi().next_up()),
            },
        );
        // Where a given end is, if that is known. One that is no number is infinite or may be undefined.
        let place = |end: Option<Term>| match end.and_then(|end| self.terms.constant(end)) {
            Some(number) => Some(number.enclosure()),
            None => given.is_defined().then_some(Interval::EMPTY),
        };
        let is_beyond = |end| place(end).is_some_and(|place| place.is_disjoint(outer));
        let fit = if passes_lo && passes_hi {
            Fit::Inside
        } else if (!passes_lo && (is_above(least, lo) || is_beyond(lo)))
            || (!passes_hi && (is_above(hi, most) || is_beyond(hi)))
        {
            Fit::Partly
        } else {
            Fit::Doubtful
        };
        (fit, bounds)
    }

    /// Adds the constraints that a variable lie in a given range. A message quotes them as `text`,
    /// at the variable's declaration.
    pub fn confine(&mut self, slot: usize, given: &Given, text: &str) {
        let (variable, origin) = (&self.variables[slot], self.origins.len());
        let copies = self.terms.import(&given.model.terms, variable.term);
        let range = Constraint::between(variable.term, given.ends(&copies));
        self.constraints.push(Constraint { origin, ..range });
        for constraint in &given.model.constraints {
            self.constraints.push(Constraint {
                origin,
                takes_slack: false,
                ..constraint.mapped(|it| copies[it.index()])
            });
        }
        self.origins.push(Origin {
            label: None,
            text: text.into(),
            sides: Vec::new(),
            is_formula: false,
            round: Round::default(),
            span: self.declared[variable.declared].name.span,
        });
    }
}

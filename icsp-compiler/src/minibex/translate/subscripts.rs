//! Elements, rows, columns and blocks of a matrix.

use std::rc::Rc;

use super::build::{self, named};
use super::facts::{Dependence, Nature};
use super::matrix::{Matrix, Shape};
use super::names::Stored;
use super::{Step, Stop, Translator, fail};
use crate::diagnostic::{Diagnostic, Span};
use crate::minibex::tree::{Kind, Node, Subscript};
use crate::syntax::{Expr, ExprKind};

/// The rows, or the columns, that are taken.
enum Choice {
    /// One, counted from 0, by a term over constants and the indices of kept loops.
    Term(Expr),
    Run(std::ops::Range<usize>),
}

impl Choice {
    fn len(&self) -> usize {
        match self {
            Self::Term(_) => 1,
            Self::Run(run) => run.len(),
        }
    }

    fn term(&self, offset: usize, span: Span) -> Expr {
        match self {
            Self::Term(term) => term.clone(),
            Self::Run(run) => build::whole((run.start + offset) as i64, span),
        }
    }
}

/// One side of the matrix that is being subscripted.
#[derive(Clone, Copy)]
struct Axis<'a> {
    owner: &'a str,
    length: usize,
    /// The index of the first element: 1 in `()`, and 0 in `[]`.
    origin: i64,
    /// Whether the translated model can index it, so that an index need not be a number yet.
    is_array: bool,
}

impl<'t> Translator<'t> {
    /// The whole of a named value.
    pub(super) fn load(&mut self, stored: &Stored, span: Span) -> Step<Matrix> {
        let Shape { rows, columns } = stored.shape();
        self.take(
            stored,
            [Choice::Run(0..rows), Choice::Run(0..columns)],
            span,
        )
    }

    pub(super) fn subscript(
        &mut self,
        base: &'t Node<'t>,
        subscripts: &'t [Subscript<'t>],
        origin: i64,
        span: Span,
    ) -> Step<Matrix> {
        let (stored, owner) = match base.kind {
            Kind::Name(text) if !matches!(text, "pi" | "oo") => {
                (self.stored(text, base.span)?, text)
            }
            _ => (Stored::Terms(Rc::new(self.matrix(base)?)), ""),
        };
        let shape = stored.shape();
        let is_array = matches!(&stored, Stored::Array(array) if array.dimensions > 0);
        let [down, across] = [shape.rows, shape.columns].map(|length| Axis {
            owner,
            length,
            origin,
            is_array,
        });
        let choices = match subscripts {
            [column] if shape.rows == 1 && shape.columns > 1 => self
                .choose(column, across)
                .map(|column| [Choice::Run(0..1), column]),
            [row] => self
                .choose(row, down)
                .map(|row| [row, Choice::Run(0..shape.columns)]),
            [row, column] => Ok([self.choose(row, down)?, self.choose(column, across)?]),
            _ => fail(span, "a matrix takes one or two subscripts"),
        };
        let choices = choices.map_err(|stop| match stop {
            Stop::Error(error) if shape == Shape::SCALAR && error.help.is_none() => error
                .help("brackets after a value are a subscript; to multiply, write `*`")
                .into(),
            stop => stop,
        })?;
        self.take(&stored, choices, span)
    }

    fn choose(&mut self, subscript: &'t Subscript<'t>, axis: Axis<'_>) -> Step<Choice> {
        match subscript {
            Subscript::All => Ok(Choice::Run(0..axis.length)),
            Subscript::Range(ends) => {
                let (from, to) = (self.scalar(&ends[0])?, self.scalar(&ends[1])?);
                let (first, last) = (self.place(&from, axis)?, self.place(&to, axis)?);
                if first > last {
                    return fail(from.span.to(to.span), "this range of indices is empty");
                }
                Ok(Choice::Run(first..last + 1))
            }
            Subscript::One(node) => {
                let index = self.scalar(node)?;
                if axis.is_array && self.stays_inside(&index, axis) {
                    let index = if axis.origin == 1 {
                        build::predecessor(index)
                    } else {
                        index
                    };
                    return Ok(Choice::Term(index));
                }
                let place = self.place(&index, axis)?;
                Ok(Choice::Run(place..place + 1))
            }
        }
    }

    /// Whether an index is worth keeping as it is written, and is sure to be a valid one.
    fn stays_inside(&self, index: &Expr, axis: Axis<'_>) -> bool {
        let mut has_name = false;
        build::visit(index, &mut |part| {
            has_name |= matches!(part.kind, ExprKind::Name(_))
        });
        let first = axis.origin as f64;
        has_name
            && matches!(
                self.facts.dependence(index),
                Dependence {
                    nature: Nature::Constant,
                    ..
                }
            )
            && (self.facts.reach(index))
                .is_some_and(|reach| first <= reach.lo() && reach.hi() < first + axis.length as f64)
    }

    /// An index's value, counted from 0.
    fn place(&self, index: &Expr, axis: Axis<'_>) -> Step<usize> {
        let value = self.whole(index, "an index")?;
        if let Ok(place) = usize::try_from(value - axis.origin)
            && place < axis.length
        {
            return Ok(place);
        }
        // Inside a kept loop this may be in a round that never runs.
        if self.levels > 0 {
            return Err(Stop::Unroll(self.levels - 1));
        }
        let owner = match axis.owner {
            "" => "this value".to_owned(),
            name => format!("`{name}`"),
        };
        let (first, last) = (axis.origin, axis.origin + axis.length as i64 - 1);
        Err(
            Diagnostic::error(index.span, format!("the index {value} is outside {owner}"))
                .label(format!("it must be from {first} to {last}"))
                .note("indices count from 1 in `()`, and from 0 in `[]`")
                .into(),
        )
    }

    fn take(&mut self, stored: &Stored, choices: [Choice; 2], span: Span) -> Step<Matrix> {
        let shape = Shape {
            rows: choices[0].len(),
            columns: choices[1].len(),
        };
        self.spend(shape.len(), span)?;
        let element = |(row, column): (usize, usize)| match (stored, &choices) {
            (Stored::Terms(terms), [Choice::Run(rows), Choice::Run(columns)]) => Expr {
                span,
                ..terms.at(rows.start + row, columns.start + column).clone()
            },
            (Stored::Terms(_), _) => unreachable!("only an array is indexed by a term"),
            (Stored::Array(array), _) if array.dimensions == 0 => named(&array.name, span),
            (Stored::Array(array), _) => {
                let places = choices.iter().zip([row, column]).take(array.dimensions);
                let indices = places
                    .map(|(choice, offset)| choice.term(offset, span))
                    .collect();
                Expr::new(
                    ExprKind::Index(Box::new(named(&array.name, span)), indices),
                    span,
                )
            }
        };
        let items = shape.places().map(|place| self.charged(element(place)));
        Ok(Matrix {
            shape,
            items: items.collect::<Step<_>>()?,
        })
    }
}

//! Arrays, and arithmetic on vectors and matrices.

use super::unroll::Unroller;
use super::value::{Value, describe};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::{Expr, Operator};
use crate::term::Term;

/// A value, and where it is written.
pub(super) type Operand<'v> = (&'v Value, &'v Expr);

impl<'a> Unroller<'a> {
    /// `[a, b, c]`
    pub fn array(&mut self, exprs: &'a [Expr], span: Span) -> Option<Value> {
        let items = self.evaluate_all(exprs)?;
        let shape = items.first().map_or(&[][..], Value::shape);
        if let Some(odd) = items.iter().position(|item| item.shape() != shape) {
            let (this, first) = (describe(items[odd].shape()), describe(shape));
            let message = format!("this item is {this}, but the first is {first}");
            return self
                .fail(Diagnostic::error(exprs[odd].span, message).help("give all one shape"));
        }
        self.check_dimensions(shape.len() + 1, span)?;
        Some(Value::array(items, &self.model.terms))
    }

    pub fn check_dimensions(&mut self, count: usize, span: Span) -> Option<()> {
        if count <= limits::DIMENSIONS {
            return Some(());
        }
        let message = format!(
            "this array is past the limit of {} dimensions",
            limits::DIMENSIONS
        );
        self.fail(Diagnostic::error(span, message))
    }

    /// An array of so many items.
    pub fn tabulated(
        &mut self,
        count: usize,
        span: Span,
        mut item: impl FnMut(&mut Self, usize) -> Option<Value>,
    ) -> Option<Value> {
        self.spend(count as u64, span)?;
        let items = (0..count)
            .map(|place| item(self, place))
            .collect::<Option<_>>()?;
        Some(Value::array(items, &self.model.terms))
    }

    /// Applies an operation to each element.
    pub fn mapped(
        &mut self,
        (value, expr): Operand<'_>,
        work: &mut dyn FnMut(&mut Self, Term) -> Option<Term>,
    ) -> Option<Value> {
        match value.shape().first() {
            Some(&count) => self.tabulated(count, expr.span, |this, place| {
                this.mapped((value.item(place), expr), work)
            }),
            None => {
                let term = self.scalar(value, expr)?;
                work(self, term).map(|it| self.valued(it))
            }
        }
    }

    /// The same for two values of one shape.
    pub fn zipped(
        &mut self,
        [a, b]: [Operand<'_>; 2],
        span: Span,
        work: &mut dyn FnMut(&mut Self, Term, Term) -> Option<Term>,
    ) -> Option<Value> {
        match a.0.shape().first() {
            _ if a.0.shape() != b.0.shape() => self.misfit([a.0, b.0], "give both one shape", span),
            Some(&count) => self.tabulated(count, span, |this, place| {
                this.zipped([a, b].map(|it| (it.0.item(place), it.1)), span, work)
            }),
            None => {
                let (a, b) = self.scalar(a.0, a.1).zip(self.scalar(b.0, b.1))?;
                work(self, a, b).map(|it| self.valued(it))
            }
        }
    }

    fn misfit<T>(&mut self, [a, b]: [&Value; 2], help: &str, span: Span) -> Option<T> {
        let message = format!(
            "{} does not go with {} here",
            describe(a.shape()),
            describe(b.shape())
        );
        self.fail(Diagnostic::error(span, message).help(help))
    }

    /// An operator of which some operand is an array.
    pub fn on_arrays(
        &mut self,
        op: Operator,
        a: Operand<'_>,
        b: Operand<'_>,
        span: Span,
    ) -> Option<Value> {
        match (op, a.0.shape(), b.0.shape()) {
            (Operator::Add | Operator::Subtract, ..) => {
                self.zipped([a, b], span, &mut |this, a, b| this.operate(op, a, b, span))
            }
            (Operator::Multiply | Operator::Divide, _, []) => {
                let right = self.scalar(b.0, b.1)?;
                self.mapped(a, &mut |this, left| this.operate(op, left, right, span))
            }
            (Operator::Multiply, [], _) => {
                let left = self.scalar(a.0, a.1)?;
                self.mapped(b, &mut |this, right| this.operate(op, left, right, span))
            }
            (Operator::Multiply, &[rows, columns], &[count, ref rest @ ..])
                if columns == count && rest.len() < 2 =>
            {
                self.foresee(
                    (rows as u64)
                        .saturating_mul(count as u64)
                        .saturating_mul(*rest.first().unwrap_or(&1) as u64),
                    span,
                )?;
                let columns = if rest.is_empty() {
                    None
                } else {
                    Some(self.transposed(b)?)
                };
                self.tabulated(rows, span, |this, row| {
                    let dot = |this: &mut Self, column: &Value| {
                        this.dot([(a.0.item(row), a.1), (column, b.1)])
                            .map(|it| this.valued(it))
                    };
                    match &columns {
                        Some(columns) => this
                            .tabulated(rest[0], span, |this, place| dot(this, columns.item(place))),
                        None => dot(this, b.0),
                    }
                })
            }
            (Operator::Multiply, [_], [_]) => {
                self.misfit([a.0, b.0], "for the inner product, write `dot(a, b)`", span)
            }
            (Operator::Multiply, ..) => self.misfit(
                [a.0, b.0],
                "a product needs a matrix on the left, with a column for each row on the right",
                span,
            ),
            _ => self.misfit(
                [a.0, b.0],
                "divide by one value, or work on the elements in a loop",
                span,
            ),
        }
    }

    /// The elements of a vector, of which there must be `count` if that is given.
    pub fn vector(
        &mut self,
        (value, expr): Operand<'_>,
        count: Option<usize>,
    ) -> Option<Vec<Term>> {
        match value.shape() {
            &[length] if count.is_none_or(|count| count == length) => {
                self.spend(length as u64, expr.span)?;
                (0..length)
                    .map(|place| self.scalar(value.item(place), expr))
                    .collect()
            }
            shape => {
                let wanted = count.map_or("a vector".to_owned(), |count| describe(&[count]));
                let error = Diagnostic::error(
                    expr.span,
                    format!("this is {}, where {wanted} is needed", describe(shape)),
                );
                self.fail(error.help(if shape.len() == 1 {
                    "give it that many elements"
                } else {
                    "a vector is an array with one index, as in `[x, y, z]`"
                }))
            }
        }
    }

    pub fn dot(&mut self, [a, b]: [Operand<'_>; 2]) -> Option<Term> {
        let left = self.vector(a, None)?;
        let (right, terms) = (self.vector(b, Some(left.len()))?, &mut self.model.terms);
        let zero = terms.number(0.into());
        Some(left.into_iter().zip(right).fold(zero, |sum, (a, b)| {
            let product = terms.mul(a, b);
            terms.add(sum, product)
        }))
    }

    pub fn cross(&mut self, [a, b]: [Operand<'_>; 2], span: Span) -> Option<Value> {
        let (a, b) = self.vector(a, Some(3)).zip(self.vector(b, Some(3)))?;
        self.tabulated(3, span, |this, axis| {
            let (terms, next, last) = (&mut this.model.terms, (axis + 1) % 3, (axis + 2) % 3);
            let (plus, minus) = (terms.mul(a[next], b[last]), terms.mul(a[last], b[next]));
            let term = terms.sub(plus, minus);
            Some(this.valued(term))
        })
    }

    pub fn transposed(&mut self, (value, expr): Operand<'_>) -> Option<Value> {
        let &[rows, columns] = value.shape() else {
            let message = format!(
                "this is {}, where a matrix is needed",
                describe(value.shape())
            );
            return self.fail(
                Diagnostic::error(expr.span, message)
                    .help("a vector has no direction: write `dot(a, b)`, or `A * v`"),
            );
        };
        self.tabulated(columns, expr.span, |this, column| {
            this.tabulated(rows, expr.span, |_, row| {
                Some(value.item(row).item(column).clone())
            })
        })
    }
}

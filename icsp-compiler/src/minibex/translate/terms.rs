//! Expressions, and the algebra of vectors and matrices.

use super::build::{self, join, named, negate};
use super::facts::Nature;
use super::matrix::{Matrix, Shape};
use super::rounds::Done;
use super::{Step, Stop, Translator, fail};
use crate::diagnostic::Span;
use crate::limits::EXPANDED_NESTING;
use crate::minibex::tree::{Kind, Node, Rounds};
use crate::syntax::{Expr, ExprKind, Operator};

impl<'t> Translator<'t> {
    pub(super) fn scalar(&mut self, node: &'t Node<'t>) -> Step<Expr> {
        let mut value = self.matrix(node)?;
        if !value.is_scalar() {
            return fail(
                node.span,
                format!("a single value is needed here, but this is {}", value.shape),
            );
        }
        Ok(value.items.swap_remove(0))
    }

    pub(super) fn matrix(&mut self, node: &'t Node<'t>) -> Step<Matrix> {
        self.spend(1, node.span)?;
        // A level of brackets is up to three nodes: a sum, a product and a power.
        let is_level = !matches!(node.kind, Kind::Chain(..) | Kind::Power(_));
        self.depth += usize::from(is_level);
        self.height += 1;
        let value = match crate::minibex::check_depth(self.depth, node.span) {
            Ok(()) if self.height > EXPANDED_NESTING => fail(
                node.span,
                format!(
                    "with each function expanded, this is past the limit of {EXPANDED_NESTING} levels"
                ),
            ),
            Ok(()) => self.evaluate(node),
            Err(error) => Err(Stop::Error(error)),
        };
        self.height -= 1;
        self.depth -= usize::from(is_level);
        let mut value = value?;
        if let [term] = &mut value.items[..] {
            term.span = node.span;
        } else if !matches!(node.kind, Kind::Name(_)) {
            self.spend(value.items.len(), node.span)?;
        }
        Ok(value)
    }

    fn evaluate(&mut self, node: &'t Node<'t>) -> Step<Matrix> {
        let span = node.span;
        match &node.kind {
            Kind::Number(digits) => {
                let number = Expr::new(ExprKind::Number(digits.replace('−', "-")), span);
                self.charged(number).map(Matrix::from)
            }
            Kind::Bits(value) => self.charged(build::float(*value, span)).map(Matrix::from),
            Kind::Name("pi") => Ok(named("pi", span).into()),
            Kind::Name("oo") => Ok(named("inf", span).into()),
            Kind::Name(text) => self
                .stored(text, span)
                .and_then(|value| self.load(&value, span)),
            Kind::Interval(_) | Kind::Ball(_) => self.uncertain(node),
            Kind::Row(parts) => self.stack(parts, true),
            Kind::Column(parts) => self.stack(parts, false),
            Kind::Negate(inner) => Ok(self.matrix(inner)?.map(|term| negate(term, span))),
            Kind::Transpose(inner) => self.matrix(inner).map(Matrix::transpose),
            Kind::Chain(first, rest) => self.chain(first, rest),
            Kind::Power(parts) => self.power(parts, span),
            Kind::Apply(base, subscripts) => self.apply(base, subscripts, span),
            Kind::Index(base, index) => self.subscript(base, std::slice::from_ref(index), 0, span),
            Kind::Sum(rounds, term) => self.sum(rounds, term, span),
            Kind::Compare(..) | Kind::In(_) => fail(span, "a constraint cannot be part of a term"),
        }
    }

    fn power(&mut self, [base, exponent]: &'t [Node<'t>; 2], span: Span) -> Step<Matrix> {
        Ok(build::power(self.scalar(base)?, self.scalar(exponent)?, span).into())
    }

    fn chain(&mut self, first: &'t Node<'t>, rest: &'t [(Operator, Node<'t>)]) -> Step<Matrix> {
        let mut left = self.matrix(first)?;
        for (operator, node) in rest {
            let right = self.matrix(node)?;
            left = self.operate(left, *operator, right, first.span.to(node.span))?;
        }
        Ok(left)
    }

    fn operate(
        &mut self,
        left: Matrix,
        operator: Operator,
        right: Matrix,
        span: Span,
    ) -> Step<Matrix> {
        let is_additive = matches!(operator, Operator::Add | Operator::Subtract);
        if left.shape == right.shape && (is_additive || left.is_scalar()) {
            let pairs = left.items.into_iter().zip(right.items);
            let items = pairs
                .map(|(left, right)| join(left, operator, right))
                .collect();
            return Ok(Matrix {
                shape: left.shape,
                items,
            });
        }
        if !is_additive && right.is_scalar() {
            self.spend(left.items.len(), span)?;
            let factor = self.share(right, "factor")?;
            self.spend_on_copies(&factor.items[0], left.items.len(), span)?;
            return Ok(left.map(|term| join(term, operator, factor.items[0].clone())));
        }
        if operator == Operator::Multiply {
            return self.multiply(left, right, span);
        }
        let (left, right) = (left.shape, right.shape);
        fail(span, format!("`{operator}` cannot join {left} and {right}"))
    }

    /// A product whose right side is a vector or a matrix.
    fn multiply(&mut self, mut left: Matrix, mut right: Matrix, span: Span) -> Step<Matrix> {
        if left.is_scalar() {
            self.spend(right.items.len(), span)?;
            let factor = self.share(left, "factor")?;
            self.spend_on_copies(&factor.items[0], right.items.len(), span)?;
            return Ok(right.map(|term| join(factor.items[0].clone(), Operator::Multiply, term)));
        }
        let written = left.shape;
        // `x*y` of two columns is their dot product.
        if left.shape.columns == 1 && right.shape.rows > 1 {
            left = left.transpose();
        }
        let inner = left.shape.columns;
        if inner != right.shape.rows {
            return fail(
                span,
                format!("cannot multiply {written} by {}", right.shape),
            );
        }
        let shape = Shape {
            rows: left.shape.rows,
            columns: right.shape.columns,
        };
        self.spend(shape.len().saturating_mul(inner).saturating_mul(2), span)?;
        // Naming each factor also keeps a long chain of products shallow.
        left = self.share(left, "factor")?;
        right = self.share(right, "factor")?;
        for (factors, copies) in [(&left, shape.columns), (&right, shape.rows)] {
            for factor in &factors.items {
                self.spend_on_copies(factor, copies, span)?;
            }
        }
        let items = shape.places().map(|(row, column)| {
            let product = |k| {
                join(
                    left.at(row, k).clone(),
                    Operator::Multiply,
                    right.at(k, column).clone(),
                )
            };
            build::sum((0..inner).map(product), span)
        });
        Ok(Matrix {
            shape,
            items: items.collect(),
        })
    }

    /// Puts blocks side by side, or one under another.
    fn stack(&mut self, parts: &'t [Node<'t>], sideways: bool) -> Step<Matrix> {
        let turn = |block: Matrix| if sideways { block.transpose() } else { block };
        let mut all = turn(self.matrix(&parts[0])?);
        for part in &parts[1..] {
            let block = self.matrix(part)?;
            let (shape, block) = (block.shape, turn(block));
            if block.shape.columns != all.shape.columns {
                let (needed, side) = (all.shape.columns, if sideways { "rows" } else { "columns" });
                let message =
                    format!("this is {shape}, but the parts before it have {needed} {side}");
                return fail(part.span, message);
            }
            all.shape.rows += block.shape.rows;
            all.items.extend(block.items);
        }
        Ok(turn(all))
    }

    fn sum(&mut self, rounds: &'t Rounds<'t>, term: &'t Node<'t>, span: Span) -> Step<Matrix> {
        let done = self.rounds(rounds, |this, kept| {
            let outer = this.sum;
            this.sum = kept.or(outer);
            let value = this.matrix(term);
            this.sum = outer;
            let value = value?;
            // A sum of constants may be a size or an index, whose value is needed here.
            let is_unknown = |term| this.facts.dependence(term).nature == Nature::Unknown;
            match kept {
                Some(level) if !value.items.iter().all(is_unknown) => Err(Stop::Unroll(level)),
                _ => Ok(value),
            }
        })?;
        match done {
            Done::Kept(header, value) => {
                for part in [&named(&header.index.text, span), &header.from, &header.to] {
                    self.spend_on_copies(part, value.items.len(), span)?;
                }
                let fold = |term| ExprKind::Fold(Operator::Add, header.clone(), Box::new(term));
                Ok(value.map(|term| Expr::new(fold(term), span)))
            }
            Done::Unrolled(values) => {
                let mut values = values.into_iter();
                let first = values
                    .next()
                    .unwrap_or_else(|| build::whole(0, span).into());
                values.try_fold(first, |total, value| {
                    self.operate(total, Operator::Add, value, span)
                })
            }
        }
    }
}

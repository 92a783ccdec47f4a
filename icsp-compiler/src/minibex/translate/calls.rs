//! The built-in operators of Minibex, and calls of a file's own functions.

use super::build::{self, call, join, whole};
use super::built_in::{OTHERS, is_built_in, refuse};
use super::ends::is_infinite;
use super::facts::Nature;
use super::matrix::{Matrix, Shape};
use super::names::{Binding, Callee};
use super::{Step, Translator, fail};
use crate::diagnostic::Span;
use crate::minibex::tree::{Function, Kind, Node, Subscript};
use crate::syntax::Operator::{Add, Divide, Multiply, Subtract};
use crate::syntax::{Comparison, Expr, ExprKind};

impl<'t> Translator<'t> {
    /// `base(…)`: a call, or subscripts.
    pub(super) fn apply(
        &mut self,
        base: &'t Node<'t>,
        subscripts: &'t [Subscript<'t>],
        span: Span,
    ) -> Step<Matrix> {
        let Kind::Name(text) = base.kind else {
            return self.subscript(base, subscripts, 1, span);
        };
        let callee = match self.lookup(text) {
            Some(Binding::Function(callee)) => Some(callee.clone()),
            None if is_built_in(text) => None,
            None => {
                refuse(text, base.span)?;
                return self.subscript(base, subscripts, 1, span);
            }
            Some(_) => return self.subscript(base, subscripts, 1, span),
        };
        let mut arguments = Vec::new();
        for subscript in subscripts {
            let Subscript::One(node) = subscript else {
                return fail(
                    span,
                    format!("`{text}` is a function, so `:` has no meaning here"),
                );
            };
            arguments.push((self.matrix(node)?, node.span));
        }
        match callee {
            Some(callee) => self.call(&callee, arguments, span),
            None => self.operator(text, arguments, span),
        }
    }

    fn call(
        &mut self,
        callee: &Callee<'t>,
        given: Vec<(Matrix, Span)>,
        span: Span,
    ) -> Step<Matrix> {
        let function = callee.function;
        self.spend(build::text_bulk(function.name.text), span)?;
        let arguments = check(function.name.text, &callee.parameters, given, span)?;
        let is_unknown =
            |value: &Matrix| self.facts.dependence(&value.items[0]).nature == Nature::Unknown;
        if let Some(name) = &callee.kept
            && arguments.iter().any(is_unknown)
        {
            let arguments = arguments
                .into_iter()
                .flat_map(|value| value.items)
                .collect();
            return Ok(call(name, arguments, span).into());
        }
        let pairs = arguments.into_iter().zip(&function.parameters);
        let arguments = pairs.map(|(value, symbol)| self.share(value, symbol.name.text));
        let arguments = arguments.collect::<Step<_>>()?;
        self.expand(function, arguments)
    }

    /// A function's body, on arguments whose elements are atoms.
    pub(super) fn expand(
        &mut self,
        function: &'t Function<'t>,
        arguments: Vec<Matrix>,
    ) -> Step<Matrix> {
        self.in_function(|this| {
            for (symbol, value) in function.parameters.iter().zip(arguments) {
                this.bind_local(symbol.name, value.into())?;
            }
            for (word, node) in &function.locals {
                let value = this.matrix(node)?;
                let value = this.share(value, word.text)?;
                this.bind_local(*word, value.into())?;
            }
            this.matrix(&function.result)
        })
    }

    fn operator(&mut self, name: &str, given: Vec<(Matrix, Span)>, span: Span) -> Step<Matrix> {
        let count = match OTHERS.iter().find(|(other, _)| *other == name) {
            Some(("min" | "max", least)) => given.len().max(*least),
            Some((_, count)) => *count,
            None => 1,
        };
        let shape = match name {
            "cross" => Shape {
                rows: 3,
                columns: 1,
            },
            "trace" => Shape {
                columns: given[0].0.shape.rows,
                ..given[0].0.shape
            },
            _ => Shape::SCALAR,
        };
        let arguments = check(name, &vec![shape; count], given, span)?;
        let mut terms: Vec<_> = arguments
            .into_iter()
            .flat_map(|value| value.items)
            .collect();
        let term = match name {
            "sqr" => build::power(terms.remove(0), whole(2, span), span),
            "pow" => build::power(terms.remove(0), terms.remove(0), span),
            "trace" => build::sum(terms.into_iter().step_by(shape.rows + 1), span),
            "inf" | "sup" | "mid" => {
                let ends = self.bounds(&terms[0])?;
                // Writing a point twice would double it at each level of `mid(mid(…))`.
                let is_point = name == "mid" && self.facts.are_equal(&ends);
                let [lo, hi] = ends;
                match name {
                    "sup" => hi,
                    _ if name == "inf" || is_point => lo,
                    _ if is_infinite(&lo) || is_infinite(&hi) => {
                        return fail(span, "an unbounded interval has no middle");
                    }
                    _ => join(join(lo, Add, hi), Divide, whole(2, span)),
                }
            }
            // `chi(a, b, c)` is `b` where `a <= 0`, and else `c`.
            "chi"
                if terms
                    .iter()
                    .any(|it| self.facts.dependence(it).nature == Nature::Unknown) =>
            {
                let is_low =
                    build::compare(terms.remove(0), Comparison::AtMost, whole(0, span), span);
                let [low, high] = [(); 2].map(|()| {
                    Expr::new(ExprKind::Block(Vec::new(), Box::new(terms.remove(0))), span)
                });
                Expr::new(ExprKind::If(vec![(is_low, low)], Box::new(high)), span)
            }
            // A constant may be used as a range, whose ends are worked out from its arithmetic.
            "chi" => {
                let sign = call("sign", vec![terms.remove(0)], span);
                let step = call("max", vec![sign, whole(0, span)], span);
                let step = self.share(step.into(), "positive")?.items.remove(0);
                self.facts.keep_only_if_point(&step);
                let rest = join(whole(1, span), Subtract, step.clone());
                let low = join(rest, Multiply, terms.remove(0));
                join(low, Add, join(step, Multiply, terms.remove(0)))
            }
            "cross" => {
                let both = Matrix {
                    shape: Shape {
                        rows: 2,
                        columns: 3,
                    },
                    items: terms,
                };
                let both = self.share(both, "factor")?;
                let product = |i, j| join(both.at(0, i).clone(), Multiply, both.at(1, j).clone());
                let item = |(i, j)| join(product(i, j), Subtract, product(j, i));
                return Ok(Matrix {
                    shape,
                    items: [(1, 2), (2, 0), (0, 1)].map(item).into(),
                });
            }
            _ => call(name, terms, span),
        };
        Ok(term.into())
    }
}

/// The arguments of a call, if they have the shapes that it takes.
fn check(
    name: &str,
    wanted: &[Shape],
    given: Vec<(Matrix, Span)>,
    span: Span,
) -> Step<Vec<Matrix>> {
    if given.len() != wanted.len() {
        let (count, plural) = (wanted.len(), if wanted.len() == 1 { "" } else { "s" });
        return fail(
            span,
            format!(
                "`{name}` takes {count} argument{plural}, not {}",
                given.len()
            ),
        );
    }
    let checked = given
        .into_iter()
        .zip(wanted)
        .map(|((value, span), wanted)| {
            if value.shape == *wanted {
                return Ok(value);
            }
            fail(
                span,
                format!("`{name}` takes {wanted} here, but this is {}", value.shape),
            )
        });
    checked.collect()
}

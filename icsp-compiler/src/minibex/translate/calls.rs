//! The built-in operators of Minibex, and calls of a file's own functions.

use super::build::{self, call, join, whole};
use super::ends::is_infinite;
use super::facts::Nature;
use super::matrix::{Matrix, Shape};
use super::names::{Binding, Callee};
use super::{Step, Translator, fail};
use crate::diagnostic::{Diagnostic, Span};
use crate::minibex::tree::{Function, Kind, Node, Subscript};
use crate::syntax::Operator::{Add, Divide, Multiply, Subtract};

/// The functions of one argument that have the same name and meaning in both languages.
const SHARED: [&str; 19] = [
    "abs", "sign", "sqrt", "exp", "ln", "sin", "cos", "tan", "asin", "acos", "atan", "sinh",
    "cosh", "tanh", "asinh", "acosh", "atanh", "floor", "ceil",
];

/// The others, with the number of their arguments. `min` and `max` also take more.
const OTHERS: [(&str, usize); 11] = [
    ("min", 2),
    ("max", 2),
    ("atan2", 2),
    ("pow", 2),
    ("sqr", 1),
    ("chi", 3),
    ("inf", 1),
    ("sup", 1),
    ("mid", 1),
    ("trace", 1),
    ("cross", 2),
];

/// What Minibex has and icsp cannot express, with what to do about it.
const REFUSED: [(&str, &str); 4] = [
    ("diff", "write the derivative out"),
    ("sinc", "where `x` cannot be 0, write `sin(x)/x`"),
    ("atanhc", "where `x` cannot be 0, write `atanh(x)/x`"),
    ("atanhccc", "where `x` cannot be 0, write it with `atanh`"),
];

pub fn built_in<'a>() -> impl Iterator<Item = &'a str> {
    SHARED.into_iter().chain(OTHERS.map(|(name, _)| name))
}

pub fn is_built_in(text: &str) -> bool {
    built_in().any(|name| name == text)
}

/// What to write for a name that other languages have.
pub fn instead_of(text: &str) -> Option<&'static str> {
    Some(match text {
        "log" => "write `ln(x)`, or `ln(x)/ln(10)` for base 10",
        "log10" | "log2" => "write `ln(x)/ln(10)` or `ln(x)/ln(2)`",
        "Inf" | "infinity" | "Infinity" => "infinity is written `oo`",
        "integer" => "`integer(x)` is a whole constraint, and cannot be part of a term",
        _ => return None,
    })
}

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

fn refuse(text: &str, span: Span) -> Step<()> {
    match REFUSED.iter().find(|(name, _)| *name == text) {
        Some((name, help)) => {
            let message = format!("icsp cannot express Minibex's `{name}`");
            Err(Diagnostic::error(span, message).help(*help).into())
        }
        None => Ok(()),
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

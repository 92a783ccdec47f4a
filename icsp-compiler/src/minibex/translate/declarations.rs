//! Sizes, variables and functions.

use std::rc::Rc;

use super::build::{name, named, text_bulk};
use super::facts::{Fact, Nature};
use super::matrix::{Matrix, Shape};
use super::names::{Array, Binding, Callee, Stored};
use super::{Step, Translator, fail};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::minibex::tree::{Function, Node, Symbol};
use crate::syntax::{Declarator, Expr, Keyword, Range, StatementKind};

impl<'t> Translator<'t> {
    /// The declared shape, and the sizes as terms.
    pub(super) fn sizes(&mut self, symbol: &'t Symbol<'t>) -> Step<(Shape, Vec<Expr>)> {
        let text = symbol.name.text;
        if let Some(third) = symbol.sizes.get(2) {
            let message = format!("`{text}` is an array of matrices, which icsp does not read");
            let error = Diagnostic::error(third.span, message);
            return Err(error
                .help("declare each matrix under a name of its own")
                .into());
        }
        let (mut lengths, mut terms) = ([1; 2], Vec::new());
        for (length, node) in lengths.iter_mut().zip(&symbol.sizes) {
            let term = self.counted(node)?;
            let size = self.whole(&term, "a size")?;
            if size < 1 {
                return fail(
                    node.span,
                    format!("a size of `{text}` is {size}, and must be at least 1"),
                );
            }
            *length = usize::try_from(size).unwrap_or(usize::MAX);
            terms.push(term);
        }
        let shape = Shape {
            rows: lengths[0],
            columns: lengths[1],
        };
        if shape.len() > limits::VARIABLES {
            let limit = limits::VARIABLES;
            return fail(
                symbol.name.span,
                format!("`{text}` passes the limit of {limit} elements"),
            );
        }
        // Each element has the name in its own.
        self.spend(shape.len() * text_bulk(text), symbol.name.span)?;
        Ok((shape, terms))
    }

    /// Checks that a value has a symbol's shape, or is a single one for all its elements.
    pub(super) fn fit(
        symbol: &Symbol<'_>,
        shape: Shape,
        value: &Matrix,
        node: &Node<'_>,
    ) -> Step<()> {
        if value.is_scalar() || value.shape == shape {
            return Ok(());
        }
        let message = format!(
            "`{}` is {shape}, but this is {}",
            symbol.name.text, value.shape
        );
        let error = Diagnostic::error(node.span, message);
        Err(error
            .note("a column is written `(1; 2)`, and a row `(1, 2)`")
            .into())
    }

    pub(super) fn array(
        &mut self,
        symbol: &Symbol<'t>,
        shape: Shape,
        sizes: Vec<Expr>,
        fact: Fact,
    ) -> Step<Declarator> {
        let is_variable = fact.dependence.nature == Nature::Unknown;
        let name = name(&self.claim(symbol.name.text, fact), symbol.name.span);
        let array = Array {
            name: name.text.clone(),
            shape,
            dimensions: sizes.len(),
            is_variable,
        };
        self.bind_global(symbol.name, Binding::Value(Stored::Array(Rc::new(array))))?;
        Ok(Declarator { name, sizes })
    }

    pub(super) fn variable(
        &mut self,
        symbol: &'t Symbol<'t>,
        range: Option<&'t Node<'t>>,
    ) -> Step<()> {
        let (shape, sizes) = self.sizes(symbol)?;
        let range = range.map(|node| {
            let ends = self.range(node)?;
            Self::fit(symbol, shape, &ends[0], node)?;
            let [lo, hi] = ends;
            let [lo, hi] = [(lo, "lo"), (hi, "hi")].map(|(mut end, side)| {
                if end.is_scalar() {
                    return end.items.swap_remove(0);
                }
                // The modelling language takes a bound for each element from a named array.
                let text = self.invent(&format!("{}_{side}", symbol.name.text), Fact::default());
                let declarator = Declarator {
                    name: name(&text, node.span),
                    sizes: sizes.clone(),
                };
                let values = end.into_array(sizes.len(), node.span);
                self.push(StatementKind::Const(declarator, values), node.span);
                named(&text, node.span)
            });
            Step::Ok(Range {
                lo,
                hi,
                span: node.span,
            })
        });
        let range = range.transpose()?;
        let declarator = self.array(symbol, shape, sizes, Fact::of(Nature::Unknown))?;
        if declarator.sizes.is_empty() {
            self.scalars
                .insert(declarator.name.text.clone(), self.statements.len());
        }
        self.declare(Keyword::Var, declarator, range);
        Ok(())
    }

    /// Checks a function's body on stand-ins for its arguments. One that takes and gives single
    /// values, and needs no statement of its own, becomes a `fn`. Any other is expanded at each call.
    pub(super) fn function(&mut self, function: &'t Function<'t>) -> Step<()> {
        let (mut shapes, mut parameters, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        for symbol in &function.parameters {
            let (shape, _) = self.sizes(symbol)?;
            let text = self.claim(symbol.name.text, Fact::of(Nature::Unknown));
            self.spend(shape.len(), symbol.name.span)?;
            let items = vec![named(&text, symbol.name.span); shape.len()];
            arguments.push(Matrix { shape, items });
            parameters.push(name(&text, symbol.name.span));
            shapes.push(shape);
        }
        let mark = self.statements.len();
        let mut result = self.expand(function, arguments)?;
        for parameter in &parameters {
            self.facts.0.remove(&parameter.text);
        }
        let is_plain = self.statements.len() == mark
            && result.is_scalar()
            && shapes.iter().all(|shape| *shape == Shape::SCALAR);
        self.statements.truncate(mark);
        let word = function.name;
        let kept = is_plain.then(|| self.claim(word.text, Fact::default()));
        if let Some(text) = &kept {
            let (name, body) = (name(text, word.span), result.items.swap_remove(0));
            self.untidy = true;
            let span = word.span.to(function.result.span);
            self.push(
                StatementKind::Function {
                    name,
                    parameters,
                    body,
                },
                span,
            );
        }
        let callee = Callee {
            function,
            parameters: shapes,
            kept,
        };
        self.bind_global(word, Binding::Function(Rc::new(callee)))
    }
}

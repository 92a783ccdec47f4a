//! Constants, and the changes that a program makes to those marked with `*`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::facts::{Fact, Nature};
use super::matrix::{Matrix, Shape};
use super::{Step, Stop, Translator, fail};
use crate::diagnostic::Span;
use crate::minibex::change::{Change, Changeable};
use crate::minibex::tree::{Kind, Node, Symbol};
use crate::syntax::{Expr, Keyword, StatementKind};

impl<'t> Translator<'t> {
    pub(super) fn constant(
        &mut self,
        symbol: &'t Symbol<'t>,
        mutable: bool,
        node: &'t Node<'t>,
    ) -> Step<()> {
        let (word, span) = (symbol.name, symbol.name.span.to(node.span));
        let (shape, sizes) = self.sizes(symbol)?;
        let changes = self.changes.remove(word.text).unwrap_or_default();
        if let (Shape::SCALAR, Kind::Interval(ends)) = (shape, &node.kind) {
            let ends = self.ends(ends)?;
            if !self.facts.are_equal(&ends) {
                if !changes.is_empty() {
                    let message = format!("`{}` is a parameter, and is set as one", word.text);
                    return fail(word.span, message);
                }
                let keyword = if mutable {
                    Keyword::Param
                } else {
                    Keyword::Const
                };
                let term = self.define_ranged(keyword, ends, false, span, |this, fact| {
                    this.claim(word.text, fact)
                })?;
                return self.bind_global(word, Matrix::from(term).into());
            }
        }
        let declared = Changeable {
            name: word.text.to_owned(),
            sizes: [shape.rows, shape.columns][..sizes.len()].to_vec(),
        };
        let changes = changes.into_iter().map(|change| {
            let places = declared.places(change, word.span).map_err(Stop::Error)?;
            Ok((places, change))
        });
        let changes = changes.collect::<Step<Vec<_>>>()?;
        self.changeable.extend(mutable.then_some(declared));

        let value = self.value(symbol, shape, node, &changes)?;
        let is_plain = |term| self.facts.dependence(term).nature == Nature::Constant;
        if !value.items.iter().all(is_plain) {
            let terms = self.share_as(value, word)?;
            return self.bind_global(word, terms.into());
        }
        let values = value.items.iter().map(|term| self.facts.value(term));
        let fact = Fact {
            values: values.collect(),
            columns: shape.columns,
            ..Fact::default()
        };
        let declarator = self.array(symbol, shape, sizes, fact)?;
        let value = value.into_array(symbol.sizes.len(), node.span);
        self.push(StatementKind::Const(declarator, value), span);
        Ok(())
    }

    /// A constant's elements, after each change to them in turn.
    fn value(
        &mut self,
        symbol: &'t Symbol<'t>,
        shape: Shape,
        node: &'t Node<'t>,
        changes: &[(Range<usize>, &Change)],
    ) -> Step<Matrix> {
        let stem = symbol.name.text;
        // What is replaced as a whole need not fit, since a size may have been changed too.
        let whole = (changes.iter()).rposition(|(places, _)| places.len() == shape.len());
        let mut items = match whole {
            Some(last) => self.changed(changes[last].1, shape.len(), stem, node.span)?,
            None => self.written(symbol, shape, node)?,
        };
        for (places, change) in &changes[whole.map_or(0, |last| last + 1)..] {
            let new = self.changed(change, places.len(), stem, node.span)?;
            items.splice(places.clone(), new);
        }
        Ok(Matrix { shape, items })
    }

    fn written(
        &mut self,
        symbol: &'t Symbol<'t>,
        shape: Shape,
        node: &'t Node<'t>,
    ) -> Step<Vec<Expr>> {
        let value = self.matrix(node)?;
        Self::fit(symbol, shape, &value, node)?;
        if value.shape == shape {
            return Ok(value.items);
        }
        let term = self.share(value, symbol.name.text)?.items.swap_remove(0);
        let ends = self.bounds(&term)?;
        self.fill(ends, shape.len(), symbol.name.text, node.span)
    }

    fn changed(
        &mut self,
        change: &Change,
        count: usize,
        stem: &str,
        span: Span,
    ) -> Step<Vec<Expr>> {
        // The index of a sum in the new value must not clash with a name of the model.
        let mut indices = FxHashMap::default();
        let ends = change.ends_at(span, &mut |index| {
            let fresh = || self.invent(index, Fact::default());
            indices
                .entry(index.to_owned())
                .or_insert_with(fresh)
                .clone()
        });
        self.fill(ends, count, stem, span)
    }

    /// Copies of a point, or else numbers that each lie between the ends by themselves.
    fn fill(&mut self, ends: [Expr; 2], count: usize, stem: &str, span: Span) -> Step<Vec<Expr>> {
        self.spend(count, span)?;
        if self.facts.are_equal(&ends) {
            let [mut point, _] = ends;
            // A number such as `1e-300` is slow to read, so it is read once.
            let value = self.facts.value(&point);
            if count > 1 && value.is_some_and(|value| value.long_bits().is_some()) {
                point = self.define(point, |this, fact| this.invent(stem, fact))?;
            }
            self.spend_on_copies(&point, count, span)?;
            return Ok(vec![point; count]);
        }
        for end in &ends {
            self.spend(count, span)?;
            self.spend_on_copies(end, count, span)?;
        }
        let number = |_| {
            self.define_ranged(Keyword::Const, ends.clone(), true, span, |this, fact| {
                this.invent(stem, fact)
            })
        };
        (0..count).map(number).collect()
    }
}

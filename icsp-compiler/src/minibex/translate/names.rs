//! What each name of the file stands for, and the names of the translated model.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::build::{is_atom, name, named, text_bulk};
use super::ends::limited;
use super::facts::{Fact, Nature};
use super::matrix::{Matrix, Shape};
use super::{Step, Stop, Translator, built_in, fail};
use crate::diagnostic::{Diagnostic, Span};
use crate::minibex::tree::{Function, Word};
use crate::spelling::nearest;
use crate::syntax::{Declaration, Declarator, Expr, Keyword, Range, StatementKind};

/// A variable or constant that the translated model declares under one name.
pub struct Array {
    pub name: String,
    pub shape: Shape,
    /// How many indices it takes there: 0, 1 or 2.
    pub dimensions: usize,
    pub is_variable: bool,
}

/// A value that has a name. Taking an element of it does not copy the rest.
#[derive(Clone)]
pub enum Stored {
    Array(Rc<Array>),
    /// Each term is an atom.
    Terms(Rc<Matrix>),
}

impl Stored {
    pub fn shape(&self) -> Shape {
        match self {
            Self::Array(array) => array.shape,
            Self::Terms(matrix) => matrix.shape,
        }
    }
}

pub struct Callee<'t> {
    pub function: &'t Function<'t>,
    pub parameters: Vec<Shape>,
    /// Its name as a `fn` of the translated model, if it can be one.
    pub kept: Option<String>,
}

#[derive(Clone)]
pub enum Binding<'t> {
    Value(Stored),
    /// What `t = e` defines among the constraints, and where.
    Temporary(Stored, Span),
    Function(Rc<Callee<'t>>),
}

impl From<Matrix> for Binding<'_> {
    fn from(terms: Matrix) -> Self {
        Self::Value(Stored::Terms(Rc::new(terms)))
    }
}

/// The local names of the constraints, or of one call of a function.
#[derive(Default)]
pub struct Frame<'t> {
    names: FxHashMap<&'t str, Binding<'t>>,
    /// In the order in which they were bound.
    order: Vec<&'t str>,
    in_function: bool,
}

impl<'t> Translator<'t> {
    pub(super) fn lookup(&self, name: &str) -> Option<&Binding<'t>> {
        let hidden = |binding: &Binding<'_>| {
            self.frame.in_function
                && matches!(binding, Binding::Value(Stored::Array(array)) if array.is_variable)
        };
        let global = || self.globals.get(name).filter(|binding| !hidden(binding));
        self.frame.names.get(name).or_else(global)
    }

    /// The value that a name stands for.
    pub(super) fn stored(&mut self, text: &str, span: Span) -> Step<Stored> {
        self.spend(text_bulk(text), span)?;
        match self.lookup(text).cloned() {
            Some(Binding::Value(stored)) => Ok(stored),
            Some(Binding::Temporary(stored, place)) => {
                self.temporaries
                    .entry(place)
                    .and_modify(|(_, used)| *used = true);
                Ok(stored)
            }
            None if !built_in::is_built_in(text) => Err(self.undeclared(text, span).into()),
            _ => fail(
                span,
                format!("`{text}` is a function: give it arguments, as in `{text}(x)`"),
            ),
        }
    }

    fn undeclared(&self, text: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::error(span, format!("`{text}` is not declared"));
        if self.globals.contains_key(text) {
            return error
                .label("a function cannot see the model's variables")
                .help("pass it as an argument");
        }
        if let Some(help) = built_in::instead_of(text) {
            return error.help(help);
        }
        let declared = self.frame.names.keys().chain(self.globals.keys()).copied();
        let mut known: Vec<_> = declared.chain(built_in::names()).collect();
        known.sort_unstable();
        match nearest(text, known) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error,
        }
    }

    fn redeclared(word: Word<'_>) -> Stop {
        Diagnostic::error(word.span, format!("`{}` is already declared", word.text)).into()
    }

    pub(super) fn bind_global(&mut self, word: Word<'t>, binding: Binding<'t>) -> Step<()> {
        match self.globals.insert(word.text, binding) {
            None => Ok(()),
            Some(_) => Err(Self::redeclared(word)),
        }
    }

    /// A function's own names may hide a constant. No other name may hide one.
    pub(super) fn bind_local(&mut self, word: Word<'t>, binding: Binding<'t>) -> Step<()> {
        self.spend(text_bulk(word.text), word.span)?;
        let hides = !self.frame.in_function && self.globals.contains_key(word.text);
        if hides || self.frame.names.contains_key(word.text) {
            return Err(Self::redeclared(word));
        }
        self.frame.names.insert(word.text, binding);
        self.frame.order.push(word.text);
        Ok(())
    }

    /// Runs `work`, and then forgets the local names that it bound.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        let mark = self.frame.order.len();
        let outcome = work(self);
        for text in self.frame.order.drain(mark..) {
            self.frame.names.remove(text);
        }
        outcome
    }

    /// Runs `work` where only the constants and functions can be seen.
    pub(super) fn in_function<T>(&mut self, work: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        let frame = Frame {
            in_function: true,
            ..Frame::default()
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        let outcome = work(self);
        self.frame = outer;
        outcome
    }

    /// A new name in the translated model: the file's own if it is free, and else one like it.
    pub(super) fn claim(&mut self, wish: &str, fact: Fact) -> String {
        if is_reserved(wish) || self.facts.0.contains_key(wish) {
            return self.invent(wish, fact);
        }
        self.facts.0.insert(wish.to_owned(), fact);
        wish.to_owned()
    }

    /// A new name in the translated model that the file does not use.
    pub(super) fn invent(&mut self, stem: &str, fact: Fact) -> String {
        let suffix = self.suffixes.entry(stem.to_owned()).or_default();
        loop {
            *suffix += 1;
            let text = format!("{stem}_{suffix}");
            if !self.written.contains(&*text) && !self.facts.0.contains_key(&text) {
                self.facts.0.insert(text.clone(), fact);
                return text;
            }
        }
    }

    /// Declares a term under the name that `choose` gives, and returns that name as a term.
    pub(super) fn define(
        &mut self,
        term: Expr,
        choose: impl FnOnce(&mut Self, Fact) -> String,
    ) -> Step<Expr> {
        if let Some(level) = self.sum {
            return Err(Stop::Unroll(level));
        }
        let (span, dependence) = (term.span, self.facts.dependence(&term));
        let mut fact = Fact {
            dependence,
            ..Fact::default()
        };
        match (dependence.nature, dependence.level) {
            (Nature::Constant, None) => fact.values.push(self.facts.value(&term)),
            (Nature::Constant, Some(_)) => fact.reach = self.facts.reach(&term),
            (Nature::Ranged, _) => {
                // Ends would otherwise grow with each name in a chain of them.
                let ends = self.ranged_bounds(&term)?;
                let ends = if is_atom(&term) {
                    ends
                } else {
                    ends.and_then(limited)
                };
                fact.bounds = Some(Box::new(ends));
            }
            (Nature::Unknown, _) => {}
        }
        let name = name(&choose(self, fact), span);
        let reference = self.charged(named(&name.text, span))?;
        if dependence.nature == Nature::Constant {
            self.push(
                StatementKind::Const(
                    Declarator {
                        name,
                        sizes: Vec::new(),
                    },
                    term,
                ),
                span,
            );
        } else {
            self.untidy = true;
            self.push(StatementKind::Let(name, term), span);
        }
        Ok(reference)
    }

    /// Gives a name to each element that is more than an atom, so that repeating it costs little.
    pub(super) fn share(&mut self, value: Matrix, stem: &str) -> Step<Matrix> {
        let items = value.items.into_iter().map(|term| match is_atom(&term) {
            true => Ok(term),
            false => self.define(term, |this, fact| this.invent(stem, fact)),
        });
        Ok(Matrix {
            shape: value.shape,
            items: items.collect::<Step<_>>()?,
        })
    }

    /// The value of a name that the file defines: a single term goes under that very name.
    pub(super) fn share_as(&mut self, mut value: Matrix, word: Word<'_>) -> Step<Matrix> {
        if !value.is_scalar() {
            return self.share(value, word.text);
        }
        let term = value.items.swap_remove(0);
        Ok(self
            .define(term, |this, fact| this.claim(word.text, fact))?
            .into())
    }

    /// Declares a constant that is known only within a range. `is_ordered` says that its ends were
    /// made in order, which comparing them might not show.
    pub(super) fn define_ranged(
        &mut self,
        keyword: Keyword,
        [lo, hi]: [Expr; 2],
        is_ordered: bool,
        span: Span,
        choose: impl FnOnce(&mut Self, Fact) -> String,
    ) -> Step<Expr> {
        // Each round has a constant of its own.
        if self.levels > 0 {
            return Err(Stop::Unroll(0));
        }
        let bounds = self.facts.interval([lo.clone(), hi.clone()], is_ordered);
        let fact = Fact {
            bounds: Some(Box::new(bounds)),
            ..Fact::of(Nature::Ranged)
        };
        let text = choose(self, fact);
        let declarator = Declarator {
            name: name(&text, span),
            sizes: Vec::new(),
        };
        self.untidy = true;
        self.declare(keyword, declarator, Some(Range { lo, hi, span }));
        Ok(named(&text, span))
    }

    pub(super) fn declare(&mut self, keyword: Keyword, what: Declarator, range: Option<Range>) {
        let span = range
            .iter()
            .fold(what.name.span, |span, range| span.to(range.span));
        let (attributes, names, range) = (Vec::new(), vec![what], range.map(Box::new));
        self.push(
            StatementKind::Declare(Declaration {
                attributes,
                keyword,
                names,
                range,
            }),
            span,
        );
    }
}

/// Whether the modelling language, or Rust as the name of a field, has no way to spell it.
fn is_reserved(text: &str) -> bool {
    [
        "inf", "sum", "product", "_", "self", "Self", "super", "crate", "pow", "powi",
    ]
    .contains(&text)
        || crate::term::Callee::is_reserved(text)
}

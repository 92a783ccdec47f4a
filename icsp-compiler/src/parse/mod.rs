//! The first stage: text in, syntax trees out.
//!
//! A macro's tokens are first written out as text, so a file and a macro call share one lexer and
//! one parser, and cannot read a model differently.

mod attribute;
mod cursor;
mod expr;
mod lex;
mod logic;
mod statement;

use cursor::Parser;
use lex::Kind;

use crate::diagnostic::Diagnostic;
use crate::stack::with_room;
use crate::syntax::{Model, Statement};

/// Reads the one model of a file. After an error the tree holds what could be read.
pub fn text(source: &str) -> (Model, Vec<Diagnostic>) {
    let mut models = models(source).models.into_iter();
    let (model, mut errors) = models.next().unwrap_or_default();
    for (other, its_errors) in models {
        errors.extend(its_errors);
        errors.extend(other.name.map(|name| {
            Diagnostic::error(name.span, "a file holds one model")
                .help(format!("move `{name}` to a file of its own"))
        }));
    }
    (model, errors)
}

/// The models of a source, each with its errors.
pub(crate) struct Parsed {
    pub models: Vec<(Model, Vec<Diagnostic>)>,
    /// Whether each is a `model Name { }`. If not, there is one, of bare statements.
    pub are_named: bool,
}

pub(crate) fn models(source: &str) -> Parsed {
    match lex::lex(source) {
        Ok(tokens) => with_room(|| {
            Parser {
                source,
                tokens,
                at: 0,
                errors: Vec::new(),
                depth: 0,
                deepest: 0,
            }
            .models()
        }),
        Err(error) => {
            let span = error.primary.span;
            let statements = vec![Statement {
                kind: statement::unreadable(span),
                span,
            }];
            let model = Model {
                statements,
                ..Model::default()
            };
            Parsed {
                models: vec![(model, vec![*error])],
                are_named: false,
            }
        }
    }
}

impl Parser<'_> {
    fn models(mut self) -> Parsed {
        // The `#![…]` attributes in front of the first model hold for all of them.
        let mut shared = Model::default();
        while self.is("#") && self.text(1) == "!" && self.text(2) == "[" {
            self.attribute(&mut shared, true, &mut Vec::new());
        }
        let (start, reported) = (self.at, self.errors.len());
        self.attributes(&mut Model::default(), true);
        let are_named = self.is_at_model();
        self.at = start;
        self.errors.truncate(reported);
        if !are_named {
            shared.statements = self.statements(&mut shared);
            return Parsed {
                models: vec![(shared, self.errors)],
                are_named,
            };
        }
        let mut models: Vec<(Model, Vec<Diagnostic>)> = Vec::new();
        while !self.is_at_end() {
            let mut model = shared.clone();
            let is_read = self.model(&mut model).is_ok();
            while !is_read && !self.is_at_end() && !self.is_at_model() {
                self.skip();
            }
            while self.eat(";") {}
            match models.last_mut() {
                Some((_, errors)) if model.name.is_none() => errors.append(&mut self.errors),
                _ => models.push((model, std::mem::take(&mut self.errors))),
            }
        }
        Parsed { models, are_named }
    }

    fn is_at_model(&self) -> bool {
        let follows =
            self.token(1).kind == Kind::Word && self.text(1) != "in" || self.text(1) == "{";
        self.is("model") && follows || self.is("pub") && matches!(self.text(1), "model" | "(")
    }

    fn model(&mut self, model: &mut Model) -> cursor::Parse<()> {
        const FORM: &str = "`model Name { … }` around the statements";
        let attributes = self.attributes(model, true);
        model.attributes.extend(attributes);
        let start = self.span();
        if self.eat("pub") {
            if self.is("(") {
                self.skip();
            }
            model.visibility = Some(self.since(start));
        }
        self.expect("model", FORM)?;
        model.name = Some(self.name()?);
        if !self.is("{") {
            return self.expect("{", FORM);
        }
        model.statements = self.bracketed(|this| Ok(this.statements(model)))?;
        Ok(())
    }
}

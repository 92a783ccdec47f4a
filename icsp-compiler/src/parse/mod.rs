//! The first stage: text in, syntax trees out.
//!
//! A macro's tokens are first written out as text, so a file and a macro call share one lexer and
//! one parser, and cannot read a model differently.

mod attribute;
mod cursor;
mod expr;
mod lex;
mod statement;

use cursor::Parser;
use lex::Kind;

use crate::diagnostic::Diagnostic;
use crate::stack::with_room;
use crate::syntax::{Model, Statement};

/// Reads the one model of a file. After an error the tree holds what could be read.
pub fn text(source: &str) -> (Model, Vec<Diagnostic>) {
    let mut models = models(source).into_iter();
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

/// Reads bare statements as one model with no name, or else each `model Name { }`.
pub(crate) fn models(source: &str) -> Vec<(Model, Vec<Diagnostic>)> {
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
            vec![(
                Model {
                    statements,
                    ..Model::default()
                },
                vec![*error],
            )]
        }
    }
}

impl Parser<'_> {
    fn models(mut self) -> Vec<(Model, Vec<Diagnostic>)> {
        // The `#![…]` attributes in front of the first model hold for all of them.
        let mut shared = Model::default();
        while self.is("#") && self.text(1) == "!" && self.text(2) == "[" {
            self.attribute(&mut shared, true, &mut Vec::new());
        }
        let (start, reported) = (self.at, self.errors.len());
        self.attributes(&mut Model::default(), true);
        let is_named = self.is_at_model();
        self.at = start;
        self.errors.truncate(reported);
        if !is_named {
            shared.statements = self.statements(&mut shared);
            return vec![(shared, self.errors)];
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
        models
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

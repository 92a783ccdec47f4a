//! Attributes: the `icsp(…)` ones become settings, and the others pass to the generated code.

use super::cursor::{Parse, Parser};
use super::lex::Kind;
use crate::diagnostic::{Diagnostic, Lint};
use crate::spelling::nearest;
use crate::syntax::{Attribute, Model, Settings};

impl Parser<'_> {
    /// Reads the attributes here, and returns those that belong to what follows. That is `model`
    /// itself if `before_model`.
    pub fn attributes(&mut self, model: &mut Model, before_model: bool) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        loop {
            if self.kind() == Kind::Doc {
                attributes.push(Attribute::Doc(self.text(0)[3..].to_owned()));
                self.advance();
            } else if self.is("#") {
                self.attribute(model, before_model, &mut attributes);
            } else {
                return attributes;
            }
        }
    }

    /// Reads the attribute that starts with the `#` here.
    pub fn attribute(&mut self, model: &mut Model, before_model: bool, outer: &mut Vec<Attribute>) {
        let start = self.advance();
        let is_inner = self.eat("!");
        let (Kind::Open(close), "[", Kind::Word) = (self.kind(), self.text(0), self.token(1).kind)
        else {
            let error = Diagnostic::error(start, "`#` starts an attribute, as in `#[doc(hidden)]`");
            self.report(error.help("a comment starts with `//`"));
            return self.skip_line();
        };
        if self.text(1) != "icsp" {
            let inside = self.token(1).span.to(self.tokens[close as usize - 1].span);
            if is_inner {
                &mut model.attributes
            } else {
                outer
            }
            .push(Attribute::Rust(inside));
            return self.skip();
        }
        // A fault inside the brackets has been reported, and spoils nothing behind them.
        let _ = self.bracketed(|this| this.settings(&mut model.settings));
        if !is_inner && !before_model {
            let error = Diagnostic::error(self.since(start), "`#[icsp(…)]` goes on a whole model");
            self.report(error.help("among the statements, write `#![icsp(…)]`"));
        }
    }

    /// Skips what is left of the line, or of the statement where the source has no lines.
    fn skip_line(&mut self) {
        while !self.is_at_end() {
            let gap = self.previous().span.end as usize..self.span().start as usize;
            if self.source[gap].contains(['\n', '\r']) || self.eat(";") {
                return;
            }
            self.skip();
        }
    }

    /// Reports attributes that have no field to go to. Doc comments may stand anywhere.
    pub fn refuse_attributes(&mut self, attributes: &[Attribute]) {
        for attribute in attributes {
            if let Attribute::Rust(span) = attribute
                && !self.source[span.range()].starts_with("doc")
            {
                let error = Diagnostic::error(*span, "this attribute has nothing to go on");
                self.report(error.help("put it on the model, or on a `var`, `int` or `param`"));
            }
        }
    }

    fn settings(&mut self, settings: &mut Settings) -> Parse<()> {
        const FORM: &str = "`icsp(allow(infeasible))` or `icsp(budget = 100000)`";
        self.advance();
        if !self.is("(") {
            return self.expect("(", FORM);
        }
        let setting = |this: &mut Self| match (this.text(0), this.text(1)) {
            ("allow", "(") => {
                this.advance();
                this.bracketed(|this| this.list(|this| this.allowance(settings)))
                    .map(drop)
            }
            ("budget", "=") => {
                this.at += 2;
                settings.budget = this.text(0).replace('_', "").parse().ok();
                if settings.budget.is_none() {
                    let error = this.expected("a whole number of steps");
                    return Err(this.report(error.help("write it as in `budget = 100_000`")));
                }
                this.advance();
                Ok(())
            }
            _ => Err(this.report(this.expected("a setting").help(format!("write {FORM}")))),
        };
        self.bracketed(|this| this.list(setting)).map(drop)
    }

    fn allowance(&mut self, settings: &mut Settings) -> Parse<()> {
        let name = self.name()?;
        let lint = Lint::ALL.iter().find(|lint| lint.name() == name.text);
        match (name.text.as_str(), lint) {
            (_, Some(lint)) => settings.allowed.push(*lint),
            ("infeasible", _) => settings.allow_infeasible = true,
            ("unused", _) => {
                settings
                    .allowed
                    .extend([Lint::UnusedUnknown, Lint::UnusedLet, Lint::UnusedFn]);
            }
            _ => {
                let lints = Lint::ALL.iter().map(|lint| lint.name());
                let known: Vec<_> = ["infeasible", "unused"].into_iter().chain(lints).collect();
                let help = match nearest(&name.text, known.iter().copied()) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => format!("`allow` takes `{}`", known.join("`, `")),
                };
                let message = format!("there is no `{name}` to allow");
                self.report(Diagnostic::error(name.span, message).help(help));
            }
        }
        Ok(())
    }
}

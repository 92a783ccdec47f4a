//! Statements. After a mistake the parser keeps the names that the statement declares, so that
//! their uses cause no further errors, and goes on with the next statement.

use super::cursor::{Parse, Parser};
use super::expr::comparison;
use super::lex::Kind;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::spelling::nearest;
use crate::syntax::{
    Attribute, Declaration, Declarator, Expr, ExprKind, Keyword, Model, Name, Range, Sense,
    Statement, StatementKind,
};

/// The words that a statement can start with.
const OPENERS: [&str; 11] = [
    "var", "int", "param", "const", "let", "fn", "for", "if", "minimize", "maximize", "ensure",
];

/// A statement as far as it could be read, and whether that is all of it.
type Partial = (StatementKind, bool);

impl<'a> Parser<'a> {
    /// Reads statements up to the closing bracket. Their `#![…]` attributes go to `model`.
    pub fn statements(&mut self, model: &mut Model) -> Vec<Statement> {
        let mut statements = Vec::new();
        loop {
            // Each recovery may look far ahead, so their number is bounded.
            while self.errors.len() > limits::ERRORS && !self.is_at_end() {
                self.skip();
            }
            let attributes = self.attributes(model, false);
            if self.is_at_end() {
                self.refuse_attributes(&attributes);
                return statements;
            }
            if self.eat(";") {
                continue;
            }
            let (first, start) = (self.at, self.span());
            let Ok((mut kind, is_whole)) = self.statement(model) else {
                self.recover(first);
                statements.push(Statement {
                    kind: unreadable(start),
                    span: self.since(start),
                });
                continue;
            };
            let span = self.since(start);
            match &mut kind {
                StatementKind::Declare(declaration) => declaration.attributes = attributes,
                _ => self.refuse_attributes(&attributes),
            }
            let has_block = match &kind {
                StatementKind::Function { body, .. } => matches!(body.kind, ExprKind::Block(..)),
                kind => ends_in_block(kind),
            };
            if !is_whole || !has_block && self.semicolon(&mut kind).is_err() {
                self.recover(first);
            }
            statements.push(Statement { kind, span });
        }
    }

    /// Skips the rest of the statement that starts at the token `first`.
    fn recover(&mut self, first: usize) {
        while !self.is_at_end() && !self.eat(";") {
            let ends_block = self.is("{");
            let opens = OPENERS.contains(&self.text(0)) && self.token(1).kind == Kind::Word;
            if self.at > first && opens && !self.is("if") && self.text(1) != "in" {
                return;
            }
            self.skip();
            if ends_block && !self.is("else") {
                return;
            }
        }
    }

    /// Reads the `;` after a statement. Where more of the statement follows instead, what has been
    /// read of it is not to be trusted.
    fn semicolon(&mut self, kind: &mut StatementKind) -> Parse<()> {
        use StatementKind::*;
        if self.eat(";") {
            return Ok(());
        }
        let is_unfinished = match kind {
            Constraint(_, condition) | Ensure(_, condition) => !condition.is_condition(),
            _ => false,
        };
        if self.is_at_end() || self.opens_statement() || !is_unfinished && self.is_at_constraint() {
            let error = Diagnostic::error(self.previous().span, "this statement has no `;`");
            let may_multiply =
                self.previous().kind == Kind::Number && self.is_name() && !self.opens_statement();
            let or_else = if may_multiply {
                ", or `*` to multiply"
            } else {
                ""
            };
            self.report(error.help(format!("write `;` after it{or_else}")));
            return Ok(());
        }
        let error = match kind {
            Declare(declaration) if self.is("=") => self.expected("`in` or `;`").help(
                if declaration.keyword == Keyword::Param {
                    "a parameter gets its value at run time: give it a range, or make it a `const`"
                } else {
                    "give it a range with `in [lo, hi]`, or name a value with `const` or `let`"
                },
            ),
            Declare(Declaration { range: None, .. }) => self
                .expected("`,`, `in` or `;`")
                .help("write it as in `var x, y in [0, 1];`"),
            Declare(_) => self
                .expected("`;`")
                .help("give each range a statement of its own"),
            Const(_, value)
            | Let(_, value)
            | Function { body: value, .. }
            | Constraint(_, value)
            | Ensure(_, value)
            | Objective(_, value) => {
                value.kind = ExprKind::Error;
                self.stray("`;`")
            }
            For(..) | If(..) | Quantified(..) | Labelled(..) => self.stray("`;`"),
        };
        if let Declare(declaration) = kind {
            self.remaining_names(declaration);
        }
        Err(self.report(error))
    }

    /// Adds the names that the rest of a faulty declaration seems to hold.
    fn remaining_names(&mut self, declaration: &mut Declaration) {
        while !(self.is_at_end() || self.is(";") || self.opens_statement()) {
            let after_operator =
                self.previous().kind == Kind::Symbol && self.previous().text != ",";
            if self.is_name() && !after_operator {
                let name = self.word();
                let sizes = self.indices().unwrap_or_else(|_| vec![mistake(name.span)]);
                declaration.names.push(Declarator { name, sizes });
            } else {
                self.skip();
            }
        }
    }

    fn opens_statement(&self) -> bool {
        OPENERS.contains(&self.text(0))
            || self.quantifier().is_some()
            || self.kind() == Kind::Doc
            || self.is("#")
            || self.is_name() && self.text(1) == ":"
    }

    /// Whether the tokens up to the next `;` look like a constraint.
    fn is_at_constraint(&mut self) -> bool {
        let start = self.at;
        let starts = self.is_name() || self.kind() == Kind::Number || self.is("(") || self.is("-");
        while !(self.is_at_end() || self.is(";") || self.is("in"))
            && comparison(self.text(0)).is_none()
        {
            self.skip();
        }
        // In `var x y in [0, 1];` it is a comma that is missing.
        let is_declared = self.is("in") && self.tokens[start - 1].kind == Kind::Word;
        let compares = !(self.is_at_end() || self.is(";") || is_declared);
        self.at = start;
        starts && compares
    }

    /// The keyword that the statement starts with, or was meant to.
    fn opener(&mut self) -> Option<&'a str> {
        let mut word = self.text(0);
        let precedes_operand = matches!(self.token(1).kind, Kind::Word | Kind::Number);
        if self.is_name() && precedes_operand && self.text(1) != "in" {
            let meant = match word {
                "real" | "variable" => "var",
                "integer" => "int",
                "parameter" => "param",
                "constant" => "const",
                "function" | "def" => "fn",
                "min" => "minimize",
                "max" => "maximize",
                "assert" => "ensure",
                _ if word.len() < 3 => return None,
                _ => nearest(word, OPENERS)?,
            };
            let error = Diagnostic::error(self.span(), format!("`{word}` starts no statement"));
            self.report(error.help(format!("write `{meant}`")));
            word = meant;
        }
        OPENERS.contains(&word).then(|| {
            self.advance();
            word
        })
    }

    fn statement(&mut self, model: &mut Model) -> Parse<Partial> {
        let label = (self.is_name() && self.text(1) == ":").then(|| {
            let label = self.word();
            self.advance();
            label
        });
        if self.is_at_model() {
            let error = Diagnostic::error(self.span(), "a model cannot stand among statements");
            return Err(self.report(error.help("put every statement inside a `model Name { }`")));
        }
        if self.is("if") || self.quantifier().is_some() {
            return Ok((self.compound(label, model)?, true));
        }
        let opener = match self.opener() {
            None => return Ok((StatementKind::Constraint(label, self.expr()?), true)),
            Some("ensure") => return Ok((StatementKind::Ensure(label, self.expr()?), true)),
            Some(opener) => opener,
        };
        if let Some(label) = label {
            let error = Diagnostic::error(label.span, format!("`{opener}` takes no label"));
            self.report(
                error.help("a label goes on a constraint, `ensure`, `if`, `forall` or `exists`"),
            );
        }
        let kind = match opener {
            "var" => return self.declaration(Keyword::Var),
            "int" => return self.declaration(Keyword::Int),
            "param" => return self.declaration(Keyword::Param),
            "const" => return self.declaration(Keyword::Const),
            "let" => {
                let name = self.name()?;
                let (value, is_whole) = self.value(&format!("`let {name} = …;`"));
                return Ok((StatementKind::Let(name, value), is_whole));
            }
            "fn" => return self.function(),
            "for" => StatementKind::For(Box::new(self.rounds()?), self.block(model)?),

            "minimize" => StatementKind::Objective(Sense::Minimize, self.expr()?),
            _ => StatementKind::Objective(Sense::Maximize, self.expr()?),
        };
        Ok((kind, true))
    }

    /// Reads an `if` or a quantifier.
    fn compound(&mut self, label: Option<Name>, model: &mut Model) -> Parse<StatementKind> {
        let (quantifier, start) = (self.quantifier(), self.advance());
        let kind = match quantifier {
            Some(quantifier) => {
                StatementKind::Quantified(quantifier, self.bound_names()?, self.block(model)?)
            }
            None => self.branches(model)?,
        };
        Ok(match label {
            Some(label) => StatementKind::Labelled(
                label,
                Box::new(Statement {
                    kind,
                    span: self.since(start),
                }),
            ),
            None => kind,
        })
    }

    /// Reads `= value`.
    fn value(&mut self, form: &str) -> (Expr, bool) {
        match self.expect("=", form).and_then(|()| self.expr()) {
            Ok(value) => (value, true),
            Err(_) => (mistake(self.span()), false),
        }
    }

    fn declaration(&mut self, keyword: Keyword) -> Parse<Partial> {
        let attributes: Vec<Attribute> = Vec::new();
        let mut declaration = Declaration {
            attributes,
            keyword,
            names: Vec::new(),
            range: None,
        };
        let mut result = self.declarators(&mut declaration.names);
        if result.is_ok() && self.eat("in") {
            result = self
                .declared_range()
                .map(|range| declaration.range = Some(Box::new(range)));
        } else if result.is_ok() && keyword == Keyword::Const {
            if declaration.names.len() == 1 {
                let declarator = declaration.names.swap_remove(0);
                let form = format!(
                    "`const {0} = …;` or `const {0} in [lo, hi];`",
                    declarator.name
                );
                let (value, is_whole) = self.value(&form);
                return Ok((StatementKind::Const(declarator, value), is_whole));
            }
            result = self.expect("in", "each constant in a statement of its own");
        }
        if result.is_err() {
            let span = self.span();
            declaration.range = Some(Box::new(Range {
                lo: mistake(span),
                hi: mistake(span),
                span,
            }));
        }
        Ok((StatementKind::Declare(declaration), result.is_ok()))
    }

    fn declarators(&mut self, names: &mut Vec<Declarator>) -> Parse<()> {
        loop {
            let name = self.name()?;
            let sizes = self.indices().unwrap_or_else(|_| vec![mistake(name.span)]);
            names.push(Declarator { name, sizes });
            if !self.eat(",") {
                return Ok(());
            }
        }
    }

    fn function(&mut self) -> Parse<Partial> {
        let name = self.name()?;
        let form = format!("it as in `fn {name}(a, b) = a + b;`");
        let parameters = if self.is("(") {
            self.bracketed(|this| this.list(Self::name))
        } else {
            self.expect("(", &form).map(|()| Vec::<Name>::new())
        };
        let (parameters, (body, is_whole)) = match parameters {
            Ok(parameters) if self.is("{") => {
                let body = self.braced().unwrap_or_else(|_| {
                    Expr::new(
                        ExprKind::Block(Vec::new(), Box::new(mistake(name.span))),
                        name.span,
                    )
                });
                (parameters, (body, true))
            }
            Ok(parameters) => (parameters, self.value(&form)),
            Err(_) => (Vec::new(), (mistake(name.span), false)),
        };
        Ok((
            StatementKind::Function {
                name,
                parameters,
                body,
            },
            is_whole,
        ))
    }

    fn block(&mut self, model: &mut Model) -> Parse<Vec<Statement>> {
        if !self.is("{") {
            return Err(self.report(self.stray("`{`")));
        }
        self.bracketed(|this| Ok(this.statements(model)))
    }

    fn branches(&mut self, model: &mut Model) -> Parse<StatementKind> {
        let mut branches = Vec::new();
        loop {
            branches.push((self.expr()?, self.block(model)?));
            if !self.eat("else") {
                return Ok(StatementKind::If(branches, Vec::new()));
            }
            if !self.eat("if") {
                return Ok(StatementKind::If(branches, self.block(model)?));
            }
        }
    }
}

fn ends_in_block(kind: &StatementKind) -> bool {
    use StatementKind::*;
    matches!(kind, For(..) | If(..) | Quantified(..) | Labelled(..))
}

fn mistake(span: Span) -> Expr {
    Expr::new(ExprKind::Error, span)
}

/// What stands in the tree for a statement that could not be read.
pub(super) fn unreadable(span: Span) -> StatementKind {
    StatementKind::Constraint(None, mistake(span))
}

//! Quantifiers, `if` as a term, blocks with names of their own, and ranges around a centre.

use super::cursor::{Parse, Parser};
use super::lex::Kind;
use crate::diagnostic::{Diagnostic, Lint};
use crate::limits;
use crate::syntax::{Expr, ExprKind, Name, Operator, Quantifier, Range};

impl Parser<'_> {
    pub fn is_plus_minus(&self) -> bool {
        self.is("±") || self.is("+") && [self.text(1), self.text(2)] == ["/", "-"]
    }

    fn eat_plus_minus(&mut self) -> bool {
        let found = self.is_plus_minus();
        if found && !self.eat("±") {
            self.at += 3;
        }
        found
    }

    /// Warns of a `+-` here that has a space on each side.
    pub fn warn_of_plus_minus(&mut self) {
        let (plus, minus) = (self.span(), self.token(1).span);
        let is_apart =
            self.previous().span.end < plus.start && minus.end < self.token(2).span.start;
        if self.errors.len() < limits::ERRORS / 2
            && self.text(1) == "-"
            && plus.end == minus.start
            && is_apart
        {
            let warning = Diagnostic::warning(Lint::PlusMinus, plus.to(minus), "`+-` subtracts");
            self.report(
                warning.help("for a tolerance, write `x in 3 +/- 0.1`; to subtract, write `-`"),
            );
        }
    }

    /// Whether what follows `in` is `[lo, hi]`, and not the start of a centre.
    fn is_at_range(&mut self) -> bool {
        let start = self.at;
        let is_bracket = self.is("[");
        self.skip();
        let goes_on = matches!(self.text(0), "+" | "-" | "*" | "/" | "±" | "[" | ".");
        self.at = start;
        is_bracket && !goes_on || !is_bracket && !self.starts_centre()
    }

    fn starts_centre(&self) -> bool {
        self.is_name()
            || self.kind() == Kind::Number
            || matches!(self.text(0), "(" | "-" | "+" | "if")
    }

    /// Reads `c +/- d` or a measurement. What is neither is taken for a range in the wrong brackets.
    fn centred(&mut self, may_be_alone: bool) -> Parse<(Expr, Option<Expr>)> {
        let (start, errors) = (self.at, self.errors.len());
        let centre = self.sum();
        match centre {
            Ok(centre) if self.eat_plus_minus() => return Ok((centre, Some(self.sum()?))),
            Ok(centre) if may_be_alone && !matches!(self.text(0), ".." | "..=") => {
                return Ok((centre, None));
            }
            _ => {}
        }
        self.errors.truncate(errors);
        self.at = start;
        let help = "write `[lo, hi]`, with `inf` or `-inf` where there is no bound, or `c +/- d`";
        Err(self.report(self.expected("a range").help(help)))
    }

    /// Reads what follows the `in` of a condition.
    pub fn membership(&mut self, term: Expr) -> Parse<ExprKind> {
        if self.is_at_range() {
            return Ok(ExprKind::In(Box::new(term), Box::new(self.range()?)));
        }
        let (centre, radius) = self.centred(true)?;
        Ok(ExprKind::Around(
            Box::new(term),
            Box::new(centre),
            radius.map(Box::new),
        ))
    }

    /// Reads what follows the `in` of a declaration or a quantifier.
    pub fn declared_range(&mut self) -> Parse<Range> {
        if self.is_at_range() {
            return self.range();
        }
        let (centre, radius) = self.centred(false)?;
        let span = self.since(centre.span);
        let [lo, hi] = [Operator::Subtract, Operator::Add].map(|op| {
            let rest = radius.iter().map(|radius| (op, radius.clone())).collect();
            Expr::new(ExprKind::Chain(Box::new(centre.clone()), rest), span)
        });
        Ok(Range { lo, hi, span })
    }

    /// Whether the second argument of a call starts a loop.
    pub fn has_count(&mut self) -> bool {
        let start = self.at;
        while !self.is_at_end() && !self.is(",") {
            self.skip();
        }
        let found = self.is(",") && self.text(2) == "in";
        self.at = start;
        found
    }

    /// Reads `if a { e } else { f }`.
    pub fn choice(&mut self) -> Parse<ExprKind> {
        let (start, mut branches) = (self.span(), Vec::new());
        while self.eat("if") {
            branches.push((self.expr()?, self.braced()?));
            if !self.eat("else") {
                let error =
                    Diagnostic::error(self.since(start), "an `if` that is a term needs an `else`");
                return Err(self.report(
                    error.help("give its value where the condition is false: `else { 0 }`"),
                ));
            }
        }
        Ok(ExprKind::If(branches, Box::new(self.braced()?)))
    }

    /// Reads `{ let a = …; e }`.
    pub fn braced(&mut self) -> Parse<Expr> {
        if !self.is("{") {
            return Err(self.report(self.stray("`{`")));
        }
        let start = self.span();
        let kind = self.bracketed(|this| {
            let mut names = Vec::new();
            while this.eat("let") {
                let name = this.name()?;
                let form = format!("`let {name} = …;`");
                this.expect("=", &form)?;
                names.push((name, this.expr()?));
                this.expect(";", &form)?;
            }
            if this.is_at_end() {
                return Err(this.report(
                    this.expected("a value")
                        .help("end the block with its value, and no `;`"),
                ));
            }
            let value = this.expr()?;
            if this.is(";") {
                let error =
                    Diagnostic::error(this.span(), "this block ends in its value, with no `;`");
                return Err(this
                    .report(error.help("remove the `;`: only a `let` may come before the value")));
            }
            Ok(ExprKind::Block(names, Box::new(value)))
        })?;
        Ok(Expr::new(kind, self.since(start)))
    }

    /// The quantifier that starts here. Its word is a name unless another name follows.
    pub fn quantifier(&self) -> Option<Quantifier> {
        match self.text(0) {
            _ if self.token(1).kind != Kind::Word || self.text(1) == "in" => None,
            "forall" => Some(Quantifier::Forall),
            "exists" => Some(Quantifier::Exists),
            _ => None,
        }
    }

    /// Reads `p in [0, 1], q, r in [1, 2]`.
    pub fn bound_names(&mut self) -> Parse<Vec<(Name, Range)>> {
        let (mut all, mut names) = (Vec::new(), Vec::new());
        loop {
            names.push(self.name()?);
            if self.eat(",") {
                continue;
            }
            self.expect("in", "it as in `forall p in [0.9, 1.1] { … }`")?;
            let range = self.declared_range()?;
            all.extend(names.drain(..).map(|name| (name, range.clone())));
            if !self.eat(",") {
                return Ok(all);
            }
        }
    }
}

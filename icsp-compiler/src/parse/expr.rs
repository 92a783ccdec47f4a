//! Expressions, with the precedence of mathematics.
//!
//! From loosest to tightest: `||`, `&&`, comparisons and `in`, `+ -`, `* / %`, signs, `^`, and last
//! indices and methods.

use super::cursor::{Parse, Parser, too_deep};
use super::lex::Kind;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::spelling::superscript;
use crate::syntax::{Comparison, Expr, ExprKind, Loop, Name, Operator, Quorum, Range};

/// The calls that may start with a loop.
const LOOPS: [&str; 6] = ["sum", "product", "min", "max", "any", "all"];

const TYPE_SUFFIXES: [&str; 14] = [
    "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
    "usize",
];

/// The comparison that a symbol stands for or was meant to.
pub(super) fn comparison(symbol: &str) -> Option<Comparison> {
    Some(match symbol {
        "<" => Comparison::Less,
        "<=" | "=<" => Comparison::AtMost,
        "==" | "=" => Comparison::Equal,
        "!=" => Comparison::Unequal,
        ">=" | "=>" => Comparison::AtLeast,
        ">" => Comparison::Greater,
        _ => return None,
    })
}

fn plain(digits: &str) -> String {
    digits
        .chars()
        .filter(|&digit| digit != '_')
        .map(|c| if c == '−' { '-' } else { c })
        .collect()
}

impl Parser<'_> {
    pub fn expr(&mut self) -> Parse<Expr> {
        self.joined("||", ExprKind::Any, |this| {
            this.joined("&&", ExprKind::All, Self::compared)
        })
    }

    fn joined(
        &mut self,
        symbol: &str,
        join: fn(Vec<Expr>) -> ExprKind,
        part: fn(&mut Self) -> Parse<Expr>,
    ) -> Parse<Expr> {
        let first = part(self)?;
        if !self.is(symbol) {
            return Ok(first);
        }
        let start = first.span;
        let mut parts = vec![first];
        while self.eat(symbol) {
            parts.push(part(self)?);
        }
        Ok(Expr::new(join(parts), self.since(start)))
    }

    fn compared(&mut self) -> Parse<Expr> {
        let first = self.sum()?;
        let start = first.span;
        if self.eat("in") {
            let kind = self.membership(first)?;
            return Ok(Expr::new(kind, self.since(start)));
        }
        let mut rest = Vec::new();
        while let Some(op) = comparison(self.text(0)) {
            if let written @ ("=" | "=<" | "=>") = self.text(0) {
                let message = format!("`{written}` is not a comparison");
                self.report(Diagnostic::error(self.span(), message).help(format!("write `{op}`")));
            }
            self.advance();
            rest.push((op, self.sum()?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expr::new(
            ExprKind::Compare(Box::new(first), rest),
            self.since(start),
        ))
    }

    /// A term: an expression with no comparison outside brackets.
    pub fn sum(&mut self) -> Parse<Expr> {
        self.chain(Self::product, |this| {
            let op = match this.text(0) {
                _ if this.is_plus_minus() => return None,
                "+" => {
                    this.warn_of_plus_minus();
                    Operator::Add
                }
                "-" => Operator::Subtract,
                _ => return None,
            };
            this.advance();
            Some(op)
        })
    }

    fn product(&mut self) -> Parse<Expr> {
        self.chain(Self::signed, |this| {
            let op = match this.text(0) {
                "*" => Operator::Multiply,
                "/" => Operator::Divide,
                "%" => Operator::Remainder,
                _ => return this.implied_product(),
            };
            this.advance();
            Some(op)
        })
    }

    /// Reports `2x`, and reads on as if it were `2 * x`.
    fn implied_product(&mut self) -> Option<Operator> {
        if !self.is_suffix() {
            return None;
        }
        let (number, name) = (self.previous().text, self.text(0));
        let span = self.previous().span.to(self.span());
        self.report(
            Diagnostic::error(span, format!("`{number}{name}` needs an operator"))
                .help(format!("write `{number} * {name}`")),
        );
        Some(Operator::Multiply)
    }

    /// Whether a name is written up against the number that was read last.
    fn is_suffix(&self) -> bool {
        let number = self.previous();
        number.kind == Kind::Number && number.span.end == self.span().start && self.is_name()
    }

    fn chain(
        &mut self,
        operand: fn(&mut Self) -> Parse<Expr>,
        operator: fn(&mut Self) -> Option<Operator>,
    ) -> Parse<Expr> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(op) = operator(self) {
            // Most chains have two terms, and a vector's first growth makes room for four.
            rest.reserve_exact(usize::from(rest.is_empty()));
            rest.push((op, operand(self)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        let span = self.since(first.span);
        Ok(Expr::new(ExprKind::Chain(Box::new(first), rest), span))
    }

    fn signed(&mut self) -> Parse<Expr> {
        let sign = self.text(0);
        if !matches!(sign, "-" | "+" | "!") {
            return self.power();
        }
        let start = self.advance();
        let operand = self.nested(Self::signed)?;
        let kind = match sign {
            "-" => ExprKind::Negate(Box::new(operand)),
            "!" => ExprKind::Not(Box::new(operand)),
            _ => operand.kind,
        };
        Ok(Expr::new(kind, self.since(start)))
    }

    fn power(&mut self) -> Parse<Expr> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let base = self.postfixed();
        self.deepest = self.deepest.max(outer);
        let base = base?;
        let exponent = if self.eat("^") || self.eat("**") {
            self.nested(Self::signed)?
        } else if self.kind() == Kind::Superscript {
            self.raised()?
        } else {
            return Ok(base);
        };
        let span = self.since(base.span);
        Ok(Expr::new(
            ExprKind::Power(Box::new(base), Box::new(exponent)),
            span,
        ))
    }

    /// Reads an exponent such as `⁻²`.
    fn raised(&mut self) -> Parse<Expr> {
        let text: String = self.text(0).chars().filter_map(superscript).collect();
        let digits = text.strip_prefix('-').unwrap_or(&text);
        if digits.is_empty() || digits.contains('-') {
            return Err(self.report(self.expected("a whole exponent").help("write it after `^`")));
        }
        let span = self.advance();
        let number = Expr::new(ExprKind::Number(digits.to_owned()), span);
        Ok(if digits == text {
            number
        } else {
            Expr::new(ExprKind::Negate(Box::new(number)), span)
        })
    }

    fn postfixed(&mut self) -> Parse<Expr> {
        let mut operand = self.atom()?;
        while matches!(self.text(0), "[" | ".") {
            // This puts all that has been read of the operand one level deeper.
            self.deepest += 1;
            if self.deepest > limits::NESTING {
                return Err(self.report(too_deep(self.span())));
            }
            let start = operand.span;
            let kind = if self.eat(".") {
                self.method(operand)?
            } else {
                ExprKind::Index(Box::new(operand), self.indices()?)
            };
            operand = Expr::new(kind, self.since(start));
        }
        Ok(operand)
    }

    /// Reads `[i][j]…`, of which there may be none.
    pub fn indices(&mut self) -> Parse<Vec<Expr>> {
        let mut indices = Vec::new();
        while self.is("[") {
            indices.reserve_exact(usize::from(indices.is_empty()));
            indices.push(self.bracketed(Self::sum)?);
        }
        Ok(indices)
    }

    fn method(&mut self, receiver: Expr) -> Parse<ExprKind> {
        if !self.is_name() || self.text(1) != "(" {
            let error = self
                .expected("a method call")
                .help("write it as in `x.sin()`");
            return Err(self.report(error));
        }
        let name = self.word();
        let mut arguments = self.bracketed(|this| this.list(Self::expr))?;
        if !matches!(name.text.as_str(), "powi" | "powf" | "pow") {
            arguments.insert(0, receiver);
            return Ok(ExprKind::Call(name, arguments));
        }
        match <[Expr; 1]>::try_from(arguments) {
            Ok([exponent]) => Ok(ExprKind::Power(Box::new(receiver), Box::new(exponent))),
            Err(_) => Err(self.report(
                Diagnostic::error(
                    self.since(name.span),
                    format!("`{name}` takes one exponent"),
                )
                .help(format!("write it as in `x.{name}(3)`")),
            )),
        }
    }

    fn atom(&mut self) -> Parse<Expr> {
        let start = self.span();
        let kind = match self.text(0) {
            "(" => self.bracketed(Self::expr)?.kind,
            "[" => ExprKind::Array(self.bracketed(|this| this.list(Self::expr))?),
            "if" => self.nested(Self::choice)?,
            _ if self.kind() == Kind::Number => self.number(),
            _ if self.is_name() => {
                let name = self.word();
                match self.text(0) {
                    "(" => self.bracketed(|this| this.call(name))?,
                    "::" => {
                        let error = Diagnostic::error(start, "a model cannot use Rust's items")
                            .help("declare a `const` here, or a `param` to set at run time");
                        return Err(self.report(error));
                    }
                    _ => ExprKind::Name(name.text),
                }
            }
            text => {
                let error = self.expected("an expression");
                return Err(self.report(match text {
                    "|" => error.help("for an absolute value, write `abs(x)`"),

                    _ => error,
                }));
            }
        };
        Ok(Expr::new(kind, self.since(start)))
    }

    fn number(&mut self) -> ExprKind {
        let digits = self.text(0);
        let start = self.advance();
        if self.is_suffix() {
            let (suffix, span) = (self.text(0), start.to(self.span()));
            let is_radix = digits == "0"
                && suffix.len() > 1
                && suffix.starts_with(['x', 'o', 'b'])
                && suffix[1..]
                    .chars()
                    .all(|digit| digit.is_ascii_hexdigit() || digit == '_');
            let error = if TYPE_SUFFIXES.contains(&suffix) {
                Diagnostic::error(span, "a model's numbers are real, and have no Rust type")
                    .help(format!("write `{}`", digits.trim_end_matches('_')))
            } else if is_radix {
                Diagnostic::error(span, "a model's numbers are decimal").help("write it in base 10")
            } else {
                return ExprKind::Number(plain(digits));
            };
            self.report(error);
            self.advance();
            return ExprKind::Error;
        }
        ExprKind::Number(plain(digits))
    }

    /// Reads what a call's brackets hold.
    fn call(&mut self, name: Name) -> Parse<ExprKind> {
        let mut quorum = None;
        if name.text == "at_least" && self.has_count() {
            quorum = Some(Quorum::AtLeast(Box::new(self.sum()?)));
            self.expect(",", "it as in `at_least(k, j in 0..n, a[j] <= 1)`")?;
        } else if self.text(1) != "in" || !LOOPS.contains(&name.text.as_str()) {
            return Ok(ExprKind::Call(name, self.list(Self::expr)?));
        }
        let rounds = Box::new(self.rounds()?);
        let example = match name.text.as_str() {
            "at_least" => "k, j in 0..n, u[j] <= 1",
            "any" | "all" => "j in 0..n, u[j] <= 1",
            _ => "j in 0..n, u[j]",
        };
        self.expect(",", &format!("it as in `{name}({example})`"))?;
        let term = Box::new(self.expr()?);
        self.eat(",");
        Ok(match (quorum, name.text.as_str()) {
            (Some(quorum), _) => ExprKind::Vote(quorum, rounds, term),
            (_, "any") => ExprKind::Vote(Quorum::Any, rounds, term),
            (_, "all") => ExprKind::Vote(Quorum::All, rounds, term),
            (_, "sum") => ExprKind::Fold(Operator::Add, rounds, term),
            (_, "product") => ExprKind::Fold(Operator::Multiply, rounds, term),
            _ => ExprKind::Extreme(name, rounds, term),
        })
    }

    /// Reads `i in from..to`, and its `if` where there is one.
    pub fn rounds(&mut self) -> Parse<Loop> {
        const FORM: &str = "`i in 0..n`, or `i in 1..=n` to take in the end";
        let index = self.name()?;
        self.expect("in", FORM)?;
        let from = self.sum()?;
        let inclusive = self.eat("..=");
        if !inclusive {
            self.expect("..", FORM)?;
        }
        let to = self.sum()?;
        let filter = if self.eat("if") {
            Some(self.expr()?)
        } else {
            None
        };
        Ok(Loop {
            index,
            from,
            to,
            inclusive,
            filter,
        })
    }

    /// Reads `[lo, hi]`.
    pub fn range(&mut self) -> Parse<Range> {
        const HELP: &str = "write `[lo, hi]`, with `inf` or `-inf` where there is no bound";
        let start = self.span();
        if !self.is("[") {
            return Err(self.report(self.expected("a range").help(HELP)));
        }
        let bounds = self.bracketed(|this| this.list(Self::sum))?;
        let span = self.since(start);
        let message = match <[Expr; 2]>::try_from(bounds) {
            // `[[0, 1], [2, 3]]` looks like two ranges, and would be read as two arrays of bounds.
            Ok(
                [
                    Expr {
                        kind: ExprKind::Array(_),
                        ..
                    },
                    _,
                ],
            ) => {
                let help = "name the bounds: `const LO = […]; const HI = […];`, then `in [LO, HI]`";
                let error = Diagnostic::error(span, "a range cannot hold ranges").help(help);
                return Err(self.report(error));
            }
            Ok([lo, hi]) => return Ok(Range { lo, hi, span }),
            Err(bounds) => format!("a range has 2 bounds, but this has {}", bounds.len()),
        };
        Err(self.report(Diagnostic::error(span, message).help(HELP)))
    }
}

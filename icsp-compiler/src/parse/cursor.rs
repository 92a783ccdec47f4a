//! The parser's place among the tokens, and its errors so far.

use super::lex::{Kind, Token};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::{Name, RESERVED};

/// An error has been reported, and the rest of the statement is to be skipped.
pub(super) struct Reported;

pub(super) type Parse<T> = Result<T, Reported>;

pub(super) struct Parser<'a> {
    pub source: &'a str,
    pub tokens: Vec<Token<'a>>,
    pub at: usize,
    pub errors: Vec<Diagnostic>,
    /// How many levels enclose the place.
    pub depth: usize,
    /// The greatest depth within the operand that is being read.
    pub deepest: usize,
}

impl<'a> Parser<'a> {
    pub fn token(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    pub fn text(&self, ahead: usize) -> &'a str {
        self.token(ahead).text
    }

    pub fn kind(&self) -> Kind {
        self.token(0).kind
    }

    pub fn span(&self) -> Span {
        self.token(0).span
    }

    /// The token that was read last.
    pub fn previous(&self) -> Token<'a> {
        self.tokens[self.at.saturating_sub(1)]
    }

    /// From `start` to the token that was read last.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    pub fn is(&self, text: &str) -> bool {
        self.text(0) == text
    }

    /// Whether the brackets around the place, or the source, end here.
    pub fn is_at_end(&self) -> bool {
        matches!(self.kind(), Kind::Close | Kind::End)
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    /// Passes one token, or a pair of brackets with all that they hold.
    pub fn skip(&mut self) {
        if let Kind::Open(close) = self.kind() {
            self.at = close as usize;
        }
        self.advance();
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn report(&mut self, error: Diagnostic) -> Reported {
        if self.errors.len() <= limits::ERRORS {
            self.errors.push(error);
        }
        Reported
    }

    /// An error that says what should stand here, and what does.
    pub fn expected(&self, what: &str) -> Diagnostic {
        if self.kind() == Kind::End {
            return Diagnostic::error(self.previous().span, format!("expected {what} after this"));
        }
        let found = match self.text(0) {
            _ if self.kind() == Kind::Doc => "a doc comment".to_owned(),
            text if text.starts_with('"') => "a string".to_owned(),
            text => format!(
                "`{}`",
                text.chars().take(40).flat_map(visible).collect::<String>()
            ),
        };
        Diagnostic::error(self.span(), format!("expected {what}, found {found}"))
    }

    /// Reads a token, or reports it missing with an example of the right form.
    pub fn expect(&mut self, text: &str, form: &str) -> Parse<()> {
        if self.eat(text) {
            return Ok(());
        }
        Err(self.report(
            self.expected(&format!("`{text}`"))
                .help(format!("write {form}")),
        ))
    }

    pub fn is_name(&self) -> bool {
        self.kind() == Kind::Word && !RESERVED.contains(&self.text(0))
    }

    /// Reads any word as a name.
    pub fn word(&mut self) -> Name {
        let text = self.text(0);
        Name {
            text: text.strip_prefix("r#").unwrap_or(text).to_owned(),
            span: self.advance(),
        }
    }

    /// Reads a name that is being declared.
    pub fn name(&mut self) -> Parse<Name> {
        if self.is_name() {
            return Ok(self.word());
        }
        let mut error = self.expected("a name");
        if self.kind() == Kind::Word {
            error = error.help(format!(
                "`{}` is a keyword: choose another name",
                self.text(0)
            ));
        }
        Err(self.report(error))
    }

    /// Reads something one level deeper.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth >= limits::NESTING {
            return Err(self.report(too_deep(self.span())));
        }
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Reads what the brackets here hold. Even after an error, the place is then behind them.
    pub fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let Kind::Open(close) = self.kind() else {
            return Err(self.report(self.expected("a bracket")));
        };
        self.advance();
        let mut result = self.nested(read);
        if result.is_ok() && self.at != close as usize {
            let closer = self.tokens[close as usize].text;
            result = Err(self.report(self.stray(&format!("`{closer}`"))));
        }
        self.at = close as usize + 1;
        result
    }

    /// Reads items with commas between them, up to the closing bracket.
    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut items = Vec::new();
        let mut commas = Vec::new();
        while !self.is_at_end() {
            items.push(read(self)?);
            if !self.eat(",") {
                break;
            }
            commas.push(self.at - 1);
        }
        match self.decimal_comma(&commas) {
            Some(span) => Err(self.report(
                Diagnostic::error(span, "this looks like a decimal comma")
                    .help("write a decimal with a point, or a space after a comma between items"),
            )),
            None => Ok(items),
        }
    }

    /// Finds the likes of `1,5` in a list whose neighbouring commas have a space after them.
    fn decimal_comma(&self, commas: &[usize]) -> Option<Span> {
        let is_tight = |at: usize| self.tokens[at].span.end == self.tokens[at + 1].span.start;
        let is_whole =
            |at: usize| self.tokens[at].kind == Kind::Number && !self.tokens[at].text.contains('.');
        let is_suspect = |place: &usize| {
            let at = commas[*place];
            let near = &commas[place.saturating_sub(1)..commas.len().min(place + 2)];
            is_whole(at - 1)
                && is_whole(at + 1)
                && is_tight(at)
                && near.len() > 1
                && near.iter().all(|&other| other == at || !is_tight(other))
        };
        let at = commas[(0..commas.len()).find(is_suspect)?];
        Some(self.tokens[at - 1].span.to(self.tokens[at + 1].span))
    }

    /// The error for a token that stands after a whole expression, in place of `wanted`.
    pub fn stray(&self, wanted: &str) -> Diagnostic {
        if self.is_name() || self.kind() == Kind::Number || self.is("(") {
            return self.expected("an operator").help("to multiply, write `*`");
        }
        let error = self.expected(wanted);
        if self.is_plus_minus() {
            return error.help("a tolerance follows `in`, as in `x in 3 +/- 0.1`");
        }
        let between_numbers =
            self.previous().kind == Kind::Number && self.token(1).kind == Kind::Number;
        match self.text(0) {
            "," if wanted == "`]`" => error.help("give each index its own brackets: `a[i][j]`"),
            "," if between_numbers => error.help("for a decimal comma, write a point, as in `1.5`"),
            ";" if wanted == "`]`" => error.help("put `,` between the items"),
            "&" | "|" => error.help("a condition joins its parts with `&&` or `||`"),
            _ => error,
        }
    }
}

/// A character as a message can show it.
fn visible(letter: char) -> Vec<char> {
    if letter.is_ascii_graphic() {
        vec![letter]
    } else {
        letter.escape_debug().collect()
    }
}

pub(super) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(
        span,
        format!(
            "this is nested past the limit of {} levels",
            limits::NESTING
        ),
    )
    .help("name an inner part with `let`")
}

//! Cuts a text into tokens, and pairs its brackets.

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::spelling::{continues_name, is_space, pasted, starts_name, superscript};

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name or a keyword, perhaps with `r#`.
    Word,
    Number,
    /// An exponent in raised digits.
    Superscript,
    /// An operator, a string, or a character that means nothing.
    Symbol,
    /// An opening bracket, with the index of the token that closes it.
    Open(u32),
    Close,
    /// A `///` comment.
    Doc,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// As it is written, but for a pasted sign, which has its plain spelling.
    pub text: &'a str,
    pub span: Span,
}

/// The symbols of several characters, longest first. Some are here only to get a good message.
const SYMBOLS: [&str; 13] = [
    "..=", "...", "..", "**", "<=", ">=", "==", "!=", "&&", "||", "=<", "=>", "::",
];

/// The tokens of a text, the last of which is [`Kind::End`].
pub(super) fn lex(text: &str) -> Result<Vec<Token<'_>>, Box<Diagnostic>> {
    if text.len() > limits::SOURCE_BYTES {
        let message = format!(
            "this model is past the limit of {} MiB",
            limits::SOURCE_BYTES >> 20
        );
        return Err(Diagnostic::error(Span::default(), message).into());
    }
    let mut tokens: Vec<Token> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let (kind, length) = match (first, rest.as_bytes().get(1)) {
            ('/', Some(b'/')) => {
                let is_doc = rest.starts_with("///") && !rest.starts_with("////");
                (
                    is_doc.then_some(Kind::Doc),
                    rest.find(['\n', '\r']).unwrap_or(rest.len()),
                )
            }
            ('/', Some(b'*')) => (None, comment(rest).ok_or_else(|| unclosed(text, at, 2))?),
            ('"', _) => (
                Some(Kind::Symbol),
                string(rest).ok_or_else(|| unclosed(text, at, 1))?,
            ),
            ('0'..='9', _) | ('.', Some(b'0'..=b'9')) => (Some(Kind::Number), number(rest)),
            ('r', Some(b'#')) if rest[2..].starts_with(starts_name) => {
                (Some(Kind::Word), 2 + word(&rest[2..]))
            }
            ('(' | '[' | '{', _) => {
                open.push(tokens.len());
                (Some(Kind::Open(0)), 1)
            }
            (')' | ']' | '}', _) => {
                let here = Span::new(at, at + 1);
                let Some(opener) = open.pop() else {
                    return Err(
                        Diagnostic::error(here, format!("this `{first}` closes nothing")).into(),
                    );
                };
                let start = tokens[opener].span.start as usize;
                if !matches!(
                    (text.as_bytes()[start], first),
                    (b'(', ')') | (b'[', ']') | (b'{', '}')
                ) {
                    return Err(unclosed(text, start, 1)
                        .also(here, "this does not match it")
                        .into());
                }
                tokens[opener].kind = Kind::Open(tokens.len() as u32);
                (Some(Kind::Close), 1)
            }
            _ if is_space(first) => (None, first.len_utf8()),
            _ if starts_name(first) => (Some(Kind::Word), word(rest)),
            ('∈' | '∞', _) => (Some(Kind::Word), first.len_utf8()),
            _ if !first.is_ascii() && superscript(first).is_some() => {
                let end = rest.find(|next| superscript(next).is_none());
                (Some(Kind::Superscript), end.unwrap_or(rest.len()))
            }
            (_, Some(b'.' | b'*' | b'=' | b'&' | b'|' | b'<' | b'>' | b':')) => {
                let long = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
                (
                    Some(Kind::Symbol),
                    long.map_or(first.len_utf8(), |symbol| symbol.len()),
                )
            }
            _ => (Some(Kind::Symbol), first.len_utf8()),
        };
        if let Some(kind) = kind {
            let text = match &rest[..length] {
                "π" => "pi",
                written => pasted(first).unwrap_or(written),
            };
            tokens.push(Token {
                kind,
                text,
                span: Span::new(at, at + length),
            });
        }
        at += length;
    }
    if let Some(opener) = open.pop() {
        return Err(unclosed(text, tokens[opener].span.start as usize, 1).into());
    }
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Token {
        kind: Kind::End,
        text: "",
        span: Span::new(end, end),
    });
    Ok(tokens)
}

fn unclosed(text: &str, at: usize, length: usize) -> Diagnostic {
    let span = Span::new(at, at + length);
    Diagnostic::error(
        span,
        format!("this `{}` is never closed", &text[span.range()]),
    )
}

fn word(text: &str) -> usize {
    text.find(|letter| !continues_name(letter))
        .unwrap_or(text.len())
}

/// The length of a `/* */` comment. They nest, as in Rust.
fn comment(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1usize);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (at, depth) = (at + 2, depth + 1),
            b"*/" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The length of a string, which only an attribute has a use for.
fn string(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

fn number(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let digits = |mut at: usize| {
        while is_digit(at) || bytes.get(at) == Some(&b'_') {
            at += 1;
        }
        at
    };
    let exponent = |at: usize| {
        let signed = text[at..].strip_prefix(['e', 'E'])?;
        let first = text.len() - signed.strip_prefix(['+', '-', '−']).unwrap_or(signed).len();
        is_digit(first).then(|| digits(first))
    };
    let mut end = digits(0);
    if bytes.get(end) == Some(&b'.') {
        // The dot belongs to what follows in `1..3` and in `2.sqrt()`.
        let ends_here = text[end + 1..].starts_with(|next| next == '.' || starts_name(next));
        if !ends_here || exponent(end + 1).is_some() {
            end = digits(end + 1);
        }
    }
    exponent(end).unwrap_or(end)
}

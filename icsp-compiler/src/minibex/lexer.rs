//! Cuts a Minibex text into tokens.

use super::Outcome;
use crate::diagnostic::{Diagnostic, Span};
use crate::spelling::{continues_name, is_space, pasted, starts_name, superscript};
use crate::syntax::Comparison;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Constants,
    Variables,
    Parameters,
    Function,
    Return,
    Minimize,
    Constraints,
    For,
    End,
}

impl Section {
    pub const ALL: [(&str, Self); 9] = [
        ("constants", Self::Constants),
        ("variables", Self::Variables),
        ("parameters", Self::Parameters),
        ("function", Self::Function),
        ("return", Self::Return),
        ("minimize", Self::Minimize),
        ("constraints", Self::Constraints),
        ("for", Self::For),
        ("end", Self::End),
    ];

    /// A keyword is `end`, `End` or `END`. In any other mix of cases it is a name.
    pub fn spelt(word: &str) -> Option<Self> {
        let (plain, section) = Self::ALL
            .iter()
            .find(|pair| pair.0.eq_ignore_ascii_case(word))?;
        let is_shouted = !word.contains(|letter: char| letter.is_ascii_lowercase());
        (is_shouted || word[1..] == plain[1..]).then_some(*section)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Number,
    /// A float by its bits, in hexadecimal after `#`.
    Bits,
    /// An exponent in raised digits.
    Raised(i16),
    Pi,
    Infinity,
    In,
    Section(Section),
    Compare(Comparison),
    /// Any other ASCII character, or a pasted sign that stands for one.
    Sign(u8),
    /// A character that means nothing.
    Stray,
    EndOfFile,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// Each token in turn. A comment that is never closed is the last item.
pub fn tokens(text: &str) -> impl Iterator<Item = Outcome<Token>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = &text[at..];
            let first = rest.chars().next()?;
            let (kind, length) = if is_space(first) {
                (None, first.len_utf8())
            } else if rest.starts_with("//") {
                (None, rest.find(['\n', '\r']).unwrap_or(rest.len()))
            } else if let Some(inside) = rest.strip_prefix("/*") {
                let Some(length) = inside.find("*/") else {
                    let error =
                        Diagnostic::error(Span::new(at, at + 2), "this `/*` is never closed");
                    at = text.len();
                    return Some(Err(Box::new(error)));
                };
                (None, length + 4)
            } else {
                let (kind, length) = token(first, rest);
                (Some(kind), length)
            };
            at += length;
            if let Some(kind) = kind {
                return Some(Ok(Token {
                    kind,
                    span: Span::new(at - length, at),
                }));
            }
        }
    })
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|letter| !belongs(letter)).unwrap_or(text.len())]
}

fn token(first: char, rest: &str) -> (TokenKind, usize) {
    let second = rest.as_bytes().get(1).copied().unwrap_or(0);
    if first.is_ascii_digit() || (first == '.' && second.is_ascii_digit()) {
        return (TokenKind::Number, number(rest));
    }
    if starts_name(first) {
        let word = run(rest, continues_name);
        let kind = match word {
            "pi" | "π" => TokenKind::Pi,
            "oo" => TokenKind::Infinity,
            "in" => TokenKind::In,
            _ => Section::spelt(word).map_or(TokenKind::Name, TokenKind::Section),
        };
        return (kind, word.len());
    }
    if first == '#' {
        let length = 1 + run(&rest[1..], |digit| digit.is_ascii_hexdigit()).len();
        if !float(&rest[..length]).is_nan() {
            return (TokenKind::Bits, length);
        }
    }
    if !first.is_ascii() && superscript(first).is_some() {
        let raised = run(rest, |digit| superscript(digit).is_some());
        let plain: String = raised.chars().filter_map(superscript).collect();
        return (
            plain.parse().map_or(TokenKind::Stray, TokenKind::Raised),
            raised.len(),
        );
    }
    let length = if matches!(first, '<' | '>') && second == b'=' {
        2
    } else {
        first.len_utf8()
    };
    let kind = match pasted(first).unwrap_or(&rest[..length]) {
        "<" => TokenKind::Compare(Comparison::Less),
        "<=" => TokenKind::Compare(Comparison::AtMost),
        "=" => TokenKind::Compare(Comparison::Equal),
        ">=" => TokenKind::Compare(Comparison::AtLeast),
        ">" => TokenKind::Compare(Comparison::Greater),
        "in" => TokenKind::In,
        "inf" => TokenKind::Infinity,
        "′" | "’" => TokenKind::Sign(b'\''),
        sign if sign.len() == 1 => TokenKind::Sign(sign.as_bytes()[0]),
        _ => TokenKind::Stray,
    };
    (kind, length)
}

fn number(text: &str) -> usize {
    let digits = |text: &str| run(text, |digit| digit.is_ascii_digit()).len();
    let mut end = digits(text);
    if text[end..].starts_with('.') {
        end += 1 + digits(&text[end + 1..]);
    }
    let Some(signed) = text[end..].strip_prefix(['e', 'E']) else {
        return end;
    };
    let exponent = signed.strip_prefix(['+', '-', '−']).unwrap_or(signed);
    match digits(exponent) {
        0 => end,
        length => text.len() - exponent.len() + length,
    }
}

/// The float that `#…` spells, or NaN.
pub fn float(spelling: &str) -> f64 {
    u64::from_str_radix(&spelling[1..], 16).map_or(f64::NAN, f64::from_bits)
}

//! What a mistake in a Minibex file most likely is.

use super::lexer::{Section, Token, TokenKind};
use crate::diagnostic::{Diagnostic, Span};
use crate::spelling::nearest;
use crate::syntax::Comparison;

/// The error for the token at `at`, which stands where `wanted` should.
pub fn unexpected(text: &str, tokens: &[Token], at: usize, wanted: &str) -> Diagnostic {
    use TokenKind::{Compare, EndOfFile, Infinity, Name, Number, Pi, Raised, Sign, Stray};
    let spelling = |token: Token| &text[token.span.range()];
    let (token, before) = (tokens[at], tokens[at.saturating_sub(1)]);
    let found = match token.kind {
        EndOfFile => "the end of the file".to_owned(),
        Stray | Sign(..b' ' | 0x7f) => format!("`{}`", spelling(token).escape_debug()),
        _ => format!("`{}`", spelling(token)),
    };
    let error = Diagnostic::error(token.span, format!("expected {wanted}, found {found}"));
    let ends_term = at > 0
        && matches!(
            before.kind,
            Name | Number | Pi | Raised(_) | Sign(b')' | b']')
        );
    let gap = text.get(before.span.end as usize..token.span.start as usize);
    let on_new_line = gap.is_some_and(|gap| gap.contains(['\n', '\r']));
    let meant = |token: Token| {
        let keywords = Section::ALL.map(|(word, _)| word);
        let word = Some(spelling(token)).filter(|word| token.kind == Name && word.len() > 4)?;
        nearest(word, keywords)
    };
    if let Some(slip) = [token, before]
        .into_iter()
        .find(|token| meant(*token).is_some())
    {
        if spelling(slip).to_lowercase().starts_with("max") {
            let error = Diagnostic::error(slip.span, "Minibex has no `maximize`");
            return error.help("minimise the opposite: `minimize -(…);`");
        }
        return error.help(format!(
            "is `{}` meant to be `{}`?",
            spelling(slip),
            meant(slip).unwrap_or("")
        ));
    }
    let help = match (before.kind, token.kind) {
        (_, TokenKind::Section(Section::Parameters)) => {
            "icsp does not read a `parameters` block: declare each under `constants`, as `p in [0, 1];`"
        }
        (_, Pi | Infinity) if wanted == "a name" => "this name is built in: choose another",
        (Sign(b'*'), Sign(b'*')) => "a power is written `^`",
        (Compare(Comparison::Equal), Compare(Comparison::Equal)) => "an equation has a single `=`",
        (Compare(Comparison::Equal), Compare(_)) => "write `<=` or `>=`",
        (_, Sign(b'%' | b'#')) => "a comment starts with `//`",
        (_, Compare(_) | TokenKind::In) if wanted == "`;`" => {
            "give each comparison a constraint of its own"
        }
        _ if wanted == "`;`" && on_new_line => "end the line before with `;`",
        (_, Name | Pi | Sign(b'(')) if ends_term && !on_new_line => "to multiply, write `*`",
        (Number, Number) => "a number has no spaces in it, and only one point",
        (_, TokenKind::Section(_) | EndOfFile)
            if wanted.contains("`variables`") || wanted.contains("the end") =>
        {
            "the order is `constants`, `variables`, functions, `minimize`, `constraints`"
        }
        (_, EndOfFile) if wanted.contains("`end`") => {
            "the constraints and each loop close with `end`"
        }
        _ => return error,
    };
    error.help(help)
}

/// The place of a pair like `1,5` whose comma is the token at `at`.
fn comma_in_number(tokens: &[Token], at: usize) -> Option<Span> {
    let [whole, comma, fraction] = tokens.get(at.checked_sub(1)?..at + 2)? else {
        return None;
    };
    let kinds = [whole.kind, comma.kind, fraction.kind];
    let is_tight = whole.span.end + 1 == fraction.span.start;
    (is_tight && kinds == [TokenKind::Number, TokenKind::Sign(b','), TokenKind::Number])
        .then(|| whole.span.to(fraction.span))
}

/// Points out a comma between digits in or just before an error's place.
pub fn blame_comma(text: &str, tokens: &[Token], mut error: Diagnostic) -> Diagnostic {
    let span = error.primary.span;
    let first = tokens.partition_point(|token| token.span.start < span.start);
    let last = tokens.partition_point(|token| token.span.start < span.end);
    // `[0,5]` is complete as it stands.
    let is_pair = |at: usize| at > first && tokens[at + 2].kind == TokenKind::Sign(b']');
    let suspect = |at: usize| {
        let written = &text[comma_in_number(tokens, at)?.range()];
        (!written.contains('.') && !is_pair(at)).then_some(written)
    };
    if error.help.is_none()
        && let Some(written) = (first.saturating_sub(2)..last).find_map(suspect)
    {
        let pointed = written.replace(',', ".");
        error.help = Some(format!(
            "if `{written}` has a decimal comma, write `{pointed}`"
        ));
    }
    error
}

/// Finds `0,5` in `max(x, 0,5)`, given the indices of a call's commas. Any other call would have
/// the wrong number of arguments.
pub fn decimal_comma(tokens: &[Token], commas: &[usize]) -> Option<Diagnostic> {
    let is_spaced = |&at: &usize| tokens[at].span.end < tokens[at + 1].span.start;
    commas.iter().any(is_spaced).then_some(())?;
    let span = commas.iter().find_map(|&at| comma_in_number(tokens, at))?;
    let help = "write a decimal with a point, or a space after a comma between arguments";
    Some(Diagnostic::error(span, "this looks like a decimal comma").help(help))
}

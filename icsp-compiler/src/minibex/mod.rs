//! Reads Minibex, the format of IBEX, into the syntax tree of the modelling language.

mod advice;
mod change;
mod lexer;
mod parser;
mod translate;
mod tree;

pub(crate) use change::Change;
use change::Changeable;
use lexer::{Section, Token, TokenKind};
use translate::Translation;
use tree::Item;

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::stack::with_room;
use crate::syntax::Model;

type Outcome<T> = Result<T, Box<Diagnostic>>;

/// Reads a text no longer than [`limits::SOURCE_BYTES`]. After an error the model is not whole.
pub(crate) fn parse(text: &str, changes: &[Change]) -> (Model, Vec<Diagnostic>) {
    let translation = read(text, changes, |_| true);
    (translation.model, translation.diagnostics)
}

/// The elements of the constants that have a `*` and are not parameters, as far as the first error.
pub(crate) fn changeable(text: &str) -> Vec<String> {
    let constants = read(text, &[], |item| matches!(item, Item::Constant { .. })).changeable;
    constants.iter().flat_map(Changeable::elements).collect()
}

fn read(text: &str, changes: &[Change], is_wanted: fn(&Item<'_>) -> bool) -> Translation {
    let mut tokens = match lexer::tokens(text).collect::<Outcome<Vec<_>>>() {
        Ok(tokens) => tokens,
        Err(error) => return (*error).into(),
    };
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Token {
        kind: TokenKind::EndOfFile,
        span: Span::new(end, end),
    });
    let mut diagnostics = Vec::new();
    let translation = with_room(|| match parser::parse(text, &tokens, &mut diagnostics) {
        Ok(mut items) => {
            items.retain(is_wanted);
            let names = tokens.iter().filter(|token| token.kind == TokenKind::Name);
            let names = names.map(|name| &text[name.span.range()]);
            translate::translate(&items, changes, names, tokens.len())
        }
        Err(error) => (*error).into(),
    });
    let advise = |found: Diagnostic| match found.is_error() {
        true => advice::blame_comma(text, &tokens, found),
        false => found,
    };
    diagnostics.extend(translation.diagnostics.into_iter().map(advise));
    Translation {
        diagnostics,
        ..translation
    }
}

/// Whether a text opens as only a Minibex file can. `variables: x <= 1;` is a label.
pub(crate) fn recognises(text: &str) -> bool {
    use Section::{Constants, Function, Variables};
    let mut kinds = lexer::tokens(text)
        .map_while(Result::ok)
        .map(|token| token.kind);
    matches!(
        kinds.next(),
        Some(TokenKind::Section(Constants | Variables | Function))
    ) && kinds.next() != Some(TokenKind::Sign(b':'))
}

fn check_depth(depth: usize, span: Span) -> Outcome<()> {
    if depth <= limits::NESTING {
        return Ok(());
    }
    let message = format!(
        "this is nested past the limit of {} levels",
        limits::NESTING
    );
    Err(Box::new(
        Diagnostic::error(span, message).help("name an inner part, as in `t = x + y;`"),
    ))
}

/// The comments before a text's first token, as comments of the modelling language. They often say
/// where a model comes from.
pub(crate) fn heading(text: &str) -> String {
    let first = lexer::tokens(text).next().and_then(Result::ok);
    let comments = &text[..first.map_or(0, |token| token.span.start as usize)];
    let lines = comments
        .split(['\n', '\r'])
        .map(|line| line.trim().trim_matches(['/', '*']).trim());
    let heading: String = lines
        .filter(|line| !line.is_empty())
        .flat_map(|line| ["// ", line, "\n"])
        .collect();
    if heading.is_empty() {
        heading
    } else {
        heading + "\n"
    }
}

#[cfg(test)]
mod tests;

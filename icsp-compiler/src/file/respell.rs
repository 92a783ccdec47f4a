//! One spelling for each name of a text, since Rust takes those that NFC makes equal as one.

use rustc_hash::FxHashMap;
use unicode_normalization::is_nfc;

use crate::lower::lower_after;
use crate::spelling::{composed, continues_name, starts_name};
use crate::{Diagnostic, minibex, parse};

/// The text, with each name that it spells in several ways spelt in one.
///
/// Stored models must keep their names and their meaning. So a name that has one spelling keeps it,
/// and a model that is right with its spellings kept apart stays as it is.
pub fn unified(text: String) -> String {
    if text.is_ascii() {
        return text;
    }
    let mut chosen = FxHashMap::default();
    for word in pieces(&text).filter(|piece| piece.starts_with(starts_name) && !is_nfc(piece)) {
        chosen.entry(composed(word)).or_insert(word);
    }
    if chosen.is_empty() {
        return text;
    }
    // The composed spelling wins only if the text has it, since it need not be a name: NFC turns
    // the Greek ano teleia into a product's dot.
    for word in pieces(&text) {
        if let Some(spelling) = chosen.get_mut(word) {
            *spelling = word;
        }
    }
    let unified: String = pieces(&text)
        .map(|piece| chosen.get(&composed(piece)).copied().unwrap_or(piece))
        .collect();
    if unified == text || is_right(&text) {
        text
    } else {
        unified
    }
}

/// Cuts a text into its words, and single characters between them.
fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let length = match starts_name(first) {
            true => text
                .find(|letter| !continues_name(letter))
                .unwrap_or(text.len()),
            false => first.len_utf8(),
        };
        let piece;
        (piece, text) = text.split_at(length);
        Some(piece)
    })
}

/// Whether a text has no error in one of the two languages.
fn is_right(text: &str) -> bool {
    let as_minibex = |text: &str| minibex::parse(text, &[]);
    [parse::text, as_minibex].into_iter().any(|read| {
        let (model, found) = read(text);
        !lower_after(&model, found)
            .1
            .iter()
            .any(Diagnostic::is_error)
    })
}

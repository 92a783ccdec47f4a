//! How people spell: signs pasted from a paper, the letters of names, and slips of the hand.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// The plain spelling of a sign from a typeset formula.
pub(crate) fn pasted(sign: char) -> Option<&'static str> {
    Some(match sign {
        '≤' | '⩽' | '≦' => "<=",
        '≥' | '⩾' | '≧' => ">=",
        '≠' => "!=",
        '−' | '–' | '‐' | '‑' => "-",
        '×' | '·' | '⋅' | '∙' | '∗' => "*",
        '÷' | '∕' => "/",
        '∈' => "in",
        '∞' => "inf",
        _ => return None,
    })
}

/// The digit or the sign that a superscript shows.
pub(crate) fn superscript(raised: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
        .chars()
        .zip("0123456789-".chars())
        .find(|pair| pair.0 == raised)
        .map(|pair| pair.1)
}

/// Whether a character only separates others. Those of no width count too.
pub(crate) fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

pub(crate) fn starts_name(letter: char) -> bool {
    letter == '_' || unicode_ident::is_xid_start(letter)
}

/// Unicode lets a name go on through a middle dot, which in a formula is a product.
pub(crate) fn continues_name(letter: char) -> bool {
    unicode_ident::is_xid_continue(letter) && letter != '·'
}

/// The spelling that Rust gives a name: Unicode's NFC.
pub(crate) fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// How a model spells its names, which a user may type otherwise.
pub struct Spellings(
    /// For each composed name, the model's spelling, or none if it tells several apart.
    FxHashMap<String, Option<String>>,
);

impl Spellings {
    /// Those of names such as `x` and `u[0]`.
    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let (mut all, mut previous) = (FxHashMap::default(), "");
        for (stem, _) in names.into_iter().map(stem_and_indices) {
            if std::mem::replace(&mut previous, stem) != stem {
                let known = all
                    .entry(composed(stem))
                    .or_insert_with(|| Some(stem.to_owned()));
                known.take_if(|known| known != stem);
            }
        }
        Self(all)
    }

    /// A typed name, with or without indices, as the model spells it. It stays as it is if the
    /// model has no such name, or several.
    pub fn declared(&self, typed: &str) -> String {
        let (stem, indices) = stem_and_indices(typed);
        let known = self.0.get(&composed(stem)).and_then(Option::as_deref);
        [known.unwrap_or(stem), indices].concat()
    }
}

fn stem_and_indices(name: &str) -> (&str, &str) {
    name.split_at(name.find('[').unwrap_or(name.len()))
}

/// Longer words are no slips of the hand, and would make the search slow.
const LONGEST: usize = 64;

/// The first of the nearest candidates, if it differs from `word` in at most a third of its
/// letters, or in one. Case does not count.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    let allowed = (length / 3).max(1);
    candidates
        .into_iter()
        .filter(|other| length <= LONGEST && other.chars().count().abs_diff(length) <= allowed)
        .map(|other| (strsim::osa_distance(&word, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed && distance < length)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

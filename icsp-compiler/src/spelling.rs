//! How people spell: signs pasted from a paper, the letters of names, and slips of the hand.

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

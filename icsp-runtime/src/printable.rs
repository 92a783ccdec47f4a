//! Text from a file or a user, made safe to show.

use alloc::string::String;

/// The text, with `�` for each character that [`steers`].
pub fn printable(text: &str) -> String {
    printable_except(text, &[])
}

/// As [`printable`], for a text whose `kept` characters are icsp's own.
pub fn printable_except(text: &str, kept: &[char]) -> String {
    text.replace(
        |letter| steers(letter) && !kept.contains(&letter),
        "\u{fffd}",
    )
}

/// Whether a character could steer a terminal, break the line or reorder it.
pub fn steers(letter: char) -> bool {
    // Unicode's `Bidi_Control`, and its separators of lines and of paragraphs.
    letter.is_control()
        || matches!(
            letter,
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
        )
}

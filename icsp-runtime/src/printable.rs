//! Which characters of a user's text are safe to show.

/// Whether a character could steer a terminal, break the line or reorder it.
pub fn steers(letter: char) -> bool {
    // Unicode's `Bidi_Control`, and its separators of lines and of paragraphs.
    letter.is_control()
        || matches!(
            letter,
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
        )
}

//! Text from a file or a user, made safe to show.

pub use icsp_runtime::printable::steers;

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

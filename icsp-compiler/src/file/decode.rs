//! From a file's bytes to its text.

/// Why bytes are not a text.
#[derive(Debug, PartialEq, Eq)]
pub struct NotText(pub &'static str);

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A byte that is not UTF-8 is
/// taken as Windows-1252, which extends Latin-1.
///
/// That guess cannot change a model's meaning: under another code page such a byte is in a comment,
/// or in a name, where it is misread the same way each time or else gives an error.
pub fn decode(bytes: &[u8]) -> Result<String, NotText> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes)?,
        // With no mark, a first character in ASCII shows the order.
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => utf16(bytes, u16::from_be_bytes)?,
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => {
            return Err(NotText("it is compressed, or a word processor's document"));
        }
        _ => utf8_or_legacy(bytes),
    };
    // DOS ends a text with Ctrl-Z, and some tools pad one with zeros.
    let text = text.trim_end_matches(['\0', '\x1a']);
    if text.contains('\0') {
        return Err(NotText(
            "it holds zero bytes, so it is binary or in a mix of encodings",
        ));
    }
    Ok(normalise(text))
}

/// Drops a byte-order mark and makes each line end with `\n`, so that lines count as in an editor.
fn normalise(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}');
    if text.contains(['\r', '\u{2028}', '\u{2029}']) {
        text.replace("\r\n", "\n")
            .replace(['\r', '\u{2028}', '\u{2029}'], "\n")
    } else {
        text.to_owned()
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, NotText> {
    let (units, rest) = bytes.as_chunks();
    let text = char::decode_utf16(units.iter().copied().map(unit)).collect::<Result<_, _>>();
    let text = text.ok().filter(|_| rest.is_empty());
    text.ok_or(NotText("it starts as UTF-16, but is cut short or damaged"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, NotText> {
    let (units, rest) = bytes.as_chunks();
    let text = units
        .iter()
        .map(|bytes| char::from_u32(unit(*bytes)))
        .collect::<Option<_>>();
    let text = text.filter(|_| rest.is_empty());
    text.ok_or(NotText("it starts as UTF-32, but is cut short or damaged"))
}

fn utf8_or_legacy(bytes: &[u8]) -> String {
    // Windows-1252 from 0x80 to 0x9f. Above that, as in Latin-1, a byte is its own code point.
    const WINDOWS: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    let legacy = |&byte: &u8| {
        WINDOWS
            .chars()
            .nth(usize::from(byte - 0x80))
            .unwrap_or(byte.into())
    };
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            // `×` before a non-breaking space or a sign happens to be valid UTF-8.
            match letter.encode_utf8(&mut [0; 4]).as_bytes() {
                pair @ [0xd7, _] => text.extend(pair.iter().map(legacy)),
                _ => text.push(letter),
            }
        }
        text.extend(chunk.invalid().iter().map(legacy));
    }
    text
}

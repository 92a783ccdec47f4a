//! Files as people save them give the same answer as the clean file.

use crate::run::{Folder, boxes};

const ICSP: &str = "// Café, 20 °C\nvar x in [-4, pi];\nvar y in [0, 9];\nx^2 - 2 * y == 1;\ny == 1.5;\nx <= 3; y >= 1;\n";
const MINIBEX: &str = "// Café, 20 °C\nvariables\nx in [-4, pi];\ny in [0, 9];\nconstraints\nx^2 - 2 * y = 1;\ny = 1.5;\nx <= 3; y >= 1;\nend\n";

fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let latin = |text: &str| {
        text.chars()
            .map(|letter| u8::try_from(letter).unwrap())
            .collect()
    };
    let signs = [
        ("<=", "≤"),
        (">=", "≥"),
        ("-", "−"),
        ("*", "×"),
        ("^2", "²"),
        ("pi", "π"),
    ];
    let pasted = signs.iter().fold(text.to_owned(), |text, (plain, sign)| {
        text.replace(plain, sign)
    });
    let spaced = text.replace(' ', "\u{a0}");
    vec![
        ("a byte-order mark and CRLF", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE with no mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE with no mark", utf16(text, u16::to_be_bytes)),
        (
            "UTF-32",
            marked
                .chars()
                .flat_map(|letter| u32::from(letter).to_le_bytes())
                .collect(),
        ),
        ("Latin-1", latin(text)),
        (
            "Latin-1 signs",
            latin(&spaced.replace("^2", "²").replace('*', "×")),
        ),
        (
            "a Latin-1 comment in UTF-8",
            [b"// \xe9\n", pasted.as_bytes()].concat(),
        ),
        ("CR", text.replace('\n', "\r").into()),
        ("no last newline", text.trim_end().into()),
        ("Ctrl-Z", format!("{text}\x1a").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("non-breaking spaces", spaced.into()),
        (
            "Greek names",
            text.replace('x', "θ").replace('y', "Δt").into(),
        ),
        ("pasted signs", pasted.into()),
    ]
}

#[test]
fn each_way_of_saving_gives_the_same_boxes() {
    let folder = Folder::with(&[("clean.icsp", ICSP)]);
    let wanted = boxes(&folder.run("solve clean.icsp --json").json());
    let mut roots: Vec<_> = wanted
        .iter()
        .map(|(_, sides)| sides[0][0].round())
        .collect();
    roots.sort_by(f64::total_cmp);
    assert_eq!(roots, [-2.0, 2.0]);
    for (name, text) in [("m.icsp", ICSP), ("m.bch", MINIBEX)] {
        for (how, bytes) in savings(text) {
            folder.write(name, &bytes);
            for run in [
                folder.run(&format!("solve {name} --json")),
                folder.feed("solve - --json", &bytes),
            ] {
                assert_eq!(boxes(&run.json()), wanted, "{name} with {how}");
            }
        }
    }
}

#[test]
fn an_extension_in_any_case_decides_the_format_and_otherwise_the_content_does() {
    for (name, text, status) in [
        ("M.ICSP", ICSP, 0),
        ("M.Mbx", MINIBEX, 0),
        ("M.ICSP", MINIBEX, 2),
        ("M.BCH", ICSP, 2),
        ("m.txt", ICSP, 0),
        ("m.icsp.txt", MINIBEX, 0),
    ] {
        let run = Folder::with(&[(name, text)]).run(&format!("contract {name}"));
        assert_eq!(run.status, status, "{run}");
    }
}

#[test]
fn a_decimal_comma_is_named_with_its_line_however_lines_end() {
    for (name, text, place) in [
        ("m.icsp", ICSP, "m.icsp:5:"),
        ("m.bch", MINIBEX, "m.bch:7:"),
    ] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = text.replace("1.5", "1,5").replace('\n', ending);
            let run = Folder::with(&[(name, &text)]).run(&format!("solve {name}"));
            assert!(
                run.status == 2 && run.err.contains("decimal comma") && run.err.contains(place),
                "{run}"
            );
        }
    }
}

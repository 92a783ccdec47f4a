//! No file, name or argument can steer the terminal.

// Other systems allow no control character in a file's name.
#![cfg(unix)]

use crate::run::Folder;

/// C0, DEL, C1 and the controls of direction. A line's end comes on top where it is no mere space.
const CONTROLS: [&str; 9] = [
    "\x07", "\x08", "\x1b]", "\x1bc", "\x7f", "\u{9b}", "\u{202e}", "\u{2066}", "\u{200f}",
];

/// What a terminal with colours would get from both streams. `@` in the call stands for `control`.
fn shown(folder: &Folder, call: &str, control: &str) -> String {
    let mut command = folder.command("");
    command.args(call.split(' ').map(|word| word.replace('@', control)));
    command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1");
    let output = command.output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn a_name_or_an_argument_is_quoted_without_its_controls() {
    for control in CONTROLS.into_iter().chain(["\n", "\r", "\x1b[2J"]) {
        let good = "param p in [0, 1]; var x, y in [0, 1]; x + y <= p;";
        let folder = Folder::with(&[
            ("m.icsp", good),
            (&format!("a{control}z.icsp"), good),
            (
                &format!("a{control}z.bch"),
                "variables x; constraints y = 1; end",
            ),
        ]);
        for call in [
            "check a@z.icsp",
            "check a@z.bch",
            "solve a@z.absent",
            "solve m.icsp --set a@z",
            "solve m.icsp --set p=a@z",
            "pave m.icsp --plot a@z.png",
            "solve m.icsp --tol a@z",
            "solve m.icsp --strategy a@z",
            "solve m.icsp --a@z",
            "solve m.icsp a@z",
            "a@z",
        ] {
            let text = shown(&folder, call, control);
            let is_raw = text.contains(&format!("a{control}"));
            assert!(text.contains("a\u{fffd}") && !is_raw, "{call}: {text:?}");
        }
    }
}

#[test]
fn source_is_quoted_without_its_controls() {
    for control in CONTROLS {
        let folder = Folder::with(&[
            ("stray.icsp", &format!("var x; x {control} quoted;")),
            (
                "stray.bch",
                &format!("variables x; constraints x {control} quoted; end"),
            ),
            (
                "warned.icsp",
                &format!("var x, quoted; /* {control} */ x == 1;"),
            ),
            (
                "refuted.icsp",
                &format!("var x; quoted: x /* {control} */ >= 2; x <= 1;"),
            ),
            ("set.icsp", "param quoted; var x in [0, 1]; x == quoted;"),
        ]);
        for call in [
            "solve stray.icsp",
            "solve stray.bch",
            "show warned.icsp",
            "check refuted.icsp",
            "check set.icsp --set quoted=2/*@*/",
        ] {
            let text = shown(&folder, call, control);
            assert!(
                text.contains("quoted") && !text.contains(control),
                "{call}: {text:?}"
            );
        }
    }
}

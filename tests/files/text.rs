//! Names that have several spellings, and characters that steer a terminal.

use icsp::{Interval, LoadedModel};

const OHM: &str = "\u{2126}";
const OMEGA: &str = "\u{3a9}";

/// Pairs of one name's spellings. The second of each is the composed one.
const SPELLINGS: [(&str, &str); 4] = [
    (OHM, OMEGA),
    ("de\u{301}bit", "d\u{e9}bit"),
    ("\u{212a}", "K"),
    ("q\u{307}\u{323}", "q\u{323}\u{307}"),
];

#[track_caller]
fn contracted(text: &str) -> LoadedModel {
    let mut model = LoadedModel::from_text(text).unwrap();
    model.contract();
    model
}

#[test]
fn two_spellings_are_one_name_in_both_languages() {
    for (other, composed) in SPELLINGS {
        for (a, b) in [(other, composed), (composed, other)] {
            for text in [
                format!("var {a}; {b} == 2;"),
                format!("var {a}; fn f_{a}(x{a}) = x{b}; {b}: f_{b}(r#{b}) == 2;"),
                format!("variables {a}; constraints {b} - 2 = 0; end"),
                format!("constants c{a} = 2; variables {b}; constraints c{b} - {a} = 0; end"),
            ] {
                let model = contracted(&text);
                assert_eq!(model.unknowns(), [composed], "{text}");
                assert_eq!(model.bounds(), [Interval::from(2)], "{text}");
            }
        }
    }
}

#[test]
fn a_name_keeps_the_files_spelling_and_answers_to_either() {
    for (other, composed) in SPELLINGS {
        for (own, typed) in [(other, composed), (composed, other)] {
            let mut model = contracted(&format!("// Not {typed}.\nvar {own}[2]; {own}[1] == 2;"));
            assert_eq!(model.unknowns()[1], format!("{own}[1]"));
            assert_eq!(model.get(&format!("{typed}[1]")), Some(2.into()));
            model.set(&format!("{typed}[0]"), 3.into()).unwrap();
            assert_eq!(model.get(&format!("{own}[0]")), Some(3.into()));
        }
    }
}

#[test]
fn a_file_that_declares_both_spellings_has_two_variables() {
    for text in [
        format!("var {OHM}, {OMEGA}; {OHM} == 1; {OMEGA} == 2;"),
        format!("var {OHM}, {OMEGA}; fn f({OHM}) = {OHM} + {OMEGA}; f({OHM}) == 3; {OMEGA} == 2;"),
        format!("variables {OHM}, {OMEGA}; constraints {OHM} = 1; {OMEGA} = 2; end"),
    ] {
        let model = contracted(&text);
        assert_eq!(model.unknowns(), [OHM, OMEGA]);
        assert_eq!(
            [model.get(OHM), model.get(OMEGA)],
            [Some(1.into()), Some(2.into())]
        );
    }
}

#[test]
fn a_minibex_definition_declares_its_spelling_and_warns_if_it_is_unused() {
    let model = contracted(&format!("variables {OHM}; constraints {OMEGA} = 2; end"));
    assert_eq!(model.bounds(), [Interval::ENTIRE]);
    let quoted = format!("`{OMEGA}`");
    assert!(
        model
            .warnings()
            .iter()
            .any(|warning| warning.contains(&quoted))
    );
}

#[test]
fn a_third_spelling_picks_neither_of_two_variables() {
    let model = contracted("var \u{212b}, \u{c5};");
    assert_eq!(model.get("A\u{30a}"), None);
}

#[test]
fn no_message_holds_a_control_character() {
    for control in [
        '\x07', '\x1b', '\x7f', '\u{9b}', '\u{202e}', '\u{2067}', '\u{200f}',
    ] {
        let refusal = |text: String| LoadedModel::from_text(&text).unwrap_err().to_string();
        let mut warned = contracted(&format!(
            "variables x; constraints x = 2^/*{control}*/3^2; end"
        ));
        for message in [
            refusal(format!("var x; x {control} 1;")),
            refusal(format!("variables x; constraints x {control} 1; end")),
            LoadedModel::from_file(format!("a{control}.icsp"))
                .unwrap_err()
                .to_string(),
            warned.warnings()[0].clone(),
            warned
                .set(&control.to_string(), 1.into())
                .unwrap_err()
                .to_string(),
        ] {
            assert!(!message.contains(control), "{message:?}");
        }
    }
}

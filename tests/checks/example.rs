//! The example in which a changed constant breaks the build, and the page that shows it.

use icsp_compiler::check::Outcome;

use crate::checked;

fn checked_with_load(load: u32) -> icsp_compiler::check::Report {
    let example = include_str!("../../examples/bracket.rs");
    let call = example.split_once("icsp! {").unwrap().1;
    let model = call.split_once("\n}").unwrap().0;
    checked(&model.replace("LOAD = 300", &format!("LOAD = {load}")))
}

#[test]
fn a_changed_load_breaks_the_bracket_as_the_manual_shows() {
    let as_written = checked_with_load(300);
    assert_eq!(
        (as_written.outcome, as_written.proved),
        (Outcome::Passed, 1)
    );
    let manual = include_str!("../../docs/checks.md");
    for (load, message) in [
        (400, "this model has no solution"),
        (250, "the claim `stiff` is false"),
    ] {
        let error = &checked_with_load(load).diagnostics[0];
        assert_eq!(error.message, message);
        for label in [&error.primary].into_iter().chain(&error.secondary) {
            // What follows these words is a number that depends on the course of the search.
            let words = label.text.split("no less than").next().unwrap();
            let words = words.split("can be").next().unwrap();
            assert!(manual.contains(words), "the manual lacks: {words}");
        }
    }
}

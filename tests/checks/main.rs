//! The checks that run while a model compiles.

mod claims;
mod conflicts;
mod example;
#[path = "../planted/mod.rs"]
mod planted;
mod properties;
mod warnings;

use icsp_compiler::check::{Report, check};
use icsp_compiler::{Compiled, compile_text};

fn compiled(text: &str) -> Compiled {
    compile_text(text).unwrap_or_else(|errors| panic!("{text}\n{}", errors[0]))
}

/// The checks of a model, with the budget that the macro would give it.
fn checked(text: &str) -> Report {
    check(&compiled(text), None, None)
}

/// All that the only error says, a line for each part, but for its help.
fn error(text: &str) -> String {
    let report = checked(text);
    let [error] = &report.diagnostics[..] else {
        panic!("{text}\n{:#?}", report.diagnostics);
    };
    assert!(error.is_error(), "{text}\n{error}");
    let mut lines = vec![error.message.clone()];
    for label in [&error.primary].into_iter().chain(&error.secondary) {
        lines.push(format!("{} => {}", &text[label.span.range()], label.text));
    }
    lines.extend(error.notes.iter().cloned());
    lines.join("\n")
}

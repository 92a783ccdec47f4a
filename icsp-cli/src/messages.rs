//! Errors and warnings, on standard error.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use icsp_compiler::file::Source;
use icsp_compiler::{Diagnostic, Label};

/// More would push the first, which matter most, off the screen.
const MOST_ERRORS: usize = 20;
const MOST_WARNINGS: usize = 5;

/// Colours are dropped unless standard error is a terminal that wants them.
pub fn say(message: &str) {
    // With standard error gone there is no one left to tell.
    let _ = writeln!(anstream::stderr(), "{message}");
}

fn plain(level: Level<'_>, message: &str, help: Option<&str>) -> String {
    let help = help.map(|help| Group::with_title(Level::HELP.primary_title(help)));
    let groups = [Group::with_title(level.primary_title(message))]
        .into_iter()
        .chain(help);
    groups
        .map(|group| Renderer::styled().render(&[group]))
        .collect::<Vec<_>>()
        .join("\n")
}

/// Text that cannot steer a terminal.
fn printable(text: &str) -> String {
    text.replace(
        |letter: char| letter.is_control() && letter != '\n',
        "\u{fffd}",
    )
}

pub fn error(message: &str, help: Option<&str>) -> String {
    plain(Level::ERROR, message, help)
}

pub fn warn(message: &str) {
    say(&plain(Level::WARNING, message, None));
}

/// Shows the warnings about a model, if there are any.
pub fn warn_of(source: &Source, warnings: &[Diagnostic]) {
    if !warnings.is_empty() {
        say(&format!("{}\n", diagnostics(source, warnings)));
    }
}

/// The first warnings and errors, each with its lines of the source.
pub fn diagnostics(source: &Source, all: &[Diagnostic]) -> String {
    let mut parts = Vec::new();
    for (is_error, most, noun) in [
        (false, MOST_WARNINGS, "warnings"),
        (true, MOST_ERRORS, "errors"),
    ] {
        let mut own = all.iter().filter(|found| found.is_error() == is_error);
        parts.extend(own.by_ref().take(most).map(|found| render(source, found)));
        if let rest @ 1.. = own.count() {
            parts.push(plain(
                Level::NOTE,
                &format!("more {noun} are not shown: {rest}"),
                None,
            ));
        }
    }
    parts.join("\n\n")
}

fn render(source: &Source, found: &Diagnostic) -> String {
    let level = if found.is_error() {
        Level::ERROR
    } else {
        Level::WARNING
    };
    fn mark(kind: AnnotationKind, label: &Label) -> annotate_snippets::Annotation<'_> {
        kind.span(label.span.range())
            .label(Some(&*label.text).filter(|text| !text.is_empty()))
    }
    let snippet = Snippet::source(&source.text)
        .path(printable(&source.name))
        .annotation(mark(AnnotationKind::Primary, &found.primary))
        .annotations(
            found
                .secondary
                .iter()
                .map(|label| mark(AnnotationKind::Context, label)),
        );
    let group = Group::with_title(level.primary_title(&found.message))
        .element(snippet)
        .elements(
            found
                .notes
                .iter()
                .map(|note| Level::NOTE.message(printable(note))),
        )
        .elements(
            found
                .help
                .iter()
                .map(|help| Level::HELP.message(printable(help))),
        );
    Renderer::styled().render(&[group])
}

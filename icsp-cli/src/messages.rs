//! Errors and warnings, on standard error.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use clap::Parser;
use clap::error::ContextValue;
use icsp_compiler::file::Source;
use icsp_compiler::printable::{printable, printable_except};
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
    let help = help.map(|help| Group::with_title(Level::HELP.primary_title(printable(help))));
    let groups = [Group::with_title(level.primary_title(printable(message)))]
        .into_iter()
        .chain(help);
    groups
        .map(|group| Renderer::styled().render(&[group]))
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn error(message: &str, help: Option<&str>) -> String {
    plain(Level::ERROR, message, help)
}

/// The error of a wrong command line, which may quote an argument, made safe to show.
pub fn of_arguments<A: Parser>(error: clap::Error) -> clap::Error {
    let is_safe = |text: &str| printable(text) == text;
    if error
        .context()
        .all(|(_, part)| !matches!(part, ContextValue::String(text) if !is_safe(text)))
    {
        return error;
    }
    // Its tips mix the argument with their colours, so it is made again from safe arguments.
    let safe = std::env::args_os().map(|argument| printable(&argument.to_string_lossy()));
    A::try_parse_from(safe)
        .err()
        .unwrap_or_else(|| clap::Error::new(error.kind()))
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
            .label(Some(printable(&label.text)).filter(|text| !text.is_empty()))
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
    let group = Group::with_title(level.primary_title(printable(&found.message)))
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
    // The source must go in as it is, since spans count its bytes. The renderer replaces its C0
    // characters, so each escape that is left starts a colour.
    printable_except(&Renderer::styled().render(&[group]), &['\n', '\x1b'])
}

//! Errors and warnings, on standard error.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use clap::Parser;
use clap::error::ContextValue;
use icsp::{Loader, Message, printable};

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

/// Shows the messages about a model, if there are any.
pub fn show(source: &Loader, messages: &[Message]) {
    if let Some(last) = messages.last() {
        let gap = if last.places.is_empty() { "" } else { "\n" };
        say(&format!("{}{gap}", all(source, messages)));
    }
}

/// The first warnings and errors, each with its lines of the source.
pub fn all(source: &Loader, all: &[Message]) -> String {
    let mut parts = Vec::new();
    for (is_error, most, noun) in [
        (false, MOST_WARNINGS, "warnings"),
        (true, MOST_ERRORS, "errors"),
    ] {
        let own = all.iter().filter(|found| found.is_error == is_error);
        // Those about `--set` are few, and are never left out.
        let (placed, others): (Vec<_>, Vec<_>) = own.partition(|it| !it.places.is_empty());
        let mut own = placed.into_iter();
        let shown = own.by_ref().take(most).chain(others);
        parts.extend(shown.map(|found| render(source, found)));
        if let rest @ 1.. = own.count() {
            let note = format!("more {noun} are not shown: {rest}");
            parts.push(plain(Level::NOTE, &note, None));
        }
    }
    parts.join("\n\n")
}

fn render(source: &Loader, found: &Message) -> String {
    let level = if found.is_error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    if found.places.is_empty() {
        return plain(level, &found.text, found.help.as_deref());
    }
    let kinds = [AnnotationKind::Primary]
        .into_iter()
        .chain(std::iter::repeat(AnnotationKind::Context));
    let marks = kinds.zip(&found.places).map(|(kind, (bytes, label))| {
        kind.span(bytes.clone())
            .label(Some(label).filter(|text| !text.is_empty()))
    });
    let group = Group::with_title(level.primary_title(&found.text))
        .element(
            Snippet::source(source.text())
                .path(source.name())
                .annotations(marks),
        )
        .elements(found.notes.iter().map(|note| Level::NOTE.message(note)))
        .elements(found.help.iter().map(|help| Level::HELP.message(help)));
    // The source must go in as it is, since places count its bytes. The renderer replaces its C0
    // characters, so each escape that is left starts a colour.
    let safe = |line: &str| Vec::from_iter(line.split('\x1b').map(printable)).join("\x1b");
    let rendered = Renderer::styled().render(&[group]);
    Vec::from_iter(rendered.split('\n').map(safe)).join("\n")
}

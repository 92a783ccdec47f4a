//! Errors and warnings, as text and as data.

use std::ops::Range;
use std::{error, fmt};

use icsp_compiler::file::Source;
use icsp_compiler::printable::{printable, printable_except};
use icsp_compiler::{Diagnostic, spelling};

/// An error or a warning. Its `Display` gives each place with its line and column. None of its texts
/// can steer a terminal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Message {
    /// Whether it stops the model from loading, or from passing its checks.
    pub is_error: bool,
    /// What is wrong.
    pub text: String,
    /// Bytes of [`Loader::text`](super::Loader::text), each with what is said of them, which may be
    /// nothing. The main place is the first. A message about a value that is set has none.
    pub places: Vec<(Range<usize>, String)>,
    /// Facts that help to understand it.
    pub notes: Vec<String>,
    /// What to write instead.
    pub help: Option<String>,
    described: String,
}

impl Message {
    pub(super) fn of(source: &Source, found: &Diagnostic) -> Self {
        let labels = [&found.primary].into_iter().chain(&found.secondary);
        Self {
            is_error: found.is_error(),
            text: printable(&found.message),
            places: labels
                .map(|it| (it.span.range(), printable(&it.text)))
                .collect(),
            notes: found.notes.iter().map(|note| printable(note)).collect(),
            help: found.help.as_deref().map(printable),
            described: printable_except(&source.describe(found), &['\n']),
        }
    }

    pub(super) fn plain(is_error: bool, text: &str, help: Option<&str>) -> Self {
        let (text, help) = (printable(text), help.map(printable));
        let described = help
            .iter()
            .fold(text.clone(), |text, help| format!("{text}\n  help: {help}"));
        Self {
            is_error,
            text,
            places: Vec::new(),
            notes: Vec::new(),
            help,
            described,
        }
    }

    /// For a name that is not among those of a model's unknowns or parameters.
    pub(super) fn no_such(noun: &str, name: &str, known: &[String]) -> Self {
        let listed: Vec<_> = known.iter().take(8).map(|it| format!("`{it}`")).collect();
        let help = match spelling::nearest(name, known.iter().map(String::as_str)) {
            Some(near) if !name.contains('[') => format!("did you mean `{near}`?"),
            _ if known.is_empty() => format!("it declares no {noun}"),
            _ if known.len() > listed.len() => format!("it has {}, …", listed.join(", ")),
            _ => format!("it has {}", listed.join(", ")),
        };
        let text = format!("the model has no {noun} `{name}`");
        Self::plain(true, &text, Some(&help))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.described)
    }
}

impl error::Error for Message {}

/// Why a model could not be loaded. Its `Display` gives each mistake with its line and column.
#[derive(Debug)]
pub struct LoadError {
    messages: Vec<Message>,
    position: Option<(usize, usize)>,
}

impl LoadError {
    pub(super) fn plain(message: Message) -> Self {
        Self {
            messages: vec![message],
            position: None,
        }
    }

    pub(super) fn of(source: &Source, errors: &[Diagnostic]) -> Self {
        Self {
            messages: errors.iter().map(|it| Message::of(source, it)).collect(),
            position: errors.first().map(|it| source.locate(it.primary.span)),
        }
    }

    /// The line and the column of the first mistake, both from 1, if it is in the text.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }

    /// The mistakes, in the order of the text.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<_> = self.messages.iter().map(|it| &*it.described).collect();
        f.write_str(&texts.join("\n"))
    }
}

impl error::Error for LoadError {}

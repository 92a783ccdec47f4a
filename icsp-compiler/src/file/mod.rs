//! A model's text from a file, a stream or a string, in any format.

mod decode;
mod format;
mod respell;

use std::fmt::Write;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use format::FORMATS;
pub use format::Format;

use crate::diagnostic::{Diagnostic, Span};
use crate::lower::{Given, lower_after};
use crate::minibex::Change;
use crate::printable::steers;
use crate::spelling::is_space;
use crate::syntax::Model;
use crate::{Compiled, limits};

/// A model's text. The spans of its diagnostics count bytes of [`Source::text`].
#[derive(Clone, Debug)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// Its text, with `\n` at the ends of lines.
    pub text: String,
    /// Its language.
    pub format: &'static Format,
}

fn check_size(bytes: u64) -> io::Result<()> {
    if bytes <= limits::SOURCE_BYTES as u64 {
        return Ok(());
    }
    let message = format!("it is past the limit of {} MiB", limits::SOURCE_BYTES >> 20);
    Err(io::Error::new(io::ErrorKind::FileTooLarge, message))
}

/// A model's text with the same tokens, and with nothing that steers but tabs and ends of lines.
/// What is no space can only be in a comment or an attribute, where any other sign does as well.
fn harmless(text: &str) -> String {
    let replace = |letter| match letter {
        '\n' | '\t' => letter,
        '\r' => '\n',
        _ if !steers(letter) => letter,
        _ if is_space(letter) => ' ',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.chars().map(replace).collect()
}

impl Source {
    /// Reads a file. Its extension gives the format, and failing that its content does.
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        check_size(file.metadata()?.len())?;
        let source = Self::read(&path.to_string_lossy(), file)?;
        Ok(Self {
            format: Format::of_path(path).unwrap_or(source.format),
            ..source
        })
    }

    /// Reads a stream to its end, or to just past the limit on size.
    pub fn read(name: &str, stream: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        stream
            .take(limits::SOURCE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)?;
        check_size(bytes.len() as u64)?;
        let text = decode::decode(&bytes).map_err(|decode::NotText(why)| {
            io::Error::new(
                io::ErrorKind::InvalidData,
                format!("it is not plain text: {why}"),
            )
        })?;
        check_size(text.len() as u64)?;
        let text = respell::unified(text);
        Ok(Self {
            name: name.to_owned(),
            format: Format::of_text(&text),
            text,
        })
    }

    /// The syntax tree, with its errors and warnings. After an error the tree is not whole.
    pub fn parse(&self) -> (Model, Vec<Diagnostic>) {
        self.parse_with(&[])
    }

    /// The constants that [`Source::parse_with`] can change: those that a Minibex file marks with
    /// `*`, unless they are parameters. Each element is named, as in `k[0]`, for the sizes that the
    /// file gives. The list stops at a mistake in the text.
    pub fn changeable(&self) -> Vec<String> {
        (self.format.changeable)(&self.text)
    }

    /// As [`Source::parse`], with new values for some constants. Sizes, exponents, ranges and other
    /// constants follow them.
    ///
    /// A change is the name of an element, a row or a whole array, and its value. A later one wins.
    /// One that cannot be made is an error.
    pub fn parse_with(&self, changes: &[(String, Given)]) -> (Model, Vec<Diagnostic>) {
        let change = |(name, value): &(String, Given)| Change {
            name: name.clone(),
            ends: value.written().clone(),
        };
        let changes: Vec<_> = changes.iter().map(change).collect();
        let (model, diagnostics) = (self.format.parse)(&self.text, &changes);
        let cause = match diagnostics.iter().find(|found| found.is_error()) {
            Some(first) => self
                .colour_code()
                .or_else(|| self.misnamed(first.primary.span)),
            None if model.statements.is_empty() => {
                Some(Diagnostic::error(Span::default(), "this model is empty"))
            }
            None => None,
        };
        match cause {
            Some(error) => (Model::default(), vec![error]),
            None => (model, diagnostics),
        }
    }

    /// The one error for a text that was copied from a terminal with its colours.
    fn colour_code(&self) -> Option<Diagnostic> {
        let start = self.text.find("\x1b[")?;
        let error = Diagnostic::error(
            Span::new(start, start + 2),
            "this is a terminal's colour code",
        );
        Some(error.help("save the model as plain text"))
    }

    /// The one error for a text that is in the other language than its extension says.
    fn misnamed(&self, span: Span) -> Option<Diagnostic> {
        let mut others = FORMATS.iter().filter(|it| it.name != self.format.name);
        let Format {
            name, extensions, ..
        } = others.find(|it| (it.recognises)(&self.text))?;
        let error = Diagnostic::error(
            span,
            format!("this file is in {name}, but its name says otherwise"),
        );
        Some(error.help(format!(
            "give it the extension `.{}`",
            extensions.join("` or `.")
        )))
    }

    /// The compiled model, or its errors.
    pub fn compile(&self) -> Result<Compiled, Vec<Diagnostic>> {
        self.compile_with(&[])
    }

    /// The same after the changes that [`Source::parse_with`] takes.
    pub fn compile_with(&self, changes: &[(String, Given)]) -> Result<Compiled, Vec<Diagnostic>> {
        let (model, found) = self.parse_with(changes);
        let lowered = lower_after(&model, found);
        drop(model);
        Compiled::new(lowered).map_err(|(_, errors)| errors)
    }

    /// A model that has no errors, in the modelling language. Of a Minibex file's comments, those
    /// at its head stay. It holds no character that could steer a terminal.
    pub fn converted(&self) -> String {
        match self.format.heading {
            None => harmless(&self.text),
            Some(heading) => format!("{}{}", harmless(&heading(&self.text)), self.parse().0),
        }
    }

    /// The line and the column where a span starts, both from 1.
    pub fn locate(&self, span: Span) -> (usize, usize) {
        let before = &self.text[..span.start as usize];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    /// A diagnostic in plain text, with the name, line, column and text of each of its places.
    pub fn describe(&self, diagnostic: &Diagnostic) -> String {
        let mut text = diagnostic.message.clone();
        for label in [&diagnostic.primary]
            .into_iter()
            .chain(&diagnostic.secondary)
        {
            let (line, column) = self.locate(label.span);
            let _ = write!(text, "\n  at {}:{line}:{column}", self.name);
            let written = &self.text[label.span.range()];
            let shown: String = written
                .chars()
                .take_while(|&letter| !steers(letter))
                .take(60)
                .collect();
            if !shown.is_empty() {
                let _ = write!(
                    text,
                    ": `{shown}{}`",
                    if shown.len() < written.len() {
                        "…"
                    } else {
                        ""
                    }
                );
            }
            if !label.text.is_empty() {
                let _ = write!(text, ": {}", label.text);
            }
        }
        let notes = diagnostic.notes.iter().map(|note| ("note", note));
        for (kind, line) in notes.chain(diagnostic.help.iter().map(|help| ("help", help))) {
            let _ = write!(text, "\n  {kind}: {line}");
        }
        text
    }
}

#[cfg(test)]
mod tests;

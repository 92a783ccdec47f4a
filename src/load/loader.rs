//! A model's text, before it is compiled.

use std::fmt::Display;
use std::io::{self, Read};
use std::path::Path;

use icsp_compiler::file::Source;
use icsp_compiler::printable::printable;
use icsp_compiler::{Compiled, Diagnostic};
use icsp_runtime::rounding::mode::{NOT_DEFAULT, in_default_mode};

use super::message::{LoadError, Message};
use super::settings::{self, Setting, Settings};

/// A model's text and the exact values to give it, for programs that need more than
/// [`LoadedModel::from_file`](super::LoadedModel::from_file).
///
/// ```
/// # use icsp::{CheckOutcome, Loader};
/// let text = "param k in [0, 1]; var x in [0, 3]; ensure k * x <= 0.3;";
/// let loader = Loader::read("gain", text.as_bytes())?.set("k", "0.1");
/// assert_eq!(loader.checks()?.run(None, None).outcome, CheckOutcome::Passed);
/// assert!(loader.load()?.get("k").is_some_and(|k| k.contains(0.1)));
/// # Ok::<(), icsp::LoadError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Loader {
    pub(super) source: Source,
    settings: Vec<Setting>,
}

fn unreadable(name: &str, why: &dyn Display) -> LoadError {
    let text = format!("cannot read `{name}`: {why}");
    LoadError::plain(Message::plain(true, &text, None))
}

impl Loader {
    /// Reads a `.icsp`, `.bch` or `.mbx` file. With another extension the content tells the format.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        let path = path.as_ref();
        Self::new(&path.to_string_lossy(), Source::open(path))
    }

    /// Reads a stream, whose content tells its format. Messages call it `name`.
    pub fn read(name: &str, stream: impl Read) -> Result<Self, LoadError> {
        Self::new(name, Source::read(name, stream))
    }

    fn new(name: &str, source: io::Result<Source>) -> Result<Self, LoadError> {
        let mut source = source.map_err(|error| unreadable(name, &error))?;
        source.name = printable(name);
        Ok(Self {
            source,
            settings: Vec::new(),
        })
    }

    /// Gives a parameter, or a constant that a Minibex file marks with `*`, a constant or a range in
    /// the modelling language, such as `pi/4` or `[0.9, 1.1]`. It is used exactly as it is written,
    /// or refused. An array's name sets all its elements. Of two values, the later holds.
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.settings.push(Setting::new(name, value));
        self
    }

    /// What messages call the model.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The text, with `\n` at the ends of lines.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// A text that loads, in the modelling language, and without the values that are set.
    pub fn converted(&self) -> String {
        in_default_mode(|| self.source.converted()).unwrap_or_default()
    }

    pub(super) fn messages(&self, found: &[Diagnostic]) -> Vec<Message> {
        found
            .iter()
            .map(|it| Message::of(&self.source, it))
            .collect()
    }

    /// Compiles it, and hands it to `then`. Constants are folded in floats, so all of that needs the
    /// default mode.
    pub(super) fn compile<T>(
        &self,
        then: impl FnOnce(Compiled, Settings) -> T,
    ) -> Result<T, LoadError> {
        let compile = || settings::compile(&self.source, self.settings.clone());
        in_default_mode(|| compile().map(|(compiled, settings)| then(compiled, settings)))
            .unwrap_or_else(|| Err(unreadable(self.name(), &NOT_DEFAULT)))
    }
}

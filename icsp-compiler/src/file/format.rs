//! The formats that a model's text may be in.

use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::minibex::{self, Change};
use crate::parse;
use crate::syntax::Model;

/// One format, which has only to give a syntax tree.
#[derive(Debug)]
pub struct Format {
    /// What messages call it.
    pub(super) name: &'static str,
    pub(super) extensions: &'static [&'static str],
    /// Whether a text is plainly in it.
    pub(super) recognises: fn(&str) -> bool,
    /// Reads a text, with new values for some constants.
    pub(super) parse: fn(&str, &[Change]) -> Parsed,
    /// The names of the constants that can be changed.
    pub(super) changeable: fn(&str) -> Vec<String>,
    /// The comments to put before a converted text. The modelling language needs no converting.
    pub(super) heading: Option<fn(&str) -> String>,
}

type Parsed = (Model, Vec<Diagnostic>);

/// The first is that of a text which no other recognises.
pub(super) static FORMATS: &[&Format] = &[&Format::ICSP, &Format::MINIBEX];

impl Format {
    /// The modelling language.
    pub const ICSP: Self = Self {
        name: "icsp's own language",
        extensions: &["icsp"],
        recognises: |text| {
            let (model, errors) = parse::text(text);
            errors.is_empty() && !model.statements.is_empty()
        },
        parse: |text, changes| match changes.first() {
            None => parse::text(text),
            Some(change) => (Model::default(), vec![change.stray()]),
        },
        changeable: |_| Vec::new(),
        heading: None,
    };

    /// The format of IBEX.
    pub const MINIBEX: Self = Self {
        name: "Minibex",
        extensions: &["bch", "mbx"],
        recognises: minibex::recognises,
        parse: minibex::parse,
        changeable: minibex::changeable,
        heading: Some(minibex::heading),
    };

    pub(super) fn of_path(path: &Path) -> Option<&'static Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        FORMATS
            .iter()
            .copied()
            .find(|it| it.extensions.contains(&&*extension))
    }

    pub(super) fn of_text(text: &str) -> &'static Self {
        FORMATS[1..]
            .iter()
            .find(|it| (it.recognises)(text))
            .unwrap_or(&FORMATS[0])
    }
}

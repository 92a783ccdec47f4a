//! A model that is read while a program runs.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::{error, fmt, io};

use icsp_compiler::file::Source;
use icsp_compiler::printable::{printable, printable_except};
use icsp_compiler::spelling::Spellings;
use icsp_compiler::{Compiled, Diagnostic};
use icsp_runtime::primitive;
use icsp_runtime::rounding::mode::{NOT_DEFAULT, in_default_mode};
use icsp_runtime::tables::Tables;
use icsp_solver::jobs::{self, Job};
use icsp_solver::{jobs::optimize, propagate};

use crate::{BoundProof, Cover, Interval, Optimum, Options, Verdict};

/// A model from a text in the modelling language or in Minibex, for programs whose users write
/// models. It gives the same answers, bit for bit, as the same model in `icsp!`.
///
/// Like a generated struct, it is a box: an interval for each unknown and parameter, which starts as
/// the declared range. Cloning it copies only that box.
///
/// ```
/// # use icsp::{Interval, LoadedModel, Options};
/// let mut model = LoadedModel::from_text("param area; var side in [0, 9]; side^2 == area;")?;
/// model.set("area", Interval::point(16.0)?)?;
/// let roots = model.solve(&Options::default());
/// assert_eq!(model.unknowns(), ["side"]);
/// assert!(roots.boxes()[0].bounds()[0].contains(4.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct LoadedModel {
    shared: Arc<Shared>,
    fields: Vec<Interval>,
}

struct Shared {
    compiled: Compiled,
    /// Those of the unknowns, then those of the parameters.
    names: Vec<String>,
    places: HashMap<String, usize>,
    spellings: Spellings,
    warnings: Vec<String>,
}

/// Why a model could not be loaded. Its `Display` gives each mistake with its line and column.
#[derive(Debug)]
pub struct LoadError {
    message: String,
    position: Option<(usize, usize)>,
}

impl LoadError {
    /// The line and the column of the first mistake, both from 1, if the text could be read.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl error::Error for LoadError {}

/// A name that is none of a model's unknowns and parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName(String);

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the model has no unknown or parameter `{}`",
            printable(&self.0)
        )
    }
}

impl error::Error for UnknownName {}

fn describe(source: &Source, diagnostic: &Diagnostic) -> String {
    printable_except(&source.describe(diagnostic), &['\n'])
}

impl LoadedModel {
    /// Compiles a text, whose content tells its format.
    ///
    /// Unlike the macro, this neither refutes the model nor proves its `ensure` claims.
    pub fn from_text(text: &str) -> Result<Self, LoadError> {
        Self::load("model", || Source::read("model", text.as_bytes()))
    }

    /// Reads and compiles a `.icsp`, `.bch` or `.mbx` file. With another extension the content
    /// tells the format.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        let path = path.as_ref();
        Self::load(&path.to_string_lossy(), || Source::open(path))
    }

    /// Constants are folded in floats, so even reading needs the default mode.
    fn load(name: &str, read: impl FnOnce() -> io::Result<Source>) -> Result<Self, LoadError> {
        in_default_mode(|| Self::compile(name, read()))
            .unwrap_or_else(|| Self::compile(name, Err(io::Error::other(NOT_DEFAULT))))
    }

    fn compile(name: &str, source: io::Result<Source>) -> Result<Self, LoadError> {
        let name = printable(name);
        let mut source = source.map_err(|error| LoadError {
            message: format!("cannot read `{name}`: {error}"),
            position: None,
        })?;
        source.name = name;
        let compiled = source.compile().map_err(|errors| LoadError {
            message: errors
                .iter()
                .map(|error| describe(&source, error))
                .collect::<Vec<_>>()
                .join("\n"),
            position: errors
                .first()
                .map(|first| source.locate(first.primary.span)),
        })?;
        Ok(Self::new(&source, compiled))
    }

    #[doc(hidden)]
    pub fn new(source: &Source, compiled: Compiled) -> Self {
        let fields = compiled.domain();
        let names: Vec<_> = compiled
            .names()
            .take(fields.len())
            .map(str::to_owned)
            .collect();
        let places = names.iter().cloned().zip(0..).collect();
        let warnings = compiled
            .warnings
            .iter()
            .map(|warning| describe(source, warning))
            .collect();
        Self {
            shared: Arc::new(Shared {
                compiled,
                spellings: Spellings::of(names.iter().map(String::as_str)),
                names,
                places,
                warnings,
            }),
            fields,
        }
    }

    #[doc(hidden)]
    pub fn compiled(&self) -> &Compiled {
        &self.shared.compiled
    }

    /// The unknowns' names in order of declaration, with an array's elements as `u[0]`, `u[1]`, ….
    pub fn unknowns(&self) -> &[String] {
        &self.shared.names[..self.compiled().tables().unknowns]
    }

    /// The parameters' names, in the same form.
    pub fn parameters(&self) -> &[String] {
        &self.shared.names[self.unknowns().len()..]
    }

    /// What looks like a mistake but does not stop the model from loading, each with its line.
    pub fn warnings(&self) -> &[String] {
        &self.shared.warnings
    }

    /// The box: the unknowns, then the parameters.
    pub fn bounds(&self) -> &[Interval] {
        &self.fields
    }

    fn place(&self, name: &str) -> Option<usize> {
        let Shared {
            places, spellings, ..
        } = &*self.shared;
        let place = places
            .get(name)
            .or_else(|| places.get(&spellings.declared(name)));
        place.copied()
    }

    /// The interval of an unknown or a parameter. As in Rust, spellings that Unicode's NFC makes
    /// equal are one name.
    pub fn get(&self, name: &str) -> Option<Interval> {
        Some(self.fields[self.place(name)?])
    }

    /// Gives a parameter its value, or an unknown the range to search.
    pub fn set(&mut self, name: &str, value: Interval) -> Result<(), UnknownName> {
        let place = self
            .place(name)
            .ok_or_else(|| UnknownName(name.to_owned()))?;
        self.fields[place] = value;
        Ok(())
    }

    /// As [`Model::contract`](crate::Model::contract), but with its memory on the heap.
    pub fn contract(&mut self) -> Verdict {
        let tables = self.shared.compiled.tables();
        propagate::contract_fields(&tables, &mut self.fields, primitive::Path::best())
    }

    /// As [`Model::solve`](crate::Model::solve). A box has one interval for each unknown.
    pub fn solve(&self, options: &Options) -> Cover<Vec<Interval>> {
        self.cover(jobs::solve, options)
    }

    /// As [`Model::pave`](crate::Model::pave). A box has one interval for each unknown.
    pub fn pave(&self, options: &Options) -> Cover<Vec<Interval>> {
        self.cover(jobs::pave, options)
    }

    /// As [`Model::enclose`](crate::Model::enclose). The box has one interval for each unknown.
    pub fn enclose(&self, options: &Options) -> Cover<Vec<Interval>> {
        self.cover(jobs::enclose, options)
    }

    /// As [`Model::optimize`](crate::Model::optimize). The point has one interval for each unknown.
    pub fn optimize(&self, options: &Options) -> Optimum<Vec<Interval>> {
        optimize::optimize(&self.objective_tables(), &self.fields, options)
    }

    /// As [`Model::prove_bound`](crate::Model::prove_bound). The point has one interval for each unknown.
    pub fn prove_bound(&self, bound: f64, options: &Options) -> BoundProof<Vec<Interval>> {
        optimize::prove_bound(&self.objective_tables(), &self.fields, bound, options)
    }

    fn objective_tables(&self) -> Tables<'_> {
        let compiled = self.compiled();
        compiled.objective_tables().unwrap_or(compiled.tables())
    }

    fn cover(&self, search: Job, options: &Options) -> Cover<Vec<Interval>> {
        let tables = self.compiled().tables();
        Cover::gather(
            |sink| search(&tables, &self.fields, options, sink),
            <[_]>::to_vec,
        )
    }
}

impl fmt::Debug for LoadedModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entries(self.shared.names.iter().zip(&self.fields))
            .finish()
    }
}

//! A model that is read while a program runs.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::{error, fmt};

use icsp_compiler::Compiled;
use icsp_compiler::printable::printable;
use icsp_compiler::spelling::Spellings;
use icsp_runtime::primitive;
use icsp_runtime::propagate::is_false;
use icsp_runtime::rounding::mode::in_default_mode;
use icsp_runtime::tables::{Role, Tables};
use icsp_solver::jobs::{self, optimize};
use icsp_solver::propagate;

use super::loader::Loader;
use super::message::{LoadError, Message};
use crate::{
    BoundProof, Boxes, Cover, Found, Interval, Obstacle, Optimum, Options, Outcome, Verdict,
};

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
    messages: Vec<Message>,
    warnings: Vec<String>,
}

/// A call whose answer is boxes, for [`LoadedModel::run`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Job {
    /// [`LoadedModel::contract`], which leaves the model as it is. Of the limits, only a timeout and
    /// cancelling apply.
    Contract,
    /// [`LoadedModel::solve`]
    Solve,
    /// [`LoadedModel::pave`]
    Pave,
    /// [`LoadedModel::enclose`]
    Enclose,
}

/// A name that is none of a model's unknowns and parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName(String);

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = printable(&self.0);
        write!(f, "the model has no unknown or parameter `{name}`")
    }
}

impl error::Error for UnknownName {}

impl Loader {
    /// Compiles the model, and gives its parameters the values that are set.
    pub fn load(&self) -> Result<LoadedModel, LoadError> {
        let (compiled, fields, messages) = self.compile(|mut compiled, settings| {
            let (mut fields, mut messages) = (compiled.domain(), self.messages(&compiled.warnings));
            for (slot, value) in settings.intervals(&mut compiled, &mut messages) {
                fields[slot] = value;
            }
            // Presolve is a part of compiling, and no search is to pay for it.
            compiled.search_tables();
            (compiled, fields, messages)
        })?;
        let names = Vec::from_iter(compiled.names().take(fields.len()).map(str::to_owned));
        let shared = Shared {
            compiled,
            places: names.iter().cloned().zip(0..).collect(),
            spellings: Spellings::of(names.iter().map(String::as_str)),
            names,
            warnings: messages.iter().map(Message::to_string).collect(),
            messages,
        };
        Ok(LoadedModel {
            shared: Arc::new(shared),
            fields,
        })
    }
}

impl LoadedModel {
    /// Compiles a text, whose content tells its format.
    ///
    /// Unlike the macro, this neither refutes the model nor proves its `ensure` claims:
    /// [`Loader::checks`] does.
    pub fn from_text(text: &str) -> Result<Self, LoadError> {
        Loader::read("model", text.as_bytes())?.load()
    }

    /// Reads and compiles a `.icsp`, `.bch` or `.mbx` file. With another extension the content
    /// tells the format.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        Loader::open(path)?.load()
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

    /// The same as data.
    pub fn messages(&self) -> &[Message] {
        &self.shared.messages
    }

    /// The place of an unknown in a box, or else a message that names those that there are.
    pub fn unknown(&self, name: &str) -> Result<usize, Box<Message>> {
        let place = self
            .place(name)
            .filter(|&place| place < self.unknowns().len());
        place.ok_or_else(|| Box::new(Message::no_such("unknown", name, self.unknowns())))
    }

    /// Whether the unknown at a place takes whole values only.
    pub fn is_integer(&self, place: usize) -> bool {
        let variables = &self.compiled().lowered.variables;
        variables
            .get(place)
            .is_some_and(|it| it.range.role == Role::Integer)
    }

    /// Whether it has a `minimize` or a `maximize`.
    pub fn has_objective(&self) -> bool {
        self.compiled().sense().is_some()
    }

    /// Whether it has an `at_least`, and so may have [`outliers`](Self::outliers).
    pub fn has_votes(&self) -> bool {
        !self.compiled().schedule.members().is_empty()
    }

    /// Whether some constant is known only within a range. Each claim holds for all its values.
    pub fn has_ranged_constants(&self) -> bool {
        self.compiled().names().len() > self.fields.len()
    }

    /// How many of its constraints are equalities, with each round of a loop counted.
    pub fn equalities(&self) -> usize {
        let relations = self.compiled().tables().relations;
        relations.iter().filter(|it| it.equality).count()
    }

    /// As [`Model::listing`](crate::Model::listing).
    pub fn listing(&self) -> impl fmt::Display + '_ {
        self.compiled()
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

    /// As [`Model::outliers`](crate::Model::outliers), on a box of the unknowns. Each is the description
    /// of a member and the values of the loops around it, with its own index last.
    pub fn outliers(&self, bounds: &[Interval]) -> Vec<(String, Vec<i64>)> {
        let (compiled, tables) = (self.compiled(), self.compiled().tables());

        let mut slots = propagate::Scratch::new(&tables, &self.fields).slots;
        slots
            .iter_mut()
            .zip(bounds)
            .take(tables.unknowns)
            .for_each(|(to, from)| *to = *from);
        let all = in_default_mode(|| {
            let is_false = is_false(&tables, &mut slots);
            let members = compiled.members().filter(|it| is_false(it.0 as usize));
            members
                .map(|(_, it)| {
                    (
                        it.to_string(),
                        it.round.indices().into_iter().map(|it| it.1).collect(),
                    )
                })
                .collect()
        });
        all.unwrap_or_default()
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

    /// As [`Model::find`](crate::Model::find). The point has one interval for each unknown.
    pub fn find(&self, options: &Options) -> Found<Vec<Interval>> {
        jobs::find(jobs::Request(
            &self.compiled().search_tables(),
            &self.fields,
            options,
        ))
    }

    /// Why [`solve`](Self::solve) has left a box of the unknowns undecided, if a reason shows.
    pub fn obstacle(&self, bounds: &[Interval]) -> Option<Obstacle> {
        let tables = self.compiled().search_tables();
        jobs::obstacle(
            jobs::Request(&tables, &self.fields, &Options::default()),
            bounds,
        )
    }

    /// Runs a job, and keeps its boxes in one block of memory, which suits millions of them.
    pub fn run(&self, job: Job, options: &Options) -> (Boxes, Outcome) {
        let tables = match job {
            Job::Contract => self.compiled().tables(),
            _ => self.compiled().search_tables(),
        };
        let job = match job {
            Job::Contract => jobs::contract,
            Job::Solve => jobs::solve,
            Job::Pave => jobs::pave,
            Job::Enclose => jobs::enclose,
        };
        jobs::collect(job, &tables, &self.fields, options)
    }

    /// As [`Model::optimize`](crate::Model::optimize). The point has one interval for each unknown.
    pub fn optimize(&self, options: &Options) -> Optimum<Vec<Interval>> {
        optimize::optimize(&self.objective_tables(options), &self.fields, options)
    }

    /// As [`Model::prove_bound`](crate::Model::prove_bound). The point has one interval for each unknown.
    pub fn prove_bound(&self, bound: f64, options: &Options) -> BoundProof<Vec<Interval>> {
        optimize::prove_bound(
            &self.objective_tables(options),
            &self.fields,
            bound,
            options,
        )
    }

    fn objective_tables(&self, options: &Options) -> Tables<'_> {
        let compiled = self.compiled();
        let relaxed = compiled.slack_tables().filter(|_| options.has_slack());
        relaxed
            .or(compiled.objective_tables())
            .unwrap_or(compiled.search_tables())
    }

    fn cover(&self, search: jobs::Job, options: &Options) -> Cover<Vec<Interval>> {
        let tables = self.compiled().search_tables();
        Cover::gather(
            |sink| search(jobs::Request(&tables, &self.fields, options), sink),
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

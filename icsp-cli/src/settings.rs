//! `--set`: each value is used exactly as it is written, or refused.

use std::collections::{BTreeMap, HashSet};

use icsp_compiler::Compiled;
use icsp_compiler::file::Source;
use icsp_compiler::lower::{Fit, Given};
use icsp_compiler::spelling::Spellings;
use icsp_runtime::Interval;

use crate::exit::Failure;
use crate::messages;

const FORMS: &str = "write `--set load=20.5`, or `--set 'load=[19, 21]'`";

/// One `--set name=value`.
struct Setting<'a> {
    written: &'a str,
    name: String,
    value: &'a str,
}

impl<'a> Setting<'a> {
    fn split(written: &'a str) -> Result<Self, Failure> {
        let (name, value) = written
            .split_once('=')
            .ok_or_else(|| Failure::with_help(format!("`--set {written}` has no `=`"), FORMS))?;
        Ok(Self {
            written,
            name: name.replace(char::is_whitespace, ""),
            value,
        })
    }

    /// Spells each name as the model does, if it is one of `known`.
    fn respell<'k>(settings: &mut [Self], known: impl IntoIterator<Item = &'k str>) {
        if !settings.is_empty() {
            let spellings = Spellings::of(known);
            for setting in settings {
                setting.name = spellings.declared(&setting.name);
            }
        }
    }

    /// Whether it names this, where an array's name stands for all its elements.
    fn names(&self, known: &str) -> bool {
        let rest = known.strip_prefix(&self.name);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
    }

    fn given(&self) -> Result<Given, Failure> {
        let refuse = |why| Failure::with_help(format!("in `--set {}`, {why}", self.written), FORMS);
        Given::parse(self.value).map_err(refuse)
    }
}

fn stem(name: &str) -> &str {
    name.split('[').next().unwrap_or_default()
}

/// The values of a model's parameters.
pub struct Settings<'a> {
    all: Vec<(&'a str, Given)>,
    /// For the slot of each parameter that is set, its place in `all`. Of two, the later holds.
    chosen: BTreeMap<usize, usize>,
}

/// Compiles a model with the constants that `--set` replaces, and finds the parameters that the
/// other settings name.
pub fn compile<'a>(
    source: &Source,
    written: &'a [String],
) -> Result<(Compiled, Settings<'a>), Failure> {
    let settings = written.iter().map(|written| Setting::split(written));
    let mut settings = settings.collect::<Result<Vec<_>, _>>()?;
    let constants = match settings.is_empty() {
        true => Vec::new(),
        false => source.changeable(),
    };
    Setting::respell(&mut settings, constants.iter().map(String::as_str));
    // An array's size may itself be replaced, so the name before the indices decides.
    let stems: HashSet<_> = constants.iter().map(|name| stem(name)).collect();
    let (changes, mut settings): (Vec<_>, Vec<_>) =
        (settings.into_iter()).partition(|it| stems.contains(stem(&it.name)));
    let changes = changes.iter().map(|it| Ok((it.name.clone(), it.given()?)));
    let compiled = source
        .compile_with(&changes.collect::<Result<Vec<_>, _>>()?)
        .map_err(|errors| Failure(messages::diagnostics(source, &errors)))?;
    let (unknowns, fields) = (compiled.tables().unknowns, compiled.tables().fields);
    let (mut all, mut chosen) = (Vec::new(), BTreeMap::new());
    Setting::respell(&mut settings, compiled.names().take(fields));
    for setting in settings {
        let named = compiled.names().enumerate().take(fields);
        let slots: Vec<_> = named
            .filter(|it| setting.names(it.1))
            .map(|it| it.0)
            .collect();
        let name = &setting.name;
        match slots.first() {
            None => {
                let known = compiled.names().take(fields).skip(unknowns);
                let known: Vec<_> = known.map(str::to_owned).chain(constants).collect();
                return Err(Failure::no_such("parameter", name, &known));
            }
            Some(&slot) if slot < unknowns => {
                let help = "declare it with `param`, or change its range in the file";
                let message = format!("`{name}` is an unknown, not a parameter");
                return Err(Failure::with_help(message, help));
            }
            Some(_) => chosen.extend(slots.into_iter().map(|slot| (slot, all.len()))),
        }
        all.push((setting.written, setting.given()?));
    }
    Ok((compiled, Settings { all, chosen }))
}

impl Settings<'_> {
    /// The name of each parameter that is set, and the interval that stands for its value. It warns
    /// of a value that may not be in range.
    pub fn intervals(&self, compiled: &mut Compiled) -> Vec<(String, Interval)> {
        let (model, mut is_told) = (&mut compiled.lowered, vec![false; self.all.len()]);
        let interval = |(&slot, &place): (&usize, &usize)| {
            let (written, given) = &self.all[place];
            let (fit, interval) = model.fit(slot, given);
            let name = model.variables[slot].name.clone();
            let warning = match fit {
                _ if is_told[place] => None,
                Fit::Outside | Fit::Partly => Some(format!(
                    "`--set` takes `{name}` outside its declared range, where nothing is a solution"
                )),
                Fit::Doubtful => Some(format!(
                    "it cannot be told whether `--set` keeps `{name}` in its declared range, so no \
                     solution is proved"
                )),
                Fit::Inside => (!given.is_defined()).then(|| {
                    format!("the value in `--set {written}` may be undefined: the answer holds if it is not")
                }),
            };
            if let Some(warning) = warning {
                messages::warn(&warning);
                is_told[place] = true;
            }
            (name, interval)
        };
        self.chosen.iter().map(interval).collect()
    }

    /// The model with each value as a constraint, which keeps it exact in the checks.
    pub fn confine(&self, mut compiled: Compiled) -> Compiled {
        if self.chosen.is_empty() {
            return compiled;
        }
        self.intervals(&mut compiled);
        for (&slot, &place) in &self.chosen {
            let (written, given) = &self.all[place];
            compiled
                .lowered
                .confine(slot, given, &format!("--set {written}"));
        }
        Compiled {
            warnings: compiled.warnings,
            ..compiled.lowered.into()
        }
    }
}

//! Values that are set by name. Each is used exactly as it is written, or refused.

use std::collections::{BTreeMap, HashSet};

use icsp_compiler::Compiled;
use icsp_compiler::file::Source;
use icsp_compiler::lower::{Fit, Given};
use icsp_compiler::spelling::Spellings;
use icsp_runtime::Interval;

use super::message::{LoadError, Message};

#[derive(Clone, Debug)]
pub(super) struct Setting {
    name: String,
    value: String,
    /// How messages quote it.
    written: String,
}

fn refusal(text: &str, help: &str) -> LoadError {
    LoadError::plain(Message::plain(true, text, Some(help)))
}

impl Setting {
    pub fn new(name: &str, value: &str) -> Self {
        Self {
            name: name.replace(char::is_whitespace, ""),
            value: value.to_owned(),
            written: format!("{name}={value}"),
        }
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

    fn given(&self) -> Result<Given, LoadError> {
        let help = "write a constant such as `20.5`, or a range such as `[19, 21]`";
        Given::parse(&self.value)
            .map_err(|why| refusal(&format!("in `{}`, {why}", self.written), help))
    }
}

fn stem(name: &str) -> &str {
    name.split('[').next().unwrap_or_default()
}

/// The values of a model's parameters.
pub(super) struct Settings {
    all: Vec<(String, Given)>,
    /// For the slot of each parameter that is set, its place in `all`. Of two, the later holds.
    chosen: BTreeMap<usize, usize>,
}

/// Compiles a model with the constants that are replaced, and finds the parameters that the other
/// settings name.
pub(super) fn compile(
    source: &Source,
    mut settings: Vec<Setting>,
) -> Result<(Compiled, Settings), LoadError> {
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
        .map_err(|errors| LoadError::of(source, &errors))?;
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
                let message = Message::no_such("parameter", name, &known);
                return Err(LoadError::plain(message));
            }
            Some(&slot) if slot < unknowns => {
                let help = "declare it with `param`, or change its range in the file";
                let message = format!("`{name}` is an unknown, not a parameter");
                return Err(refusal(&message, help));
            }
            Some(_) => chosen.extend(slots.into_iter().map(|slot| (slot, all.len()))),
        }
        all.push((setting.written.clone(), setting.given()?));
    }
    Ok((compiled, Settings { all, chosen }))
}

impl Settings {
    /// The slot of each parameter that is set, and the interval that stands for its value. It warns of
    /// a value that may not be in range.
    pub fn intervals(
        &self,
        compiled: &mut Compiled,
        warnings: &mut Vec<Message>,
    ) -> Vec<(usize, Interval)> {
        let (model, mut is_told) = (&mut compiled.lowered, vec![false; self.all.len()]);
        let interval = |(&slot, &place): (&usize, &usize)| {
            let (written, given) = &self.all[place];
            let (fit, interval) = model.fit(slot, given);
            let name = &model.variables[slot].name;
            let warning = match fit {
                _ if is_told[place] => None,
                Fit::Outside | Fit::Partly => Some(format!(
                    "`{written}` takes `{name}` outside its declared range, where nothing is a solution"
                )),
                Fit::Doubtful => Some(format!(
                    "it cannot be told whether `{written}` keeps `{name}` in its declared range, so no \
                     solution is proved"
                )),
                Fit::Inside => (!given.is_defined()).then(|| {
                    format!(
                        "the value in `{written}` may be undefined: the answer holds if it is not"
                    )
                }),
            };
            if let Some(warning) = warning {
                warnings.push(Message::plain(false, &warning, None));
                is_told[place] = true;
            }
            (slot, interval)
        };
        self.chosen.iter().map(interval).collect()
    }

    /// The model with each value as a constraint, which keeps it exact in the checks.
    pub fn confine(&self, mut compiled: Compiled, warnings: &mut Vec<Message>) -> Compiled {
        if self.chosen.is_empty() {
            return compiled;
        }
        self.intervals(&mut compiled, warnings);
        for (&slot, &place) in &self.chosen {
            let (written, given) = &self.all[place];
            compiled.lowered.confine(slot, given, written);
        }
        let mut confined = Compiled::from(compiled.lowered);
        confined.warnings = compiled.warnings;
        confined
    }
}

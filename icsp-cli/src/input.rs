//! Reads the model that a call names, and gives its parameters their values.

use std::io;

use icsp::{LoadError, LoadedModel, Loader};

use crate::arguments::{File, Input};
use crate::clock::Clock;
use crate::exit::Failure;
use crate::messages;

pub fn read(file: &File) -> Result<Loader, Failure> {
    let read = match file.path.to_str() {
        Some("-") => Loader::read("<stdin>", io::stdin().lock()),
        _ => Loader::open(&file.path),
    };
    read.map_err(|error| Failure::new(error.to_string()))
}

fn refusal(loader: &Loader, error: &LoadError) -> Failure {
    Failure(messages::all(loader, error.messages()))
}

/// Compiles a model, and shows its warnings.
pub fn load(loader: &Loader) -> Result<LoadedModel, Failure> {
    let model = loader.load().map_err(|error| refusal(loader, &error))?;
    messages::show(loader, model.messages());
    Ok(model)
}

/// The same for `check`, which shows the warnings itself.
pub fn checks(loader: &Loader) -> Result<icsp::Checks, Failure> {
    loader.checks().map_err(|error| refusal(loader, &error))
}

/// The text of a call with its `--set`s, and what `compile` makes of it. `None` if the time is up.
pub fn timed<T: Send + 'static>(
    input: &Input,
    clock: &Clock,
    compile: fn(&Loader) -> Result<T, Failure>,
) -> Result<Option<(Loader, T)>, Failure> {
    let input = input.clone();
    let work = move || {
        let mut loader = read(&input.file)?;
        for written in &input.settings {
            let Some((name, value)) = written.split_once('=') else {
                let help = "write `--set load=20.5`, or `--set 'load=[19, 21]'`";
                return Err(Failure::with_help(
                    format!("`--set {written}` has no `=`"),
                    help,
                ));
            };
            loader = loader.set(name, value);
        }
        compile(&loader).map(|compiled| (loader, compiled))
    };
    clock.read(work).transpose()
}

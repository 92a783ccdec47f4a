//! Reads the model that a call names, and gives its parameters their values.

use std::io;

use icsp::LoadedModel;
use icsp_compiler::Compiled;
use icsp_compiler::file::Source;

use crate::arguments::{File, Input};
use crate::clock::Clock;
use crate::exit::Failure;
use crate::{messages, settings};

pub fn read(file: &File) -> Result<Source, Failure> {
    let (name, source) = match file.path.to_str() {
        Some("-") => (
            "standard input".into(),
            Source::read("<stdin>", io::stdin().lock()),
        ),
        _ => (
            format!("`{}`", file.path.display()),
            Source::open(&file.path),
        ),
    };
    source.map_err(|error| Failure::new(format!("cannot read {name}: {error}")))
}

/// Compiles a model, and shows its warnings.
pub fn compile(source: &Source) -> Result<Compiled, Failure> {
    let compiled = source
        .compile()
        .map_err(|errors| Failure(messages::diagnostics(source, &errors)))?;
    messages::warn_of(source, &compiled.warnings);
    Ok(compiled)
}

/// The model of a call, with its warnings shown and its parameters set. `None` if the time is up.
pub fn load(input: &Input, clock: &Clock) -> Result<Option<(Source, LoadedModel)>, Failure> {
    let input = input.clone();
    let load = move || {
        let source = read(&input.file)?;
        let (mut compiled, settings) = settings::compile(&source, &input.settings)?;
        messages::warn_of(&source, &compiled.warnings);
        let values = settings.intervals(&mut compiled);
        let mut model = LoadedModel::new(&source, compiled);
        for (name, value) in values {
            (model.set(&name, value)).map_err(|error| Failure::new(error.to_string()))?;
        }
        Ok((source, model))
    };
    clock.read(load).transpose()
}

/// The same for `check`, which shows the warnings itself, and to which a value is a constraint.
pub fn confined(input: &Input, clock: &Clock) -> Result<Option<(Source, Compiled)>, Failure> {
    let input = input.clone();
    let load = move || {
        let source = read(&input.file)?;
        let (compiled, settings) = settings::compile(&source, &input.settings)?;
        Ok((source, settings.confine(compiled)))
    };
    clock.read(load).transpose()
}

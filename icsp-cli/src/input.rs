//! Reads the model that a call names, and gives its parameters their values.

use std::io;

use icsp_compiler::file::{LoadedModel, Source};
use icsp_compiler::{Compiled, spelling};

use crate::arguments::{File, Input};
use crate::exit::Failure;
use crate::messages;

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

/// The model of a call, with its warnings shown and its parameters set.
pub fn load(input: &Input) -> Result<(Source, LoadedModel), Failure> {
    let source = read(&input.file)?;
    let mut model = LoadedModel::new(&source, compile(&source)?);
    let declared = model.clone();
    for setting in &input.settings {
        let (targets, range) = assignment(&declared, setting)?;
        for target in targets {
            model
                .set(target, range.domain()[0])
                .map_err(|error| Failure::new(error.to_string()))?;
        }
    }
    Ok((source, model))
}

/// The parameters that `name=value` sets, where an array's name stands for all its elements, and a
/// model whose one variable has the value as its range.
pub fn assignment<'a>(
    declared: &'a LoadedModel,
    setting: &str,
) -> Result<(Vec<&'a String>, Compiled), Failure> {
    let Some((name, text)) = setting.split_once('=') else {
        return Err(Failure::with_help(
            format!("`--set {setting}` has no `=`"),
            FORMS,
        ));
    };
    let name = name.replace(char::is_whitespace, "");
    let is_named = |known: &&String| {
        known
            .strip_prefix(&name)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
    };
    if declared.unknowns().iter().any(|known| is_named(&known)) {
        let help = "declare it with `param`, or change its range in the file";
        return Err(Failure::with_help(
            format!("`{name}` is an unknown, not a parameter"),
            help,
        ));
    }
    let targets: Vec<_> = declared.parameters().iter().filter(is_named).collect();
    if targets.is_empty() {
        return Err(no_such("parameter", &name, declared.parameters()));
    }
    let value = value(text)
        .map_err(|why| Failure::with_help(format!("in `--set {setting}`, {why}"), FORMS))?;
    let is_outside = |target: &str| {
        declared
            .get(target)
            .is_some_and(|range| !value.domain()[0].is_subset(range))
    };
    if let Some(target) = targets.iter().find(|target| is_outside(target)) {
        messages::warn(&format!(
            "`--set` takes `{target}` outside its declared range, where nothing is a solution"
        ));
    }
    Ok((targets, value))
}

const FORMS: &str = "write `--set load=20.5`, or `--set 'load=[19, 21]'`";

/// A constant or a range, enclosed as a model's own would be.
fn value(text: &str) -> Result<Compiled, String> {
    let text = text.trim();
    let is_range = text.starts_with('[');
    if text.is_empty() || text.contains(';') {
        return Err("the value is not a number or a range".into());
    }
    if text.contains(',') && !text.contains(['[', '(']) {
        return Err("a decimal comma must be a point, and a range must be in brackets".into());
    }
    let range = if is_range {
        text.to_owned()
    } else {
        format!("[{text}, {text}]")
    };
    icsp_compiler::compile_text(&format!("var value in {range};"))
        .map_err(|errors| errors[0].message.replace(" of `value`", ""))
}

/// The failure for a name that is not among those of a model's unknowns or parameters.
pub fn no_such(noun: &str, name: &str, known: &[String]) -> Failure {
    let message = format!("the model has no {noun} `{name}`");
    let listed: Vec<_> = known
        .iter()
        .take(8)
        .map(|name| format!("`{name}`"))
        .collect();
    let help = match spelling::nearest(name, known.iter().map(String::as_str)) {
        Some(near) if !name.contains('[') => format!("did you mean `{near}`?"),
        _ if known.is_empty() => format!("it declares no {noun}"),
        _ => format!(
            "it has {}{}",
            listed.join(", "),
            if known.len() > 8 { ", …" } else { "" }
        ),
    };
    Failure::with_help(message, help)
}

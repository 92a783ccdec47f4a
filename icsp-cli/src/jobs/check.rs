//! `check`: what the macro does with a model while it compiles.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};
use std::sync::atomic::Ordering;
use std::time::Instant;

use icsp_compiler::Compiled;
use icsp_compiler::check::{Outcome, Report, check};
use icsp_compiler::file::{LoadedModel, Source};
use icsp_runtime::Stop;
use icsp_runtime::search::Boxes;

use crate::arguments::Check;
use crate::exit::{Ending, Failure, Status};
use crate::report::{Answer, Out, json};
use crate::{input, messages, report, watch};

pub fn run(call: &Check) -> Ending {
    let source = input::read(&call.input.file)?;
    let compiled = source
        .compile()
        .map_err(|errors| Failure(messages::diagnostics(&source, &errors)))?;
    let declared = LoadedModel::new(&source, compiled);
    let confined = confined(&declared, &call.input.settings)?;

    let (interrupt, start, stop) = (watch::interrupt(), Instant::now(), Cell::new(None));
    let is_stopped = || {
        if interrupt.load(Ordering::Relaxed) {
            stop.set(Some(Stop::Cancelled));
        } else if call.limits.timeout.is_some_and(|it| start.elapsed() >= it) {
            stop.set(Some(Stop::Timeout));
        }
        stop.get().is_some()
    };
    let model = confined.as_ref().unwrap_or(declared.compiled());
    let found = check(model, call.limits.max_steps, &is_stopped);
    let (stop, status) = match (found.outcome, stop.get()) {
        (Outcome::Refuted, _) => (None, Status::Refuted),
        (Outcome::Passed, None) => (None, Status::Answered),
        (_, stop) => (stop.or(Some(Stop::Steps)), Status::Stopped),
    };
    let answer = Answer {
        boxes: Boxes::new(0),
        seconds: start.elapsed().as_secs_f64(),
        stop,
        visited: 0,
    };

    if !found.diagnostics.is_empty() {
        messages::say(&format!(
            "{}\n",
            messages::diagnostics(&source, &found.diagnostics)
        ));
    }
    report::print(|out| match call.json {
        true => json::write(out, declared.unknowns(), &answer, |out| keys(out, &found)),
        false => summary(out, &source, &found, stop),
    })?;
    Ok(status)
}

/// The model with each `--set` as a constraint, which keeps its value exact. Of two, the later holds.
fn confined(declared: &LoadedModel, settings: &[String]) -> Result<Option<Compiled>, Failure> {
    if settings.is_empty() {
        return Ok(None);
    }
    let model = declared.compiled();
    let slots: HashMap<_, _> = model.names().zip(0..).collect();
    let (mut ranges, mut chosen) = (Vec::new(), BTreeMap::new());
    for (place, setting) in settings.iter().enumerate() {
        let (targets, range) = input::assignment(declared, setting)?;
        chosen.extend(
            targets
                .into_iter()
                .map(|target| (slots[target.as_str()], place)),
        );
        ranges.push(range);
    }
    let mut lowered = model.lowered.clone();
    for (slot, place) in chosen {
        lowered.confine(
            slot,
            &ranges[place].lowered,
            &format!("--set {}", settings[place]),
        );
    }
    Ok(Some(Compiled {
        warnings: model.warnings.clone(),
        ..lowered.into()
    }))
}

fn keys(out: &mut Out, found: &Report) -> io::Result<()> {
    let outcome = match found.outcome {
        Outcome::Passed => "passed",
        Outcome::Undecided => "undecided",
        Outcome::Refuted => "refuted",
    };
    let solvable = found
        .has_solution
        .map_or("null".to_owned(), |it| it.to_string());
    write!(
        out,
        r#", "check": "{outcome}", "has_solution": {solvable}, "claims_proved": {}, "steps": {}"#,
        found.proved, found.steps
    )
}

fn summary(out: &mut Out, source: &Source, found: &Report, stop: Option<Stop>) -> io::Result<()> {
    let name = icsp_runtime::printable::printable(&source.name);
    match (found.outcome, stop) {
        (Outcome::Refuted, _) => return writeln!(out, "{name} fails its checks."),
        (_, Some(Stop::Steps)) => return writeln!(out, "{name} has a claim that is not decided."),
        (_, Some(stop)) => return writeln!(out, "The checks of {name} are not finished: {stop}."),
        (_, None) => write!(out, "{name} passes its checks. ")?,
    }
    out.write_all(match found.has_solution {
        Some(true) => b"It has a solution.",
        Some(false) => b"It has no solution, which it allows.",
        None => b"A short search did not tell whether it has a solution.",
    })?;
    match found.proved {
        0 => writeln!(out),
        1 => writeln!(out, " Its claim is proved."),
        count => writeln!(out, " Its {count} claims are proved."),
    }
}

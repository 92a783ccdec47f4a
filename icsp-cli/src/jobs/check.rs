//! `check`: what the macro does with a model while it compiles.

use std::io::{self, Write};
use std::time::Instant;

use icsp::{Boxes, CheckOutcome as Outcome, CheckReport as Report, Stop};

use crate::arguments::Check;
use crate::clock::Clock;
use crate::exit::{self, Ending, Status};
use crate::report::{Answer, Form, Out, json};
use crate::{input, messages, report, watch};

/// The keys of a check that has not begun.
const UNREAD: &str =
    r#", "check": "undecided", "has_solution": null, "claims_proved": 0, "steps": 0"#;

pub fn run(call: &Check) -> Ending {
    let clock = Clock::start(call.limits.timeout);
    let Some((source, model)) = input::timed(&call.input, &clock, input::checks)? else {
        return report::unread(Form::of(call.json, false), Some(UNREAD));
    };
    let (alarm, start) = (clock.alarm(watch::interrupt()), Instant::now());
    let found = model.run(call.limits.max_steps, Some(&alarm.flag));
    watch::finish();
    let cancelled = found.stop == Some(Stop::Cancelled);
    let stop = cancelled.then(|| alarm.cause()).or(found.stop);
    let answer = Answer {
        boxes: Boxes::new(0),
        seconds: start.elapsed().as_secs_f64(),
        stop,
        visited: 0,
    };

    messages::show(&source, &found.messages);
    report::print(|out| match call.json {
        true => json::write(out, model.unknowns(), &answer, |out| keys(out, &found)),
        false => summary(out, source.name(), &found, stop),
    })?;
    exit::abandon(model);
    Ok(if found.outcome == Outcome::Refuted {
        Status::Refuted
    } else {
        answer.status()
    })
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

fn summary(out: &mut Out, name: &str, found: &Report, stop: Option<Stop>) -> io::Result<()> {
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

//! The job whose answer is one solution.

use std::io::Write;

use icsp::{Boxes, Finding};

use crate::arguments::Check;
use crate::clock::Clock;
use crate::exit::{self, Ending};
use crate::input;
use crate::report::{self, Answer, Form, advice, json, text};
use crate::watch::watch;

pub fn run(call: &Check) -> Ending {
    let clock = Clock::start(call.limits.timeout);
    let Some((_, model)) = input::timed(&call.input, &clock, input::load)? else {
        let keys = r#", "ending": "stopped", "point": null"#;
        return report::unread(Form::of(call.json, false), Some(keys));
    };
    let (found, seconds) = watch(clock.limit(call.limits.options()), |options| {
        model.find(options)
    });
    let names = model.unknowns();
    let answer = Answer {
        boxes: Boxes::new(names.len()),
        seconds,
        stop: found.stop(),
        visited: found.visited(),
    };
    let ending = match found.ending() {
        Finding::Found => "found",
        Finding::Infeasible => "infeasible",
        Finding::Stopped(_) => "stopped",
        _ => "unproved",
    };
    report::print(|out| {
        if call.json {
            return json::write(out, names, &answer, |out| {
                write!(out, r#", "ending": "{ending}""#)?;
                json::point(out, found.point())
            });
        }
        if let Some(point) = found.point().filter(|_| !names.is_empty()) {
            writeln!(out, "A box that holds a solution")?;
            text::bounds(out, names, point)?;
        }
        let sentence =
            match text::uncertain(&model).filter(|_| found.is_complete() && ending != "unproved") {
                Some(uncertain) => format!("for all values of the {uncertain}, {found}"),
                None => found.to_string(),
            };
        writeln!(out, "{}{}.", sentence[..1].to_uppercase(), &sentence[1..])?;
        match found.ending() {
            Finding::Found | Finding::Infeasible => Ok(()),
            ending => advice::on_point(out, &model, found.stop(), ending == Finding::Unproved),
        }
    })?;
    exit::abandon(model);
    Ok(answer.status())
}

//! The job whose answer is an optimum.

use std::io::{self, Write};

use icsp::{Boxes, Ending, Interval, Optimum};

use crate::arguments::Optimize;
use crate::clock::Clock;
use crate::exit::{self, Failure};
use crate::input;
use crate::report::{self, Answer, Form, Out, advice, json};
use crate::watch::watch;

pub fn run(call: &Optimize) -> exit::Ending {
    let clock = Clock::start(call.limits.timeout);
    let Some((source, model)) = input::timed(&call.input, &clock, input::load)? else {
        let keys = format!(
            r#", "ending": "stopped", "attained": false, "equality_slack": {:?}, {}"#,
            call.equality_slack.unwrap_or(0.0),
            r#""optimum": ["-inf", "inf"], "point": null"#
        );
        return report::unread(Form::of(call.json, false), Some(&keys));
    };
    if !model.has_objective() {
        return Err(Failure::with_help(
            format!("`{}` has no objective", source.name()),
            "add `minimize …;` or `maximize …;`, or find its solutions with `icsp solve`",
        ));
    }
    let (optimum, seconds) = watch(clock.limit(call.options()), |options| {
        model.optimize(options)
    });
    let names = model.unknowns();
    let answer = Answer {
        boxes: Boxes::new(names.len()),
        seconds,
        stop: optimum.stop(),
        visited: optimum.visited(),
    };
    let uncertain = report::text::uncertain(&model);
    report::print(|out| match call.json {
        true => json::write(out, names, &answer, |out| write_keys(out, &optimum)),
        false => {
            write_text(out, names, &optimum, seconds, uncertain)?;
            match optimum.ending() {
                Ending::Optimal | Ending::Infeasible | Ending::Imprecise => Ok(()),
                ending => advice::on_point(out, &model, optimum.stop(), ending == Ending::Unproved),
            }
        }
    })?;
    exit::abandon(model);
    Ok(answer.status())
}

fn write_keys(out: &mut Out, optimum: &Optimum<Vec<Interval>>) -> io::Result<()> {
    let ending = match optimum.ending() {
        Ending::Optimal => "optimal",
        Ending::Infeasible => "infeasible",
        Ending::Unbounded => "unbounded",
        Ending::Unproved => "unproved",
        Ending::Stopped(_) => "stopped",
        _ => "imprecise",
    };
    let (attained, slack) = (optimum.is_attained(), optimum.equality_slack());
    write!(out, r#", "ending": "{ending}", "attained": {attained}"#)?;
    write!(out, r#", "equality_slack": {slack:?}, "optimum": "#)?;
    match optimum.value() {
        value if value.is_empty() => write!(out, "null")?,
        value => json::interval(out, value)?,
    }
    json::point(out, optimum.point())
}

fn write_text(
    out: &mut Out,
    names: &[String],
    optimum: &Optimum<Vec<Interval>>,
    seconds: f64,
    uncertain: Option<&str>,
) -> io::Result<()> {
    if let Some(point) = optimum.point().filter(|_| !names.is_empty()) {
        writeln!(out, "The best point that is proved feasible")?;
        report::text::bounds(out, names, point)?;
    }
    let (boxes, value) = (optimum.visited(), optimum.value());
    let noun = if boxes == 1 { "box" } else { "boxes" };
    writeln!(out, "{boxes} {noun} searched in {seconds:.3} s.")?;
    // Enough digits to show where the bounds part.
    let digits = match value.is_bounded() && value.width() > 0.0 {
        true => (2.0 - value.width().log10()).clamp(0.0, 18.0) as usize,
        false => 18,
    };
    let mut sentence = match digits {
        1..18 => format!("{optimum:.digits$}"),
        _ => optimum.to_string(),
    };
    if let Some(uncertain) = uncertain {
        sentence.insert_str(0, &format!("for all values of the {uncertain}, "));
    }
    if optimum.ending() == Ending::Imprecise {
        let width = uncertain.map_or(String::new(), |it| format!("the width of the {it}, "));
        sentence += &format!(", because of {width}rounding or a jump");
    }
    writeln!(out, "{}{}.", sentence[..1].to_uppercase(), &sentence[1..])
}

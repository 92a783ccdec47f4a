//! An answer for people.

use std::io::{self, Write};

use icsp::{Boxes, Interval, Job, Kind, LoadedModel};

use super::volume::volume;
use super::{Answer, Out, advice, hull};

const KINDS: [Kind; 4] = [Kind::Proved, Kind::Inner, Kind::Undecided, Kind::Pending];
/// The most boxes that are listed. Pending ones tell little, so they are only counted.
const LISTED: usize = 100;

pub fn write(out: &mut Out, model: &LoadedModel, answer: &Answer, job: Job) -> io::Result<()> {
    let (names, boxes) = (model.unknowns(), &answer.boxes);

    let counts = KINDS.map(|kind| (kind, boxes.iter().filter(|each| each.0 == kind).count()));
    let counts: Vec<_> = counts.into_iter().filter(|pair| pair.1 > 0).collect();
    if !boxes.is_empty() {
        match job {
            Job::Pave => volumes(out, model, boxes, &counts)?,
            _ => list(out, names, boxes)?,
        }
        if job == Job::Pave || answer.stop.is_some() || boxes.len() > LISTED {
            writeln!(out, "All boxes lie within")?;
            bounds(out, names, &hull(boxes.iter(), model))?;
        }
        let outliers = answer.outliers(model);
        for (place, (name, _)) in outliers.iter().enumerate().take(LISTED) {
            let heading = if place == 0 {
                "Outliers, which no solution satisfies\n"
            } else {
                ""
            };
            writeln!(out, "{heading}  {name}")?;
        }
        match outliers.len() {
            0 => {}
            1..=LISTED => writeln!(out)?,
            count => writeln!(out, "  and {} more, which --json lists\n", count - LISTED)?,
        }
    }
    let kinds: Vec<_> = counts
        .iter()
        .map(|(kind, count)| format!("{count} {kind}"))
        .collect();
    let colon = if kinds.is_empty() { "" } else { ": " };
    let noun = if boxes.len() == 1 { "box" } else { "boxes" };
    let (count, time, kinds) = (boxes.len(), duration(answer.seconds), kinds.join(", "));
    writeln!(out, "{count} {noun} in {time}{colon}{kinds}.")?;
    if let Some(stop) = answer.stop {
        writeln!(
            out,
            "The search stopped, because {stop}: pending boxes were not searched."
        )?;
    }
    let parameters = match uncertain(model) {
        Some(PARAMETERS) => "For all the given parameter values, ".to_owned(),
        Some(uncertain) => format!("For all values of the {uncertain}, "),
        None => String::new(),
    };

    let has_gaps = (0..names.len()).any(|it| model.is_integer(it))
        && counts.iter().any(|pair| pair.0 == Kind::Inner);
    let whole = if has_gaps {
        " (of an integer, only whole values count)"
    } else {
        ""
    };
    let claim = format!(
        "{parameters}{}{whole}.",
        claim(&counts, answer.stop.is_none())
    );
    writeln!(out, "{}{}", claim[..1].to_uppercase(), &claim[1..])?;
    advice::on_boxes(out, model, answer, job)
}

fn duration(seconds: f64) -> String {
    match seconds < 0.1 {
        true => format!("{:.2} ms", seconds * 1e3),
        false => format!("{seconds:.2} s"),
    }
}

const PARAMETERS: &str = "parameters";

/// What a model has that is neither a number nor an unknown, in the plural.
pub fn uncertain(model: &LoadedModel) -> Option<&'static str> {
    match model.parameters() {
        [] => model.has_ranged_constants().then_some("ranged constants"),
        _ => Some(PARAMETERS),
    }
}

/// One line for each unknown, and an empty one.
pub fn bounds(out: &mut Out, names: &[String], sides: &[Interval]) -> io::Result<()> {
    let lengths = names.iter().map(|name| name.chars().count());
    let width = lengths.max().unwrap_or(0).min(40);
    for (name, &side) in names.iter().zip(sides) {
        writeln!(out, "  {name:width$}  {}", side.brief())?;
    }
    writeln!(out)
}

fn list(out: &mut Out, names: &[String], boxes: &Boxes) -> io::Result<()> {
    let of_kind = |kind| boxes.iter().filter(move |each| each.0 == kind);
    let mut searched = KINDS
        .into_iter()
        .filter(|kind| *kind != Kind::Pending)
        .flat_map(of_kind);
    for (number, (kind, sides)) in (1..).zip(searched.by_ref().take(LISTED)) {
        writeln!(out, "Box {number}, {kind}")?;
        bounds(out, names, sides)?;
    }
    match searched.count() {
        0 => Ok(()),
        rest => writeln!(out, "And {rest} more, which --csv and --json list.\n"),
    }
}

fn volumes(
    out: &mut Out,
    model: &LoadedModel,
    boxes: &Boxes,
    counts: &[(Kind, usize)],
) -> io::Result<()> {
    let is_discrete = (0..model.unknowns().len()).all(|it| model.is_integer(it));
    let measure = if is_discrete { "points" } else { "volume" };
    let (mut least, mut most) = (Interval::ZERO, Interval::ZERO);
    writeln!(out, "{:9} {:>10}  {measure}", "kind", "boxes")?;
    for &(kind, count) in counts {
        let own = boxes.iter().filter(|each| each.0 == kind);
        let total = own.fold(Interval::ZERO, |total, (_, sides)| {
            total + volume(sides, model)
        });
        match total.is_bounded() {
            true => writeln!(out, "{kind:9} {count:10}  {}", total.about(4))?,
            false => writeln!(out, "{kind:9} {count:10}  inf")?,
        }
        most += total;
        if kind == Kind::Inner {
            least += total;
        } else if kind == Kind::Proved && is_discrete {
            least += count as f64;
        }
    }
    let subject = if is_discrete {
        "The number of solutions"
    } else {
        "The solutions' volume"
    };
    writeln!(
        out,
        "\n{subject} is {}.\n",
        match least.hull(most) {
            exact if exact.is_point() => exact.brief().to_string(),
            range => format!("in {}", range.brief()),
        }
    )
}

/// What is proved, given how many boxes there are of each kind. A search that was stopped may have
/// one solution in two boxes.
fn claim(counts: &[(Kind, usize)], is_complete: bool) -> String {
    let meaning = |&(kind, _): &(Kind, usize)| match kind {
        Kind::Proved => Some("a proved box holds exactly one"),
        Kind::Inner => Some("an inner box holds only solutions"),
        Kind::Undecided => Some("an undecided box may hold some or none"),
        _ => None,
    };
    match counts {
        [] => "there is no solution".into(),
        [(Kind::Proved, 1)] => "there is exactly one solution, and this box holds it".into(),
        [(Kind::Proved, count)] if is_complete => {
            format!("there are exactly {count} solutions, one in each box")
        }
        [(Kind::Inner, 1)] => "the solutions are exactly the points of this box".into(),
        [(Kind::Undecided, 1)] => {
            "every solution is in this box, which may hold some or none".into()
        }
        _ => {
            let meanings = counts.iter().filter_map(meaning);
            let first = String::from("every solution is in these boxes");
            meanings.fold(first, |all, next| all + "; " + next)
        }
    }
}

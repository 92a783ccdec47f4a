//! The likely cause of an answer that is not whole, and what to change in the model.

use std::io::{self, Write};

use icsp::{Interval, Job, Kind, LoadedModel, Stop};

use super::{Answer, Out, hull};

/// A search that has come this far out has no bound on the solutions.
const FAR: f64 = 1e8;
/// The most unknowns that are named, and the most boxes that are looked at.
const NAMED: usize = 5;
const EXAMINED: usize = 20;
/// Looking at a box of a larger model would delay the answer.
const LARGEST: usize = 2_000;

/// For a job whose answer is boxes. They are numbered as the list has them.
pub fn on_boxes(out: &mut Out, model: &LoadedModel, answer: &Answer, job: Job) -> io::Result<()> {
    if job == Job::Contract || answer.stop == Some(Stop::Cancelled) {
        return Ok(());
    }
    let is_open = |kind: Kind| {
        matches!(kind, Kind::Undecided | Kind::Pending)
            && (job == Job::Solve || answer.stop.is_some())
    };
    let hull = hull(answer.boxes.iter().filter(|it| is_open(it.0)), model);
    let is_far = ranges(out, model, &hull)?;
    if job == Job::Solve && is_spread(model, answer) {
        return writeln!(
            out,
            "The solutions may be a curve or a region, for which `icsp pave` is the job."
        );
    } else if answer.stop.is_some() && !is_far {
        return match job {
            Job::Pave => writeln!(
                out,
                "A boundary takes many boxes: raise `--tol`, or narrow the ranges."
            ),
            _ => slow(out),
        };
    }
    let before = answer
        .boxes
        .iter()
        .filter(|it| it.0 < Kind::Undecided)
        .count();
    let undecided = answer
        .boxes
        .iter()
        .filter(|it| it.0 == Kind::Undecided)
        .map(|it| it.1);
    let examined = if job == Job::Solve && answer.stop.is_none() && hull.len() <= LARGEST {
        EXAMINED
    } else {
        0
    };
    let mut told = Vec::new();
    for (number, sides) in (before + 1..).zip(undecided).take(examined) {
        let is_near = !is_far || sides.iter().all(|side| side.mag() <= FAR);
        if let Some(obstacle) = model
            .obstacle(sides)
            .filter(|it| is_near && !told.contains(it))
        {
            writeln!(out, "Box {number} has no proof, because {obstacle}.")?;
            told.push(obstacle);
        }
    }
    Ok(())
}

/// For a job that seeks a point, and has ended without a whole answer.
pub fn on_point(
    out: &mut Out,
    model: &LoadedModel,
    stop: Option<Stop>,
    is_unproved: bool,
) -> io::Result<()> {
    if is_unproved {
        return writeln!(
            out,
            "No point can be proved where equalities depend on each other, or constraints only touch: remove \
             one, or give it a margin, as in `abs(a - b) <= 1e-9`."
        );
    } else if stop == Some(Stop::Cancelled) {
        return Ok(());
    }
    let mut narrowed = model.clone();
    if model.unknowns().len() <= LARGEST {
        narrowed.contract();
    }
    match (ranges(out, model, narrowed.bounds())?, stop) {
        (true, _) => Ok(()),
        (false, Some(_)) => slow(out),
        (false, None) => writeln!(
            out,
            "A term may have a pole in the ranges: keep them away from it."
        ),
    }
}

fn slow(out: &mut Out) -> io::Result<()> {
    writeln!(
        out,
        "The work grows fast with the unknowns that occur more than once: narrow their ranges, write each \
         fewer times, or allow more time."
    )
}

/// Names the unknowns that have no range and reach far out in a box. Says whether there are any.
fn ranges(out: &mut Out, model: &LoadedModel, sides: &[Interval]) -> io::Result<bool> {
    let unknowns = model.unknowns().iter().zip(model.bounds()).zip(sides);
    let is_far = |&((_, range), side): &((_, &Interval), &Interval)| {
        !range.is_bounded() && !side.is_empty() && side.mag() > FAR
    };
    let far: Vec<_> = unknowns.filter(is_far).map(|it| it.0).collect();
    let Some((_, range)) = far.first() else {
        return Ok(false);
    };
    let mut names: Vec<_> = far
        .iter()
        .take(NAMED)
        .map(|it| format!("`{}`", it.0))
        .collect();
    names.extend((far.len() > NAMED).then(|| format!("{} more", far.len() - NAMED)));
    let last = names.pop().unwrap_or_default();
    let (names, each) = match names.is_empty() {
        true => (last, "it"),
        false => (format!("{} and {last}", names.join(", ")), "each"),
    };
    let reach = 1000.0 * range.mig().clamp(1.0, 1e6).ceil();
    let example = range.intersection(Interval::new(-reach, reach).unwrap_or(**range));
    let example = if example.is_empty() {
        String::new()
    } else {
        format!(", such as `in {}`", example.brief())
    };
    writeln!(
        out,
        "No bound was found on {names}: give {each} a finite range{example}."
    )?;
    Ok(true)
}

/// Whether there are signs of solutions that are not isolated: an inner box that is no mere set of
/// whole numbers, or more free unknowns than equalities where the search did not come to points.
fn is_spread(model: &LoadedModel, answer: &Answer) -> bool {
    let is_free = |&(place, side): &(usize, &Interval)| {
        !model.is_integer(place) && side.lo().next_up() < side.hi()
    };
    let free = |sides: &[Interval]| sides.iter().enumerate().filter(is_free).count();
    let equalities = model.equalities();
    let is_wide = |side: &Interval| side.width() > 1e-3 * side.mig().max(1.0);
    answer.boxes.iter().any(|(kind, sides)| match kind {
        Kind::Inner => free(sides) > 0,
        Kind::Proved => false,
        _ => {
            kind == Kind::Undecided && answer.stop == Some(Stop::Boxes) && free(sides) > 0
                || free(sides) > equalities && sides.iter().any(is_wide)
        }
    })
}

//! `--json`. People store it, so a release may add keys, and may change none.

use std::io::{self, Write};

use icsp::{Interval, LoadedModel, Stop};

use super::{Answer, Out};

/// Writes the object, with one box on each line. `more` adds a job's own keys, each after a comma.
pub fn write(
    out: &mut Out,
    names: impl IntoIterator<Item = impl AsRef<str>>,
    answer: &Answer,
    more: impl FnOnce(&mut Out) -> io::Result<()>,
) -> io::Result<()> {
    match answer.stop {
        None => write!(out, r#"{{"status": "complete""#)?,
        Some(stop) => write!(out, r#"{{"status": "stopped", "stop": "{}""#, reason(stop))?,
    }
    write!(out, r#", "variables": "#)?;
    list(out, names, |out, name| {
        Ok(serde_json::to_writer(out, name.as_ref())?)
    })?;
    let (seconds, visited) = (answer.seconds, answer.visited);
    write!(out, r#", "seconds": {seconds:.9}, "visited": {visited}"#)?;
    more(out)?;
    write!(out, r#", "boxes": ["#)?;
    for (place, (kind, sides)) in answer.boxes.iter().enumerate() {
        let comma = if place == 0 { "" } else { "," };
        for part in [comma, "\n{\"kind\": \"", kind.name(), "\", \"bounds\": "] {
            out.write_all(part.as_bytes())?;
        }
        bounds(out, sides)?;
        out.write_all(b"}")?;
    }
    out.write_all(b"]}\n")
}

fn reason(stop: Stop) -> &'static str {
    match stop {
        Stop::Timeout => "timeout",
        Stop::Steps => "steps",
        Stop::Boxes => "boxes",
        Stop::Cancelled => "cancelled",
        _ => "limit",
    }
}

fn list<T>(
    out: &mut Out,
    items: impl IntoIterator<Item = T>,
    each: impl Fn(&mut Out, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (place, item) in items.into_iter().enumerate() {
        if place > 0 {
            out.write_all(b", ")?;
        }
        each(out, item)?;
    }
    out.write_all(b"]")
}

/// The key `outliers` after a comma, for a model that has an `at_least`.
pub fn outliers(out: &mut Out, model: &LoadedModel, answer: &Answer) -> io::Result<()> {
    if !model.has_votes() {
        return Ok(());
    }
    write!(out, r#", "outliers": "#)?;
    list(out, answer.outliers(model), |out, (name, indices)| {
        write!(
            out,
            r#"{{"name": {}, "indices": {indices:?}}}"#,
            serde_json::Value::from(name)
        )
    })
}

/// The key `point`, after a comma.
pub fn point(out: &mut Out, point: Option<&Vec<Interval>>) -> io::Result<()> {
    write!(out, r#", "point": "#)?;
    match point {
        Some(point) => bounds(out, point),
        None => write!(out, "null"),
    }
}

/// A box: one pair of bounds for each unknown.
pub fn bounds(out: &mut Out, sides: &[Interval]) -> io::Result<()> {
    list(out, sides, |out, side| interval(out, *side))
}

/// Each bound has the fewest digits that read back as the same `f64`. JSON has no infinity.
pub fn interval(out: &mut Out, side: Interval) -> io::Result<()> {
    list(out, [side.lo(), side.hi()], |out, bound| match bound {
        f64::INFINITY => out.write_all(br#""inf""#),
        f64::NEG_INFINITY => out.write_all(br#""-inf""#),
        _ => out.write_all(zmij::Buffer::new().format_finite(bound).as_bytes()),
    })
}

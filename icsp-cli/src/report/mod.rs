//! Answers on standard output: for people, as JSON, or as CSV.

pub mod advice;
pub mod csv;

pub mod json;
pub mod text;
mod volume;

use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};

use icsp::{Boxes, Interval, Kind, LoadedModel, Stop};

use crate::exit::{Ending, Failure, Status};
use crate::messages;

pub type Out = BufWriter<StdoutLock<'static>>;

/// What a job found.
pub struct Answer {
    pub boxes: Boxes,
    /// The job's own time, without reading and printing.
    pub seconds: f64,
    pub stop: Option<Stop>,
    /// How many boxes it worked on.
    pub visited: u64,
}

/// The smallest box around some boxes of a model.
fn hull<'b>(
    boxes: impl Iterator<Item = (Kind, &'b [Interval])>,
    model: &LoadedModel,
) -> Vec<Interval> {
    let mut hull = vec![Interval::EMPTY; model.unknowns().len()];
    for (_, sides) in boxes {
        hull.iter_mut()
            .zip(sides)
            .for_each(|(all, side)| *all = all.hull(*side));
    }
    hull
}

impl Answer {
    /// The members of `at_least` that are false on that box.
    pub fn outliers(&self, model: &LoadedModel) -> Vec<(String, Vec<i64>)> {
        match self.boxes.is_empty() || !model.has_votes() {
            true => Vec::new(),
            false => model.outliers(&hull(self.boxes.iter(), model)),
        }
    }

    pub fn status(&self) -> Status {
        if self.stop.is_some() {
            Status::Stopped
        } else {
            Status::Answered
        }
    }
}

/// Who reads the answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Text,
    Json,
    Csv,
}

impl Form {
    pub fn of(json: bool, csv: bool) -> Self {
        match (json, csv) {
            (true, _) => Self::Json,
            (_, true) => Self::Csv,
            _ => Self::Text,
        }
    }
}

/// The answer when the time is up before the model is read. A job has JSON `keys` of its own, or else
/// boxes: then one is pending and bounds nothing, since none would say that there is no solution.
pub fn unread(form: Form, keys: Option<&str>) -> Ending {
    let mut answer = Answer {
        boxes: Boxes::new(0),
        seconds: 0.0,
        stop: Some(Stop::Timeout),
        visited: 0,
    };
    if keys.is_none() {
        answer.boxes.push(Kind::Pending, &[]);
    }
    messages::warn("the time was up before the model was read, so nothing is known of it");
    let (names, keys): (&[String], _) = (&[], keys.unwrap_or_default());
    print(|out| match form {
        Form::Json => json::write(out, names, &answer, |out| out.write_all(keys.as_bytes())),
        Form::Csv => csv::write(out, names, &answer.boxes),
        Form::Text => Ok(()),
    })?;
    Ok(answer.status())
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no failure.
pub fn print(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

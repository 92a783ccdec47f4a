//! Answers on standard output: for people, as JSON, or as CSV.

pub mod csv;
pub mod digits;
pub mod json;
pub mod text;
mod volume;

use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};

use icsp_runtime::Stop;
use icsp_runtime::search::Boxes;

use crate::exit::{Failure, Status};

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

impl Answer {
    pub fn status(&self) -> Status {
        if self.stop.is_some() {
            Status::Stopped
        } else {
            Status::Answered
        }
    }
}

/// What a person wants to see first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    Boxes,
    Volumes,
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

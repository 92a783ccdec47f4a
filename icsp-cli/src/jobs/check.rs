//! `check`: what the macro does with a model while it compiles.

use std::io::Write;

use crate::arguments::Check;
use crate::exit::{Ending, Status};
use crate::{input, report};

pub fn run(call: &Check) -> Ending {
    let (source, _) = input::load(&call.input)?;
    report::print(|out| writeln!(out, "{} compiles.", source.name))?;
    Ok(Status::Answered)
}

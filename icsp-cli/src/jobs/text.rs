//! The jobs that print a model in another form.

use std::io::Write;

use crate::arguments::File;
use crate::exit::{Ending, Status};
use crate::{input, report};

pub fn show(file: &File) -> Ending {
    let compiled = input::compile(&input::read(file)?)?;
    report::print(|out| write!(out, "{compiled}"))?;
    Ok(Status::Answered)
}

pub fn convert(file: &File) -> Ending {
    let source = input::read(file)?;
    input::compile(&source)?;
    report::print(|out| out.write_all(source.converted().as_bytes()))?;
    Ok(Status::Answered)
}

//! The jobs that print a model in another form.

use std::io::Write;

use crate::arguments::File;
use crate::exit::{Ending, Status};
use crate::{input, report};

pub fn show(file: &File) -> Ending {
    let model = input::load(&input::read(file)?)?;
    report::print(|out| write!(out, "{}", model.listing()))?;
    Ok(Status::Answered)
}

pub fn convert(file: &File) -> Ending {
    let source = input::read(file)?;
    input::load(&source)?;
    report::print(|out| out.write_all(source.converted().as_bytes()))?;
    Ok(Status::Answered)
}

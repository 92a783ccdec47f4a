//! The modelling language: what it means, what it compiles to, and what it refuses.

mod expressions;
mod generated;
mod limits;
mod meaning;
mod paper;
mod random;
mod tables;
mod text;

use icsp::Interval;
use icsp_compiler::{Compiled, compile_text};

#[track_caller]
fn compiled(text: &str) -> Compiled {
    compile_text(text).unwrap_or_else(|errors| panic!("{text}\n{errors:#?}"))
}

/// The tables to the last bit.
#[track_caller]
fn bits(text: &str) -> String {
    format!("{:?}", compiled(text).tables())
}

/// The model's one error.
#[track_caller]
fn refusal(text: &str) -> String {
    match &compile_text(text).err().unwrap_or_default()[..] {
        [error] => error.to_string(),
        errors => panic!("{text:.200}\nhas not one error, but {errors:#?}"),
    }
}

fn interval(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi).unwrap()
}

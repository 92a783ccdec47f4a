//! Models from text.

use icsp::Interval;
use icsp_compiler::Compiled;

pub fn compile(text: &str) -> Compiled {
    icsp_compiler::compile_text(text).unwrap_or_else(|errors| panic!("{text}\n{errors:#?}"))
}

pub fn range(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi).unwrap()
}

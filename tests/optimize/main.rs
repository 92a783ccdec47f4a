//! Global optimisation: both bounds are proofs, and every search ends honestly.

mod endings;
#[path = "../planted/mod.rs"]
mod planted;
mod properties;
mod structure;
mod terms;
#[path = "../../examples/vessel.rs"]
mod vessel;

use icsp::Optimum;
use icsp::prelude::*;
use icsp_compiler::Compiled;
use icsp_solver::jobs::optimize;

/// Far more steps than any model here needs, so that a search which stalls fails and does not hang.
const ENOUGH: u64 = 100_000_000;

fn compile(text: &str) -> Compiled {
    icsp_compiler::compile_text(text).unwrap_or_else(|errors| panic!("{text}\n{errors:#?}"))
}

fn options() -> Options {
    Options::default().threads(1).max_steps(ENOUGH)
}

fn optimize_with(text: &str, options: &Options) -> Optimum<Vec<Interval>> {
    let model = compile(text);
    let tables = model.objective_tables().unwrap_or(model.tables());
    optimize::optimize(&tables, &model.domain(), options)
}

fn optimize(text: &str) -> Optimum<Vec<Interval>> {
    optimize_with(text, &options())
}

/// Checks that the gap closes around a number, which is given in decimal digits.
#[track_caller]
fn closed(text: &str, value: &str) -> Optimum<Vec<Interval>> {
    let (optimum, value) = (optimize(text), value.parse::<Interval>().unwrap());
    let found = optimum.value();
    assert_eq!(optimum.ending(), Ending::Optimal, "{text}: {optimum}");
    assert!(value.is_subset(found), "{text}: {optimum}");
    assert!(
        found.width() <= 1e-6 * found.mig().max(1.0),
        "{text}: {optimum}"
    );
    optimum
}

#[track_caller]
fn closes(text: &str, value: &str) {
    let _ = closed(text, value);
}

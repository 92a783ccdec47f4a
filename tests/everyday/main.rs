//! Models as people type them: with no ranges, in small units, with decimals that meet exactly.

mod claims;
mod optima;
mod points;
mod roots;

use icsp::{Interval, LoadedModel, Options};

fn load(text: &str) -> LoadedModel {
    LoadedModel::from_text(text).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// The limit turns a search that does not end into a failure.
fn options() -> Options {
    Options::default().threads(1).max_steps(30_000_000)
}

/// An interval around a constant expression.
fn value(text: &str) -> Interval {
    load(&format!("var _x in [{text}, {text}];")).bounds()[0]
}

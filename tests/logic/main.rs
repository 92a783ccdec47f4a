//! Formulas, quantifiers, tables, measurements and the terms that came with them.

mod checks;
mod control;
mod limits;
mod quantifiers;
mod random;
mod searches;
mod terms;

use icsp::{Ending, Interval, Kind, LoadedModel, Options};

fn load(text: &str) -> LoadedModel {
    LoadedModel::from_text(text).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// The limit turns a search that does not end into a failure.
fn options() -> Options {
    Options::default().threads(1).max_steps(100_000_000)
}

/// An interval around a constant expression.
fn value(text: &str) -> Interval {
    load(&format!("var _x in [{text}, {text}];")).bounds()[0]
}

/// `contract` narrows the first unknown to this range, but for rounding.
#[track_caller]
fn contracts(text: &str, lo: f64, hi: f64) {
    let mut model = load(text);
    model.contract();
    let x = model.bounds()[0];
    let is_near = (x.lo() - lo).abs() < 1e-9 && (x.hi() - hi).abs() < 1e-9;
    assert!(is_near && x.lo() <= lo && hi <= x.hi(), "{text}: {x}");
}

/// `solve` proves just the roots that have these values of the first unknown.
#[track_caller]
fn solves(text: &str, roots: &[&str]) {
    let found = load(text).solve(&options());
    assert!(
        found.is_complete() && found.boxes().len() == roots.len(),
        "{text}\n{found:?}"
    );
    for (piece, root) in found.boxes().iter().zip(roots) {
        let is_it = piece.kind() == Kind::Proved && !piece.bounds()[0].is_disjoint(value(root));
        assert!(is_it, "{text}: {piece:?} for {root}");
    }
}

#[track_caller]
fn closes(text: &str, optimum: &str) {
    let found = load(text).optimize(&options());
    let is_it = found.ending() == Ending::Optimal && !found.value().is_disjoint(value(optimum));
    assert!(is_it, "{text}\n{found}");
}

/// The inner boxes have most of this volume, and all the boxes little more.
#[track_caller]
fn paves(model: &LoadedModel, tolerance: f64, volume: f64) {
    let paving = model.pave(&options().tolerance(tolerance));
    let of = |is_counted: fn(Kind) -> bool| -> f64 {
        let boxes = paving.boxes().iter().filter(|it| is_counted(it.kind()));
        boxes
            .map(|it| it.bounds().iter().map(|side| side.width()).product::<f64>())
            .sum()
    };
    let (inner, all) = (of(|it| it == Kind::Inner), of(|_| true));
    assert!(paving.is_complete(), "{model:?}");
    assert!(
        0.85 * volume <= inner && inner <= volume * (1.0 + 1e-12),
        "{model:?}: {inner} of {volume}"
    );
    assert!(
        volume * (1.0 - 1e-12) <= all && all <= 1.15 * volume,
        "{model:?}: {all} for {volume}"
    );
}

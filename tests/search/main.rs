//! `solve`, `pave` and `enclose` on models that are compiled from text.

mod derivatives;
mod forms;
mod limits;
mod paving;
#[path = "../planted/mod.rs"]
mod planted;
mod roots;
mod strategies;

use icsp::{Interval, Kind, Options};
use icsp_solver::Outcome;
use icsp_solver::jobs::{self, Job};

type Found = Vec<(Kind, Vec<Interval>)>;

fn run(job: Job, source: &str, options: &Options) -> (Found, Outcome) {
    let model = icsp_compiler::compile_text(source)
        .unwrap_or_else(|errors| panic!("{errors:?} in {source}"));
    let (boxes, outcome) = jobs::collect(job, &model.search_tables(), &model.domain(), options);
    (
        boxes
            .iter()
            .map(|(kind, bounds)| (kind, bounds.to_vec()))
            .collect(),
        outcome,
    )
}

/// A search that must end by itself. The limit turns a hang into a failure.
fn complete(job: Job, source: &str, options: Options) -> Found {
    let (found, outcome) = run(job, source, &options.max_steps(2_000_000_000));
    assert_eq!(outcome.stop, None, "{source}");
    found
}

fn solve(source: &str) -> Found {
    complete(jobs::solve, source, Options::default())
}

fn kinds(found: &Found) -> Vec<Kind> {
    found.iter().map(|(kind, _)| *kind).collect()
}

fn holds(bounds: &[Interval], point: &[f64]) -> bool {
    bounds
        .iter()
        .zip(point)
        .all(|(domain, &x)| domain.contains(x))
}

/// The kinds of the boxes that hold a point.
fn holders(found: &Found, point: &[f64]) -> Vec<Kind> {
    found
        .iter()
        .filter(|(_, bounds)| holds(bounds, point))
        .map(|(kind, _)| *kind)
        .collect()
}

fn volume(found: &Found, wanted: Kind) -> f64 {
    let of_kind = found.iter().filter(|(kind, _)| *kind == wanted);
    of_kind
        .map(|(_, bounds)| bounds.iter().map(|domain| domain.width()).product::<f64>())
        .sum()
}

/// Broyden's banded system, which has one root.
fn broyden_banded(unknowns: usize) -> String {
    format!(
        "const N = {unknowns}; var x[N] in [-100, 100];
         for i in 0..N {{
             x[i] * (2 + 5 * x[i]^2) + 1
                 == sum(j in max(0, i - 5)..min(N, i + 2) if j != i, x[j] * (1 + x[j]));
         }}"
    )
}

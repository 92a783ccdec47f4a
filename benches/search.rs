//! The searches: strategies, growth with size, votes, threads, memory, and packed propagation.
//!
//! An argument picks the parts whose names hold it. Each time is the least of a few runs.

#![allow(missing_docs)]

#[path = "pass/models.rs"]
mod models;
#[path = "pass/timing.rs"]
mod timing;

use std::process::Command;
use std::time::Duration;

use icsp::{Interval, LoadedModel, Options, Strategy};
use icsp_compiler::{Compiled, compile_text};
use icsp_runtime::primitive::Path;
use icsp_solver::batch::Batch;
use icsp_solver::jobs::{self, Job};
use icsp_solver::propagate::Packed;
use icsp_solver::{Boxes, Outcome};

const RING: &str = "var x, y in [-3, 3]; 1 <= x^2 + y^2 <= 4;";

fn compile(text: &str) -> Compiled {
    compile_text(text).expect("the benchmark's models compile")
}

fn named(name: &str) -> &'static str {
    let found = models::MODELS.iter().find(|model| model.0 == name);
    found.expect("a model of that name").1
}

fn broyden_banded(unknowns: usize) -> String {
    named("Broyden banded").replace("N = 12", &format!("N = {unknowns}"))
}

fn run(job: Job, model: &Compiled, options: &Options) -> (Boxes, Outcome) {
    jobs::collect(job, &model.tables(), &model.domain(), options)
}

fn milliseconds(work: impl FnMut()) -> f64 {
    timing::fastest(work) / 1e6
}

fn strategies() {
    let all = [
        Strategy::Greedy,
        Strategy::FunctionalBox,
        Strategy::RelationalBox,
        Strategy::Automatic,
    ];
    println!("ms (boxes) on one thread: {all:?}");
    for (name, text) in models::MODELS {
        let model = compile(text);
        print!("{name:20}");
        for strategy in all {
            let options = Options::default()
                .threads(1)
                .strategy(strategy)
                .timeout(Duration::from_secs(2));
            match run(jobs::solve, &model, &options).1 {
                Outcome {
                    stop: None,
                    visited,
                    ..
                } => {
                    let time = milliseconds(|| drop(run(jobs::solve, &model, &options)));
                    print!("{:>22}", format!("{time:.1} ({visited})"));
                }
                _ => print!("{:>22}", "over 2 s"),
            }
        }
        println!();
    }
}

/// The most memory that this process has had, in MiB, where Linux says.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<f64>().ok()? / 1024.0)
}

/// One search in a process of its own, so that the peak of memory is that search's.
fn alone(what: &str) {
    let (job, text, options) = match what.parse() {
        Ok(unknowns) => (
            jobs::solve as Job,
            broyden_banded(unknowns),
            Options::default(),
        ),
        Err(_) => (
            jobs::pave as Job,
            RING.to_owned(),
            Options::default().tolerance(2e-5),
        ),
    };
    let (model, options) = (compile(&text), options.threads(1));
    // This forgets the compiler's peak.
    let before = std::fs::write("/proc/self/clear_refs", "5")
        .ok()
        .and_then(|()| peak_memory());
    let (boxes, outcome) = run(job, &model, &options);
    let memory = peak_memory()
        .zip(before)
        .map_or(f64::NAN, |(after, before)| after - before);
    let result = (boxes.len() * (1 + 16 * model.tables().unknowns)) as f64 / f64::from(1 << 20);
    let time = milliseconds(|| drop(run(job, &model, &options)));
    println!(
        "{what:>6}: {time:8.1} ms, {:7} boxes visited, {:7} kept in {result:5.1} MiB, peak {memory:5.1} MiB",
        outcome.visited,
        boxes.len(),
    );
}

fn growth() {
    println!("Broyden's banded system by its size, and a paving of a ring");
    for what in ["100", "200", "500", "1000", "ring"] {
        let this = std::env::current_exe().expect("the benchmark's own path");
        Command::new(this)
            .args(["--alone", what])
            .status()
            .expect("the benchmark runs itself");
    }
}

/// A position from many beacons, of which a tenth read too long.
fn vote(readings: usize) -> String {
    format!(
        "var x, y in [-20, 20];
         fn distance(x, y, i) = hypot(x - 20 * sin(i), y - 20 * cos(1.7 * i));
         fn reading(i) = distance(4, 6, i) + 0.3 * sin(2.3 * i) + 3 * floor(rem_euclid(i, 10) / 9);
         at_least({}, i in 0..{readings}, abs(distance(x, y, i) - reading(i)) <= 0.4);",
        readings * 85 / 100
    )
}

fn votes() {
    println!("at_least by its readings, ms: loading, contract, and pave with its boxes");
    for readings in [250, 500, 1000, 2000, 4000] {
        let text = vote(readings);
        let load = || LoadedModel::from_text(&text).expect("the benchmark's models compile");
        let (mut model, options) = (load(), Options::default().tolerance(0.005).threads(1));
        let declared = model.clone();
        println!(
            "{readings:6}{:9.1}{:9.2}{:9.1} ({})",
            milliseconds(|| drop(load())),
            milliseconds(|| {
                model.clone_from(&declared);
                model.contract();
            }),
            milliseconds(|| drop(declared.pave(&options))),
            declared.pave(&options).boxes().len(),
        );
    }
}

fn threads() {
    let economics = named("Morgan's economics");
    let waves =
        "var x, y in [-5, 5]; sum(k in 1..12, sin(k * x * y) / k) + cos(x) - y / 4 in [0, 0.5];";
    for (name, job, text, tolerance) in [
        ("solve, economics", jobs::solve as Job, economics, 1e-8),
        ("pave, waves", jobs::pave, waves, 5e-3),
    ] {
        let model = compile(text);
        let [one, two] = [1, 2].map(|threads| {
            let options = Options::default().tolerance(tolerance).threads(threads);
            milliseconds(|| drop(run(job, &model, &options)))
        });
        println!(
            "{name:20}{one:8.0} ms on one thread, {two:6.0} on two: {:.2}×",
            one / two
        );
    }
}

fn packed() {
    println!("one propagation of 1,000 links, µs: tree by tree, packed, and the packing itself");
    for link in [
        "x[i]^2 + x[i + 1] <= 50",
        "x[i + 1] >= x[i] + 0.015",
        "(3 - 2 * x[i + 1]) * x[i + 1] - x[i] - 2 * x[i + 2] == -1",
        "4 * x[i + 1] + x[i + 1]^3 == x[i] + x[i + 2] + 1",
        "4 * x[i + 1] == sin(x[i]) + cos(x[i + 2])",
    ] {
        let model = compile(&format!(
            "var x[1002] in [-10, 10]; for i in 0..1000 {{ {link}; }}"
        ));
        let (tables, path, mut start) = (&model.tables(), Path::best(), model.domain());
        start.resize(tables.state_len(), Interval::ENTIRE);
        let (mut batch, mut packed) = (Batch::new(tables, path), Packed::new(tables));
        let by_tree = milliseconds(|| {
            batch.load(0, &start);
            batch.wake_all(1);
            batch.propagate(1, SWEEPS);
        });
        let side_by_side = milliseconds(|| {
            packed.propagate(path, &mut start.clone(), SWEEPS);
        });
        let packing = milliseconds(|| drop(Packed::new(tables)));
        println!(
            "{:8.0}{:8.0}{:8.0}  {link}",
            1e3 * by_tree,
            1e3 * side_by_side,
            1e3 * packing
        );
    }
}

/// The most passes of one propagation, as in a search.
const SWEEPS: usize = 40;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, what] = &arguments[..]
        && flag == "--alone"
    {
        return alone(what);
    }
    let wanted = arguments
        .iter()
        .find(|it| !it.starts_with('-'))
        .map_or("", String::as_str);
    let parts: [(&str, fn()); 5] = [
        ("strategies", strategies),
        ("growth", growth),
        ("votes", votes),
        ("threads", threads),
        ("packed", packed),
    ];
    for (name, part) in parts.into_iter().filter(|(name, _)| name.contains(wanted)) {
        println!("\n# {name}");
        part();
    }
}

//! Propagation on one box: PSI against GPA, the paths, and the incremental propagator.
//!
//! Each ratio's two sides are timed in turn, and each figure is a median.

#![allow(missing_docs)]

use std::hint::black_box;
use std::time::{Duration, Instant};

use icsp::prelude::*;
use icsp_compiler::{Compiled, compile_text};
use icsp_runtime::primitive::Path;
use icsp_runtime::propagate::contract;
use icsp_solver::propagate::{Scratch, gpa};

icsp! {
    model Chain {
        var x[1001] in [-10, 10];
        for i in 0..1000 { x[i]^2 + x[i + 1] <= 50; }
    }
}

/// The part of a variable that a split keeps. It narrows both neighbours.
const PART: Interval = match Interval::new(7.0, 10.0) {
    Ok(part) => part,
    Err(_) => unreachable!(),
};

fn compile(text: &str) -> Compiled {
    compile_text(text).expect("the benchmark's models compile")
}

fn timed<R>(work: impl FnOnce() -> R) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64() * 1e6
}

/// The median of each of the times, in microseconds, that a round gives.
fn medians<const N: usize>(mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    let (start, mut rounds) = (Instant::now(), Vec::new());
    while rounds.len() < 9 || start.elapsed() < Duration::from_millis(300) {
        rounds.push(round());
    }
    std::array::from_fn(|column| {
        rounds.sort_by(|a, b| a[column].total_cmp(&b[column]));
        rounds[rounds.len() / 2][column]
    })
}

/// Both algorithms run to the exact fixpoint, from the start and then after a split.
fn psi_against_gpa(links: usize, link: &str, part: Interval) {
    let model = compile(&format!(
        "var x[{links} + 1] in [-10, 10]; for i in 0..{links} {{ {link}; }}"
    ));
    let (tables, path, middle) = (&model.tables(), Path::best(), links / 2);
    let mut left = [0; 4];
    let times = medians(|| {
        let mut scratch = Scratch::new(tables, &model.domain());
        let mut slots = scratch.slots.clone();
        let mut psi = scratch.psi(tables);
        psi.sweep.exact = true;
        left = [u64::MAX; 4];
        let psi_start = timed(|| {
            psi.start();
            psi.run(path, &mut left[0])
        });
        let psi_split = timed(|| {
            psi.narrow(middle, part);
            psi.run(path, &mut left[2])
        });
        let gpa_start = timed(|| gpa(tables, &mut slots, path, &mut left[1]));
        slots[middle] = slots[middle].intersection(part);
        let gpa_split = timed(|| gpa(tables, &mut slots, path, &mut left[3]));
        assert_eq!(slots, psi.slots);
        [psi_start, gpa_start, psi_split, gpa_split]
    });
    print!("{links:>11}");
    for (left, time) in left.into_iter().zip(times) {
        print!("{:>12}{time:>11.2}", u64::MAX - left);
    }
    println!();
}

fn paths(name: &str, text: &str) {
    let model = compile(text);
    let (tables, domain) = (&model.tables(), model.domain());
    let Scratch {
        mut slots,
        mut marks,
        ..
    } = Scratch::new(tables, &domain);
    let times = medians(|| {
        let mut times = [f64::NAN; 3];
        for (time, path) in times.iter_mut().zip(Path::available()) {
            let mut fields = domain.clone();
            *time = timed(|| contract(tables, &mut fields, &mut slots, &mut marks, path));
        }
        times
    });
    print!("{name:>11}");
    for (time, path) in times.into_iter().zip(Path::available()) {
        print!("{time:>9.2} µs {}", path.name());
    }
    println!();
}

fn incremental() {
    let mut chain = Box::new(Propagator::<Chain>::new());
    let mut index = 0;
    let [fresh, narrowed] = medians(|| {
        index = (index + 337) % 1000;
        let fresh = timed(|| {
            chain.reset(&Chain::DOMAIN);
            chain.propagate(u64::MAX)
        });
        let narrowed = timed(|| {
            chain.narrow(|b| &mut b.x[index], PART);
            chain.propagate(u64::MAX);
            chain.get(|b| &b.x[index + 1])
        });
        assert_eq!(chain.get(|b| &b.x[index + 1]).hi(), 1.0);
        [fresh, narrowed]
    });
    println!(
        "\nPropagator on 1,000 constraints: {fresh:.1} µs afresh, {narrowed:.2} µs to narrow one \
         variable, which is 1/{:.0}",
        fresh / narrowed
    );
}

fn main() {
    let heading = |link: &str| {
        println!("\n{link}: activations and µs. PSI activates half an operator, and GPA a whole.");
        let columns = ["PSI, start", "GPA, start", "PSI, split", "GPA, split"];
        let columns = columns.map(|it| format!("{it:>23}")).concat();
        println!("constraints{columns}");
    };
    let local = "x[i]^2 + x[i + 1] <= 50";
    heading(local);
    for links in [10, 100, 1000, 10_000] {
        psi_against_gpa(links, local, PART);
    }
    // Here each bound travels to the chain's end. GPA takes quadratic time, and seconds on 10,000.
    let far = "x[i + 1] >= x[i] + 1 / 1024";
    heading(far);
    for links in [10, 100, 1000] {
        psi_against_gpa(links, far, PART);
    }

    println!("\ncontract on each path");
    let ranges = "var x[21] in [0.1, 2]; for i in 0..20";
    let polynomial = "x[i]^2 + 3 * x[i] * x[i + 1] - x[i + 1] / 7 == 1";
    paths("polynomial", &format!("{ranges} {{ {polynomial}; }}"));
    let circular = "sin(x[i]) + 3 * cos(x[i + 1]) == 3";
    paths("circular", &format!("{ranges} {{ {circular}; }}"));

    incremental();
}

//! One upward and one downward pass for each box, against a textbook pass over `inari`.
//!
//! The baseline is the program in `oracle/`, since it needs a `target-cpu` flag and icsp gets none.
//! An argument selects the models whose names hold it.

mod models;
mod timing;

use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};

use icsp_runtime::Interval;
use icsp_runtime::primitive::Path;
use icsp_runtime::rounding::BATCH;
use icsp_runtime::tables::Tables;
use icsp_solver::batch::{Batch, Column};
use icsp_solver::propagate::Scratch;
use timing::fastest;

const BOXES: usize = 512;
const ROUNDS: usize = 3;

/// Boxes that a search meets on random ways down, and that one pass neither refutes nor proves.
fn boxes(tables: &Tables<'_>, domain: &[Interval]) -> Vec<Vec<Interval>> {
    let mut random = fastrand::Rng::with_seed(1788);
    let mut batch = Batch::new(tables, Path::best());
    let (mut found, mut next) = (Vec::new(), domain.to_vec());
    while found.len() < BOXES {
        let widest = next
            .iter_mut()
            .max_by(|a, b| a.width().total_cmp(&b.width()))
            .unwrap();
        let end = if random.bool() {
            widest.lo()
        } else {
            widest.hi()
        };
        *widest = Interval::new(end.min(widest.mid()), end.max(widest.mid())).unwrap();
        let is_small = widest.width() < 1e-8;
        batch.load(0, &next);
        if is_small || batch.evaluate(1).alive == 0 || batch.narrow(1) == 0 {
            next = domain.to_vec();
        } else {
            found.push(next.clone());
            batch.unload(0, &mut next);
        }
    }
    // Neighbours on one way down are alike, which would flatter the baseline's branches.
    random.shuffle(&mut found);
    found
}

/// Nanoseconds for each box in full batches, and the total width that the pass leaves.
fn in_batches(tables: &Tables<'_>, boxes: &[Vec<Interval>], path: Path) -> (f64, f64) {
    let mut columns = vec![Column::splat(Interval::ZERO); boxes.len() / BATCH * tables.fields];
    for (index, fields) in boxes.iter().enumerate() {
        for (slot, &domain) in fields.iter().enumerate() {
            columns[index / BATCH * tables.fields + slot].set(index, domain);
        }
    }
    let (mut batch, mut results) = (Batch::new(tables, path), columns.clone());
    let time = fastest(|| {
        for (given, left) in columns
            .chunks(tables.fields)
            .zip(results.chunks_mut(tables.fields))
        {
            for (slot, column) in given.iter().enumerate() {
                *batch.column_mut(slot) = *column;
            }
            let alive = batch.evaluate(u8::MAX).alive;
            assert_eq!(batch.narrow(alive), u8::MAX);
            for (slot, column) in left.iter_mut().enumerate() {
                *column = *batch.column(slot);
            }
        }
    });
    let widths = results
        .iter()
        .flat_map(|column| (0..BATCH).map(|lane| column.get(lane).width()));
    (time / boxes.len() as f64, widths.sum())
}

/// Nanoseconds for the same pass on a single box, with the other lanes idle.
fn singly(tables: &Tables<'_>, boxes: &[Vec<Interval>]) -> f64 {
    let (mut batch, mut left) = (Batch::new(tables, Path::best()), boxes[0].clone());
    let time = fastest(|| {
        for fields in boxes {
            for (slot, &domain) in fields.iter().enumerate() {
                *batch.column_mut(slot) = Column::splat(domain);
            }
            let alive = batch.evaluate(1).alive;
            assert_eq!(batch.narrow(alive), 1);
            batch.unload(0, black_box(&mut left));
        }
    });
    time / boxes.len() as f64
}

/// Nanoseconds for a single box as `contract` runs it: PSI, for as many steps as one pass has.
fn by_psi(tables: &Tables<'_>, boxes: &[Vec<Interval>]) -> f64 {
    let (mut scratch, path) = (Scratch::new(tables, &[]), Path::best());
    let (pass, mut taken) = (2 * tables.primitives.len() as u64, 0);
    let time = fastest(|| {
        taken = 0;
        for fields in boxes {
            scratch.slots[..fields.len()].copy_from_slice(fields);
            let (mut psi, mut steps) = (scratch.psi(tables), pass);
            psi.start();
            black_box(psi.run(path, &mut steps));
            taken += pass - steps;
        }
    });
    time * pass as f64 / taken as f64
}

fn oracle(subcommand: &str) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([subcommand, "--release", "--quiet"]);
    cargo.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/oracle"));
    cargo
}

/// The same two figures as [`in_batches`], from the baseline.
fn baseline(text: &str, boxes: &[Vec<Interval>]) -> (f64, f64) {
    let mut child = oracle("run")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let bounds = boxes
        .iter()
        .flatten()
        .map(|x| format!("{:?} {:?} ", x.lo(), x.hi()));
    let input = format!("{}\n{text}", bounds.collect::<String>());
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let (time, width) = output
        .trim()
        .split_once(' ')
        .expect("the baseline prints two numbers");
    (time.parse().unwrap(), width.parse().unwrap())
}

fn main() {
    let filter = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    eprintln!("Building the baseline. The first build compiles GMP, which takes minutes.");
    let has_baseline = oracle("build")
        .status()
        .is_ok_and(|status| status.success());
    if !has_baseline {
        eprintln!("The baseline did not build, so there are no ratios. It needs m4, make and cc.");
    }
    print!(
        "{:20} {:>10} {:>9}",
        "ns for each box", "primitives", "inari"
    );
    Path::available().for_each(|path| print!(" {:>15}", path.name()));
    println!(" {:>15} {:>15}", "single box", "PSI");

    for (name, text) in models::MODELS {
        if filter.as_ref().is_some_and(|filter| !name.contains(filter)) {
            continue;
        }
        let compiled = icsp_compiler::compile_text(text).unwrap();
        let tables = compiled.tables();
        let boxes = boxes(&tables, &compiled.domain());
        let (mut theirs, mut ours) = (f64::NAN, vec![f64::NAN; Path::available().count() + 2]);
        for _ in 0..ROUNDS {
            let reference = has_baseline.then(|| baseline(text, &boxes));
            let mut times = Vec::new();
            for path in Path::available() {
                let (time, width) = in_batches(&tables, &boxes, path);
                if let Some((time, their_width)) = reference {
                    assert!(
                        width <= their_width * (1.0 + 1e-9),
                        "the baseline narrows more"
                    );
                    theirs = theirs.min(time);
                }
                times.push(time);
            }
            times.extend([singly(&tables, &boxes), by_psi(&tables, &boxes)]);
            ours.iter_mut()
                .zip(times)
                .for_each(|(best, time)| *best = best.min(time));
        }
        let or_blank = |text: String| if has_baseline { text } else { String::new() };
        print!(
            "{name:20} {:10} {:>9}",
            tables.primitives.len(),
            or_blank(format!("{theirs:.0}"))
        );
        for time in ours {
            print!(
                " {time:8.0} {:>6}",
                or_blank(format!("{:.1}×", theirs / time))
            );
        }
        println!();
    }
}

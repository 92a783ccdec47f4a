//! The test vectors of ITF1788, by Marco Nehmeier, Maximilian Kiesner and Oliver Heimlich.

use std::collections::BTreeMap;

use icsp_runtime::Interval;
use icsp_runtime::primitive::{Op, Path, function};
use rug::Float;

use crate::exact::{image, value};
use crate::operation::{Case, Operation};
use crate::paths;

/// One line: an operation's name, its operands and its results. A number is held as both bounds.
struct Vector {
    line: String,
    name: String,
    operands: Vec<Interval>,
    results: Vec<Interval>,
}

/// A number as the vectors' authors' C++ reads it: to the nearest float.
fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    match text.split_once('p') {
        Some((digits, exponent)) => {
            let digits = Float::parse_radix(digits.replace("0x", ""), 16).unwrap();
            (Float::with_val(128, digits) << exponent.parse::<i32>().unwrap()).to_f64()
        }
        None => text
            .parse()
            .unwrap_or_else(|_| panic!("`{text}` is no number")),
    }
}

/// The values on one side of `=`, without their decorations, or none if one is "not an interval".
fn values(text: &str) -> Option<Vec<Interval>> {
    let (mut values, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let end = rest
            .find(if rest.starts_with('[') { ']' } else { ' ' })
            .map_or(rest.len(), |at| at + 1);
        let word = rest[..end].trim_matches(['[', ']', ' ']);
        rest = rest[end..].trim_start();
        let (lo, hi) = word.split_once(',').unwrap_or((word, word));
        match word {
            "nai" => return None,
            "empty" => values.push(Interval::EMPTY),
            "entire" => values.push(Interval::ENTIRE),
            _ if word.starts_with('_') => {}
            _ => values.push(Interval::from_bounds(number(lo), number(hi))),
        }
    }
    Some(values)
}

/// The vectors, and how many more hold "not an interval".
fn read() -> (Vec<Vector>, usize) {
    let folder = std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
        .join(std::env::var_os("ICSP_DATA").unwrap_or("../shared".into()))
        .join("itf1788");
    let (mut vectors, mut others) = (Vec::new(), 0);
    for entry in std::fs::read_dir(folder).expect("ITF1788's files are in ICSP_DATA") {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "itl") {
            continue;
        }
        for line in std::fs::read_to_string(path).unwrap().lines() {
            let code = line.split("//").next().unwrap().trim();
            let Some((call, results)) =
                code.strip_suffix(';').and_then(|code| code.split_once('='))
            else {
                continue;
            };
            let (name, operands) = call.split_once(' ').unwrap();
            match values(operands).zip(values(results)) {
                Some((operands, results)) => {
                    vectors.push(Vector {
                        line: code.into(),
                        name: name.into(),
                        operands,
                        results,
                    });
                }
                None => others += 1,
            }
        }
    }
    (vectors, others)
}

fn operation(name: &str, operands: &[Interval]) -> Option<Operation> {
    Some(match name {
        "add" => Operation::plain(Op::Add),
        "sub" => Operation::plain(Op::Sub),
        "mul" => Operation::plain(Op::Mul),
        "div" => Operation::plain(Op::Div),
        "neg" => Operation::plain(Op::Neg),
        "sqr" => Operation::plain(Op::Sqr),
        "recip" => Operation::powi(-1.0),
        "pown" => Operation::powi(operands.last()?.lo()),
        "log" => Operation::call(&function::LN),
        "exp2" | "exp10" => Operation::call(&function::POW),
        _ => Operation::call(function::ALL.iter().find(|row| row.name == name)?),
    })
}

/// A vector as a run of an operator, and the argument that it asks for, or none for the image.
fn as_case(vector: &Vector) -> Option<(Operation, Case, Option<usize>)> {
    let (name, form) = vector
        .name
        .split_once("Rev")
        .map_or((&*vector.name, None), |(name, form)| (name, Some(form)));
    let operation = operation(name, &vector.operands)?;
    let given = &vector.operands[..vector.operands.len() - usize::from(name == "pown")];
    let nth = |index: usize| given.get(index).copied().unwrap_or(Interval::ENTIRE);
    let (x, y, z, argument) = match (name, form) {
        ("exp2", None) => (2.into(), nth(0), nth(2), None),
        ("exp10", None) => (10.into(), nth(0), nth(2), None),
        (_, None) => (nth(0), nth(1), nth(2), None),
        ("pow", Some("2")) => (nth(0), nth(2), nth(1), Some(1)),
        ("pow" | "mul", _) => (nth(2), nth(0), nth(1), Some(0)),
        _ => (nth(1), nth(2), nth(0), Some(0)),
    };
    Some((
        operation,
        Case {
            x,
            y: operation.constant.unwrap_or(y),
            z,
        },
        argument,
    ))
}

fn run(path: Path, operation: &Operation, case: Case, argument: Option<usize>) -> Interval {
    // The engine never applies an operator to an empty domain.
    if [case.x, case.y, case.z].contains(&Interval::EMPTY) {
        return Interval::EMPTY;
    }
    let outcome = operation.apply(path, &[case])[0];
    argument.map_or(outcome.image, |argument| outcome.reduced[argument])
}

/// Whether MPFR finds no solution in what `expected` has and `ours` lacks.
fn is_confirmed(
    operation: &Operation,
    case: Case,
    argument: usize,
    ours: Interval,
    expected: Interval,
) -> bool {
    let is_clear = |from: f64, to: f64| {
        let mut slice = [case.x, case.y];
        slice[argument] = Interval::from_bounds(from, to);
        let values = image(operation, slice[0], slice[1]);
        // Rounding may hide the gap. On a step of one float the function is monotone.
        let side = |x: f64| {
            let value = value(
                operation,
                &Float::with_val(256, x),
                &Float::with_val(53, case.y.lo()),
            )?;
            (value < case.z.lo() || value > case.z.hi()).then(|| value < case.z.lo())
        };
        let one_step = operation.op.arity() == 1 && from.next_up() == to && values.is_bounded();
        values.is_disjoint(case.z) || (one_step && side(from).is_some() && side(from) == side(to))
    };
    if ours.is_empty() {
        return is_clear(expected.lo(), expected.hi());
    }
    (ours.lo() <= expected.lo() || is_clear(expected.lo(), ours.lo()))
        && (ours.hi() >= expected.hi() || is_clear(ours.hi(), expected.hi()))
}

/// The results of an operation that is a method of `Interval` alone.
fn method(vector: &Vector) -> Option<Vec<Interval>> {
    let (x, y) = (vector.operands[0], *vector.operands.last()?);
    let number = |x: f64| Interval::from_bounds(x, x);
    // The standard measures the empty set as NaN, where we document a number.
    if x.is_empty() && ["rad", "midRad", "wid", "mag", "mig"].contains(&&*vector.name) {
        return None;
    }
    Some(match &*vector.name {
        "pos" => vec![x],
        "inf" => vec![number(x.lo())],
        "sup" => vec![number(x.hi())],
        "mid" => vec![number(x.mid())],
        "rad" => vec![number(x.radius())],
        "midRad" => vec![number(x.mid()), number(x.radius())],
        "wid" => vec![number(x.width())],
        "mag" => vec![number(x.mag())],
        "mig" => vec![number(x.mig())],
        "intersection" => vec![x.intersection(y)],
        "convexHull" => vec![x.hull(y)],
        _ => return None,
    })
}

#[test]
#[ignore = "reads the vectors in ICSP_DATA"]
fn every_vector_is_enclosed_on_every_path() {
    const EXACT: [&str; 14] = [
        "add", "sub", "mul", "div", "sqrt", "sqr", "neg", "recip", "abs", "sign", "min", "max",
        "floor", "ceil",
    ];
    let (vectors, not_intervals) = read();
    for path in paths() {
        let (mut ran, mut tight, mut narrower) = (0, 0, 0);
        let mut skipped = BTreeMap::from([("not an interval", not_intervals)]);
        for vector in &vectors {
            let line = &vector.line;
            if let Some(results) = method(vector) {
                // As text, so that NaN equals NaN.
                assert_eq!(
                    format!("{results:?}"),
                    format!("{:?}", vector.results),
                    "{line}"
                );
                (ran, tight) = (ran + 1, tight + 1);
            } else if let Some((operation, case, argument)) = as_case(vector) {
                let expected = vector
                    .results
                    .iter()
                    .fold(Interval::EMPTY, |hull, &part| hull.hull(part));
                let ours = run(path, &operation, case, argument);
                if EXACT.contains(&&*vector.name) {
                    assert_eq!(ours, expected, "{path:?}: {line}");
                }
                if !expected.is_subset(ours) {
                    let confirmed = argument.is_some_and(|argument| {
                        is_confirmed(&operation, case, argument, ours, expected)
                    });
                    assert!(confirmed, "{path:?}: {line} gives {ours:?}");
                    narrower += 1;
                }
                (ran, tight) = (ran + 1, tight + usize::from(ours == expected));
            } else {
                *skipped.entry(&vector.name).or_default() += 1;
            }
        }
        let total: usize = skipped.values().sum();
        println!(
            "{}: {ran} ran, {tight} tight, {narrower} narrower and confirmed, {total} skipped: {skipped:?}",
            path.name()
        );
        assert!(ran > 5000, "the files were misread");
    }
}

//! Seeded properties of every operation.

use icsp_runtime::Interval;
use icsp_runtime::primitive::Path;
use icsp_runtime::primitive::function::Form;
use rug::Float;

use crate::exact::{excess, image, is_tight, value};
use crate::operation::{Case, Operation};
use crate::paths;
use crate::sample::{Sampler, stepped};

fn samples() -> usize {
    std::env::var("SAMPLES").map_or(4000, |count| count.parse().expect("SAMPLES is a count"))
}

fn point(x: f64) -> Interval {
    Interval::point(x).unwrap()
}

/// How many floats a bound may be from the tightest, as `docs/arithmetic.md` states.
fn allowance(operation: &Operation, case: &Case, tight: Interval) -> u64 {
    let n = case.y.lo();
    match operation.name() {
        "exp" | "ln" | "log2" | "log10" => 2,
        "sin" | "cos" | "asin" | "acos" | "atan" => 4,

        "tan" => 10,
        "erf" => 16,
        // A reciprocal sees its operand overflow or underflow first.
        "powi"
            if n < 0.0
                && [tight.lo(), tight.hi()]
                    .iter()
                    .any(|end| !(1e-307..1e307).contains(&end.abs())) =>
        {
            u64::MAX
        }
        // The error of the logarithm is multiplied by the exponent.
        "powi" | "pow" => {
            let size = |end: f64| end.abs().ln().abs().min(750.0);
            10 + (size(tight.lo()).max(size(tight.hi())) / 4.0) as u64
        }
        _ if operation.function.facts.cost <= 2 => 0,
        _ => 6,
    }
}

#[test]
fn images_hold_the_tightest_and_are_within_a_few_floats_of_it() {
    let mut sampler = Sampler::new(11);
    for operation in Operation::all().into_iter().filter(is_tight) {
        let cases = operation.cases(&mut sampler, samples());
        let tightest: Vec<_> = cases
            .iter()
            .map(|case| image(&operation, case.x, case.y))
            .collect();
        let mut worst = 0;
        for path in paths() {
            for ((case, outcome), &tight) in cases
                .iter()
                .zip(operation.apply(path, &cases))
                .zip(&tightest)
            {
                let ours = outcome.image;
                let is_odd_root = matches!(operation.function.facts.form, Form::Root(3..));
                let allowed = match operation.name() {
                    "powi" if case.y.lo() < 0.0 => allowance(&operation, case, tight),
                    // Its odd roots and `erf` are icsp's own.
                    name if path == Path::INARI && !is_odd_root && name != "erf" => 0,
                    _ => allowance(&operation, case, tight),
                };
                assert!(
                    tight.is_subset(ours) && excess(ours, tight) <= allowed,
                    "{operation} on {path:?}: {case:?} gives {ours:?} for {tight:?}"
                );
                if allowed != u64::MAX {
                    worst = excess(ours, tight).max(worst);
                }
            }
        }
        println!("{operation}: at most {worst} floats from the tightest");
    }
}

#[test]
fn defined_and_continuous_agree_with_the_decorations() {
    use inari::{DecInterval, Decoration};

    let mut sampler = Sampler::new(12);
    for operation in Operation::all().into_iter().filter(is_tight) {
        let cases = operation.cases(&mut sampler, samples());
        for (case, outcome) in cases.iter().zip(operation.apply(Path::best(), &cases)) {
            let [x, y] = [case.x, case.y].map(|domain| DecInterval::new(domain.into()));
            let decoration = match operation.name() {
                "div" => x / y,
                "sqrt" => x.sqrt(),
                "sign" => x.sign(),
                "ln" | "log2" | "log10" => x.ln(),
                "tan" if image(&operation, case.x, case.y).is_entire() => x.tan(),
                "asin" | "acos" => x.asin(),
                "atan2" => x.atan2(y),
                "acosh" => x.acosh(),
                "atanh" => x.atanh(),
                "floor" => x.floor(),
                "ceil" => x.ceil(),
                "powi" => x.powi(case.y.lo() as i32),
                "pow" => x.pow(y),
                _ => x,
            }
            .decoration();
            let on_the_cut =
                operation.name() == "atan2" && case.x.contains(0.0) && case.y.lo() < 0.0;
            assert_eq!(
                (outcome.defined, outcome.continuous),
                (
                    decoration >= Decoration::Def,
                    decoration >= Decoration::Dac && !on_the_cut
                ),
                "{operation}: {case:?}"
            );
        }
    }
}

/// Enough bits to add any two floats exactly, and to spare.
const BITS: u32 = 2400;

/// The real number a hair below or above a float, far nearer than the next float.
fn beside(x: f64, side: f64) -> Float {
    Float::with_val(BITS, x) + (Float::with_val(BITS, x.abs().max(5e-324) * side) >> 120)
}

fn holds(interval: Interval, x: &Float) -> bool {
    interval.lo() <= *x && *x <= interval.hi()
}

/// Whether `z` certainly holds the value. On an end of `z` the value may have been rounded there.
fn solves(operation: &Operation, x: &Float, y: &Float, z: Interval) -> bool {
    value(operation, x, y).is_some_and(|value| z.lo() < value && value < z.hi())
}

#[test]
fn a_remainder_holds_its_values_and_is_continuous_only_within_one_turn() {
    let mut sampler = Sampler::new(18);
    let operation = Operation::all()
        .into_iter()
        .find(|it| !is_tight(it))
        .unwrap();
    let cases = operation.cases(&mut sampler, samples());
    for path in paths() {
        for (case, outcome) in cases.iter().zip(operation.apply(path, &cases)) {
            assert_eq!(outcome.defined, !case.y.contains(0.0), "{case:?}");
            let mut turns = None;
            for _ in 0..4 {
                let [x, y] = [case.x, case.y].map(|it| Float::with_val(BITS, sampler.member(it)));
                let Some(left) = value(&operation, &x, &y) else {
                    continue;
                };
                assert!(
                    holds(outcome.image, &left),
                    "{case:?} gives {outcome:?}, without {left:.20}"
                );
                let own = ((x.clone() - left) / y.abs()).round();
                assert!(
                    !outcome.continuous || *turns.get_or_insert(own.clone()) == own,
                    "{case:?}"
                );
                let is_point = case.x.is_point() && case.y.is_point() && outcome.continuous;
                assert!(
                    !is_point
                        || outcome.image.width() <= 1e-15 * (case.x.mag() + case.y.mag()) + 1e-320,
                    "{case:?}"
                );
            }
        }
    }
}

#[test]
fn no_real_solution_lies_just_outside_a_preimage() {
    let mut sampler = Sampler::new(13);
    for operation in Operation::all() {
        let cases = operation.cases(&mut sampler, samples() / 4);
        for path in [Path::best(), Path::INARI] {
            for (case, outcome) in cases.iter().zip(operation.apply(path, &cases)) {
                let given = [case.x, case.y];
                for argument in 0..operation.op.arity() {
                    let all = given[argument];
                    let left = outcome.preimage[argument].intersection(outcome.reduced[argument]);
                    let anywhere = sampler.member(all);
                    let ends = [
                        (left.lo(), -1.0),
                        (left.hi(), 1.0),
                        (anywhere, 0.0),
                        (anywhere, 1.0),
                    ];
                    for (end, side) in ends.into_iter().filter(|(end, _)| end.is_finite()) {
                        let outside = beside(end, side);
                        if !holds(all, &outside) || holds(left, &outside) {
                            continue;
                        }
                        let other = given[1 - argument];
                        for other in [
                            other.lo().max(f64::MIN),
                            other.hi().min(f64::MAX),
                            sampler.member(other),
                        ]
                        .into_iter()
                        .take(
                            if operation.op.arity() == 2 || operation.constant.is_some() {
                                3
                            } else {
                                1
                            },
                        ) {
                            let mut at = [outside.clone(), Float::with_val(BITS, other)];
                            at.rotate_left(argument);
                            assert!(
                                !solves(&operation, &at[0], &at[1], case.z),
                                "{operation} on {path:?}: {case:?} gives {outcome:?}, and loses {end:e} beside {other:e}"
                            );
                        }
                    }
                }
            }
        }
    }
}

#[test]
fn a_point_stays_in_the_preimage_of_its_tightest_value() {
    let mut sampler = Sampler::new(14);
    for operation in Operation::all() {
        let (mut points, mut cases) = (Vec::new(), Vec::new());
        for case in operation.cases(&mut sampler, samples()) {
            let at = [case.x, case.y].map(|domain| point(sampler.member(domain)));
            let z = image(&operation, at[0], at[1]);
            if !z.is_empty() {
                points.push(at);
                cases.push(Case { z, ..case });
            }
        }
        for path in paths() {
            for ((at, case), outcome) in
                points.iter().zip(&cases).zip(operation.apply(path, &cases))
            {
                let kept = |left: &[Interval]| at[0].is_subset(left[0]) && at[1].is_subset(left[1]);
                assert!(
                    kept(&outcome.reduced) && kept(&outcome.preimage),
                    "{operation} on {path:?}: {case:?} gives {outcome:?}, and loses {at:?}"
                );
            }
        }
    }
}

/// Each end of what is left is near a solution, so the operator is as tight as its arithmetic.
#[test]
fn preimages_end_within_a_few_floats_of_a_solution() {
    let mut sampler = Sampler::new(15);
    // The error of a general power grows with its logarithm, so it is left to the test vectors.
    for operation in Operation::all()
        .iter()
        .filter(|operation| operation.name() != "pow" && is_tight(operation))
    {
        let cases = operation.cases(&mut sampler, samples());
        for (case, outcome) in cases.iter().zip(operation.apply(Path::best(), &cases)) {
            let [x, y, _] = outcome.reduced;
            if x.is_empty() {
                continue;
            }
            // The inverse of `erf` is found through its values, and has their error several times.
            let floats = if operation.name() == "erf" { 64 } else { 16 };
            let near = |x: Interval| {
                Interval::from_bounds(stepped(x.lo(), -floats), stepped(x.hi(), floats))
            };
            for (argument, end) in [(0, x.lo()), (0, x.hi()), (1, y.lo()), (1, y.hi())] {
                if argument < operation.op.arity() && end.abs() < 1e300 {
                    let mut at = [
                        near(x),
                        if operation.constant.is_some() {
                            y
                        } else {
                            near(y)
                        },
                    ];
                    at[argument] = near(point(end));
                    assert!(
                        !image(operation, at[0], at[1]).is_disjoint(near(case.z)),
                        "{operation}: {case:?} gives {:?}, with no solution near {end:e}",
                        outcome.reduced
                    );
                }
            }
        }
    }
}

/// A difference quotient is a derivative somewhere between its points, or a mean of such.
#[test]
fn slopes_and_curvature_hold_the_difference_quotients() {
    let mut sampler = Sampler::new(16);
    let real = |x: f64| Float::with_val(2 * BITS, x);
    for operation in Operation::all() {
        let cases = operation.cases(&mut sampler, samples() / 8);
        for (case, outcome) in cases.iter().zip(operation.apply(Path::best(), &cases)) {
            let Some([by_x, by_y, curvature]) = outcome.derivatives else {
                continue;
            };
            for (argument, slope) in [by_x, by_y]
                .into_iter()
                .enumerate()
                .take(operation.op.arity())
            {
                let domain = [case.x, case.y][argument];
                let other = sampler.member([case.y, case.x][argument]);
                let middle = sampler.member(domain);
                let mut points = match sampler.below(2) {
                    0 => [stepped(middle, -1), middle, stepped(middle, 1)],
                    _ => [sampler.member(domain), middle, sampler.member(domain)],
                };
                points.sort_by(f64::total_cmp);
                let [a, b, c] = points.map(|x| real(x.clamp(domain.lo(), domain.hi())));
                let [at_a, at_b, at_c] = [&a, &b, &c].map(|x| {
                    let mut at = [x.clone(), real(other)];
                    at.rotate_left(argument);
                    value(&operation, &at[0], &at[1]).expect("it is defined on the box")
                });
                let first = (at_b.clone() - at_a) / (b.clone() - &a);
                let next = (at_c - at_b) / (c.clone() - b);
                let second = (next.clone() - &first) / (c - a) * 2u32;
                let checks = [(first, slope), (next, slope), (second, curvature)];
                for (quotient, bounds) in checks.into_iter().take(3 - argument) {
                    let nearest = quotient.to_f64();
                    assert!(
                        !quotient.is_finite() || (bounds.lo() <= nearest && nearest <= bounds.hi()),
                        "{operation}: {case:?} gives {outcome:?}, but {points:?} and {other:e} give {nearest:e}"
                    );
                }
            }
        }
    }
}

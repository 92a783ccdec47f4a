//! What holds of every model, on seeded random ones. `ICSP_SEEDS=10` tries ten times as many.

use std::fmt::Write;

use fastrand::Rng;
use icsp_compiler::check::{Conflict, Outcome, Report, check};

use crate::compiled;
use crate::planted::{Planted, Shape, seeds};

/// Small, to try many models, and enough for every stage to run.
const BUDGET: u64 = 120_000;

fn checked(text: &str) -> Report {
    check(&compiled(text), Some(BUDGET), None)
}

fn passed(text: &str, seed: u64) -> Report {
    let report = checked(text);
    let why = &report.diagnostics;
    assert!(
        report.outcome == Outcome::Passed,
        "seed {seed}\n{text}{why:#?}"
    );
    report
}

#[test]
fn a_model_with_a_planted_solution_is_never_refuted() {
    let mut solved = 0;
    for seed in seeds(600) {
        let text = Planted::from_seed(seed).text();
        let report = passed(&text, seed);
        solved += u64::from(report.has_solution == Some(true));
    }
    assert!(
        2 * solved > seeds(600).end,
        "only {solved} were found to have a solution"
    );
}

/// A model's last constraint, as its term and the term's value at the planted point, and the rest.
fn last_apart(model: &Planted) -> (String, &str, &str) {
    let last = model.constraints.len() - 1;
    (
        model.text_with(|index| index < last),
        &model.terms[last],
        &model.values[last],
    )
}

#[test]
fn a_claim_with_a_planted_counterexample_is_never_proved() {
    let mut refuted = 0;
    for seed in seeds(400) {
        let model = Planted::from_seed(seed);
        let (rest, term, value) = last_apart(&model);
        let claim = [
            format!("{term} < {value}"),
            format!("{term} > {value}"),
            format!("{term} <= {value} - 1e-17"),
            format!("{term} in [{value} + 0.001, inf]"),
            format!("{term} == {value} + 1e-9"),
            format!("abs(1 / ({term} - {value})) >= 0"),
        ];
        let text = format!("{rest}ensure {};", claim[seed as usize % claim.len()]);
        let report = checked(&text);
        assert_ne!(report.outcome, Outcome::Passed, "seed {seed}\n{text}");
        assert_ne!(report.has_solution, Some(false), "seed {seed}\n{text}");
        refuted += u64::from(report.outcome == Outcome::Refuted);
    }
    assert!(
        2 * refuted > seeds(400).end,
        "only {refuted} were shown to be false"
    );
}

#[test]
fn a_claim_that_repeats_a_constraint_is_proved() {
    for seed in seeds(300) {
        let model = Planted::from_seed(seed);
        let (_, claim) = model.constraints[0].split_once(": ").unwrap();
        let text = format!("{}ensure {claim}", model.text());
        passed(&text, seed);
    }
}

/// The text of a conflict alone: its constraints, on ranges that have only its ends.
fn conflict_text(model: &Planted, constraints: &[usize], ends: &[(usize, usize)]) -> String {
    let mut text = String::new();
    for (slot, line) in model.head.lines().enumerate() {
        let range = line.split_once('[').unwrap().1.trim_end_matches("];");
        let (lo, hi) = range.split_once(", ").unwrap();
        let lo = if ends.contains(&(slot, 0)) {
            lo
        } else {
            "-inf"
        };
        let hi = if ends.contains(&(slot, 1)) { hi } else { "inf" };
        let keyword = if model.whole[slot] { "int" } else { "var" };
        writeln!(text, "{keyword} v{slot} in [{lo}, {hi}];").unwrap();
    }
    text.extend(
        constraints
            .iter()
            .map(|&index| model.constraints[index].as_str()),
    );
    text
}

fn without<T: Copy>(all: &[T], place: usize) -> Vec<T> {
    [&all[..place], &all[place + 1..]].concat()
}

#[test]
fn each_conflict_is_itself_refuted_and_no_member_can_go() {
    let mut conflicts = 0;
    for seed in seeds(250) {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape {
            rival: true,
            constraints: 5,
            ..Shape::random(&mut rng)
        };
        let model = Planted::new(shape, &mut rng);
        let Some(Conflict {
            origins,
            ends,
            is_minimal,
            ..
        }) = crate::checked(&model.text()).conflict
        else {
            continue;
        };
        conflicts += 1;
        let is_refuted = |origins: &[usize], ends: &[(usize, usize)]| {
            let text = conflict_text(&model, origins, ends);
            let text = format!("#![icsp(allow(infeasible))]\n{text}");
            crate::checked(&text).has_solution == Some(false)
        };
        let text = conflict_text(&model, &origins, &ends);
        assert!(is_refuted(&origins, &ends), "seed {seed}\n{text}");
        assert!(is_minimal, "seed {seed}\n{text}");
        for place in 0..origins.len() {
            assert!(
                !is_refuted(&without(&origins, place), &ends),
                "seed {seed}, {place}\n{text}"
            );
        }
        for place in 0..ends.len() {
            assert!(
                !is_refuted(&origins, &without(&ends, place)),
                "seed {seed}, {place}\n{text}"
            );
        }
    }
    assert!(
        4 * conflicts > seeds(250).end,
        "only {conflicts} models had a conflict"
    );
}

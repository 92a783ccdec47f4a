//! On seeded random models, neither bound is ever wrong.

use fastrand::Rng;
use icsp::prelude::*;
use icsp_runtime::primitive::Path;
use icsp_runtime::propagate::test;
use icsp_solver::jobs::optimize::{optimize, prove_bound};

use crate::compile;
use crate::planted::{Planted, Shape, seeds};

/// Any limit, any number of threads, and sometimes a tiny queue.
fn random_options(rng: &mut Rng) -> Options {
    let options = Options::default().threads(rng.usize(1..=3));
    let options = options.max_steps([0, 300, 10_000, 200_000, 1_000_000][rng.usize(..5)]);
    let options = options.tolerance([0.0, 1e-9, 1e-6, 1e-2][rng.usize(..4)]);
    if rng.u8(..4) == 0 {
        options.max_boxes(rng.usize(..20))
    } else {
        options
    }
}

/// A model, and a random term of its variables that has a value at the planted point.
fn with_objective(rng: &mut Rng) -> (Planted, crate::planted::Term) {
    let shape = Shape {
        constraints: rng.usize(..4),
        ..Shape::random(rng)
    };
    let planted = Planted::new(shape, rng);
    let term = planted.random_term(rng);
    (planted, term)
}

#[test]
fn no_feasible_sample_beats_the_lower_bound_and_the_point_meets_every_constraint() {
    let (mut samples, mut points, mut closed) = (0, 0, 0);
    for seed in seeds(500) {
        let rng = &mut Rng::with_seed(seed);
        let (planted, term) = with_objective(rng);
        let (sense, sign) = [("minimize", 1.0), ("maximize", -1.0)][rng.usize(..2)];
        let text = format!("{}{sense} {term};", planted.text());
        let model = compile(&text);
        let (tables, domain) = (model.objective_tables().unwrap(), model.domain());
        let optimum = optimize(&tables, &domain, &random_options(rng));
        let context = format!("seed {seed}\n{text}\n{optimum:?}");
        let least = optimum.value() * sign;
        closed += usize::from(optimum.ending() == Ending::Optimal);

        let at_planted = term.value(&planted.point).unwrap() * sign;
        assert!(least.lo() <= at_planted.hi(), "{context}");
        let unknowns = &domain[..tables.unknowns];
        for _ in 0..30 {
            let sample = planted.sample(unknowns, rng);
            let mut slots = sample.clone();
            slots.resize(tables.slots(), Interval::ENTIRE);
            let feasible = test(&tables, &mut slots, Path::PORTABLE) == Verdict::Satisfied;
            if let Some(value) = term.value(&sample).ok().filter(|_| feasible) {
                assert!(least.lo() <= (value * sign).hi(), "{context}\n{sample:?}");
                samples += 1;
            }
        }

        if let Some(point) = optimum.point() {
            let point = [point, &planted.point[point.len()..]].concat();
            assert!(!planted.rejects(&point), "{context}");
            let mut whole = point.iter().zip(&planted.whole).filter(|it| *it.1);
            assert!(
                whole.all(|(x, _)| x.is_point() && x.floor() == *x),
                "{context}"
            );
            match term.value(&point) {
                Ok(value) => assert!((value * sign).lo() <= least.hi(), "{context}"),
                Err(gap) => assert_ne!(gap, crate::planted::Gap::Undefined, "{context}"),
            }
            points += 1;
        }
    }
    assert!(
        samples > 2000 && points > 250 && closed > 150,
        "{samples} {points} {closed}"
    );
}

#[test]
fn a_planted_optimum_is_enclosed_under_any_limit_and_number_of_threads() {
    let mut closed = 0;
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let shape = Shape {
            parameters: 0,
            constants: 0,
            constraints: rng.usize(..4),
            ..Shape::random(rng)
        };
        let planted = Planted::new(shape, rng);
        // Each well is zero at the planted point and nowhere below zero. The square is written out,
        // so that evaluation cannot see that.
        let wells = (0..rng.usize(1..=3)).map(|_| {
            let term = planted.random_term(rng);
            let value = planted.constant_of(&term);
            match rng.bool() {
                true => format!("({term}^2 - 2 * {term} * {value} + {value}^2)"),
                false => format!("abs({term} - {value})"),
            }
        });
        let text = format!(
            "{}minimize 3 + {};",
            planted.text(),
            wells.collect::<Vec<_>>().join(" + ")
        );
        let model = compile(&text);
        let (tables, domain) = (model.objective_tables().unwrap(), model.domain());
        let optimum = optimize(&tables, &domain, &random_options(rng));
        assert!(
            optimum.value().contains(3.0),
            "seed {seed}\n{text}\n{optimum:?}"
        );
        closed += usize::from(optimum.ending() == Ending::Optimal);

        let options = random_options(rng);
        assert_ne!(
            prove_bound(&tables, &domain, 3.0, &options),
            BoundProof::Proved,
            "{text}"
        );
        let below = prove_bound(&tables, &domain, 3_f64.next_down(), &options);
        assert!(!matches!(below, BoundProof::Reached(_)), "{text}");
    }
    assert!(closed > 80, "{closed}");
}

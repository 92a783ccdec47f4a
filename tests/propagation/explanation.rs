//! Which constraints conflict.

use fastrand::Rng;
use icsp::Conflict;
use icsp::prelude::*;
use icsp_runtime::primitive::Path;
use icsp_solver::propagate::contract_fields;

use crate::any::Any;
use crate::compiled::{compile, range};
use crate::planted::{Planted, Shape};
use crate::seeds;

fn labels<M: Model>(conflict: &Conflict<M>) -> Vec<&'static str> {
    conflict.causes().filter_map(|it| it.label()).collect()
}

/// Each subset is compiled as a model of its own, so muting has no part in the check.
#[test]
fn each_conflict_is_refuted_and_minimal() {
    let (mut conflicts, mut plural) = (0, 0);
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape {
            constraints: rng.usize(2..=8),
            rival: true,
            ..Any::shape(&mut rng)
        };
        let planted = Planted::new(shape, &mut rng);
        let (given, text) = (Any::load(&planted), planted.text());
        let refutes = |conflict: &Conflict<Any>, but: &str| {
            let keeps = |index| {
                let label = format!("c{index}");
                conflict.involves(&label) && label != but
            };
            let subset = compile(&planted.text_with(keeps));
            contract_fields(&subset.tables(), &mut { given.0 }, Path::best()) == Verdict::Infeasible
        };
        let refuted = { given }.contract() == Verdict::Infeasible;
        assert_eq!(given.explain().is_some(), refuted, "{text}");
        let Some(conflict) = given.explain() else {
            continue;
        };
        assert!(
            conflict.is_minimal() && refutes(&conflict, ""),
            "{text}{conflict}"
        );
        for label in labels(&conflict) {
            assert!(
                !refutes(&conflict, label),
                "{text}{conflict} without {label}"
            );
        }
        conflicts += 1;
        plural += u32::from(labels(&conflict).len() > 1);

        let mut propagator = Propagator::new();
        propagator.reset(&given);
        assert_eq!(propagator.propagate(u64::MAX), Propagation::Infeasible);
        let hasty = propagator.explain(rng.u64(..100)).unwrap();
        assert!(refutes(&hasty, ""), "{text}{hasty}");
        assert_eq!(
            labels(&propagator.explain(u64::MAX).unwrap()),
            labels(&conflict)
        );
    }
    assert!(conflicts > 100 && plural > 20, "{conflicts}, {plural}");
}

icsp! {
    model Bracket {
        param load in [0, 500];
        var thickness in [0, 20];
        var width in [0, 50];
        slim: width <= 40;
        strong: thickness >= load / 50;
        2.7 * thickness <= 8.1;
    }

    #[icsp(allow(always_holds))]
    model Root {
        param p in [-9, 9];
        var x in [-9, 9];
        let root = sqrt(x);
        small: root <= 5;
        large: root + x >= -20;
        below: x <= p;
    }

    model Sensors {
        param reading[300] in [0, 10];
        var level in [0, 10];
        int notch in [0, 5];
        notch <= level;
        for i in 0..300 {
            sensor: reading[i] - 1 <= level <= reading[i] + 1;
        }
    }
}

fn bracket(load: f64) -> Bracket {
    Bracket {
        load: range(load, load),
        ..Bracket::DOMAIN
    }
}

#[test]
fn a_conflict_gives_labels_and_quotes_what_has_none() {
    assert!(bracket(100.0).explain().is_none());
    let conflict = bracket(200.0).explain().unwrap();
    assert_eq!(conflict.to_string(), "strong, 2.7 * thickness <= 8.1");
    assert!(conflict.involves("strong") && !conflict.involves("slim"));
}

#[test]
fn a_box_that_contract_has_emptied_can_still_be_explained() {
    let mut heavy = bracket(200.0);
    assert_eq!(heavy.contract(), Verdict::Infeasible);
    assert_eq!(labels(&heavy.explain().unwrap()), ["strong"]);
}

#[test]
fn a_value_outside_its_range_is_the_only_cause() {
    let conflict = bracket(600.0).explain().unwrap();
    assert_eq!(conflict.to_string(), "the range of load");
    let mut sensors = Sensors::DOMAIN;
    sensors.notch = range(1.2, 1.8);
    assert_eq!(sensors.explain().unwrap().to_string(), "the range of notch");
}

#[test]
fn a_partial_function_narrows_only_while_a_constraint_uses_it() {
    let p = range(-1.0, -1.0);
    let conflict = Root { p, ..Root::DOMAIN }.explain().unwrap();
    assert_eq!(labels(&conflict), ["small", "below"]);
}

#[test]
fn two_culprits_among_hundreds_are_found_by_index_in_few_trials() {
    let mut sensors = Propagator::<Sensors>::new();
    sensors.set(|b| &mut b.reading[17], range(1.0, 1.0));
    assert_eq!(sensors.propagate(u64::MAX), Propagation::Fixpoint);
    assert!(sensors.explain(u64::MAX).is_none());
    sensors.set(|b| &mut b.reading[230], range(4.0, 4.0));
    assert_eq!(sensors.propagate(u64::MAX), Propagation::Infeasible);

    let hasty = sensors.explain(0).unwrap();
    assert!(!hasty.is_minimal() && hasty.causes().count() == 301);
    let conflict = sensors.explain(100_000).unwrap();
    assert!(conflict.is_minimal());
    assert!(conflict.causes().map(|it| it.indices()).eq([[17], [230]]));
    assert_eq!(sensors.propagate(0), Propagation::Infeasible);
}

icsp! {
    #[icsp(allow(infeasible))]
    model Creeping {
        var x, y in [1, 1e300];
        shrinks: x <= 0.9 * y;
        follows: y <= x;
        small: y <= 100;
    }
}

#[test]
fn a_trial_that_runs_out_of_steps_shows_no_cause_to_be_needed() {
    // The first two conflict alone, but only after more steps than `contract` has.
    let conflict = Creeping::DOMAIN.explain().unwrap();
    assert_eq!(labels(&conflict), ["shrinks", "follows", "small"]);
    assert!(!conflict.is_minimal());

    let mut propagator = Propagator::<Creeping>::new();
    assert_eq!(propagator.propagate(u64::MAX), Propagation::Infeasible);
    assert!(!propagator.explain(u64::MAX).unwrap().is_minimal());
}

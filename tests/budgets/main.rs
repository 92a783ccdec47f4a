//! What a release did within a number of steps, every later one does.
//!
//! The models are the first release's examples, and each number is the least that it needed. Neither
//! may change.

use icsp::prelude::*;
use icsp_compiler::check::{Outcome, check};

include_model!(Arm, "tests/budgets/arm.icsp");
include_model!(Beacons, "tests/budgets/beacons.icsp");
include_model!(Bracket, "tests/budgets/bracket.icsp");
include_model!(Gears, "tests/budgets/gears.icsp");
include_model!(Tracker, "tests/budgets/tracker.icsp");
include_model!(Vessel, "tests/budgets/vessel.icsp");
include_model!(Waves, "tests/budgets/waves.icsp");
include_model!(Wedge, "tests/budgets/wedge.icsp");

fn range(text: &str) -> Interval {
    text.parse().unwrap()
}

fn arm() -> Arm {
    Arm {
        tx: range("0.5"),
        ty: range("0.2"),
        ..Arm::DOMAIN
    }
}

fn beacons() -> Beacons {
    Beacons {
        measured: ["1.6", "2.4", "3"].map(range),
        ..Beacons::DOMAIN
    }
}

fn wedge() -> Wedge {
    Wedge {
        x: range("[2, 10]"),
        y: range("[1, 4]"),
    }
}

/// The robot is at (5, 4).
fn tracker() -> Tracker {
    let distances = ["5.7", "7.08", "14.81", "15.88", "8.72", "8.06"];
    Tracker {
        last: ["[4.8, 5]", "[3.8, 4]"].map(range),
        step: [range("[0.08, 0.12]"); 2],
        range: distances.map(|it| range(it) + range("[-0.05, 0.05]")),
        ..Tracker::DOMAIN
    }
}

#[track_caller]
fn within(steps: u64, mut suffices: impl FnMut(u64) -> bool) {
    assert!(suffices(steps), "{steps} steps no longer suffice");
}

#[test]
fn the_checks_prove_as_much() {
    // Each has its claims, its steps with the default budget, and the least budget that proves the
    // claims and finds a solution.
    for (name, claims, steps, budget) in [
        ("arm", 0, 2854, 8448),
        ("beacons", 0, 23565, 87888),
        ("bracket", 1, 4272, 5376),
        ("gears", 0, 14443, 52932),
        ("tracker", 0, 5388, 18892),
        ("vessel", 0, 1962, 6772),
        ("waves", 0, 690, 2300),
        ("wedge", 0, 666, 2388),
    ] {
        let text = std::fs::read_to_string(format!("tests/budgets/{name}.icsp")).unwrap();
        let model = icsp_compiler::compile_text(&text).unwrap();
        let taken = check(&model, None, None).steps;
        assert!(taken <= steps, "{name} takes {taken} steps");
        within(budget, |budget| {
            let found = check(&model, Some(budget), None);
            (found.outcome, found.proved, found.has_solution)
                == (Outcome::Passed, claims, Some(true))
        });
    }
}

#[test]
fn propagation_reaches_its_fixpoint() {
    #[track_caller]
    fn settles<M: Model>(bounds: M, steps: u64) {
        let mut propagator = Propagator::new();
        within(steps, |steps| {
            propagator.reset(&bounds);
            propagator.propagate(steps) == Propagation::Fixpoint
        });
    }
    settles(arm(), 49);
    settles(beacons(), 83);
    settles(Bracket::DOMAIN, 84);
    settles(Gears::DOMAIN, 41);
    settles(tracker(), 152);
    settles(Vessel::DOMAIN, 36);
    settles(Waves::DOMAIN, 7);
    settles(wedge(), 58);
}

#[test]
fn a_conflict_is_shown_to_be_minimal() {
    let (mut propagator, mut faulty) = (Propagator::new(), tracker());
    faulty.range[3] += 2.0;
    within(421, |steps| {
        propagator.reset(&faulty);
        propagator.propagate(u64::MAX);
        propagator.explain(steps).is_some_and(|it| it.is_minimal())
    });
}

#[test]
fn the_searches_end() {
    let limit = |steps| Options::default().threads(1).max_steps(steps);
    within(871, |steps| arm().solve(&limit(steps)).is_complete());
    within(44256, |steps| {
        Gears::DOMAIN.solve(&limit(steps)).is_complete()
    });
    within(10848, |steps| wedge().enclose(&limit(steps)).is_complete());
    within(79608, |steps| {
        beacons().pave(&limit(steps).tolerance(0.002)).is_complete()
    });
    within(73343, |steps| {
        Vessel::DOMAIN
            .optimize(&limit(steps).tolerance(1e-9))
            .ending()
            == Ending::Optimal
    });
    within(14439, |steps| {
        Vessel::DOMAIN.prove_bound(6000.0, &limit(steps)) == BoundProof::Proved
    });
}

//! The strategies differ in their work, and not in their answer.

use icsp::Strategy;

use super::*;

const ALL: [Strategy; 4] = [
    Strategy::Automatic,
    Strategy::Greedy,
    Strategy::FunctionalBox,
    Strategy::RelationalBox,
];

#[test]
fn every_strategy_proves_the_same_roots() {
    let source = "var x, y, z in [-10, 10]; x + y + z == 6; x*y + y*z + z*x == 11; x*y*z == 6;";
    for strategy in ALL {
        let found = complete(jobs::solve, source, Options::default().strategy(strategy));
        assert_eq!(kinds(&found), [Kind::Proved; 6], "{strategy:?}");
        assert_eq!(holders(&found, &[2.0, 3.0, 1.0]).len(), 1);
    }
}

#[test]
fn box_consistency_visits_fewer_boxes_than_greedy_search() {
    let visited = |strategy| {
        run(
            jobs::solve,
            &broyden_banded(8),
            &Options::default().strategy(strategy),
        )
        .1
        .visited
    };
    let [automatic, greedy, functional, relational] = ALL.map(visited);
    assert!(automatic.max(functional).max(relational) < greedy);
}

#[test]
fn enclose_gives_the_hull_that_propagation_misses() {
    // x·(4 - x) is at least 3 on [1, 3], and one evaluation cannot tell.
    for strategy in [Strategy::FunctionalBox, Strategy::RelationalBox] {
        let options = Options::default().strategy(strategy).tolerance(1e-6);
        let found = complete(
            jobs::enclose,
            "var x in [-9, 9]; var y in [3, 9]; x * (4 - x) >= y;",
            options,
        );
        let [(Kind::Undecided, bounds)] = &found[..] else {
            panic!("{found:?}")
        };
        assert!(holds(bounds, &[1.0, 3.0]) && holds(bounds, &[3.0, 4.0]));
        assert!(bounds[0].width() < 2.0001, "{strategy:?}: {bounds:?}");
    }
}

#[test]
fn relational_box_consistency_is_tighter_than_functional() {
    let source = "var x, y in [-9, 9]; x + y in [-1, 1]; x - y in [-1, 1];";
    let width = |strategy| {
        complete(jobs::enclose, source, Options::default().strategy(strategy))[0].1[0].width()
    };
    assert!(width(Strategy::FunctionalBox) > 17.9);
    assert!((2.0..2.0001).contains(&width(Strategy::RelationalBox)));
}

#[test]
fn enclose_refutes_what_has_no_solution() {
    assert_eq!(
        complete(
            jobs::enclose,
            "var x in [-9, 9]; x * (4 - x) >= 4.1;",
            Options::default()
        ),
        []
    );
}

#[test]
fn any_number_of_threads_gives_the_same_roots_in_the_same_order() {
    let source = "var x, y in [-60, 60]; sin(x * y / 3) == 0.3; cos(x + y) == x / 70;";
    let alone = run(jobs::solve, source, &Options::default().threads(1));
    assert!(
        alone.1.steps > 2_000_000 && alone.0.len() > 100,
        "{:?}",
        alone.1
    );
    for threads in [2, 5] {
        assert!(run(jobs::solve, source, &Options::default().threads(threads)) == alone);
    }
}

#[test]
fn enclose_ends_although_the_bounds_creep() {
    let source = "var x, y in [0, 1e9]; x >= y + 0.001; sqrt(y^2) >= x;";
    let options = Options::default().strategy(Strategy::FunctionalBox);
    assert_eq!(
        kinds(&complete(jobs::enclose, source, options)),
        [Kind::Undecided]
    );
}

#[test]
fn a_panic_in_a_report_reaches_the_caller_from_any_thread() {
    for after in [3, 4, 5] {
        let calls = std::sync::atomic::AtomicUsize::new(0);
        let options = Options::default()
            .threads(3)
            .tolerance(0.0)
            .progress(move |_| {
                if calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) == after {
                    std::panic::resume_unwind(Box::new(after));
                }
            });
        let pave = || run(jobs::pave, "var x, y in [-2, 2]; x^2 + y^2 <= 1;", &options);
        let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(pave)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&after));
    }
}

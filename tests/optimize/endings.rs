//! Each way that a search can end gives a true enclosure, and says what it is.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use icsp::Stop;
use icsp::prelude::*;

use crate::{closed, closes, optimize, optimize_with, options};

/// Its maximum is 1/4, along a whole surface, which takes very many boxes to prove.
const LONG: &str = "var x, y, z in [0, 2]; maximize x*y + y*z + z*x - (x*(y + z) + y*z)^2;";

#[test]
fn a_model_that_only_a_search_refutes_is_infeasible() {
    let optimum = optimize("var x, y in [-2, 2]; x*y >= 0.6; x^2 + y^2 <= 1; minimize x;");
    assert_eq!(optimum.ending(), Ending::Infeasible);
    assert_eq!(optimum.to_string(), "there is no feasible point");
}

#[test]
fn an_objective_that_is_defined_nowhere_is_infeasible() {
    assert!(
        optimize("var x in [-2, -1]; minimize ln(x);")
            .value()
            .is_empty()
    );
}

#[test]
fn an_unbounded_objective_ends_by_itself() {
    for text in [
        "var x; minimize x;",
        "var x, y; x >= y^2; minimize y - x;",
        "var x in [-1, 1]; minimize 1 / x;",
        "var x, y in [0, 1]; minimize ln(x) * (1 + y^2);",
        "var x in [1, 2]; minimize tan(x);",
        "int n; minimize n^3;",
    ] {
        let optimum = optimize(text);
        assert_eq!(optimum.ending(), Ending::Unbounded, "{text}");
        assert!(
            optimum.value().lo() == f64::NEG_INFINITY && optimum.value().hi() < -100.0,
            "{text}"
        );
    }
    let optimum = optimize("var x; maximize x;");
    assert_eq!(optimum.value().hi(), f64::INFINITY);
    assert!(optimum.to_string().contains("unbounded above"), "{optimum}");
}

#[test]
fn an_infimum_that_no_point_attains_is_not_called_a_minimum() {
    for (text, infimum) in [
        ("var x in [0, 1]; x > 0; minimize x;", "0"),
        ("var x in [1, inf]; minimize 1 / x;", "0"),
        ("var x; minimize exp(x);", "0"),
        (
            "var x in [0, 2]; x > 0.5; minimize x - floor(x) + (x - 0.5) * 1000;",
            "0.5",
        ),
    ] {
        let optimum = closed(text, infimum);
        assert!(!optimum.is_attained(), "{text}");
        assert!(
            optimum.to_string().starts_with("the infimum is in"),
            "{optimum}"
        );
    }
    let optimum = closed("var x; minimize (x - 0.1)^2 + 1;", "1");
    assert!(
        optimum.to_string().starts_with("the minimum is in"),
        "{optimum}"
    );
}

#[test]
fn a_feasible_set_that_cannot_be_proved_still_gives_a_lower_bound() {
    let optimum = optimize("var x, y in [0, 2]; (x^2 - 2)^2 == 0; minimize x + (y - x)^2;");
    assert_eq!(optimum.ending(), Ending::Unproved);
    assert!(optimum.point().is_none() && optimum.value().hi() == f64::INFINITY);
    assert!(
        (1.414..=2_f64.sqrt()).contains(&optimum.value().lo()),
        "{optimum}"
    );
    assert!(
        optimum
            .to_string()
            .starts_with("no feasible point is proved")
    );
}

#[test]
fn a_solution_that_is_missed_by_less_than_rounding_is_not_claimed() {
    for text in [
        "var x, y in [0, 2]; x^2 + y^2 == 1; x^2 + y^2 + 1e-30 * x * y <= 1 - 1e-20; minimize x - y;",
        "var x in [0.1, 1]; 10 * x < 1; minimize x;",
        "var x in [0.1, 1]; 3 * x == 0.29999999999999999999; minimize x;",
    ] {
        assert!(optimize(text).point().is_none(), "{text}");
    }
}

#[test]
fn the_point_respects_the_exact_range() {
    let optimum = closed(
        "var x in [0.1, 0.7]; var y in [0.1, 0.7]; minimize x * (2 - y);",
        "0.13",
    );
    let point = optimum.point().unwrap();
    // The float 0.1 is above one tenth, and the float 0.7 is below seven tenths.
    assert!(point[0].lo() >= 0.1 && point[1].hi() <= 0.7);
    closes(
        "var x in [0.1, 0.1]; var y in [0, 1]; minimize (y - x)^2 + x * y;",
        "0.0075",
    );
}

#[test]
fn a_range_that_may_hold_no_number_is_refused() {
    let errors = icsp_compiler::compile_text("var x in [pi, 3.14159265358979323]; minimize x;")
        .err()
        .unwrap();
    assert!(format!("{errors:?}").contains("the range of `x`"));
}

#[test]
fn a_tolerance_of_zero_ends_at_the_rounding() {
    let text = "var x, y in [-2, 2]; x^2 + y^2 <= 1; maximize x * y;";
    let optimum = optimize_with(text, &options().tolerance(0.0));
    assert_eq!(optimum.ending(), Ending::Imprecise);
    assert!(
        optimum.value().contains(0.5) && optimum.value().width() < 1e-11,
        "{optimum}"
    );
}

#[test]
fn the_enclosure_holds_for_every_value_of_the_parameters() {
    for (text, least, most) in [
        (
            "param load in [10, 11]; var x in [0, 99]; x >= load; minimize x;",
            10.0,
            11.0,
        ),
        (
            "const R in [4, 9]; var x in [0, 9]; x^2 == R; minimize x;",
            2.0,
            3.0,
        ),
        (
            "const R in [1, 4]; var x, y; x^2 + y^2 <= R; maximize x;",
            1.0,
            2.0,
        ),
        ("param p in [1, 2]; var x; minimize (x - p)^2;", 0.0, 0.25),
    ] {
        let optimum = optimize(text);
        let found = optimum.value();
        assert!(
            optimum.is_complete() && found.lo() <= least && most <= found.hi(),
            "{text}: {optimum}"
        );
        assert!(found.width() <= 1.2 * (most - least), "{text}: {optimum}");
    }
    let optimum = optimize("param p in [0, 2]; var x in [0, 1]; x >= p; minimize x;");
    assert_eq!(
        (optimum.ending(), optimum.value().lo()),
        (Ending::Unproved, 0.0)
    );
}

#[test]
fn a_parameter_is_returned_as_it_was_given() {
    let mut model = icsp! { param load in [0, 50]; var x in [0, 99]; x >= load; minimize x; };
    model.load = Interval::point(20.0).unwrap();
    let optimum = model.optimize(&options());
    assert!(optimum.ending() == Ending::Optimal && optimum.value().contains(20.0));
    assert_eq!(optimum.point().unwrap().load, model.load);
    model.load = Interval::new(20.0, 60.0).unwrap();
    assert!(model.optimize(&options()).point().is_none());
    model.load = Interval::point(60.0).unwrap();
    assert_eq!(model.optimize(&options()).ending(), Ending::Infeasible);
}

#[test]
fn slack_relaxes_each_equality_by_exactly_that_much() {
    let text = "var x, y in [0, 9]; 2 * x == 4; y / 4 == x; x <= 8; minimize x + y;";
    let optimum = optimize_with(text, &options().equality_slack(0.5));
    assert!(
        optimum.value().contains(1.75 + 5.0) && optimum.value().width() < 1e-5,
        "{optimum}"
    );
    assert!(
        optimum
            .to_string()
            .starts_with("with each equality relaxed by 0.5, the minimum")
    );
    assert_eq!(closed(text, "10").equality_slack(), 0.0);

    let text = "int n in [0, 9]; n in [2.5, 3.5]; minimize n;";
    assert!(
        optimize_with(text, &options().equality_slack(2.0))
            .value()
            .contains(3.0)
    );
    let text = "var x; x == 0.1; minimize x;";
    assert_eq!(
        optimize_with(text, &options().equality_slack(1e-30)).ending(),
        Ending::Optimal
    );
}

#[test]
fn each_limit_is_named_and_leaves_a_true_enclosure() {
    let tight = || options().tolerance(1e-10);
    for (options, stop) in [
        (tight().max_steps(50_000), Stop::Steps),
        (tight().timeout(std::time::Duration::ZERO), Stop::Timeout),
        (
            tight().cancel(Arc::new(AtomicBool::new(true))),
            Stop::Cancelled,
        ),
    ] {
        let optimum = optimize_with(LONG, &options);
        assert!(
            optimum.stop() == Some(stop) && !optimum.is_complete(),
            "{optimum}"
        );
        assert!(optimum.value().contains(0.25), "{optimum}");
    }
}

#[test]
fn progress_reports_true_enclosures_that_narrow() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let shared = Arc::clone(&seen);
    let options = options().max_steps(2_000_000).progress(move |progress| {
        shared.lock().unwrap().push(progress.optimum.unwrap());
    });
    let _ = optimize_with(LONG, &options);
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 2 && seen.iter().all(|optimum| optimum.contains(0.25)));
    assert!(seen.windows(2).all(|pair| pair[1].is_subset(pair[0])));
}

#[test]
fn a_model_with_no_objective_gives_any_solution() {
    let optimum = closed("var x, y in [0, 3]; x^2 + y^2 == 4; x * y >= 1;", "0");
    let point = optimum.point().unwrap();
    assert!((point[0].sqr() + point[1].sqr()).contains(4.0));
}

#[test]
fn a_bound_is_proved_just_short_of_the_optimum_and_reached_just_past_it() {
    let circle = icsp! { var x, y in [-2, 2]; x^2 + y^2 == 1; maximize x + y; };
    assert_eq!(circle.prove_bound(1.414_23, &options()), BoundProof::Proved);
    let BoundProof::Reached(point) = circle.prove_bound(1.414_19, &options()) else {
        panic!("the maximum is the root of 2");
    };
    assert!((point.x + point.y).lo() >= 1.414_19);
    assert_eq!(
        circle.prove_bound(f64::NAN, &options()),
        BoundProof::Undecided
    );
    assert_eq!(
        circle.prove_bound(1.42, &options().max_steps(0)),
        BoundProof::Stopped(Stop::Steps)
    );

    let bowl = icsp! { var x, y; minimize x^2 - 2 * x + y^2 - 2 * y; };
    assert!(matches!(
        bowl.prove_bound(-1.999, &options()),
        BoundProof::Reached(_)
    ));
    assert_ne!(bowl.prove_bound(-2.0, &options()), BoundProof::Proved);
    assert_eq!(bowl.prove_bound(-2.000_001, &options()), BoundProof::Proved);
}

#[test]
fn slack_relaxes_nothing_that_is_written_as_a_range() {
    let slack = options().equality_slack(0.5);
    for constraint in [
        "3 <= x <= 3",
        "x in [3, 3]",
        "3 >= x >= 3",
        "x * x in [9, 9]",
        "10 * x in [30, 30]",
    ] {
        let text = format!("var x in [0, 9]; {constraint}; minimize x;");
        let optimum = optimize_with(&text, &slack);
        assert_eq!(optimum.ending(), Ending::Optimal, "{text}");
        assert!(
            optimum.value().contains(3.0) && optimum.equality_slack() == 0.0,
            "{text}: {optimum}"
        );
    }
    for constraint in ["x == 3", "-inf < x == 3", "1 <= x == 3 <= 4"] {
        let text = format!("var x in [0, 9]; {constraint}; minimize x;");
        assert!(optimize_with(&text, &slack).value().contains(2.5), "{text}");
    }
}

#[test]
fn a_point_that_rounding_puts_outside_its_range_is_not_feasible() {
    let model = crate::compile("var x in [0, 0.1]; var y in [-3, 3]; minimize x + y^2;");
    let given = [Interval::point(0.1).unwrap(), model.domain()[1]];
    let optimum = icsp_solver::jobs::optimize::optimize(
        &model.objective_tables().unwrap(),
        &given,
        &options(),
    );
    assert_eq!(
        (optimum.ending(), optimum.point()),
        (Ending::Unproved, None)
    );
}

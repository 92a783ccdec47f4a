//! Models with many minima, independent parts, equalities and integers, under each setting.

use icsp::prelude::*;
use icsp_runtime::primitive::Path;

use crate::{closed, closes, optimize, optimize_with, options};

/// Hock and Schittkowski's problem 71.
const HS71: &str = "var a, b, c, d in [1, 5]; a*b*c*d >= 25; a^2 + b^2 + c^2 + d^2 == 40; minimize a*d*(a + b + c) + c;";

/// By Motzkin and Straus, the maximum is 1/3: the graph's largest clique has three vertices.
const CLIQUE: &str = "var x[10] in [0, 1]; sum(i in 0..10, x[i]) == 1;
    maximize x[0] * x[2] + sum(i in 0..9, x[i] * x[i+1]) + sum(i in 2..7, x[i] * x[i+3]);";

#[test]
fn independent_parts_take_boxes_in_proportion_to_their_number() {
    let text = |n: usize| {
        format!("var x[{n}] in [-3, 4]; minimize sum(i in 0..{n}, x[i]^4 - 2 * x[i]^2);")
    };
    let (few, many) = (closed(&text(2), "-2"), closed(&text(200), "-200"));
    assert!(many.visited() <= 200 * few.visited());
    assert!(
        many.point()
            .unwrap()
            .iter()
            .all(|x| (x.mag() - 1.0).abs() < 1e-2)
    );
}

#[test]
fn parts_whose_values_cancel_still_close_the_gap() {
    closes(
        "var x, y in [-3, 4]; minimize 1e3 * (x^4 - 2 * x^2) + 1e3 * (y^2 - 2 * y + cosh(y - 1) + 1);",
        "0",
    );
}

#[test]
fn parts_keep_their_constraints_and_share_their_parameters() {
    let text = "param p in [2, 2]; var x, y, z, spare in [-3, 4]; int n in [0, 9]; let s = x * y;
        s + x^2 <= p; 2 * n >= 5; z^2 == p; minimize 5 - (z / 2 - n * p) - x + x + 0 * s + (s - 0.5)^2;";
    closes(text, "10.29289321881345247559915564");
    let text = "var x, y, z in [-2, 2]; y * z >= 0.6; y^2 + z^2 <= 1; minimize x^2 - x;";
    assert_eq!(optimize(text).ending(), Ending::Infeasible);
}

#[test]
fn a_term_that_cancels_must_still_be_defined() {
    closes(
        "var x, y in [-1, 1]; let r = sqrt(x - 0.5); minimize r + x - r + y^2 - y;",
        "0.25",
    );
}

#[test]
fn equalities_are_met_exactly_in_the_box_that_is_reported() {
    let optimum = optimize(HS71);
    assert_eq!(optimum.ending(), Ending::Optimal);
    assert!(optimum.value().lo() <= 17.014_017_3 && optimum.value().hi() >= 17.014_017_2);
    let point = optimum.point().unwrap();
    assert!(
        point
            .iter()
            .map(|x| x.sqr())
            .sum::<Interval>()
            .contains(40.0)
    );
    assert!((point[0] * point[1] * point[2] * point[3]).lo() >= 25.0);
    assert!(point.iter().all(|x| x.lo() >= 1.0 && x.width() < 1e-12));
}

#[test]
fn a_degenerate_vertex_is_proved() {
    closes(
        "var x, y in [0, 2]; x + y == 1; 2 * x + 2 * y == 2; x * y == 0; minimize x - y;",
        "-1",
    );
    closes(
        "int n, m in [1, 9]; var x, y in [0, 99]; x == n / 4; x == m + 1; y^2 == x; minimize y;",
        "1.4142135623730950488",
    );
    closes(
        "var x, y in [0, 2]; x * y == 0; x + 3 * y == 0.7; maximize x + y;",
        "0.7",
    );
}

#[test]
fn a_knapsack_is_filled_with_whole_items() {
    let text = "const W = [12, 7, 11, 8, 9]; const V = [24, 13, 23, 15, 16]; int take[5] in [0, 1];
        sum(i in 0..5, W[i] * take[i]) <= 26; maximize sum(i in 0..5, V[i] * take[i]);";
    let optimum = closed(text, "51");
    assert_eq!(
        *optimum.point().unwrap(),
        [0, 1, 1, 1, 0].map(Interval::from)
    );
}

#[test]
fn one_thread_gives_the_same_bits_on_every_run_and_path() {
    for text in [HS71, CLIQUE] {
        let first = optimize(text);
        for path in Path::available() {
            assert_eq!(
                optimize_with(text, &options().path(path)),
                first,
                "{}",
                path.name()
            );
        }
    }
}

#[test]
fn a_full_queue_or_many_threads_lose_nothing() {
    let third = Interval::from(1) / 3.0;
    for options in [
        options().max_boxes(0),
        options().max_boxes(5),
        options().threads(3),
    ] {
        let optimum = optimize_with(CLIQUE, &options);
        assert_eq!(optimum.ending(), Ending::Optimal, "{options:?}");
        assert!(third.is_subset(optimum.value()), "{options:?}: {optimum}");
    }
}

#[test]
fn the_pressure_vessel_has_its_published_optimum() {
    crate::vessel::main();
}

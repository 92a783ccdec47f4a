//! What a paving covers, and what it claims.

use Kind::{Inner, Proved, Undecided};
use icsp_runtime::primitive::Path;

use super::*;

fn pave(source: &str, tolerance: f64) -> Found {
    complete(jobs::pave, source, Options::default().tolerance(tolerance))
}

#[test]
fn the_volumes_enclose_that_of_the_set() {
    use std::f64::consts::PI;
    for (source, tolerance, exact) in [
        ("var x, y in [-3, 3]; 1 <= x^2 + y^2 <= 4;", 0.01, 3.0 * PI),
        ("var x, y, z; x^2 + y^2 + z^2 <= 1;", 0.04, 4.0 * PI / 3.0),
        ("var x in [0, pi]; var y in [0, 2]; y <= sin(x);", 0.01, 2.0),
        ("var x, y in [-1, 1]; x * y - x^2 >= 0;", 0.005, 1.0),
        ("var x, y in [0.1, 0.7]; x <= y;", 0.003, 0.18),
    ] {
        let found = pave(source, tolerance);
        let (inner, undecided) = (volume(&found, Inner), volume(&found, Undecided));
        assert!(
            0.9 * exact < inner && inner <= exact && exact <= inner + undecided + 1e-12,
            "{source}"
        );
        assert!(undecided < 0.15 * exact, "{source}");
        let mut undecided = found
            .iter()
            .filter(|it| it.0 == Undecided)
            .flat_map(|it| &it.1);
        assert!(
            undecided.all(|domain| domain.width() <= tolerance),
            "{source}"
        );
    }
}

#[test]
fn repeated_variables_do_not_thicken_the_boundary() {
    let undecided = |constraint| {
        volume(
            &pave(&format!("var x, y in [9, 13]; {constraint};"), 0.01),
            Undecided,
        )
    };
    let plain = undecided("(x - 11)^2 + (y - 11)^2 <= 1");
    assert!(undecided("x^2 - 22*x + y^2 - 22*y + 242 <= 1") < 1.5 * plain);
}

#[test]
fn no_inner_box_leaves_the_exact_range() {
    // The float 0.1 is above one tenth, and the float 0.3 is below three tenths.
    let found = pave("var x, y in [0.1, 0.3]; x + y <= 5;", 0.05);
    let inner: Vec<_> = found.iter().filter(|it| it.0 == Inner).collect();
    assert_eq!(inner.len(), 1);
    assert!(
        inner[0]
            .1
            .iter()
            .all(|domain| (domain.lo(), domain.hi()) == (0.1, 0.3))
    );
    assert!(!holders(&found, &[0.1_f64.next_down(), 0.3_f64.next_up()]).is_empty());
}

#[test]
fn each_whole_solution_is_in_exactly_one_decided_box() {
    let found = pave(
        "int a, b in [-20, 20]; a^2 + 2 * b^2 < 200; a + b >= 3;",
        1e-3,
    );
    for (a, b) in (-20..=20).flat_map(|a| (-20..=20).map(move |b| (a, b))) {
        let holders = holders(&found, &[f64::from(a), f64::from(b)]);
        if a * a + 2 * b * b < 200 && a + b >= 3 {
            assert!(
                matches!(holders[..], [Inner | Proved]),
                "{a}, {b}: {holders:?}"
            );
        } else {
            assert_eq!(holders, [], "{a}, {b}");
        }
    }
}

#[test]
fn the_band_that_a_parameter_leaves_undecided_is_not_split_finely() {
    let found = pave(
        "param r in [1, 4]; var x, y in [-3, 3]; x^2 + y^2 <= r;",
        0.002,
    );
    let pi = std::f64::consts::PI;
    assert!((0.99 * pi..pi).contains(&volume(&found, Inner)));
    assert!((3.0 * pi..3.05 * pi).contains(&volume(&found, Undecided)));
    // Squares of the tolerance would take two million to fill the band.
    assert!(found.len() < 100_000, "{}", found.len());
}

#[test]
fn a_term_that_some_value_of_a_parameter_leaves_undefined_is_not_inner() {
    let found = pave(
        "param p in [0, 1]; var x in [-1, 3]; var y in [0, 1]; sqrt(x - p) <= 9 + y;",
        0.001,
    );
    assert_eq!(holders(&found, &[0.4, 0.3]), [Undecided]);
    assert!((1.99..=2.0).contains(&volume(&found, Inner)) && found.len() < 20_000);
}

#[test]
fn the_default_tolerance_keeps_the_result_small() {
    let ball = |n: usize| format!("var x[{n}] in [-2, 2]; sum(i in 0..{n}, x[i]^2) <= 1;");
    let unbounded = [
        "var x, y; y <= sin(x);",
        "var x, y; x * y >= 1;",
        "var x; x^2 - 3000 * x <= 0;",
    ];
    for source in [1, 2, 3, 4, 6, 9, 12, 30]
        .map(ball)
        .into_iter()
        .chain(unbounded.map(String::from))
    {
        let found = complete(jobs::pave, &source, Options::default());
        assert!(
            (1..300_000).contains(&found.len()),
            "{} boxes for {source}",
            found.len()
        );
    }
}

#[test]
fn every_path_and_number_of_threads_gives_the_same_paving() {
    let source = "var x, y in [-5, 5]; sin(x * y) + cos(x) - y / 4 in [0, 0.5];";
    let options = Options::default().tolerance(0.001);
    let alone = run(
        jobs::pave,
        source,
        &options.clone().threads(1).path(Path::PORTABLE),
    );
    assert!(
        alone.1.steps > 4_000_000,
        "the search must be long enough to be shared out"
    );
    for (path, threads) in Path::available().zip([2, 3, 7]) {
        assert!(
            run(
                jobs::pave,
                source,
                &options.clone().threads(threads).path(path)
            ) == alone
        );
    }
}

#[test]
fn solutions_on_a_splitting_plane_are_listed_once() {
    for source in [
        "var x, y in [-1, 1]; x * y == 0;",
        "var x, y, z in [-1, 1]; x * y * z == 0;",
        "var x in [-2, 2]; abs(x) * abs(abs(x) - 1) <= 0;",
    ] {
        for job in [jobs::pave as Job, jobs::solve] {
            let found = complete(job, source, Options::default().tolerance(0.1));
            let distinct: std::collections::HashSet<_> = found.iter().map(|it| &it.1).collect();
            assert_eq!(distinct.len(), found.len(), "{source}");
            assert!(!holders(&found, &[0.0, 0.75, -0.3]).is_empty(), "{source}");
        }
    }
}

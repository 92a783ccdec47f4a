//! Each root is in exactly one box, and a proved box holds exactly one.

use Kind::{Inner, Proved, Undecided};
use fastrand::Rng;
use icsp_runtime::primitive::Path;

use super::*;

/// A system whose roots are known: each `u[i]` of `u = Lx` is a root of its own polynomial, and the
/// equations are mixed so that none has a single unknown. `L` is unit triangular with whole entries,
/// so every root is a float.
fn system_with_known_roots(rng: &mut Rng, doubled: bool) -> (String, Vec<Vec<f64>>) {
    let size = rng.usize(1..=4);
    let bound = ["64", "1e6", "inf"][rng.usize(..if size == 1 { 3 } else { 2 })];
    let mut source = format!("var x[{size}] in [-{bound}, {bound}];");
    let mut roots = vec![Vec::new()];
    for i in 0..size {
        let mix: Vec<i32> = (0..i).map(|_| rng.i32(-1..=1)).collect();
        let terms: String = mix
            .iter()
            .enumerate()
            .map(|(j, c)| format!(" + ({c}) * x[{j}]"))
            .collect();
        let mut zeros: Vec<f64> = (0..rng.usize(1..=3))
            .map(|_| f64::from(rng.i32(-16..=16)) / 4.0)
            .collect();
        zeros.sort_by(f64::total_cmp);
        zeros.dedup();
        let mut factors: Vec<_> = zeros
            .iter()
            .map(|zero| format!("(u{i} - ({zero}))"))
            .collect();
        factors.push(
            [
                "1".into(),
                format!("(2 + sin(u{i}))"),
                format!("(1 + u{i}^2)"),
            ][rng.usize(..3)]
            .clone(),
        );
        if doubled && i == 0 {
            factors.push(factors[0].clone());
        }
        source += &format!(
            "let u{i} = x[{i}]{terms}; let p{i} = {};",
            factors.join(" * ")
        );
        let earlier: String = (0..i)
            .map(|j| format!(" + ({}) * p{j}", rng.i32(-1..=1)))
            .collect();
        source += &format!("p{i}{earlier} == 0;");
        let extend = |root: &Vec<f64>, zero: f64| {
            let rest: f64 = mix.iter().zip(root).map(|(&c, x)| f64::from(c) * x).sum();
            [&root[..], &[zero - rest]].concat()
        };
        roots = roots
            .iter()
            .flat_map(|root| zeros.iter().map(|&zero| extend(root, zero)))
            .collect();
    }
    (source, roots)
}

#[test]
fn every_simple_root_is_proved_in_a_box_of_its_own() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let (source, roots) = system_with_known_roots(&mut rng, false);
        let found = solve(&source);
        assert_eq!(found.len(), roots.len(), "{source}");
        for root in roots {
            assert_eq!(holders(&found, &root), [Proved], "{root:?} of {source}");
        }
    }
}

#[test]
fn no_proved_box_holds_none_or_two_at_any_tolerance() {
    let mut rng = Rng::with_seed(2);
    for round in 0..150 {
        let (source, roots) = system_with_known_roots(&mut rng, round % 2 == 0);
        let tolerance = [1e-6, 0.01, 0.3, 2.0][rng.usize(..4)];
        let found = complete(
            jobs::solve,
            &source,
            Options::default().tolerance(tolerance),
        );
        for root in &roots {
            assert_eq!(
                holders(&found, root).len(),
                1,
                "{root:?} of {source} at {tolerance}"
            );
        }
        for (_, bounds) in found.iter().filter(|(kind, _)| *kind == Proved) {
            assert_eq!(
                roots.iter().filter(|root| holds(bounds, root)).count(),
                1,
                "{source}"
            );
        }
    }
}

#[test]
fn every_path_gives_the_same_roots_in_the_same_steps() {
    let mut rng = Rng::with_seed(3);
    let random = (0..20).map(|_| system_with_known_roots(&mut rng, false).0);
    for source in random.chain([broyden_banded(30)]) {
        let on = |path| run(jobs::solve, &source, &Options::default().path(path));
        let portable = on(Path::PORTABLE);
        Path::available().for_each(|path| assert_eq!(on(path), portable, "{source}"));
    }
}

#[test]
fn a_root_on_the_edge_of_its_range_is_proved_if_it_is_a_float() {
    assert_eq!(kinds(&solve("var x in [0, 1]; x^3 - x == 0;")), [Proved; 2]);
    assert_eq!(
        kinds(&solve("var x in [-1, 1]; x * exp(x) + x == 0; x >= 0;")),
        [Proved]
    );
}

#[test]
fn a_root_that_may_be_outside_its_range_is_not_proved() {
    // The root is 0.1 - 1e-30, which no float tells from the bound.
    for source in [
        "var x in [0.1, 1]; x * (x + 1e-30) == 0.1 * x;",
        "var x in [0.05, 1]; x * (x + 1e-30) == 0.1 * x; x >= 0.1;",
        "var x in [-1, 1]; x * exp(x) + x == 0; x > 0;",
    ] {
        assert!(!kinds(&solve(source)).contains(&Proved), "{source}");
    }
}

#[test]
fn an_inequality_picks_among_the_roots() {
    let found = solve("var x, y in [-3, 3]; x^2 + y^2 == 4; x * y == 1; x + y > 0; x < y;");
    assert_eq!(kinds(&found), [Proved]);
    assert!((found[0].1[0].mid() - 0.517_638_090_205_041_5).abs() < 1e-14);
}

#[test]
fn a_jump_or_a_pole_is_no_root() {
    for source in [
        "var x in [-2, 2]; x + floor(x) == 1.5;",
        "var x in [-1, 1]; 1 / x + x == 0;",
        "var x in [1, 2]; tan(x) + x == 0;",
        "var y in [-1, 1]; atan2(y, -1) + y == 0;",
        "var x in [-1, 1]; x + 0 * ln(x) == 0;",
        "var x in [-1, 1]; x == 0; sin(x) / x <= 2;",
    ] {
        assert!(!kinds(&solve(source)).contains(&Proved), "{source}");
    }
}

#[test]
fn two_roots_closer_than_the_tolerance_are_never_one_proved_box() {
    for gap in ["1e-3", "1e-7", "1e-9", "1e-12", "1e-15", "1e-20"] {
        let found = solve(&format!(
            "var x in [0, 3]; x^2 - (2 + {gap}) * x + 1 + {gap} == 0;"
        ));
        let other = 1.0 + gap.parse::<f64>().unwrap();
        assert_eq!(holders(&found, &[1.0]).len(), 1, "{gap}");
        for (kind, bounds) in &found {
            assert!(
                *kind == Undecided || !(holds(bounds, &[1.0]) && holds(bounds, &[other])),
                "{gap}"
            );
        }
    }
}

#[test]
fn a_multiple_root_is_one_box() {
    for (source, root) in [
        ("var x in [0, 10]; x^2 - 6*x + 9 == 0;", &[3.0][..]),
        ("var x in [-5, 7]; x^3 - 3*x^2 + 3*x - 1 == 0;", &[1.0]),
        (
            "var x in [-5, 7]; x^4 - 8*x^3 + 24*x^2 - 32*x + 16 == 0;",
            &[2.0],
        ),
        ("var x in [-1, 2]; cos(x) + x^2 / 4 == 1;", &[0.0]),
        (
            "var x, y in [-3, 3]; x^2 + y^2 == 1; (x - 2)^2 + y^2 == 1;",
            &[1.0, 0.0],
        ),
        (
            "var x, y in [-3, 3]; x^2 + y^2 == 2; x + y == 2;",
            &[1.0, 1.0],
        ),
    ] {
        let found = solve(source);
        assert_eq!(
            (found.len(), holders(&found, root).len()),
            (1, 1),
            "{source}: {found:?}"
        );
        assert!(
            found[0].1.iter().all(|domain| domain.width() < 0.01),
            "{source}: {found:?}"
        );
    }
}

#[test]
fn an_overdetermined_system_claims_no_root_that_it_may_lack() {
    let found = solve("var x in [0, 2]; x^2 == 2; x^4 == 4 + 1e-30;");
    assert_eq!(kinds(&found), [Undecided]);
    assert_eq!(
        kinds(&solve("var x in [0, 2]; x^2 == 2; x^4 == 4.001;")),
        []
    );
}

#[test]
fn a_curve_of_solutions_is_one_undecided_box() {
    let source = "var x, y in [-2, 2]; x^2 + y^2 == 1;";
    let found = complete(jobs::solve, source, Options::default().tolerance(1e-3));
    assert_eq!(kinds(&found), [Undecided]);
    assert!(
        found[0]
            .1
            .iter()
            .all(|it| it.contains(-1.0) && it.contains(1.0) && it.width() < 2.01)
    );
}

#[test]
fn a_proof_holds_for_every_value_of_a_parameter() {
    let found = solve("param p in [1.99, 2.01]; var x, y in [-3, 3]; x^2 + y^2 == p; x == y^3;");
    assert_eq!(kinds(&found), [Proved; 2]);
    assert!(holds(&found[1].1, &[1.003, 1.001]) && found[1].1[0].width() < 0.01);
    // For some values there are two roots, and for others none.
    let found = solve("param p in [-1, 1]; var x in [-3, 3]; x^2 == p;");
    assert_eq!(kinds(&found), [Undecided]);
}

#[test]
fn wide_parameters_stop_the_splitting_but_not_of_what_they_do_not_touch() {
    let source = "param p, q in [1, 2]; var x, y in [-5, 5]; var z in [-9, 9];
                  (x - 1)^2 + y^2 == p; (x + 1)^2 + y^2 == q; z^3 - 4*z == 0;";
    let found = solve(source);
    assert_eq!(found.len(), 3);
    for z in [-2.0, 0.0, 2.0] {
        assert_eq!(holders(&found, &[0.0, 1.0, z]), [Undecided]);
    }
}

#[test]
fn each_whole_value_gets_its_own_proved_root() {
    let found = solve("int n in [1, 6]; var x in [0, 9]; x^2 + x == n;");
    assert_eq!(kinds(&found), [Proved; 6]);
    assert!(holds(&found[1].1, &[2.0, 1.0]));
}

#[test]
fn an_inner_box_is_not_split_and_stays_in_the_exact_range() {
    assert_eq!(kinds(&solve("var x, y in [0, 1]; x + y <= 5;")), [Inner]);
    let found = solve("var x in [0.1, 1]; x <= 5;");
    assert_eq!(kinds(&found), [Undecided, Inner]);
    assert_eq!(found[1].1[0].lo(), 0.1);
}

#[test]
fn unbounded_ranges_end() {
    for (source, proved) in [
        ("var x; x^2 - 3*x == 0;", 2),
        ("var x; x^5 - x^4 == 3;", 1),
        ("var x; exp(x) - x == 2;", 2),
        ("var x, y; x^2 + y^2 == 4; x * y == 1;", 4),
        ("var x, y; x + y == 3; x - y == 1;", 1),
        ("var x, y; x^2 - y == 1; x + y == 5;", 2),
        ("var x, y; x * y + x == 6; x * y - y == 2;", 2),
    ] {
        let found = kinds(&solve(source));
        assert_eq!(
            found.iter().filter(|&&kind| kind == Proved).count(),
            proved,
            "{source}"
        );
    }
}

#[test]
fn a_large_banded_system_is_proved() {
    assert_eq!(kinds(&solve(&broyden_banded(200))), [Proved]);
}

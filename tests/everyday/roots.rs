//! `solve` gives one box for each root, and proves those that can be.

use icsp::{Interval, Kind, Obstacle};

use crate::{load, options, value};

/// The model has these values of its first unknown at its roots, and no other box.
#[track_caller]
fn has(kind: Kind, text: &str, roots: &[&str]) {
    let cover = load(text).solve(&options());
    assert!(
        cover.is_complete() && cover.boxes().len() == roots.len(),
        "{text}\n{cover:?}"
    );
    for (piece, root) in cover.boxes().iter().zip(roots) {
        let is_there =
            !piece.bounds()[0].is_disjoint(value(root)) && piece.bounds()[0].is_bounded();
        assert!(
            piece.kind() == kind && is_there,
            "{text}\n{root}: {piece:?}"
        );
    }
}

#[track_caller]
fn proves(text: &str, roots: &[&str]) {
    has(Kind::Proved, text, roots);
}

#[test]
fn linear_systems_need_no_ranges() {
    proves("var x, y; 3*x + 4*y == 2; 5*x + 7*y == 3;", &["2"]);
    proves(
        "var x, y; pi*x + y == pi + 2; x + sqrt(2)*y == 1 + 2*sqrt(2);",
        &["1"],
    );
    proves("var x, y; pi*x + y == 1; 2*pi*x + 2*y == 3;", &[]);
    proves("var x, y, z; x > y; y >= z; z >= x;", &[]);
    let chain =
        "var x[600]; x[0] == 1; x[599] == 600; for i in 1..599 { 2*x[i] == x[i-1] + x[i+1]; }";
    proves(chain, &["1"]);
}

#[test]
fn a_linear_system_is_bounded_for_the_parameters_that_are_set() {
    let mut model = load("param k; var x, y; k*x + 3*y == 7; 4*x + 5*y == 3;");
    model.set("k", 2.into()).unwrap();
    let cover = model.solve(&options());
    assert!(
        matches!(cover.boxes(), [root] if root.kind() == Kind::Proved && root.bounds()[0].contains(-13.0))
    );
}

#[test]
fn no_box_is_left_at_infinity() {
    proves("var x; x^4 - 1000*x^3 + x - 1000 == 0;", &["-1", "1000"]);
    proves("var x; x^2 - 1e40*x == 2e80;", &["-1e40", "2e40"]);
    proves("var x; (x + pi)^2 == x^2 + 3*pi^2;", &["pi"]);
    proves("var x; sqrt(x^2 + 5*x) - x == 2;", &["4"]);
    proves("var x; x*sinh(x) == x^2 + sinh(1) - 1;", &["-1", "1"]);
    proves("var x, y; x*y == 6; x^2*y + x*y^2 == 30;", &["2", "3"]);
    proves("var x, y; x^2 - y^2 == 3; x^2 - y^2 + x + y == 6;", &["2"]);
    proves(
        "var x, y; x^2 + y^2 - pi*x == 0; x^2 + 2*y^2 - pi*x - y == 0;",
        &[
            "0",
            "pi/2 - sqrt(pi^2/4 - 1)",
            "pi/2 + sqrt(pi^2/4 - 1)",
            "pi",
        ],
    );
}

#[test]
fn roots_of_ordinary_size_come_before_a_search_that_cannot_end() {
    let cover = load("var x; sin(x) == 0.5;").solve(&options().max_steps(1_000_000));
    let is_near = |it: &&icsp::Piece<Vec<Interval>>| {
        it.kind() == Kind::Proved && it.bounds()[0].mag() < 100.0
    };
    assert!(!cover.is_complete());
    assert_eq!(cover.boxes().iter().filter(is_near).count(), 63);
}

#[test]
fn small_roots_are_told_apart() {
    proves(
        "var c in [0, 1]; (c - 1e-12)*(c - 3e-12) == 0;",
        &["1e-12", "3e-12"],
    );
    proves(
        "var x in [0, 3]; (x - 1)^2 == 1e-22;",
        &["1 - 1e-11", "1 + 1e-11"],
    );
    proves(
        "var c in [1e-15, 1e-9]; var r in [1, 1e7]; r*c == 1e-6; r*c^2 == 2e-18;",
        &["2e-12"],
    );
}

#[test]
fn exponentials_may_leave_the_floats() {
    proves(
        "var t in [0, 2000]; 1e6*exp(-9000/t) == exp(-4000/t);",
        &["5000/ln(1e6)"],
    );
    proves(
        "var x in [0, 2000]; 2^x == 1e6*1.9^x;",
        &["ln(1e6)/ln(2/1.9)"],
    );
    proves(
        "var x in [-1000, 1000]; exp(2*x)/(1 + exp(2*x)) == 0.25;",
        &["-ln(3)/2"],
    );
    proves(
        "var x in [-900, 900]; exp(3*x) - 2*exp(2*x) == exp(x) - 2;",
        &["0", "ln(2)"],
    );
    proves(
        "var x in [-100, 100]; exp(-x^2) == 4*x^2*exp(-x^2);",
        &["-0.5", "0.5"],
    );
    proves(
        "var m in [-5, 0]; 1e-13*(exp((-5 - m)/0.03) - 1) == 1e-13*(exp(m/0.02) - 1);",
        &["-2"],
    );
}

#[test]
fn a_root_on_an_edge_is_proved_only_if_it_is_inside() {
    proves("var x in [0, 2*pi]; sin(x) == 0;", &["0", "pi", "2*pi"]);
    proves("var x in [0.1, 1]; x^2 == 0.01;", &["0.1"]);
    proves(
        "var t in [-pi, pi]; var w in [-1, 1]; w == 0; 9.81*sin(t) + 0.1*w == 0;",
        &["-pi", "0", "pi"],
    );
    proves(
        "var y, x in [0, 9]; 0.3*x - x^2 - x*y == 0; 0.7*y - y^2 - 0.1*x*y == 0;",
        &["0", "0", "0.7"],
    );
    has(
        Kind::Undecided,
        "var x in [1e-30 + pi/4, 1]; tan(x) == 1;",
        &["pi/4"],
    );
    proves(
        "var a in [0.3000000000000000001, 1]; sqrt(0.3 - a) >= 0;",
        &[],
    );
}

#[test]
fn an_unknown_may_be_fixed_at_a_decimal() {
    proves(
        "var x in [0, 9]; var g in [0.1, 0.1]; var h in [pi, pi]; g*x^2 == h;",
        &["sqrt(10*pi)"],
    );
    proves(
        "var x in [0, 9]; var g in [0.1, 5]; g <= 0.1; g*x^2 == 2;",
        &["sqrt(20)"],
    );
    // No float of its range is the number, so Newton's method must allow for both.
    for range in ["[-1, 1e-13]", "[-1e-13, 1]"] {
        let text = format!(
            "var x in {range}; var y in [-1, 1]; var g in [0.1, 0.1]; x + y == 1e6*((g - 0.09375) - 0.00625); x - 2*y == 0;"
        );
        assert!(load(&text).solve(&options()).boxes()[0].bounds()[0].contains(0.0));
        let text = text.replace("x - 2*y", "x - y + x*y");
        assert!(load(&text).solve(&options()).boxes()[0].bounds()[0].contains(0.0));
    }
    let two_values = "var x in [0, 9]; var g in [0.1, 0.1 + 1e-30]; g*x^2 == 2;";
    has(Kind::Undecided, two_values, &["sqrt(20)"]);
    let mut model = load("var x in [0, 9]; var g in [0.1, 0.1]; g*x^2 == 2;");
    model.set("g", Interval::point(0.1).unwrap()).unwrap();
    assert!(
        model
            .solve(&options())
            .boxes()
            .iter()
            .all(|it| it.kind() != Kind::Proved)
    );
}

#[test]
fn an_equation_may_be_spare() {
    proves(
        "var a, b, c; a - b == 0.1; b - c == 0.2; a - c == 0.3; a + b + c == 1;",
        &["1.4/3"],
    );
    proves(
        "var x, y in [0, 9]; x^2 + y^2 == 0.25; x + y == 0.7; y - x == 0.1;",
        &["0.3"],
    );
    proves(
        "var x, y; x^2 + y^2 == 0.25; (x - 0.6)^2 + y^2 == 0.25; x^2 + (y - 0.8)^2 == 0.25;",
        &["0.3"],
    );
    proves(
        "var x, y in [-9, 9]; sqrt(x^2 + y^2) == 5; sqrt((x - 6)^2 + y^2) == 5; sqrt(x^2 + (y - 8)^2) == 5;",
        &["3"],
    );
    proves(
        "var a, b; a - b == 0.1; a + b == 0.3; a == 0.2 + 1e-30;",
        &[],
    );
}

#[test]
fn a_pole_is_no_root() {
    proves(
        "var x in [-3, 3]; 1/(x - 0.1) + 2/(x - 0.1)^2 == 1;",
        &["-0.9", "2.1"],
    );
    proves(
        "var x in [-3, 3]; 1/(x - 1) + 4/(x^2 - 1) == 7/3;",
        &["-11/7", "2"],
    );
    proves(
        "var x in [0.5, 2]; 2/cos(x) - tan(x) == 2*sqrt(2) - 1;",
        &["pi/4"],
    );
}

#[test]
fn a_wide_parameter_moves_one_root() {
    proves(
        "param a in [1, 3]; var x in [-9, 9]; x^2 == a;",
        &["-1.5", "1.5"],
    );
    proves(
        "param m in [0.5, 2.5]; param e in [0.1, 0.6]; var x in [0, 4]; x - e*sin(x) == m;",
        &["1"],
    );
    has(
        Kind::Undecided,
        "param a in [-1, 3]; var x in [0, 9]; x^2 == a;",
        &["1"],
    );
    has(
        Kind::Undecided,
        "param a in [-1, 1]; var x in [-9, 9]; x^3 - x == a;",
        &["0"],
    );
}

#[test]
fn a_root_may_lie_where_a_part_of_a_term_is_not_smooth() {
    proves(
        "var w in [0.1, 9]; atan2(2*w - w^3, -3*w^2)*180/pi == 180;",
        &["sqrt(2)"],
    );
    proves(
        "var q in [-9, 9]; 3*sign(q - 0.1)*abs(q - 0.1)^1.75 + q == 0.1;",
        &["0.1"],
    );
    let extents = "var a, b in [0, 0.1]; (0.1 - a - b)*1e12*(0.2 - a) == a; (0.1 - a - b)*1e12*(0.2 - b) == b;";
    let cover = load(extents).solve(&options());
    assert!(
        matches!(cover.boxes(), [root] if root.kind() == Kind::Proved),
        "{cover:?}"
    );
}

#[test]
fn a_multiple_root_is_one_box_that_says_why() {
    for (text, root) in [
        (
            "var x in [-9, 9]; x^4 - 1.2*x^3 + 0.54*x^2 - 0.108*x + 0.0081 == 0;",
            "0.3",
        ),
        (
            "var x in [0, 9]; x^8 - 8*x^6 + 24*x^4 - 32*x^2 + 16 == 0;",
            "sqrt(2)",
        ),
        (
            "var a, b; a^3 - 3*a*b^2 - 0.9*(a^2 - b^2) + 0.27*a == 0.027; 3*a^2*b - b^3 - 1.8*a*b + 0.27*b == 0;",
            "0.3",
        ),
    ] {
        has(Kind::Undecided, text, &[root]);
        let (model, few) = (load(text), options().max_steps(5_000_000));
        let cover = model.solve(&few);
        assert!(
            cover.is_complete() && cover.boxes()[0].bounds()[0].width() < 0.01,
            "{text}"
        );
        assert_eq!(
            model.obstacle(cover.boxes()[0].bounds()),
            Some(Obstacle::Singular)
        );
    }
}

#[test]
fn whole_numbers_meet_decimals_exactly() {
    proves("int a, b in [0, 20]; 0.35*a + 0.15*b == 2;", &["1", "4"]);
    proves("int n in [0, 30]; floor(0.1*n) == 3;", &["30"]);
    proves("int a, b in [0, 1000000]; 0.2*a + 0.4*b == 1000.3;", &[]);
}

//! `enclose` gives the hull of the solutions, and `find` one of them.

use icsp::prelude::*;
use icsp::{Finding, Found, Stop};

use crate::{load, options, value};

#[test]
fn enclose_gives_the_hull_to_the_tolerance() {
    for (text, lo, hi) in [
        ("var x, y; x^2 + x*y + y^2 <= 3;", "-2", "2"),
        (
            "var y, x in [-5, 5]; (x^2 + y^2)^2 == 2*(x^2 - y^2);",
            "-0.5",
            "0.5",
        ),
        (
            "var x, y, z; x^2 + y^2 + z^2 == 1; x + y + z == 1;",
            "-1/3",
            "1",
        ),
        (
            "var x, y in [-9, 9]; x^2 + y^2 + x*y == 7; x*y + x + y == 5;",
            "1",
            "2",
        ),
        (
            "param a, b in [1, 2]; var x, y; a*x + y == 1; x - b*y == 2;",
            "0.8",
            "1.5",
        ),
        (
            "int x, y; 3*x + 5*y <= 17; x - y >= -2; x + 4*y >= 1;",
            "-1",
            "9",
        ),
    ] {
        let cover = load(text).enclose(&options());
        let (side, hull) = (cover.boxes()[0].bounds()[0], value(lo).hull(value(hi)));
        let is_tight = hull.lo() - side.lo() <= 1e-8 && side.hi() - hull.hi() <= 1e-8;
        assert!(cover.is_complete() && is_tight, "{text}: {side}");
        assert!(
            !side.is_disjoint(value(lo)) && !side.is_disjoint(value(hi)),
            "{text}: {side}"
        );
    }
    assert!(
        load("var x, y; x^2 + y^2 - x*y <= 1; x + y >= 2.1;")
            .enclose(&options())
            .boxes()
            .is_empty()
    );
}

#[test]
fn find_proves_one_solution_of_too_few_equations() {
    let curve =
        icsp! { param r in [1, 9]; var x, y, z; x^2 + y^2 + z^2 == r; x * y == sin(z); x > 0.5; };
    let mut asked = curve;
    asked.r = 4.into();
    let found = asked.find(&options());
    let point = found.point().unwrap();
    assert!(found.ending() == Finding::Found && point.r == asked.r && point.x.lo() > 0.5);
    assert!(
        (point.x.sqr() + point.y.sqr() + point.z.sqr()).contains(4.0) && point.x.width() < 1e-9
    );
    assert!((point.x * point.y - point.z.sin()).contains(0.0));
}

#[test]
fn find_says_how_it_ended() {
    let ending = |text: &str, options: Options| load(text).find(&options).ending();
    assert_eq!(
        ending("var x; x^4 - 3*x^3 + 10 == 0; minimize x;", options()),
        Finding::Infeasible
    );
    assert_eq!(
        ending("var x in [0.1, 1]; x^2 == 0.01;", options()),
        Finding::Found
    );
    assert_eq!(
        ending("var x in [0, 9]; (x^2 - 2)^2 == 0;", options()),
        Finding::Unproved
    );
    let late = ending(
        "var x, y; sin(x*y) + cos(x + y) == 1.999;",
        options().max_steps(0),
    );
    assert_eq!(late, Finding::Stopped(Stop::Steps));
}

#[test]
fn an_answer_of_find_reads_back() {
    let found = load("var x, y; x*y == 6; x > y;").find(&options());
    let text = serde_json::to_string(&found).unwrap();
    assert!(text.contains(r#""ending":"found""#), "{text}");
    assert_eq!(
        serde_json::from_str::<Found<Vec<Interval>>>(&text).unwrap(),
        found
    );
}

//! `forall` and `exists`.

use std::f64::consts::PI;

use icsp::{Finding, Verdict};

use crate::{closes, contracts, load, options, paves, solves};

#[test]
fn they_are_paved() {
    for (text, tolerance, volume) in [
        (
            "var a, b in [-2, 2]; forall t in [0, 2*pi] { a*cos(t) + 2*b*sin(t) <= 1; }",
            0.04,
            PI / 2.0,
        ),
        (
            "var x in [-3, 3]; forall p, q in [0, 1] { x^2 + p*(1 - p) + q*x <= 2.25; }",
            0.01,
            1.0 + 2_f64.sqrt(),
        ),
        (
            "var x in [-2, 2]; forall p in [0, 1] { ln(x - p) <= 5; }",
            0.01,
            1.0,
        ),
        (
            "var x in [-3, 3]; forall p in [0, 1] { x <= -p || x >= 2*p; }",
            0.01,
            3.0,
        ),
        (
            "var x in [-3, 3]; exists t in [-1, 2] { x == t^2 - 2; }",
            0.01,
            4.0,
        ),
        (
            "var x in [-3, 3]; exists s, t in [0, 1] { x == s - 2*t; }",
            0.01,
            3.0,
        ),
        (
            "var x, y in [-3, 3]; exists r in [1, 2], a in [0, pi] { x == r*cos(a); y == r*sin(a); }",
            0.06,
            1.5 * PI,
        ),
        (
            "var x in [-3, 3]; exists u in [-1, 1] { forall d in [-0.5, 0.5] { abs(x + d + u) <= 0.75; } }",
            0.02,
            2.5,
        ),
        (
            "var x in [-3, 3]; if x > 0 { forall p in [1, 2] { p*x <= 2; } } else { exists p in [1, 2] { p*x >= -2; } }",
            0.01,
            3.0,
        ),
    ] {
        paves(&load(text), tolerance, volume);
    }
}

#[test]
fn a_minimax_closes() {
    closes(
        "var a, b in [-2, 2]; var z; forall x in [0, 1] { abs(x^2 - a - b*x) <= z; } minimize z;",
        "0.125",
    );
    closes(
        "var c[4] in [-2, 2]; var z in [0, 9]; forall x in [-1, 1] { x^4 - sum(i in 0..4, c[i]*x^i) in 0 +/- z; } minimize z;",
        "0.125",
    );
    closes(
        "var a, b in [-2, 2]; forall t in [0, 2*pi] { a*cos(t) + b*sin(t) <= 1; } maximize a + 2*b;",
        "sqrt(5)",
    );
    closes(
        "var x, y, z in [-9, 9]; forall p, q in [0, 1] { (x - 2*p)^2 + (y - q)^2 <= z; } minimize z;",
        "1.25",
    );
}

#[test]
fn the_variables_of_exists_are_searched_with_the_others() {
    closes(
        "var x, y in [-9, 9]; exists t in [0, 2*pi] { x == 2*cos(t); y == sin(t); } maximize x + y;",
        "sqrt(5)",
    );
    solves(
        "var x, y in [-9, 9]; exists t in [0, 3] { x == t^2; y == t; } x + y == 3;",
        &["(7 - sqrt(13))/2"],
    );
    solves(
        "var x in [-3, 3]; x^2 == 2; forall p in [0, 1] { x + p*(1 - p) >= 1.4; }",
        &["sqrt(2)"],
    );
    let model =
        load("var k in [0, 3]; forall p in [0, 1] { k >= 4*p*(1 - p); k <= 1.01 + (p - 0.3)^2; }");
    assert_eq!(model.find(&options()).ending(), Finding::Found);
    let hull = model.enclose(&options().tolerance(1e-6)).boxes()[0].bounds()[0];
    assert!(
        (0.9999..=1.0).contains(&hull.lo()) && (1.01..1.0101).contains(&hull.hi()),
        "{hull}"
    );
}

#[test]
fn contract_gives_a_cheaper_answer() {
    contracts(
        "var k in [0, 9]; forall p in [1, 2] { k*p in [2, 6]; }",
        2.0,
        3.0,
    );
    contracts(
        "var k in [0, 9]; exists p in [1, 2] { k*p in [2, 6]; }",
        1.0,
        6.0,
    );
    assert_eq!(
        load("var k in [0, 1]; forall p in [1, 2] { k*p <= 2; }").contract(),
        Verdict::Satisfied
    );
    assert_eq!(
        load("var k in [0, 1]; forall p in [0, 2] { k + p <= 1.5; }").contract(),
        Verdict::Infeasible
    );
}

#[test]
fn their_words_are_still_names() {
    solves(
        "var any, exists, forall, all in [0, 9]; fn at_least(a, b) = a + b; exists in [1, 1]; forall == 2; all == 0; any == at_least(exists, forall);",
        &["3"],
    );
}

//! The checks on models and claims that have logic.

use icsp_compiler::check::{Outcome, check};
use icsp_compiler::compile_text;

fn outcome(text: &str) -> Outcome {
    check(
        &compile_text(text).unwrap_or_else(|it| panic!("{text}: {it:?}")),
        None,
        None,
    )
    .outcome
}

#[test]
fn each_true_claim_is_proved_and_its_false_twin_refuted() {
    for (text, right, wrong) in [
        (
            "var x in [0, 1]; ensure x <= 0.1 || x #;",
            "> 0.1",
            "> 0.11",
        ),
        ("var x in [-4, 4]; ensure x # || ln(x) < 2;", "<= 0", "< 0"),
        (
            "var x in [-4, 4]; if x > 0.3 { ensure 1/x #; }",
            "< 10/3",
            "< 3.3",
        ),
        (
            "var x in [#, 4]; if sqrt(x) > 1 { ensure x > 1; }",
            "0",
            "-1",
        ),
        (
            "var e in [-9, 9]; var u; if e > 1 { u == 0.3; } else if e < -1 { u == -0.3; } else { u == 0.3*e; } ensure abs(u) #;",
            "<= 0.3",
            "< 0.3",
        ),
        (
            "var x in [0, 9]; at_least(2, i in 0..3, x in i +/- 0.6); ensure x >= #;",
            "0.4",
            "0.41",
        ),
        (
            "var x in [0, 3]; ensure interp(x, [0, 1, 3], [0.1, 0.7, 0.3]) #;",
            "<= 0.7",
            "< 0.7",
        ),
        (
            "var x in [0, #]; ensure interp(x, [0, 1, 3], [0, 2, 1]) <= 5;",
            "3",
            "3.5",
        ),
        ("var a in [-99, 99]; ensure wrap(a) in [-pi, #];", "pi", "3"),
        (
            "var x in [-9, 9]; ensure rem_euclid(x, 0.3) < #;",
            "0.3",
            "0.29",
        ),
        (
            "var x in [-9, 9]; ensure abs(round(x) - x) #;",
            "<= 0.5",
            "< 0.5",
        ),
        (
            "var k in [1, 2]; forall p in [0.9, 1.1] { ensure k*p <= #; }",
            "2.2",
            "2.19",
        ),
        (
            "var k in [0, 9]; forall p in [1, 2] { k*p <= 3; } ensure k <= #;",
            "1.5",
            "1.4",
        ),
        (
            "var k in [0, 9]; exists p in [1, 2] { k == 3*p; } ensure k <= #;",
            "6",
            "5",
        ),
        (
            "param m in [1, 4]; var x in [0, 9]; x^2 in m; ensure x <= #;",
            "2",
            "1.9",
        ),
        // A narrow interval leaves out points of the range.
        (
            "param m in [1, 4]; var x in [2, 3]; !(x in m); ensure x > #;",
            "1",
            "2.5",
        ),
    ] {
        assert_eq!(
            outcome(&text.replace('#', right)),
            Outcome::Passed,
            "{text} with {right}"
        );
        assert_eq!(
            outcome(&text.replace('#', wrong)),
            Outcome::Refuted,
            "{text} with {wrong}"
        );
    }
}

#[test]
fn a_model_is_refuted_only_if_every_branch_is() {
    assert_eq!(
        outcome("var x in [-4, 4]; x <= -5 || sqrt(x) >= 3;"),
        Outcome::Refuted
    );
    assert_eq!(
        outcome("var x in [-4, 4]; x <= -4 || sqrt(x) >= 3;"),
        Outcome::Passed
    );
    assert_eq!(
        outcome("var x in [0, 1]; forall p in [0, 1] { abs(x - p) >= 0.1; }"),
        Outcome::Refuted
    );
    // An `if` that holds only claims constrains nothing.
    let model = compile_text("var x in [1, 4]; if sqrt(x) > 1 { ensure x > 1; }").unwrap();
    assert!(model.tables().primitives.is_empty());
}

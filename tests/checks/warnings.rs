//! The warning for a constraint that always holds.

use icsp_compiler::{Lint, Severity};

use crate::checked;

/// The statements that are said to hold always.
fn flagged(text: &str) -> Vec<&str> {
    let all = checked(text).diagnostics.into_iter();
    all.filter(|it| it.severity == Severity::Warning(Lint::AlwaysHolds))
        .map(|it| &text[it.primary.span.range()])
        .collect()
}

#[test]
fn a_constraint_that_the_ranges_imply_is_flagged() {
    let text = "var x in [0, 1]; param p in [2, 3]; x^2 <= 1; x >= 0.5; x < p; sin(x) in [-1, 1];";
    assert_eq!(flagged(text), ["x^2 <= 1", "x < p", "sin(x) in [-1, 1]"]);
    assert_eq!(
        flagged("var x in [0.1, 0.3]; x <= 0.3; x > 0.1;"),
        ["x <= 0.3"]
    );
}

#[test]
fn a_constraint_that_rules_anything_out_is_not_flagged() {
    for text in [
        "var x in [0, 1]; x < 1;",
        "var x in [-1, 1]; sqrt(x) >= 0;",
        "var x in [0, 1]; 0 <= x <= 0.5;",
        "param p in [0, 2]; var x in [0, 1]; x <= p;",
        "var x[3] in [0, 1]; for i in 0..3 { i * x[i] <= 1; }",
        "const R in [1, 1]; var x in [0, R]; x >= 0.5;",
    ] {
        assert_eq!(flagged(text), [""; 0], "{text}");
    }
}

#[test]
fn the_warning_can_be_allowed() {
    assert_eq!(
        flagged("#![icsp(allow(always_holds))] var x in [0, 1]; x <= 2;"),
        [""; 0]
    );
}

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

#[test]
fn a_constant_that_has_no_value_is_named() {
    let named = |text: &str| -> Vec<String> {
        let all = crate::compiled(text).warnings.into_iter();
        all.filter(|it| it.severity == Severity::Warning(Lint::UndefinedConstant))
            .map(|it| text[it.primary.span.range()].to_owned())
            .collect()
    };
    assert_eq!(
        named("var x in [0, 1]; minimize x + 2 * (-3)^0.5;"),
        ["(-3)^0.5"]
    );
    assert_eq!(named("var x; let k = sin(ln(0)) + 1; x <= k;"), ["ln(0)"]);
    assert_eq!(
        named("var x; for i in 0..3 { x <= 1 / i + sqrt(i - 2); }"),
        ["1 / i", "sqrt(i - 2)"]
    );
    assert_eq!(named("var x; 1 / 0 * x <= 1;"), ["1 / 0 * x"]);
    for text in [
        "var x; let _unused = sqrt(-1); x <= 1;",
        "var x; x <= asin(sqrt(2) * sin(pi / 4));",
        "#![icsp(allow(infeasible))] var x; x <= sqrt(-1);",
        "#![icsp(allow(undefined_constant))] var x; minimize x + sqrt(-1);",
    ] {
        assert_eq!(named(text), [""; 0], "{text}");
    }
    assert!(crate::error("var x; x <= 1 + (-3)^0.5;").contains("`(-3)^0.5` is undefined"));
}

//! A model with no solution, and what its error says.

use icsp_compiler::check::{BASE_BUDGET, Outcome};

use crate::{checked, error};

#[test]
fn two_constraints_on_one_unknown_give_the_two_numbers_that_clash() {
    assert_eq!(
        error(
            "var thickness, width in [1, 10]; wide: width >= 2;
             strong: thickness >= 4; light: 2.7 * thickness <= 8.1;"
        ),
        "this model has no solution
strong: thickness >= 4 => needs `thickness` of at least 4
light: 2.7 * thickness <= 8.1 => allows at most 3
`strong` and `light` cannot both hold"
    );
}

#[test]
fn a_conflict_has_only_the_ends_of_ranges_that_matter() {
    assert_eq!(
        error("var x, y in [0, 2]; var z in [0, 9]; param p in [5, 6]; z >= y; x + y >= p;"),
        "this model has no solution
x + y >= p => needs `x + y` to be at least `p`, but the rest leave it at least 1 too low
[0, 2] => keeps `x` at most 2 and `y` at most 2
[5, 6] => keeps `p` at least 5
`x + y >= p` and the ranges of `x`, `y` and `p` cannot all hold for any value of `p`"
    );
}

#[test]
fn the_rounds_of_a_loop_are_members_one_by_one() {
    assert_eq!(
        error("var x[300] in [0, 400]; for i in 0..299 { gap: x[i + 1] >= x[i] + 1; } x[3] <= 2;"),
        "this model has no solution
x[3] <= 2 => needs `x[3]` of at most 2, but the rest allow no less than 3
[0, 400] => keeps `x[0]` at least 0
gap: x[i + 1] >= x[i] + 1 => needs `x[i + 1]` to be at least `x[i] + 1` (i = 0), and so on for 2 more rounds
`gap` (i = 0; i = 1; i = 2), `x[3] <= 2` and the range of `x[0]` cannot all hold"
    );
}

#[test]
fn each_kind_of_conflict_is_found_and_put_in_words() {
    for (text, words) in [
        (
            "var x; x^2 < 0;",
            "needs `x^2` below 0, but it can be no less than 0",
        ),
        ("var x; x > 3; 2.7 * x <= 8.1;", "allows at most 3"),
        ("var x; x >= 0.1; x < 0.1;", "allows only less than 0.1"),
        (
            "var x, y; x >= y + 0.001; y >= x;",
            "at least 0.001 too low",
        ),
        (
            "var x, y; x^2 + y^2 <= 1; x + y >= 1.5;",
            "allows no less than 1.12",
        ),
        (
            "var x, y in [-5, 5]; x^2 + y^2 == 1; x * y == 1;",
            "cannot both hold",
        ),
        (
            "var x in [-2, -1]; sqrt(x) >= 0;",
            "it is undefined wherever the rest hold",
        ),
        ("var x; ln(-1 - x^2) <= 5;", "it is undefined everywhere"),
        ("int n in [0, 100]; 2 * n == 7;", "with whole values of `n`"),
        (
            "var x in [0.2, 0.8]; floor(x) == x;",
            "where no number is whole",
        ),
        (
            "var x in [0.1, 0.4]; floor(2 * x) == 2 * x;",
            "needs a whole number",
        ),
        (
            "const A = 3; var x; x >= 0; A <= 2;",
            "needs `A` of at most 2",
        ),
        (
            "var x, y in [0, 1]; x <= y <= x - 1;",
            "`x <= y <= x - 1` cannot hold",
        ),
        (
            "param p in [0, 1]; var x in [0, p]; x >= 2;",
            "`x in [0, p]`, `x >= 2` and the range of `p`",
        ),
    ] {
        let error = error(text);
        assert!(
            error.starts_with("this model has no solution"),
            "{text}\n{error}"
        );
        assert!(error.contains(words), "{text}\n{error}");
    }
}

#[test]
fn a_term_that_an_equality_fixes_needs_no_ranges_to_conflict() {
    let error = error("var x, y in [-9, 9]; total: x + y == 4.7; step: ceil(x + y) == 3;");
    assert!(
        error.ends_with("`total` and `step` cannot both hold"),
        "{error}"
    );
}

#[test]
fn one_value_of_a_parameter_that_leaves_a_solution_is_enough() {
    for text in [
        "param load in [0, 500]; var t in [0, 1]; t >= 1 + load;",
        "const R in [99, 101]; var i in [1, 2]; R * i <= 99;",
        "var x; x >= 3; 2.7 * x <= 8.1;",
        "var x in [0.1, 0.1]; 10 * x == 1;",
    ] {
        let report = checked(text);
        assert_eq!(
            (report.outcome, report.has_solution),
            (Outcome::Passed, Some(true)),
            "{text}"
        );
    }
}

#[test]
fn a_model_may_allow_itself_no_solution_and_its_claims_then_hold() {
    let report = checked("#![icsp(allow(infeasible))] var x in [0, 1]; x >= 2; ensure x < 0;");
    assert_eq!(
        (report.outcome, report.has_solution),
        (Outcome::Passed, Some(false))
    );
    assert_eq!((report.proved, report.diagnostics.len()), (1, 0));
}

#[test]
fn a_solution_ends_the_search_at_once() {
    let report = checked(
        "param tx, ty in [-0.7, 0.7]; var s in [-pi, pi]; var e in [-3, 3];
         0.4 * cos(s) + 0.3 * cos(s + e) == tx; 0.4 * sin(s) + 0.3 * sin(s + e) == ty;",
    );
    assert_eq!(report.has_solution, Some(true));
    assert!(report.steps < BASE_BUDGET / 100, "{}", report.steps);
}

#[test]
fn a_model_that_is_too_hard_passes_within_its_budget() {
    for (text, budget) in [
        (
            "var x, y, z in [-3, 3]; (x^2 + y^2 + z^2 - 2)^2 + (x * y * z - 0.3)^2 <= 0;",
            100_000,
        ),
        (
            "var x[3000]; for i in 1..2999 { x[i]^2 * x[i - 1] + x[i + 1] == 0.7; }",
            100_000,
        ),
        ("var x; x^2 == 2;", 0),
    ] {
        let report = checked(&format!("#![icsp(budget = {budget})] {text}"));
        assert_eq!(
            (report.outcome, report.has_solution),
            (Outcome::Passed, None),
            "{text}"
        );
        assert!(
            report.steps <= budget + budget / 10 + 100,
            "{text}: {}",
            report.steps
        );
    }
}

#[test]
fn propagation_refutes_a_model_of_any_size() {
    let error = error(
        "var x[20000] in [0, 1]; for i in 0..19999 { x[i] + x[i + 1] <= 1.5; }
         last: x[19999] >= 0.8; before: x[19998] >= 0.8;",
    );
    assert!(
        error.ends_with("(i = 19998), `last` and `before` cannot all hold"),
        "{error}"
    );
}

//! `ensure`: proved, false with a counterexample, or not decided.

use icsp_compiler::check::{Outcome, check};

use crate::{checked, compiled, error};

fn assert_proved(models: &[&str]) {
    for text in models {
        let report = checked(text);
        assert_eq!(
            report.outcome,
            Outcome::Passed,
            "{text}\n{:#?}",
            report.diagnostics
        );
        assert_eq!(report.has_solution, Some(true), "{text}");
        assert!(report.proved >= text.matches("ensure").count(), "{text}");
    }
}

/// Each model has a false claim, and its error has these words.
fn assert_false(models: &[(&str, &str)]) {
    for (text, words) in models {
        let error = error(text);
        assert!(
            error.contains("is false") && error.contains(words),
            "{text}\n{error}"
        );
    }
}

#[test]
fn an_actuator_command_stays_within_its_limits() {
    assert_proved(&[
        "param kp in [1.8, 2.2]; const KD in [0.45, 0.55]; var e in [-2, 2]; var de in [-5, 5];
         var u; u == kp * e + KD * de - 0.1 * e^3; ensure -6.4 <= u <= 6.4;",
        "var e, u; u == max(-0.3, min(0.3, 7 * e)); ensure abs(u) <= 0.3;",
        "var e, u; u == 12 * tanh(e); ensure u in [-12, 12];",
    ]);
}

#[test]
fn a_denominator_stays_away_from_zero() {
    assert_proved(&[
        "var w in [0, 100]; param z in [0.2, 0.7]; let d = (1 - w^2)^2 + (2 * z * w)^2;
         ensure d >= 0.15; ensure 1 / sqrt(d) <= 2.6;",
        "var s in [-3, 3]; param k in [0.5, 1.5]; ensure abs(s^2 - 2 * k * s + 2.5) >= 0.2;",
    ]);
}

#[test]
fn a_polynomial_stays_near_the_sine_that_it_replaces() {
    assert_proved(&[
        "var x in [-pi/2, pi/2]; ensure abs(x - x^3/6 + x^5/120 - x^7/5040 - sin(x)) <= 1e-3;",
        "var x in [-pi/2, pi/2];
         ensure abs(x * (0.9996949 + x^2 * (-0.16567 + x^2 * 0.0075134)) - sin(x)) <= 1e-4;",
        "var x in [-pi, pi];
         let p = x - x^3/6 + x^5/120 - x^7/5040 + x^9/362880 - x^11/39916800;
         ensure p - sin(x) in [-1e-3, 1e-3];",
    ]);
    assert_false(&[(
        "var x in [-pi/2, pi/2]; ensure abs(x - x^3/6 + x^5/120 - sin(x)) <= 1e-3;",
        "which is above 0.001",
    )]);
}

#[test]
fn a_lyapunov_function_falls_on_a_ring() {
    let van_der_pol = |ring: &str| {
        format!(
            "var x, y; x^2 + y^2 in {ring}; let dx = -y; let dy = x + (x^2 - 1) * y;
             ensure (3 * x - y) * dx + (2 * y - x) * dy < 0;"
        )
    };
    assert_proved(&[
        &van_der_pol("[0.01, 1]"),
        "var a, w in [-1, 1]; param c in [0.8, 1.2]; 0.01 <= a^2 + w^2 <= 1;
         let dw = -sin(a) - c * w; ensure (3 * a + w) * w + (a + 2 * w) * dw < 0;",
        "var x, y, z; 0.01 <= x^2 + y^2 + z^2 <= 1;
         ensure x * (y * z - x) + y * (x - 2 * y + x * z / 2) + z * (y - z - x * y) < 0;",
    ]);
    assert_false(&[(&van_der_pol("[0.01, 4]"), "which is not below 0")]);
}

#[test]
fn terms_that_cancel_are_no_obstacle() {
    assert_proved(&[
        "var x, y; 1e-8 <= x^2 + y^2 <= 1; ensure x * (y - x^3) + y * (-x - y^3) < 0;",
        "var a, w; param c in [0.1, 0.5]; ensure sin(a) * w + w * (-sin(a) - c * w) <= 0;",
        "var a, b; ensure (a + b)^2 == a^2 + 2 * a * b + b^2;",
    ]);
    assert_false(&[(
        "var x, y in [-1, 1]; ensure y / x - y * (1 / x) + x - x <= 1e300;",
        "",
    )]);
}

#[test]
fn a_limit_that_is_just_reached_is_proved_and_a_hair_less_is_not() {
    for (model, claim, limit) in [
        ("var x in [0, 1];", "x^2", "1"),
        ("var x; x <= 1;", "x", "1"),
        ("var x; x <= 0.1;", "x", "0.1"),
        ("var x in [0, 0.1];", "x", "0.1"),
        ("var x in [0, 0.1];", "x^3", "0.001"),
        ("var x in [0, 0.1];", "x - x^2", "0.09"),
        ("var x in [0.1, 1];", "1 / x", "10"),
        ("var x, y; x + y <= 1;", "x + y", "1"),
        ("var x, y; x + y <= 0.1;", "2 * y + 2 * x", "0.2"),
        ("var x, y in [0, 0.1];", "x + y", "0.2"),
        ("var x, y in [0, 0.1];", "x * y + x", "0.11"),
        ("var x, y, z; x <= y; y <= z;", "x - z", "0"),
        ("var x, y; x^2 + y^2 <= 0.01;", "x", "0.1"),
        ("var x, y; 3 * x + y <= 1; y >= 0;", "x", "1/3"),
        ("var e in [-0.1, 0.1]; var u; u == 3 * e;", "u", "0.3"),
        ("var e in [-0.1, 0.1]; var u; u == 3 * e;", "abs(u)", "0.3"),
        ("var e in [-0.1, 0.1]; var u; u == 3 * e;", "u^2", "0.09"),
        ("param k in [0.1, 0.7]; var e in [0, 0.3];", "k * e", "0.21"),
        (
            "var x, y in [0, 0.3]; abs(x - y) >= 0.1;",
            "min(x, y)",
            "0.2",
        ),
        ("int n in [0, 10]; 2 * n <= 7;", "n", "3"),
    ] {
        assert_proved(&[&format!("{model} ensure {claim} <= {limit};")]);
        assert_false(&[
            (&format!("{model} ensure {claim} < {limit};"), "not below"),
            (
                &format!("{model} ensure {claim} <= {limit} - 1e-17;"),
                "above",
            ),
        ]);
    }
}

#[test]
fn a_limit_may_be_a_multiple_of_pi() {
    assert_proved(&[
        "var t in [-pi, pi]; ensure abs(t) <= pi; ensure t / 2 <= pi / 2;",
        "var e in [0, 1]; var u; u == pi * e; ensure u <= pi;",
    ]);
    let below_pi = "var t in [0, pi]; ensure t <= 3.141592653589793238;";
    assert_ne!(checked(below_pi).outcome, Outcome::Passed);
}

#[test]
fn each_link_and_each_end_of_a_claim_counts() {
    let model = "var x in [1, 2]; var y in [2, 3];";
    assert_proved(&[&format!(
        "{model} ensure 1 <= x <= y <= 3; ensure x in [y - 2, y];"
    )]);
    assert_false(&[
        (
            &format!("{model} ensure 1 < x <= y <= 3;"),
            "`x` can be 1, which is not above 1",
        ),
        (
            &format!("{model} ensure 1 <= x < y <= 3;"),
            "`x` can be 2 while `y` is 2",
        ),
        (
            &format!("{model} ensure 1 <= x <= y < 3;"),
            "`y` can be 3, which is not below 3",
        ),
        (
            &format!("{model} ensure x in [1.5, 2];"),
            "which is below 1.5",
        ),
        (
            &format!("{model} ensure x in [1, 1.5];"),
            "which is above 1.5",
        ),
        (&format!("{model} ensure x in [y - 1, y];"), "while `x` is"),
        (&format!("{model} ensure x == 1;"), "which is above 1"),
        (&format!("{model} ensure x == 2;"), "which is below 2"),
    ]);
}

#[test]
fn a_claim_is_false_where_it_is_undefined() {
    assert_false(&[
        (
            "var x in [-1, 1]; ensure 1 / x^2 >= 1;",
            "it divides by zero\nit fails at x = 0",
        ),
        (
            "var x in [0, 2]; ensure abs(1 / (x^2 - 2)) >= 0.1;",
            "x ≈ 1.41421",
        ),
        (
            "var x in [-1, 1]; ensure sqrt(x) <= 1;",
            "it takes `sqrt` of -",
        ),
        ("var x in [0, 1]; ensure ln(x) <= 0;", "it takes `ln` of 0"),
        (
            "var x in [0, 2]; ensure abs(tan(x)) >= 0;",
            "`tan` of about 1.5708",
        ),
        (
            "var x, y in [-1, 1]; ensure atan2(y, x) < 4;",
            "`atan2` of 0 and 0",
        ),
        ("var x in [-1, 1]; ensure 0 * x^0.3 == 0;", "a power"),
        ("var x in [-1, 1]; ensure sqrt(x) < inf;", "`sqrt`"),
    ]);
    assert_proved(&[
        "var x in [0.1, 1]; ensure sqrt(x - 0.1) >= 0;",
        "var x in [-1, 1]; x > 0; ensure ln(x) <= 0;",
        "var x; sqrt(x) <= 2; ensure sqrt(x) < 3;",
    ]);
}

#[test]
fn a_claim_is_for_every_value_of_a_parameter_or_a_ranged_constant() {
    assert_false(&[
        (
            "param k in [1, 3]; var x in [0, 1]; ensure k * x <= 2.9;",
            "k = ",
        ),
        (
            "const R in [99, 101]; var i in [0, 1]; ensure R * i < 101;",
            "R = 101",
        ),
    ]);
    assert_proved(&["param k in [-1, 1]; var x; x == k * (1 - k); ensure x <= 0.26;"]);
}

#[test]
fn a_counterexample_passes_the_equalities() {
    assert_eq!(
        error("var e in [-1.2, 1.2]; var u; u == 3 * e; safe: ensure u < 3.6;"),
        "the claim `safe` is false
safe: ensure u < 3.6 => `u` can be 3.6, which is not below 3.6
it fails at e = 1.2 and u = 3.6"
    );
    assert_false(&[
        ("var x; 3 * x == 1; ensure x < 0.3;", "x = 1/3"),
        ("var x in [0, 2]; x^2 == 2; ensure x <= 1.4;", "x ≈ 1.41421"),
        (
            "var x, y; x^2 + y^2 == 1; ensure x + y <= 1.414;",
            "can be about 1.414",
        ),
        (
            "var x, y in [0, 3]; exp(x) + y^3 == 5; ensure x <= y + 1;",
            "x ≈",
        ),
    ]);
}

#[test]
fn a_point_is_no_counterexample_unless_the_rest_of_the_model_has_a_solution() {
    let double_root = error("var x in [0, 1]; var y; (y^2 - 2)^2 == 0; ensure x <= 0.5;");
    assert!(double_root.contains("not decided"), "{double_root}");
    assert!(double_root.contains("not known whether the other constraints have a solution"));
    let none = error("var x in [0, 1]; var y; y^2 < 0; ensure x <= 0.5;");
    assert!(none.starts_with("this model has no solution"), "{none}");
}

#[test]
fn a_claim_in_a_loop_has_one_error_with_its_round() {
    let error = error("var x[9] in [0, 1]; for i in 0..9 { low: ensure i * x[i] <= 2; }");
    assert!(
        error.starts_with("the claim `low` (i = 3) is false"),
        "{error}"
    );
}

#[test]
fn a_larger_budget_decides_what_a_smaller_one_leaves_in_doubt() {
    let claim = "var x in [-40, 40]; ensure abs(sin(2*x) - 2*sin(x)*cos(x)) <= 1e-3;";
    let short = checked(&format!("#![icsp(budget = 10_000)] {claim}"));
    assert_eq!(short.outcome, Outcome::Undecided);
    let message = short.diagnostics[0].to_string();
    assert!(message.contains("the doubt is left in x in ["), "{message}");
    let advice = message
        .split('`')
        .find(|part| part.starts_with("#!["))
        .unwrap();
    assert_proved(&[&format!("{advice} {claim}")]);
}

#[test]
fn a_claim_that_overflows_asks_for_ranges() {
    let report = checked("var x; ensure cosh(x) - exp(x) / 4 > 0;");
    let message = report.diagnostics[0].to_string();
    assert!(
        message.contains("give its variables finite ranges"),
        "{message}"
    );
}

#[test]
fn one_undecided_claim_does_not_starve_the_next() {
    let report = checked(
        "#![icsp(budget = 50_000)] var x in [0, 7];
         ensure sin(x)^2 + cos(x)^2 <= 1; ensure x * (7 - x) <= 12.3;",
    );
    assert_eq!(
        (report.outcome, report.proved, report.diagnostics.len()),
        (Outcome::Undecided, 1, 1)
    );
}

#[test]
fn a_check_that_is_stopped_proves_nothing_more() {
    let model = compiled("var x in [0, 1]; ensure x * (1 - x) <= 0.3;");
    let cancel = std::sync::Arc::new(true.into());
    let stopped = check(&model, None, Some(&cancel));
    assert_eq!(stopped.outcome, Outcome::Undecided);
    assert!(!stopped.diagnostics[0].to_string().contains("budget"));
    let unclaimed = compiled("var x, y in [0, 1]; x > y; y > x;");
    assert_eq!(
        check(&unclaimed, None, Some(&cancel)).outcome,
        Outcome::Undecided
    );
    assert_eq!(check(&model, Some(0), None).outcome, Outcome::Undecided);
    assert_eq!(check(&model, Some(u64::MAX), None).outcome, Outcome::Passed);
}

#[test]
fn many_claims_on_a_long_model_fit_the_default_budget() {
    assert_proved(&["var x[201] in [-0.1, 0.1]; var u[200] in [-0.3, 0.3];
         for i in 0..200 { x[i + 1] == 0.9 * x[i] + 0.1 * u[i]; ensure 3 * x[i] <= 0.3; }"]);
}

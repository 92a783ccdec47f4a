//! Terms that defeat plain interval arithmetic, or a first-order test that is applied carelessly.

use crate::{closes, optimize};

const MINUS_ONE_OVER_E: &str = "-0.36787944117144232159552377";

#[test]
fn a_bounded_term_with_unbounded_parts_does_not_stall_the_search() {
    closes(
        "var x in [0, 1]; minimize (1 - x) * ln(1 - x);",
        MINUS_ONE_OVER_E,
    );
    closes(
        "var x in [-1, 1]; minimize abs(x) * ln(abs(x));",
        MINUS_ONE_OVER_E,
    );
    closes(
        "var x in [0, 1]; minimize x^2 * ln(x);",
        "-0.18393972058572116079776189",
    );
    closes(
        "var x in [0, 1]; minimize sqrt(x) * ln(x);",
        "-0.73575888234288464319104754",
    );
    closes(
        "var x in [0, 1]; maximize x * ln(x)^2;",
        "0.54134113294645076757599798",
    );
    closes(
        "var x in [0, 1]; maximize -x * log2(x) - (1 - x) * log2(1 - x);",
        "1",
    );
    closes("var x in [-9, 9]; maximize sin(x) / x;", "1");
    closes("var x in [-9, 9]; maximize (1 - cos(x)) / x^2;", "0.5");
    closes("var x in [0, 1]; minimize (exp(x) - 1) / x;", "1");
    closes("var x, y in [0, 1]; maximize x * y / (x + y);", "0.5");
}

#[test]
fn the_entropy_of_three_outcomes_is_at_most_the_logarithm_of_three() {
    let text =
        "var p[3] in [0, 1]; sum(i in 0..3, p[i]) == 1; maximize -sum(i in 0..3, p[i] * ln(p[i]));";
    closes(text, "1.0986122886681096913952452");
}

#[test]
fn terms_that_cancel_at_infinity_do_not_stall_the_search() {
    closes("var x; minimize x^2 - 3 * x;", "-2.25");
    closes("var x; minimize x^4 - 2 * x^2;", "-1");
    closes("var x, y; minimize x^4 + y^4 - 4 * x * y;", "-2");
    closes("var x, y; minimize x^2 + x * y + y^2 - 3 * x;", "-3");
    closes(
        "var x, y, z; minimize x^2 + y^2 + z^2 - x * y - y * z - x;",
        "-0.375",
    );
    closes("var x; minimize exp(x) - x;", "1");
    closes("var x; minimize -x * exp(-x);", MINUS_ONE_OVER_E);
    closes("var x; minimize x - ln(x);", "1");
    closes("var x; maximize x / (1 + x^2);", "0.5");
    closes("var x; minimize x * ln(x);", MINUS_ONE_OVER_E);
}

#[test]
fn a_term_that_only_looks_bounded_gets_no_bound() {
    for text in [
        "var x in [0, 1]; minimize x * ln(x) + 1e-200 * ln(x);",
        "var x in [-1, 1]; minimize sin(x) / x^2;",
        "var x in [1, inf]; minimize x^2 - x^2.001;",
        "var x in [1, inf]; minimize 1e9 * x - x * ln(x);",
        "var x, y; minimize x^2 + y^2 - 2.001 * x * y;",
    ] {
        assert_eq!(optimize(text).value().lo(), f64::NEG_INFINITY, "{text}");
    }
}

#[test]
fn an_optimum_where_the_gradient_is_not_zero_is_kept() {
    // The edge of a term's domain, a kink, a jump, an active constraint and an integer.
    closes(
        "var x in [-3, 5]; minimize (x - 0.75)^1.5 + 3 * x - sin(x);",
        "1.56836123997666583326675805",
    );
    closes(
        "var x in [-3, 5]; minimize 3 * abs(x - 1) + sin(x) * x;",
        "0.84147098480789650665250232",
    );
    closes(
        "var x in [0.25, 4.25]; minimize 2 * x - 3 * floor(x) + (x - 2)^2;",
        "-2",
    );
    closes(
        "var x in [-3, 5]; x^3 + x >= 2; minimize 2 * x - sin(x);",
        "1.15852901519210349334749768",
    );
    closes("int n in [-50, 90]; minimize n^2 - 6.6 * n;", "-10.8");
}

#[test]
fn a_narrow_well_far_from_every_first_guess_is_found() {
    let text = "var x, y in [-100, 100]; minimize (x^2 + y^2) / 1e6 - exp(-1e8 * ((x - 31)^2 + (y + 17)^2));";
    let value = optimize(text).value();
    assert!(value.lo() <= -0.99875 && value.hi() <= -0.99874, "{value}");
}

//! `optimize` closes its gap.

use icsp::{Ending, Interval, Optimum};

use crate::{load, options, value};

#[track_caller]
fn closes(text: &str, optimum: &str) {
    let _ = closed(text, optimum);
}

#[track_caller]
fn closed(text: &str, optimum: &str) -> Optimum<Vec<Interval>> {
    let found = load(text).optimize(&options());
    assert!(
        found.ending() == Ending::Optimal && !found.value().is_disjoint(value(optimum)),
        "{text}\n{found}"
    );
    found
}

#[test]
fn programs_and_fits_need_no_ranges() {
    closes("var x, y; x + y >= 1; minimize 2*x + 2*y;", "2");
    closes(
        "var x, y; x + sqrt(2)*y >= 1; x >= y; minimize x;",
        "sqrt(2) - 1",
    );
    closes("var x, y; minimize x^2 - 2*x*y + y^2 + x - y;", "-0.25");
    let data = "const Y = [1, 3, 4, 8];";
    let line = closed(
        &format!("{data} var a, b; minimize sum(i in 0..4, (a*(pi + i) + b - Y[i])^2);"),
        "1.8",
    );
    assert!(line.is_attained());
    closes(
        &format!("{data} var a, b, c; minimize sum(i in 0..4, (a*i + b + c - Y[i])^2);"),
        "1.8",
    );
    closes(
        &format!(
            "{data} var a, b, c; minimize sum(i in 0..4, (a*(2000 + i)^2 + b*(2000 + i) + c - Y[i])^2);"
        ),
        "0.8",
    );
    closes(
        &format!("{data} var a, b, t; for i in 0..4 {{ abs(a*i + b - Y[i]) <= t; }} minimize t;"),
        "5/6",
    );
}

#[test]
fn an_unbounded_program_gets_no_bound() {
    for text in [
        "var x, y; x + y >= 1; minimize 2*x + y;",
        "var x, y; minimize x^2 - 2*x*y + y^2 + x;",
    ] {
        assert_eq!(
            load(text).optimize(&options()).value().lo(),
            f64::NEG_INFINITY,
            "{text}"
        );
    }
}

#[test]
fn products_bound_their_factors() {
    closes(
        "var x, y, z in [0, inf]; x*y*z == 32; minimize x*y + 2*x*z + 2*y*z;",
        "48",
    );
    closes(
        "var r, h in [0, inf]; r^2*h == sqrt(2); minimize r*sqrt(r^2 + h^2);",
        "sqrt(3)",
    );
}

#[test]
fn whole_numbers_reach_a_decimal_limit_and_no_further() {
    for (limit, most) in [
        ("0.07*n <= 0.21", "3"),
        ("0.07*n < 0.21", "2"),
        ("3/n >= 0.3", "10"),
        ("abs(0.1*n - 0.5) <= 0.2", "7"),
        ("(0.1*n)^2 <= 0.09", "3"),
        ("var x in [0, 1]; 0.1*n + x <= 0.3", "3"),
        ("var x; x == 0.1*n; x <= 0.3", "3"),
    ] {
        closes(&format!("int n in [1, 100]; {limit}; maximize n;"), most);
    }
}

#[test]
fn inequalities_that_pinch_are_an_equality_with_no_slack() {
    closes(
        "var x, y, z in [0, 1]; x <= y - 0.1; y <= z - 0.1; z <= x + 0.2; minimize x*y + z;",
        "0.2",
    );
    closes(
        "var x in [0.1, 1]; var y in [0.2, 1]; x + y <= 0.3; minimize x*y;",
        "0.02",
    );
    let model = load(
        "var x, y, z in [0, 1]; x + y >= 0.3; 2*x + 2*y <= 0.6; z == 0.5; minimize x^2 + y + z;",
    );
    let relaxed = model.optimize(&options().equality_slack(0.25));
    assert!(
        relaxed.ending() == Ending::Optimal && relaxed.value().contains(0.34),
        "{relaxed}"
    );
}

#[test]
fn parts_of_a_term_may_be_unbounded() {
    closes("var x in [0, 10]; maximize (1 - cos(x))/x^2;", "0.5");
    closes("var x in [0, 1]; minimize x^x*(1 - x)^(1 - x);", "0.5");
    closes("var x in [0, 10]; maximize x^(1/x);", "exp(exp(-1))");
}

#[test]
fn a_small_optimum_gets_its_digits() {
    for (text, optimum) in [
        ("var x in [0, 1]; minimize x + 1e-24/x;", "2e-12"),
        ("var x in [0, 5]; minimize 1e-12*(x^4 - 4*x + 4);", "1e-12"),
        ("var x in [0, 3]; minimize 1e-12*x*(x - 2);", "-1e-12"),
    ] {
        let found = closed(text, optimum).value();
        assert!(found.width() <= 1e-6 * found.mig(), "{text}: {found}");
    }
}

#[test]
fn a_convex_model_is_not_split() {
    let simplex = "var p[40] in [0, 1]; sum(i in 0..40, p[i]) == 1;";
    for (text, optimum) in [
        (format!("{simplex} minimize sum(i in 0..40, (i + 1)*p[i]^2);"), "1/sum(i in 0..40, 1/(i + 1))"),
        (format!("{simplex} minimize sum(i in 0..40, p[i]*ln(p[i]/(i + 1)));"), "-ln(820)"),
        (format!("{simplex} minimize sum(i in 0..40, p[i]*(i/10 + 2*ln(p[i])));"), "-2*ln(sum(i in 0..40, exp(-i/20)))"),
        (format!("{simplex} maximize sum(i in 0..40, (i + 1)*sqrt(p[i]));"), "sqrt(sum(i in 0..40, (i + 1)^2))"),
        (format!("{simplex} minimize sum(i in 0..40, p[i]/(2 - p[i]));"), "40/79"),
        (format!("{simplex} minimize sum(i in 0..40, 3*p[i]^2 + pi*p[i]*p[(i + 1) % 40]/2);"), "(3 + pi/2)/40"),
        ("var x[20] in [-2, 2]; sqrt(sum(i in 0..20, x[i]^2)) <= 1; maximize sum(i in 0..20, i*x[i]);".into(), "sqrt(2470)"),
    ] {
        let found = closed(&text, optimum);
        assert!(found.visited() <= 5, "{text}: {} boxes", found.visited());
    }
}

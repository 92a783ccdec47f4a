//! Claims of the kinds that engineers make. Each is proved, and a false neighbour is refuted.

use icsp_compiler::check::{Outcome, check};

/// The text has `?` where the two differ.
#[track_caller]
fn decides(text: &str, [holds, fails]: [&str; 2]) {
    for (part, outcome) in [(holds, Outcome::Passed), (fails, Outcome::Refuted)] {
        let text = text.replace('?', part);
        let report = check(&icsp_compiler::compile_text(&text).unwrap(), None, None);
        assert_eq!(report.outcome, outcome, "{text}\n{:?}", report.diagnostics);
    }
}

#[test]
fn saturations() {
    let saturation = "var a, b in [-50, 50]; fn s(v) = max(-1, min(1, v));";
    decides(
        &format!("{saturation} ensure (s(a) - s(b))^2 ? (s(a) - s(b))*(a - b);"),
        ["<=", "<"],
    );
    decides(
        "var v in [-9, 9]; let z = max(v - 0.3, 0) + min(v + 0.3, 0); ensure z^2 <= ?*v^2;",
        ["1", "0.9"],
    );
    decides(
        "var v in [-9, 9]; ensure sign(v)*v == abs(v) + ?;",
        ["0", "1e-30"],
    );
}

#[test]
fn whole_division() {
    decides(
        "int a, b in [0, 4294967295]; a < b; ensure a ? floor((a + b)/2) < b;",
        ["<=", "<"],
    );
    decides(
        "int n in [0, 1000000]; int m in [1, 1000]; ensure 0 <= n - m*floor(n/m) <= m - ?;",
        ["1", "2"],
    );
    decides(
        "var a in [-1000, 1000]; ensure a - 2*pi*floor((a + pi)/(2*pi)) in [-pi, ?];",
        ["pi", "3.1"],
    );
    decides(
        "var x in [-10, 10]; const q = 20/4096; ensure abs(q*floor(x/q + 0.5) - x) ? q/2;",
        ["<=", "<"],
    );
}

#[test]
fn errors_of_approximations() {
    let cosine = "1 - x^2/2 + x^4/24 - x^6/720 + x^8/40320 - x^10/3628800 + x^12/479001600";
    decides(
        &format!("var x in [-pi/4, pi/4]; ensure abs({cosine} - cos(x)) <= ?;"),
        ["4e-13", "3.8e-13"],
    );
    decides(
        "var x in [1e-12, 0.3]; ensure abs((x + x^3/3 + 2*x^5/15)/tan(x) - 1) <= ?;",
        ["4e-5", "3.9e-5"],
    );
    let table = "const h = 2*pi/1024; let k = floor(x/h); let t = x/h - k;";
    let error = "(1 - t)*cos(k*h) + t*cos((k + 1)*h) - cos(x)";
    decides(
        &format!("var x in [0, 2*pi]; {table} ensure abs({error}) <= ?;"),
        ["4.8e-6", "4.6e-6"],
    );
    let length = "max(abs(x), abs(y)) + 0.375*min(abs(x), abs(y))";
    decides(
        &format!("var x, y in [-9, 9]; ensure {length} <= ?*sqrt(x^2 + y^2);"),
        ["1.0681", "1.068"],
    );
    decides("var x in [0, 3]; ensure sin(x) ? x;", ["<=", "<"]);
}

#[test]
fn lyapunov_functions() {
    decides(
        "var x, y, z; ensure x^2 + y^2 + z^2 >= ?*(x*y + y*z + z*x);",
        ["1", "1.001"],
    );
    decides(
        "var x, y in [-1, 1]; let a = y; let b = -sin(x) - y; ensure (x + y/2 + sin(x))*a + (x/2 + y)*b ? 0;",
        ["<=", "<"],
    );
    decides(
        "var x, y; 1.5*x^2 - x*y + y^2 <= ?; ensure (3*x - y)*(-y) + (2*y - x)*(x + (x^2 - 1)*y) <= 0;",
        ["2", "2.5"],
    );
}

#[test]
fn limits_that_are_touched() {
    decides("var x in [0, 1]; ensure x^2*(1 - x) ? 4/27;", ["<=", "<"]);
    decides(
        "var r in [0.1, 100]; ensure r/(r + 0.7)^2 ? 1/2.8;",
        ["<=", "<"],
    );
    decides(
        "var x, y in [0, 1]; ensure x*(2 - 3*x) + y*(1 - 0.7*y) ? 1/3 + 1/2.8;",
        ["<=", "<"],
    );
    decides(
        "var x in [-1, 1]; ensure abs(16*x^5 - 20*x^3 + 5*x) ? 1;",
        ["<=", "<"],
    );
    decides("var x; ensure x^4 - 3*x^3 + ? > 0;", ["8.6", "8.5"]);
}

//! How expressions and statements read, in a macro call and in a text alike.

use icsp::prelude::*;

use crate::{bits, compiled};

/// Asserts that the macro reads `written` as a text reads both it and `plain`.
macro_rules! reads_as {
    ($plain:literal, $text:literal: $($written:tt)*) => {{
        fn tables<M: Model>(_: M) -> String {
            format!("{:?}", M::tables())
        }
        let model = icsp! { #![icsp(allow(unused, infeasible, always_holds))] var x, y, u[4]; $($written)* };
        let text = |statements| bits(&format!("var x, y, u[4]; {statements}"));
        assert_eq!(tables(model), text($plain), "the macro");
        assert_eq!(text($text), text($plain), "the text");
    }};
}

#[test]
fn powers_bind_tighter_than_signs_and_group_to_the_right() {
    reads_as!("-(x^2) + (y^2) == 512;", "-x^2+y^2==2^3^2;": -x^2+y^2==2^3^2;);
    reads_as!("(x^(-1)) * y <= 0.25;", "x^-1*y<=2**-2;": x^-1*y<=2**-2;);
    reads_as!("x^(-(y^2)) <= 1;", "x**-y**2<=1;": x**-y**2<=1;);
}

#[test]
fn chains_group_to_the_left() {
    reads_as!("((x - y) - u[0]) == 1;", "x-y-u[0]==8/4/2;": x-y-u[0]==8/4/2;);
    reads_as!("(x / y) * u[0] <= 1;", "x/y*u[0]<=1;": x/y*u[0]<=1;);
}

#[test]
fn less_than_minus_is_no_arrow() {
    reads_as!("x < (-1); y >= (-x);", "x<-1;y>=-x;": x<-1;y>=-x;);
}

#[test]
fn numbers_read_alike_however_rust_cuts_them() {
    reads_as!("x <= 0.001; y <= 1000;", "x<=1.e-3;y<=1.E3;": x<=1.e-3;y<=1.E3;);
    reads_as!("x <= 0.5; y <= 1000;", "x<=.5;y<=1_000;": x<=.5;y<=1_000;);
    reads_as!("x <= 0.005; y <= 200;", "x<=.5e-2;y<=2.e+2;": x<=.5e-2;y<=2.e+2;);
    reads_as!("x <= -0.5; 2 * y <= 3;", "x<=-.5;2.*y<=3.;": x<=-.5;2.*y<=3.;);
    reads_as!("x <= exp(1) - 3;", "x<=1.exp()-3;": x<=1.exp()-3;);
}

#[test]
fn a_name_after_a_range_is_no_exponent() {
    reads_as!(
        "u[1] <= 0; u[2] <= 0;",
        "const e = 4; for i in 1..e-1 { u[i] <= 0; }": const e = 4; for i in 1..e-1 { u[i] <= 0; }
    );
}

#[test]
fn methods_are_calls() {
    reads_as!(
        "-sin(x)^3 <= atan2(y, x);",
        "-x.sin().powi(3) <= y.atan2(x);": -x.sin().powi(3) <= y.atan2(x);
    );
    reads_as!("max(max(x, y), 1) <= 2;", "x.max(y, 1) <= 4.0.sqrt();": x.max(y, 1) <= 4.0.sqrt(););
}

#[test]
fn loops_branches_and_folds_unroll() {
    reads_as!(
        "u[1] <= u[2]; u[2] == 0; u[3] >= u[0];",
        "for i in 1..=3 { let v = u[(i + 1) % 4]; if i == 1 { u[i] <= v; } \
         else if !(i > 2) && i != 0 { u[i] == 0; } else { u[i] >= v; } }":
        for i in 1..=3 {
            let v = u[(i + 1) % 4];
            if i == 1 { u[i] <= v; } else if !(i > 2) && i != 0 { u[i] == 0; } else { u[i] >= v; }
        }
    );
    reads_as!(
        "u[0] + u[1] + u[3] == u[1] * u[2]; x == 1;",
        "sum(j in 0..4 if j != 2, u[j]) == product(j in 1..3, u[j]); \
         x + sum(j in 0..0, y) == product(j in 0..0, y);":
        sum(j in 0..4 if j != 2, u[j]) == product(j in 1..3, u[j]);
        x + sum(j in 0..0, y) == product(j in 0..0, y);
    );
}

#[test]
fn a_function_sees_its_arguments_and_the_model_but_not_its_caller() {
    reads_as!(
        "u[0] * y + x <= 1;",
        "fn g(y) = f(u[0]) + y; fn f(x) = x * y; g(x) <= 1;":
        fn g(y) = f(u[0]) + y; fn f(x) = x * y; g(x) <= 1;
    );
}

#[test]
fn arrays_pass_through_constants_lets_and_functions() {
    reads_as!(
        "3 * x + 4 * y <= 1;",
        "const A = [[1, 2], [3, 4]]; fn dot(a, b) = sum(j in 0..2, a[j] * b[j]); dot(A[1], [x, y]) <= 1;":
        const A = [[1, 2], [3, 4]]; fn dot(a, b) = sum(j in 0..2, a[j] * b[j]); dot(A[1], [x, y]) <= 1;
    );
}

#[test]
fn a_range_is_a_chain() {
    reads_as!("1 <= x * y <= 4;", "4 >= x * y >= 1;": x * y in [1, 4];);
    reads_as!("x >= 0;", "0 <= x < inf;": x in [0, inf];);
    reads_as!("y <= x; x <= u[0];", "y <= x <= u[0];": x in [y, u[0]];);
}

#[test]
fn a_fragment_from_another_macro_stays_one_term() {
    macro_rules! scaled {
        ($term:expr, $factor:literal, $range:expr) => {
            icsp! { #![icsp(allow(unused))] var x, y, u[4]; for i in $range { $term * $factor^2 <= u[i]; } }
        };
    }
    let plain = compiled("var x, y, u[4]; (abs(sin(x)) + y) * 4 <= u[1];").to_string();
    let head = |listing: &str| listing.lines().nth(1).map(str::to_owned);
    assert_eq!(
        head(scaled!(x.sin().abs() + y, -2, 1..2).listing()),
        head(&plain)
    );
}

#[test]
fn a_printed_model_reads_back_as_itself() {
    let text = "#![icsp(allow(infeasible), budget = 7)] const N = 3; const R in [1, 2];
        /// A doc comment.
        var r#in, u[N][2] in [-inf, 1.]; int n; param p;
        fn f(a, b) = -(a - (b - 1))^-(2 + 1) / (a * b); let d = (-r#in)^2^n - -1;
        for i in 0. ..=N - 1 if i != 1 || !(i < 2 && N > 1) {
            if i == 0 { a: f(d, R) in [0, p]; } else if i == 1 {} else { 0 < u[i][0] <= (2^n)^2; }
        }
        ensure sum(j in 0..2, u[0][j]) <= 2; maximize d;";
    let (tree, errors) = icsp_compiler::parse::text(text);
    assert_eq!(errors, []);
    let (original, printed) = (compiled(text), compiled(&tree.to_string()));
    assert_eq!(printed.to_string(), original.to_string());
    assert_eq!(printed.lowered.settings, original.lowered.settings);
}

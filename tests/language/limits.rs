//! Large models compile on a small stack, and those past a limit are refused by its name.

use icsp_compiler::{compile_text, limits};

use crate::{compiled, refusal};

/// `first`, and then `next` for each later step, with `{i}` and `{h}` for that step and the last.
fn steps(first: &str, next: &str, count: usize) -> String {
    let step = |i: usize| {
        next.replace("{i}", &i.to_string())
            .replace("{h}", &(i - 1).to_string())
    };
    first.to_owned() + &(1..=count).map(step).collect::<String>()
}

#[test]
fn a_sum_of_a_hundred_thousand_terms_compiles_and_prints() {
    let model = compiled(&(steps("var u[100001]; u[0]", " + u[{i}]", 100_000) + " <= 1;"));
    assert_eq!(model.tables().primitives.len(), 100_001);
    assert!(model.to_string().contains("u[99999].1 + u[100000].1 <= 1"));
}

#[test]
fn a_long_chain_of_lets_compiles() {
    let text = steps("var a0;", "let a{i} = sin(a{h});", 30_000) + "a30000 <= 1;";
    assert_eq!(compiled(&text).tables().primitives.len(), 30_001);
}

#[test]
fn nesting_is_taken_up_to_its_limit() {
    let kinds = [
        ("(1 + x * ", ")"),
        ("sin(", ")"),
        ("-", ""),
        ("x^", ""),
        ("", ".abs()"),
    ];
    for (open, close) in kinds {
        let nest = |depth| {
            format!(
                "var x; {}x{} <= 1;",
                open.repeat(depth),
                close.repeat(depth)
            )
        };
        compiled(&nest(limits::NESTING));
        for depth in [limits::NESTING + 1, 100_000] {
            assert!(
                refusal(&nest(depth)).contains("limit of 200 levels"),
                "{open}{close}"
            );
        }
    }
    let blocks = format!("{}{}", "if 1 < 2 {".repeat(100_000), "}".repeat(100_000));
    assert!(refusal(&blocks).contains("limit of 200 levels"));
}

#[test]
fn methods_cannot_stack_one_deep_term_on_another() {
    let text = format!(
        "var x; {}x{} <= 1;",
        "(".repeat(100),
        ".abs().abs())".repeat(100)
    );
    assert!(refusal(&text).contains("limit of 200 levels"));
}

#[test]
fn each_limit_is_named() {
    let doubling_let = steps("var a0;", "let a{i} = sin(a{h}) + cos(a{h});", 99) + "a99 <= 1;";
    let doubling_fn = steps(
        "var x; fn f0(a) = a;",
        "fn f{i}(a) = f{h}(a) + f{h}(a + 1);",
        99,
    );
    let deep_fn = steps("var x; fn f0(a) = a;", "fn f{i}(a) = -f{h}(a);", 5000);
    for (text, limit) in [
        ("for i in 0..1000000000000 {}", "4000000 steps"),
        ("for i in 0..=9223372036854775807 {}", "4000000 steps"),
        (
            "for i in 0..1000 { for j in 0..1000 { for k in 0..1000 {} } }",
            "4000000 steps",
        ),
        (
            "var x; sum(i in 0..1000000000000, x) <= 1;",
            "4000000 steps",
        ),
        (&(doubling_fn + "f99(x) <= 1;"), "4000000 steps"),
        (&doubling_let, "100000000 terms"),
        (&(deep_fn + "f5000(x) <= 1;"), "4000 levels"),
        ("for i in 0..1e30 {}", "63 bits"),
        ("var a[1000][1001];", "1000000 variables"),
        ("var a[1000000000000][0];", "1000000 variables"),
        ("var a[1][1][1][1][1][1][1][1][1];", "8 dimensions"),
        ("var x; x^1000001 <= 1;", "±1000000"),
        ("var x; x <= 9^9^9;", "±1000000"),
        ("var x; x <= 1e99999999999;", "±9999"),
        (&format!("var x; x <= {};", "1".repeat(2001)), "2000 digits"),
        (&" ".repeat(limits::SOURCE_BYTES + 1), "64 MiB"),
    ] {
        let error = refusal(text);
        assert!(
            error.contains(&format!("limit of {limit}")),
            "{text:.80}\n{error}"
        );
    }
}

#[test]
fn a_constant_that_outgrows_exact_arithmetic_is_enclosed() {
    let text = steps("const a0 = 1 + 1e-9;", "const a{i} = a{h}^2;", 30) + "var x in [a30, a30];";
    let range = compiled(&text).domain()[0];
    let expected = (1e-9f64.ln_1p() * 2f64.powi(30)).exp();
    assert!(
        range.contains(expected) && range.width() < 1e-5,
        "{range:?}"
    );
}

#[test]
fn errors_stop_at_their_limit() {
    let errors = compile_text(&steps("", "wrong{i} <= 1;", 10_000)).unwrap_err();
    assert_eq!(errors.len(), limits::ERRORS);
    assert!(
        errors[limits::ERRORS - 1]
            .to_string()
            .contains("there are more")
    );
}

#[test]
fn one_variable_past_the_limit_is_refused_by_name() {
    let text = format!("var a[{}], b;", limits::VARIABLES);
    assert!(refusal(&text).contains("`b` takes the model past the limit"));
}

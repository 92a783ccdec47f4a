//! The limits on nesting and expansion cover the new forms.

use icsp::LoadedModel;

use crate::{contracts, load, options};

#[test]
fn past_a_limit_the_error_names_it() {
    let nested = |open: &str, inner: &str, close: &str| {
        format!("var x; {}{inner}{};", open.repeat(300), close.repeat(300))
    };
    let chain: String = (0..300)
        .map(|it| format!("if x < {it} {{ y == {it}; }} else "))
        .collect();
    let doubling: String = (1..60)
        .map(|it| format!("let d{it} = diff(d{} * sin(d{0}), x);", it - 1))
        .collect();
    for text in [
        nested("!(", "x > 0", ")"),
        nested("x > 0 || (", "x > 0", ")"),
        nested("if x > 0 { ", "x > 0;", "}"),
        format!(
            "var x; x == {}x > 0{};",
            "if ".repeat(300),
            " { 1 } else { 2 } > 0".repeat(300)
        ),
        format!("var x, y; {chain} {{ y == 0; }}"),
        format!("var x; let d0 = x; {doubling} d59 <= 1;"),
        "var x; any(i in 0..1e9, x == i);".into(),
        "var x[3000]; let s = sum(i in 0..3000, x[i]); any(i in 0..3000, s == i);".into(),
        "var a[900][900]; a * a <= 1;".into(),
    ] {
        let error = LoadedModel::from_text(&text).err().map(|it| it.to_string());
        assert!(
            error
                .as_ref()
                .is_some_and(|it| it.contains("past the limit")),
            "{text:.80}: {error:.300?}"
        );
    }
}

#[test]
fn below_the_limits_deep_and_long_formulas_work() {
    let chain: String = (0..150)
        .map(|it| format!("if x < {it} {{ y == {it}; }} else "))
        .collect();
    contracts(
        &format!("var x, y; {chain} {{ y == 150; }} y == 7;"),
        6.0,
        7.0,
    );
    let chain: String = (0..3000)
        .map(|it| format!("if x < {it} {{ {it} }} else "))
        .collect();
    contracts(
        &format!("var x in [0, 1e4]; 7 == {chain} {{ 3000 }};"),
        6.0,
        7.0,
    );
    contracts(
        "var x; at_least(4990, i in 0..5000, x in i/5000 +/- 1);",
        -0.0022,
        1.002,
    );
    let blocks: String = (0..40)
        .map(|it| format!("{} p{it} in [0, 1] {{", ["forall", "exists"][it % 2]))
        .collect();
    let sum = Vec::from_iter((0..40).map(|it| format!("p{it}"))).join(" + ");
    let deep = load(&format!(
        "var x in [0, 99]; {blocks} x >= {sum}; {}",
        "}".repeat(40)
    ));
    let paving = deep.pave(&options().max_steps(3_000_000));
    assert!(
        paving.steps() < 10_000_000
            && paving
                .boxes()
                .iter()
                .any(|it| it.bounds()[0].contains(20.0))
    );
}

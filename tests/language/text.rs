//! What only a text can hold: pasted signs, comments, and brackets that do not match.

use icsp_compiler::compile_text;

use crate::{bits, refusal};

#[test]
fn signs_pasted_from_a_paper_read_as_plain_ones() {
    assert_eq!(
        bits("\u{feff}var θ,\u{a0}r ∈ [−π, ∞];\r\n−2×θ² + r·θ⁻¹⁰ ≤ 1e−3;\rθ ÷ 2 ≥ 0;"),
        bits("var t, r in [-pi, inf]; -2*t^2 + r*t^-10 <= 1e-3; t / 2 >= 0;")
    );
}

#[test]
fn comments_end_with_any_line_ending_and_nest() {
    let text = "//! a (\rvar x; /* b /* c */ ; */ //// d\n/// e\r\nx <= 1; // f";
    assert_eq!(bits(text), bits("var x; x <= 1;"));
}

#[test]
fn a_file_may_name_its_model() {
    let named = "#![icsp(budget = 5)] /// Docs.\n#[derive(Default)] pub model M { var x; x <= 1; }";
    assert_eq!(bits(named), bits("var x; x <= 1;"));
}

#[test]
fn each_fault_of_a_text_has_its_message() {
    for (text, message) in [
        ("var x; (x + 1 <= 2;", "this `(` is never closed"),
        ("var x; x + 1) <= 2;", "this `)` closes nothing"),
        ("var x in [0, 1);", "this `[` is never closed"),
        ("var x; /* x <= 1;", "this `/*` is never closed"),
        ("var x; x <= 1", "this statement has no `;`"),
        ("var x; x <=", "expected an expression after this"),
        ("var x; x <= 1,5;", "write a point"),
        ("const W = [0,25, 0,75];", "looks like a decimal comma"),
        ("var x; min(x, 1,5) <= 1;", "looks like a decimal comma"),
        ("var x; x²^3 <= 1;", "found `^`"),
        ("var x; x⁻ <= 1;", "expected a whole exponent"),
        ("var x; x <= 5°;", "found `°`"),
        ("var x; x <= \u{1b};", "found `\\u{1b}`"),
        ("# a comment\nvar x; x <= 1;", "a comment starts with `//`"),
        ("model A {} model B {}", "a file holds one model"),
    ] {
        let error = refusal(text);
        assert!(error.contains(message), "{text}\n{error}");
    }
}

#[test]
fn an_error_points_at_its_bytes() {
    let text = "var θ; θ + ϕϕ <= 1;";
    let errors = compile_text(text).unwrap_err();
    assert_eq!(&text[errors[0].primary.span.range()], "ϕϕ");
}

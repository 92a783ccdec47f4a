//! Traps for `pave`.

use crate::answer::Answer;

#[test]
fn no_inner_box_where_a_term_is_undefined() {
    let model = model! {
        var x in [-2, 2];
        sqrt(x) <= 1;
    };
    let answer = Answer::pave(model, 0.001);
    answer.keeps(&[&["0"], &["0.5"], &["1"]]);
    answer.has_no_inner_box_at(&[&["-1e-9"], &["-1"], &["1.0000001"]]);
    answer.has_area("1");
}

#[test]
fn no_inner_box_across_a_pole() {
    let model = model! {
        var x in [-1, 1];
        1 / x^2 >= 4;
    };
    let answer = Answer::pave(model, 0.001);
    answer.keeps(&[&["-0.5"], &["1e-200"], &["0.5"]]);
    answer.has_no_inner_box_at(&[&["0"]]);
    answer.has_area("1");
}

#[test]
fn a_strict_bound_is_not_inner() {
    let model = model! {
        var x, y in [0, 1];
        x + y < 1;
    };
    let answer = Answer::pave(model, 0.01);
    answer.keeps(&[&["0", "0"], &["0.5", "0.4999999"]]);
    answer.has_no_inner_box_at(&[&["0.5", "0.5"], &["0", "1"], &["1", "0"]]);
    answer.has_area("0.5");
}

#[test]
fn a_ring() {
    let model = model! {
        var x, y in [-3, 3];
        1 <= x^2 + y^2 <= 4;
    };
    let answer = Answer::pave(model, 0.01);
    answer.keeps(&[&["1", "0"], &["0", "-2"], &["0.6", "0.8"]]);
    answer.has_no_inner_box_at(&[&["0", "0"], &["0.6", "0.79999"]]);
    answer.has_area("9.42477796076937971538793014984");
}

#[test]
fn an_uncertain_constant_inner_for_all_its_values_kept_for_any() {
    let model = model! {
        const R in [1, 2];
        var x in [0, 3];
        x <= R;
    };
    let answer = Answer::pave(model, 0.01);
    answer.keeps(&[&["0.5"], &["1.5"], &["2"]]);
    answer.has_no_inner_box_at(&[&["1.01"], &["1.5"]]);
    answer.is_within(&[["0", "2.02"]]);
}

#[test]
fn both_lines_of_a_cross() {
    let model = model! {
        var x, y in [-3, 3];
        (x - 1) * (y + 1) == 0;
    };
    let answer = Answer::pave(model, 0.01);
    answer.keeps(&[
        &["1", "2.5"],
        &["1", "-3"],
        &["-2.5", "-1"],
        &["3", "-1"],
        &["1", "-1"],
    ]);
}

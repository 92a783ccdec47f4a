//! Traps for `contract`.

use icsp::Kind;

use crate::answer::Answer;

#[test]
fn a_product_that_is_zero_pins_the_factor_that_can_be() {
    let model = model! {
        var x in [-5, 5];
        var y in [2, 4];
        x * y == 0;
    };
    let answer = Answer::contract(model);
    answer.keeps(&[&["0", "2"], &["0", "4"]]);
    answer.is_within(&[["0", "0"], ["2", "4"]]);
}

#[test]
fn a_zero_times_an_unbounded_factor_is_not_nan() {
    let model = model! {
        var x in [0, 1];
        var y in [1, inf];
        var z;
        z == x * y;
    };
    let answer = Answer::contract(model);
    answer.keeps(&[&["0", "1", "0"], &["1", "1e300", "1e300"]]);
    answer.is_within(&[["0", "1"], ["1", "inf"], ["0", "inf"]]);
}

#[test]
fn a_square_root_is_never_negative() {
    let model = model! {
        #![icsp(allow(infeasible))]
        var x;
        sqrt(x) in [-3, -1];
    };
    let answer = Answer::contract(model);
    assert_eq!(answer.boxes, []);
}

#[test]
fn an_image_beyond_the_range_of_atan() {
    let model = model! {
        var x;
        atan(x) in [-2, 0];
    };
    let answer = Answer::contract(model);
    answer.keeps(&[&["-1e300"], &["0"]]);
    answer.is_within(&[["-inf", "1e-300"]]);
}

#[test]
fn decimals_are_exact() {
    let model = model! {
        var x;
        x == 1000.1;
        x - 1000 == 0.1;
    };
    let answer = Answer::contract(model);
    answer.keeps(&[&["1000.1"]]);
    answer.is_within(&[["1000.0999999", "1000.1000001"]]);
}

#[test]
fn whole_numbers_past_2_to_the_53() {
    let model = model! {
        var x;
        x == 9007199254740993 - 9007199254740992;
    };
    let answer = Answer::contract(model);
    answer.keeps(&[&["1"]]);
    answer.is_within(&[["-2", "4"]]);
}

#[test]
fn a_solution_set_between_two_floats_is_not_lost() {
    let model = model! {
        var x in [0, 2];
        x > 1;
        1e20 * (x - 1) < 1;
    };
    let answer = Answer::contract(model);
    answer.keeps(&[&["1.000000000000000000005"]]);
}

#[test]
fn creeping_bounds_end_soon() {
    let model = model! {
        #![icsp(allow(infeasible))]
        var x, y in [0, 1e9];
        x >= y + 0.001;
        y >= x;
    };
    let answer = Answer::contract(model);
    // The bounds would meet after 10¹² rounds, so to return at all is the test.
    assert!(
        answer
            .boxes
            .iter()
            .all(|(kind, _)| *kind == Kind::Undecided)
    );
}

#[test]
fn an_integer_with_no_value() {
    let model = model! {
        #![icsp(allow(infeasible))]
        int n in [-5, 5];
        2 * n == 1;
    };
    let answer = Answer::contract(model);
    assert_eq!(answer.boxes, []);
}

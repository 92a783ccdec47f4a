//! Traps for `optimize`.

use icsp::prelude::*;

use crate::answer::has_optimum;

#[test]
fn a_minimum_on_the_edge_is_found_through_abs() {
    let model = model! {
        var x in [1, 2];
        minimize 2 - abs(x + 3);
    };
    has_optimum(model, "-3");
}

#[test]
fn a_minimum_at_the_centre_of_the_box_is_kept() {
    let model = model! {
        var x, y in [-4, 4];
        minimize x^2 + y^2;
    };
    has_optimum(model, "0");
}

#[test]
fn an_objective_may_be_undefined_on_half_the_range() {
    let model = model! {
        var x in [-1, 1];
        minimize x * ln(x);
    };
    has_optimum(model, "-0.367879441171442321595523770161");
}

#[test]
fn a_strict_bound_on_an_integer_leaves_out_its_end() {
    let model = model! {
        int n in [0, 100];
        n < 10;
        maximize n;
    };
    has_optimum(model, "9");
}

#[test]
fn an_optimum_on_a_curve_is_proved_with_no_slack() {
    let model = model! {
        var x, y in [-2, 2];
        x^2 + y^2 == 1;
        maximize x + y;
    };
    has_optimum(model, "1.41421356237309504880168872421");
}

#[test]
fn an_objective_with_no_feasible_point_has_no_optimum() {
    let model = model! {
        #![icsp(allow(infeasible))]
        var x in [0, 1];
        x^2 >= 2;
        minimize x;
    };
    let optimum = model.optimize(&Options::default());
    assert_eq!(optimum.ending(), Ending::Infeasible);
    assert!(optimum.value().is_empty() && optimum.point().is_none() && optimum.is_complete());
}

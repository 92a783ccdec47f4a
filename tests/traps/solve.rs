//! Traps for `solve`.

use crate::answer::Answer;

#[test]
fn the_inverse_of_sine_keeps_a_point_domain() {
    let model = model! {
        #![icsp(allow(always_holds))]
        var x in [0, 0];
        sin(x) == 0;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["0"]], 1e-6);
}

#[test]
fn the_inverse_of_sine_keeps_every_period() {
    let model = model! {
        var x in [-1, 7];
        sin(x) == 0;
    };
    let answer = Answer::solve(model);
    answer.has_roots(
        &[
            &["0"],
            &["3.14159265358979323846264338328"],
            &["6.28318530717958647692528676656"],
        ],
        1e-6,
    );
    assert_eq!(answer.proved(), 3);
}

#[test]
fn cosine_far_from_the_origin() {
    let model = model! {
        var x in [1e10, 1e10 + 6];
        cos(x) == 1;
    };
    let answer = Answer::solve(model);
    answer.keeps(&[&["10000000000.5092310721657347828"]]);
    answer.is_within(&[[
        "10000000000.5082310721657347828",
        "10000000000.5102310721657347828",
    ]]);
}

#[test]
fn tangent_across_its_poles() {
    let model = model! {
        var x in [0, 8];
        tan(x) == 1;
    };
    let answer = Answer::solve(model);
    assert_eq!(answer.proved(), 3);
    answer.keeps(&[
        &["0.78539816339744830961566084582"],
        &["3.9269908169872415480783042291"],
        &["7.06858347057703478654094761238"],
    ]);
}

#[test]
fn atan2_narrows_its_second_argument() {
    let model = model! {
        var x in [-10, 10];
        atan2(2, x) == pi / 4;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["2"]], 1e-6);
}

#[test]
fn a_whole_exponent_written_as_a_decimal_takes_a_negative_base() {
    let model = model! {
        var x in [-10, 10];
        x^2.0 == 9;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["-3"], &["3"]], 1e-6);
    assert_eq!(answer.proved(), 2);
}

#[test]
fn an_unknown_exponent() {
    let model = model! {
        var x in [-4, 4];
        3^x == 1;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["0"]], 1e-6);
}

#[test]
fn a_repeated_factor_on_the_negative_side() {
    let model = model! {
        var x in [-10, 0];
        x * x == 3;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["-1.73205080756887729352744634151"]], 1e-6);
    assert_eq!(answer.proved(), 1);
}

#[test]
fn a_root_of_a_square() {
    let model = model! {
        var x in [-5, 5];
        (x^2)^0.5 == 2;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["-2"], &["2"]], 1e-6);
}

#[test]
fn a_logarithm_on_a_range_that_starts_below_zero() {
    let model = model! {
        var x in [-10, 2];
        ln(x) == 0;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["1"]], 1e-6);
    assert_eq!(answer.proved(), 1);
}

#[test]
fn a_jump_is_not_a_root() {
    let model = model! {
        #![icsp(allow(infeasible))]
        var x in [-1, 1];
        2 * x + sign(x) == 0.5;
    };
    let answer = Answer::solve(model);
    assert_eq!(answer.proved(), 0);
    answer.is_within(&[["-1e-6", "1e-6"]]);
}

#[test]
fn double_roots_come_as_one_box_each() {
    let model = model! {
        var x in [-4, 4];
        (x^2 - 3)^2 == 0;
    };
    let answer = Answer::solve(model);
    answer.has_roots(
        &[
            &["-1.73205080756887729352744634151"],
            &["1.73205080756887729352744634151"],
        ],
        1e-6,
    );
}

#[test]
fn an_expanded_double_root_is_one_cluster() {
    let model = model! {
        var x in [0, 10];
        x^2 - 6*x + 9 == 0;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["3"]], 0.001);
}

#[test]
fn a_root_on_the_splitting_point_is_reported_once() {
    let model = model! {
        var x in [-2, 2];
        x^3 == x;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["-1"], &["0"], &["1"]], 1e-6);
    assert_eq!(answer.proved(), 3);
}

#[test]
fn roots_on_the_whole_line() {
    let model = model! {
        var x;
        x^2 - 3*x == 0;
    };
    let answer = Answer::solve(model);
    assert_eq!(answer.proved(), 2);
    answer.keeps(&[&["0"], &["3"]]);
}

#[test]
fn a_contradiction_that_needs_more_than_one_pass() {
    let model = model! {
        #![icsp(allow(infeasible))]
        var x in [1, 1e6];
        var y in [-10, 0.5];
        x * y >= x;
    };
    let answer = Answer::solve(model);
    assert_eq!(answer.boxes, []);
}

#[test]
fn integer_solutions_are_points() {
    let model = model! {
        int a, b, c in [1, 15];
        a <= b;
        a^2 + b^2 == c^2;
    };
    let answer = Answer::solve(model);
    answer.has_roots(
        &[
            &["3", "4", "5"],
            &["6", "8", "10"],
            &["5", "12", "13"],
            &["9", "12", "15"],
        ],
        1e-6,
    );
}

#[test]
fn minus_binds_looser_than_a_power() {
    let model = model! {
        var x in [0, 10];
        -x^2 + 2^3^2 / 128 == 0;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["2"]], 1e-6);
}

#[test]
fn arrays_loops_and_sums() {
    let model = model! {
        const N = 3;
        var u[N] in [0, 10];
        for i in 1..N { u[i] == 2 * u[i-1]; }
        sum(j in 0..N, u[j]) == 7;
    };
    let answer = Answer::solve(model);
    answer.has_roots(&[&["1", "2", "4"]], 1e-6);
    assert_eq!(answer.proved(), 1);
}

#[test]
fn both_poses_of_a_two_link_arm() {
    let model = model! {
        var s, t in [-3, 3];
        0.4*cos(s) + 0.3*cos(s + t) == 0.5;
        0.4*sin(s) + 0.3*sin(s + t) == 0.2;
    };
    let answer = Answer::solve(model);
    answer.has_roots(
        &[
            &[
                "-0.201013014423150156244531754991",
                "1.4033482475752072886780470856",
            ],
            &[
                "0.962025768647879928851707588612",
                "-1.4033482475752072886780470856",
            ],
        ],
        1e-6,
    );
    assert_eq!(answer.proved(), 2);
}

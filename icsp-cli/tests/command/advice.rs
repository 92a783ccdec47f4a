//! A message names only causes that the model has, and cures that would help.

use crate::run::{Folder, Run};

fn run(model: &str, call: &str) -> Run {
    Folder::with(&[("m.icsp", model)]).run(&format!("{call} m.icsp"))
}

#[test]
fn a_check_that_timed_out_does_not_blame_the_budget() {
    let identity = "var x in [0, 7]; ensure sin(x)^2 + cos(x)^2 <= 1;";
    for timeout in ["0", "0.05"] {
        let late = run(
            identity,
            &format!("check --max-steps 1000000000000 --timeout {timeout}"),
        );
        assert!(
            late.err.contains("more time") && !late.err.contains("budget"),
            "{late}"
        );
    }
    assert!(
        run(identity, "check --max-steps 50")
            .err
            .contains("raise the budget")
    );
}

#[test]
fn only_a_model_with_parameters_has_them_blamed() {
    for (model, blamed) in [
        (
            "var x in [-1, 1]; minimize x^2 + 1e30 * sin(pi);",
            "because of rounding or a jump",
        ),
        (
            "const R in [1, 2]; var x in [-1, 1]; minimize x^2 + R;",
            "the width of the ranged constants",
        ),
        (
            "param p in [1, 2]; var x in [-1, 1]; minimize x^2 + p;",
            "the width of the parameters",
        ),
    ] {
        let optimized = run(model, "optimize");
        assert!(optimized.out.contains(blamed), "{optimized}");
        for answer in [optimized, run(model, "contract")] {
            assert_eq!(
                answer.out.contains("parameter"),
                model.contains("param"),
                "{answer}"
            );
        }
    }
}

#[test]
fn solve_suggests_pave_for_what_is_not_isolated() {
    for (model, call, is_spread) in [
        (
            "var x, y in [-2, 2]; x^2 + y^2 <= 1;",
            "solve --tol 0.1",
            true,
        ),
        (
            "var x, y in [-2, 2]; x^2 + y^2 == 1;",
            "solve --tol 0.01",
            true,
        ),
        (
            "var x, y in [-2, 2]; x^2 + y^2 == 1;",
            "solve --max-boxes 100",
            true,
        ),
        ("var x, y in [-2, 2]; x^2 + y^2 <= 1;", "enclose", false),
        ("var x in [-2, 2]; x^2 == 2;", "solve", false),
        ("var x in [-2, 2]; (x^2 - 2)^2 == 0;", "solve", false),
        ("int n in [0, 9]; n >= 3;", "solve", false),
    ] {
        let answer = run(model, call);
        assert_eq!(answer.out.contains("`icsp pave`"), is_spread, "{answer}");
    }
}

#[test]
fn an_undefined_constant_in_the_objective_is_named() {
    for job in ["optimize", "check"] {
        let answer = run("var x in [0, 1]; minimize x + (-3)^0.5;", job);
        assert!(answer.err.contains("`(-3)^0.5` is undefined"), "{answer}");
    }
}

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

#[test]
fn an_answer_that_is_not_whole_says_what_to_change() {
    for (model, call, advice) in [
        (
            "var x; var y in [0, 1]; sin(x) == y; y == 0.5;",
            "solve --max-steps 500000",
            "on `x`: give it a finite range, such as `in [-1000, 1000]`",
        ),
        (
            "var x in [0, 9]; (x^2 - 2)^2 == 0;",
            "solve",
            "as at a multiple root",
        ),
        (
            "var x in [pi/4, 1]; tan(x) == 1;",
            "solve",
            "edge of a range",
        ),
        (
            "var x in [0, 9]; sqrt(x^2 - 2) == 0;",
            "solve",
            "the edge of its domain",
        ),
        (
            "var x in [0, 9]; x^2 == 2; sin(x) == sin(sqrt(2));",
            "solve",
            "more equations than unknowns",
        ),
        (
            "param a in [-1, 1]; var x in [0, 9]; x^2 == a;",
            "solve",
            "values of the parameters",
        ),
        (
            "var a, b in [0, inf]; minimize sin(a) - b;",
            "optimize",
            "on `a` and `b`: give each a finite range, such as `in [0, 1000]`",
        ),
        (
            "var x in [0, 9]; (x^2 - 2)^2 == 0;",
            "find",
            "give it a margin",
        ),
        (
            "var x, y in [0, 900]; sin(x*y) == cos(x + y); sin(x) == cos(y*y);",
            "solve --max-steps 9000",
            "narrow their ranges",
        ),
    ] {
        let answer = run(model, call);
        assert!(answer.out.contains(advice), "{answer}");
    }
    assert!(!run("var x; x^2 == 2*x + 1;", "solve").out.contains("range"));
}

#[test]
fn find_gives_a_point_and_its_ending() {
    for (model, flags, ending, status) in [
        ("var x, y; x*y == 6; x > y;", "", "found", 0),
        (
            "var x, y; x^2 + y^2 <= 1; x*y >= 0.51;",
            "",
            "infeasible",
            0,
        ),
        ("var x in [0, 9]; (x^2 - 2)^2 == 0;", "", "unproved", 0),
        (
            "var x, y; sin(x*y) + cos(x + y) == 1.999;",
            " --max-steps 0",
            "stopped",
            3,
        ),
    ] {
        let answer = run(model, &format!("find --json{flags}"));
        let json: serde_json::Value = serde_json::from_str(&answer.out).unwrap();
        assert!(
            json["ending"] == ending && answer.status == status,
            "{answer}"
        );
        assert_eq!(json["point"].is_array(), ending == "found", "{answer}");
    }
}

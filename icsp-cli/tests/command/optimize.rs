//! The `optimize` job.

use serde_json::{Value, json};

use crate::run::{Folder, Run};

const CIRCLE: &str = "var x, y in [-2, 2]; x^2 + y^2 == 1; maximize x + y;";

fn optimize(model: &str, options: &str) -> Run {
    Folder::with(&[("m.icsp", model)]).run(&format!("optimize m.icsp {options}"))
}

fn holds(pair: &Value, x: f64) -> bool {
    pair[0].as_f64().unwrap() <= x && x <= pair[1].as_f64().unwrap()
}

#[test]
fn json_has_the_optimum_and_a_point_but_no_boxes() {
    let run = optimize(CIRCLE, "--json");
    let result = run.json();
    assert!(
        run.status == 0 && holds(&result["optimum"], 2_f64.sqrt()),
        "{run}"
    );
    assert!((result["point"][1][0].as_f64().unwrap() - 0.5_f64.sqrt()).abs() < 1e-3);
    let keys = ["status", "ending", "attained", "equality_slack", "boxes"].map(|key| &result[key]);
    assert_eq!(json!(keys), json!(["complete", "optimal", true, 0.0, []]));
}

#[test]
fn no_solution_is_an_answer_with_nulls() {
    let run = optimize("var x in [0, 1]; x^2 >= 2; minimize x;", "--json");
    let result = run.json();
    assert_eq!((run.status, &result["ending"]), (0, &json!("infeasible")));
    assert!(result["optimum"].is_null() && result["point"].is_null());
}

#[test]
fn the_output_says_when_equalities_were_relaxed() {
    let result = optimize(CIRCLE, "--json --equality-slack 1").json();
    assert!(result["equality_slack"] == 1.0 && holds(&result["optimum"], 2.0));
    let run = optimize(CIRCLE, "--equality-slack 1");
    assert!(
        run.out
            .contains("With each equality relaxed by 1.0, the maximum is in ["),
        "{run}"
    );
    assert!(!optimize(CIRCLE, "").out.contains("relaxed"));
}

#[test]
fn a_stop_still_prints_an_enclosure() {
    let run = optimize(CIRCLE, "--json --max-steps 0");
    let result = run.json();
    assert_eq!((run.status, &result["status"]), (3, &json!("stopped")));
    assert!(result["optimum"][1].as_f64().unwrap() >= 2_f64.sqrt());
}

#[test]
fn a_missing_objective_or_a_wrong_slack_is_refused() {
    for (run, cause) in [
        (
            optimize("var x in [0, 1]; x >= 0.5;", ""),
            "has no objective",
        ),
        (optimize(CIRCLE, "--equality-slack -1"), "0 or more"),
        (optimize(CIRCLE, "--equality-slack inf"), "finite"),
    ] {
        assert!(run.status == 2 && run.err.contains(cause), "{run}");
    }
}

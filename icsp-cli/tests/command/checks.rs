//! `icsp check`.

use insta::assert_snapshot;
use serde_json::json;

use crate::run::Folder;

fn models() -> Folder {
    Folder::with(&[
        (
            "bracket.icsp",
            "var thickness in [1, 10];\nstrong: thickness >= 4;\nlight: 2.7 * thickness <= 8.1;\n",
        ),
        (
            "gain.icsp",
            "param k in [1, 4];\nvar e in [-0.1, 0.1];\nvar u;\nu == k * e;\nsafe: ensure u <= 0.31;\n",
        ),
        (
            "reach.icsp",
            "param r in [0, 9];\nvar x in [0, 1];\nx >= r;\nx <= 2;\n",
        ),
        (
            "identity.icsp",
            "var x in [0, 7];\nensure sin(x)^2 + cos(x)^2 <= 1;\n",
        ),
    ])
}

#[test]
fn each_outcome_has_its_message_and_status() {
    assert_snapshot!(models().transcript(&[
        "check bracket.icsp",
        "check gain.icsp",
        "check gain.icsp --set k=4 --set k=3.1",
        "check reach.icsp",
        "check reach.icsp --set r=[2,3]",
        "check identity.icsp --max-steps 50",
    ]));
}

#[test]
fn the_json_says_what_was_proved() {
    let run = models().run("check gain.icsp --set k=[1,3.1] --json");
    let result = run.json();
    let keys = ["status", "check", "has_solution", "claims_proved"].map(|key| &result[key]);
    assert_eq!(
        json!([run.status, keys]),
        json!([0, ["complete", "passed", true, 1]])
    );
}

#[test]
fn a_timeout_stops_a_proof() {
    let run = models().run("check identity.icsp --max-steps 1000000000000 --timeout 0.05 --json");
    let result = run.json();
    let keys = ["status", "stop", "check"].map(|key| &result[key]);
    assert_eq!(
        json!([run.status, keys]),
        json!([3, ["stopped", "timeout", "undecided"]])
    );
}

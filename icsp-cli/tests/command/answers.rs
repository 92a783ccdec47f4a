//! What the jobs print. The models' answers are exact, so no tuning of the solver changes them.

use std::fs;

use insta::assert_snapshot;

use crate::run::{Folder, boxes, covers};

fn models() -> Folder {
    Folder::with(&[
        (
            "root.icsp",
            "int n in [1, 9]; var u[2]; n^2 == 16; u[0] == n / 8; u[1] == -3;",
        ),
        ("none.icsp", "var x in [0, 1]; x >= 2;"),
        (
            "slab.icsp",
            "var x in [0, 4]; var y in [-1, inf]; x <= 3; y >= 0;",
        ),
        ("plate.icsp", "var x, y in [0, 0.5];  x + y <= 9;"),
        ("grid.icsp", "int a, b in [0, 9]; a + b <= 18;"),
        (
            "load.icsp",
            "param w[2] in [0, 50]; var x in [0, 100]; x == w[0] + w[1];",
        ),
        (
            "ring.icsp",
            "var x, y, z in [-3, 3]; 1 <= x^2 + y^2 + z^2 <= 4;",
        ),
    ])
}

#[test]
fn the_help_lists_the_jobs_and_their_options() {
    assert_snapshot!(models().transcript(&["--help", "solve --help", "check --help"]));
}

#[test]
fn people_get_names_counts_and_what_is_proved() {
    assert_snapshot!(models().transcript(&[
        "solve root.icsp",
        "solve none.icsp",
        "contract slab.icsp",
        "pave plate.icsp",
        "pave grid.icsp",
        "contract load.icsp",
    ]));
}

#[test]
fn json_and_csv_keep_their_form() {
    assert_snapshot!(models().transcript(&[
        "solve root.icsp --json",
        "solve none.icsp --json",
        "contract slab.icsp --json",
        "solve root.icsp --csv",
        "contract slab.icsp --csv",
    ]));
}

#[test]
fn bounds_read_back_as_the_same_floats() {
    let model =
        "var a in [0.1, 0.3]; var b in [5e-324, 1e308]; var c in [-pi, 1e23]; a + b + c >= -9;";
    let folder = Folder::with(&[("m.icsp", model)]);
    let compiled = icsp::LoadedModel::from_text(model).unwrap();
    let wanted: Vec<_> = compiled
        .bounds()
        .iter()
        .map(|side| [side.lo(), side.hi()])
        .collect();
    assert_eq!(
        boxes(&folder.run("contract m.icsp --json").json())[0].1,
        wanted
    );
    let csv = folder.run("contract m.icsp --csv").out;
    let row = csv.lines().nth(1).unwrap().split(',').skip(1);
    assert_eq!(
        row.map(|bound| bound.parse().unwrap())
            .collect::<Vec<f64>>(),
        wanted.concat()
    );
}

#[test]
fn set_gives_a_parameter_a_number_or_a_range() {
    let x = |settings: &str| {
        let result = models()
            .run(&format!("contract load.icsp --json {settings}"))
            .json();
        boxes(&result).first().map(|(_, sides)| sides[0])
    };
    assert_eq!(x("--set w=20"), Some([40.0, 40.0]));
    assert_eq!(x("--set w=20 --set w[1]=[0.5,3/2]"), Some([20.5, 21.5]));
    assert_eq!(
        x("--set w=0 --set w[0]=0.1"),
        Some([0.1_f64.next_down(), 0.1])
    );
    assert_eq!(x("--set w[0]=60"), None);
}

#[test]
fn a_limit_stops_the_search_and_loses_no_solution() {
    for (limit, name) in [
        ("--max-boxes 50", "boxes"),
        ("--max-steps 999", "steps"),
        ("--timeout 0", "timeout"),
    ] {
        let run = models().run(&format!("pave ring.icsp --tol 0.001 --json {limit}"));
        let result = run.json();
        assert_eq!(
            (run.status, &result["status"], &result["stop"]),
            (3, &"stopped".into(), &name.into())
        );
        for point in [[1.0, 0.0, 0.0], [0.0, -2.0, 0.0], [-1.0, 1.0, -1.0]] {
            assert!(covers(&result, &point), "{limit} loses {point:?}");
        }
    }
    assert!(
        models()
            .run("pave ring.icsp --max-boxes 50")
            .out
            .contains("the limit on boxes")
    );
    assert!(
        models()
            .run("pave ring.icsp --max-boxes 50 --csv")
            .err
            .contains("the limit on boxes")
    );
}

#[test]
fn plot_draws_the_chosen_unknowns() {
    let folder = models();
    assert_eq!(
        folder
            .run("pave ring.icsp --tol 0.5 --plot ring.svg --axes z,x")
            .status,
        0
    );
    let svg = fs::read_to_string(folder.path("ring.svg")).unwrap();
    for words in [
        ">z</text>",
        ">x</text>",
        ">inner (",
        ">undecided (",
        ">ring.icsp<",
    ] {
        assert!(svg.contains(words), "{words}");
    }
    assert!(!svg.contains(">y</text>"));
}

#[test]
fn a_picture_that_cannot_be_written_does_not_cost_the_answer() {
    let folder = models();
    fs::create_dir(folder.path("taken.svg")).unwrap();
    let run = folder.run("solve root.icsp --json --plot taken.svg");
    assert_eq!((run.status, boxes(&run.json()).len()), (2, 1));
    assert!(run.err.contains("cannot write `taken.svg`"));
}

#[test]
fn show_and_convert_print_the_model() {
    let chain = "/* A chain of\n * three links. */\nConstants n = 3;\nVariables x[n] in [0, oo];\n\
                 Minimize x(n)\nConstraints\nfor i = 2:n; x(i) >= x(i-1)^2 + 1; end\nend\n";
    let folder = Folder::with(&[
        ("disc.icsp", "var x, y; x^2 + y^2 <= 1;"),
        ("chain.bch", chain),
    ]);
    assert_snapshot!(folder.transcript(&["convert chain.bch"]));
    let compiled = icsp::LoadedModel::from_text("var x, y; x^2 + y^2 <= 1;").unwrap();
    assert_eq!(
        folder.run("show disc.icsp").out,
        compiled.listing().to_string()
    );
}

#[test]
fn the_outliers_of_a_vote_are_named() {
    let vote = "const R = [1, 1.1, 5, 0.9]; var x in [0, 9];\n\
                reading: at_least(3, i in 0..4, abs(x - R[i]) <= 0.25);";
    let folder = Folder::with(&[("vote.icsp", vote)]);
    for job in ["contract", "enclose", "solve", "pave"] {
        let (text, json) = (
            folder.run(&format!("{job} vote.icsp")).out,
            folder.run(&format!("{job} vote.icsp --json")).json(),
        );
        assert!(
            text.contains("reading (i = 2)") && !text.contains("(i = 0)"),
            "{text}"
        );
        assert_eq!(json["outliers"].as_array().unwrap().len(), 1, "{json}");
    }
}

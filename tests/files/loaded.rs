use icsp::prelude::*;
use icsp::{CheckOutcome, Job, LoadedModel, Loader, Stop};

use crate::included::Crossing;

#[test]
fn a_loaded_file_gives_the_same_bits_as_an_included_one() {
    let model = LoadedModel::from_file("examples/models/crossing.bch").unwrap();
    let options = Options::default().tolerance(0.01);
    assert_eq!(model.unknowns(), ["p[0]", "p[1]"]);
    for (loaded, included) in [
        (model.solve(&options), Crossing::DOMAIN.solve(&options)),
        (model.pave(&options), Crossing::DOMAIN.pave(&options)),
        (model.enclose(&options), Crossing::DOMAIN.enclose(&options)),
    ] {
        let included = included
            .boxes()
            .iter()
            .map(|each| (each.kind(), &each.bounds().p[..]));
        assert!(
            loaded
                .boxes()
                .iter()
                .map(|each| (each.kind(), &each.bounds()[..]))
                .eq(included)
        );
    }
}

#[test]
fn a_clone_has_a_box_of_its_own() {
    let declared = LoadedModel::from_text("param a; var x, spare in [0, 9]; x == 2 * a;").unwrap();
    let mut model = declared.clone();
    model.set("a", Interval::from(3)).unwrap();
    assert_ne!(model.contract(), Verdict::Infeasible);
    assert_eq!(model.get("x"), Some(Interval::from(6)));
    assert_eq!(declared.get("x"), Interval::new(0.0, 9.0).ok());
    assert_eq!(model.parameters(), ["a"]);
    assert!(model.warnings()[0].contains("`spare`"));
    assert!(
        model
            .set("b", Interval::ZERO)
            .unwrap_err()
            .to_string()
            .contains("`b`")
    );
}

#[test]
fn an_error_gives_its_line_and_column() {
    let error = LoadedModel::from_text("\u{feff}var θ, speed;\r\nθ + sped <= 1;").unwrap_err();
    assert_eq!(error.position(), Some((2, 5)));
    let text = error.to_string();
    assert!(
        text.contains("model:2:5: `sped`") && text.contains("`speed`"),
        "{text}"
    );
    let error = LoadedModel::from_file("absent.icsp").unwrap_err();
    assert!(error.position().is_none() && error.to_string().contains("`absent.icsp`"));
}

fn loader(text: &str) -> Loader {
    Loader::read("m", text.as_bytes()).unwrap()
}

#[test]
fn a_mistake_is_data_with_its_place() {
    let loader = loader("var x;\nx + lod <= 1;");
    let error = loader.load().unwrap_err();
    let [message] = error.messages() else {
        panic!("{error}")
    };
    assert!(message.is_error && message.text == "`lod` is not declared");
    assert_eq!(&loader.text()[message.places[0].0.clone()], "lod");
    assert_eq!(
        (error.position(), error.to_string()),
        (Some((2, 5)), message.to_string())
    );
}

#[test]
fn a_value_that_is_set_is_exact_or_refused() {
    let gain = loader("param k in [0, 1]; var x in [0, 3]; ensure k * x <= 0.3;");
    let report = |value| {
        gain.clone()
            .set("k", value)
            .checks()
            .unwrap()
            .run(None, None)
    };
    assert_eq!(
        (report("0.1").outcome, report("0.1").proved),
        (CheckOutcome::Passed, 1)
    );
    assert_eq!(report("0.1 + 1e-30").outcome, CheckOutcome::Refuted);
    assert_eq!(
        gain.checks().unwrap().run(Some(1), None).stop,
        Some(Stop::Steps)
    );
    let outside = gain.clone().set("k", "2").load().unwrap();
    assert!(
        outside
            .warnings()
            .iter()
            .any(|it| it.starts_with("`k=2` takes `k` outside"))
    );
    for (name, value, words) in [
        ("x", "1", "is an unknown"),
        ("kk", "1", "did you mean `k`"),
        ("k", "1,5", "decimal comma"),
    ] {
        let error = gain.clone().set(name, value).load().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_run_gives_the_boxes_of_its_call() {
    let mut model = loader("int n in [0, 3]; var x in [0, 9]; x^2 == n;")
        .load()
        .unwrap();
    let options = Options::default();
    assert_eq!(
        (
            model.unknown("x").ok(),
            model.is_integer(0),
            model.is_integer(1)
        ),
        (Some(1), true, false)
    );
    for (job, cover) in [
        (Job::Solve, model.solve(&options)),
        (Job::Pave, model.pave(&options)),
        (Job::Enclose, model.enclose(&options)),
    ] {
        let (boxes, outcome) = model.run(job, &options);
        assert!(
            boxes
                .iter()
                .eq(cover.boxes().iter().map(|it| (it.kind(), &it.bounds()[..])))
        );
        assert_eq!(outcome.steps, cover.steps());
    }
    let (contracted, _) = model.run(Job::Contract, &options);
    model.contract();
    assert_eq!(contracted.get(0), (Kind::Undecided, model.bounds()));
}

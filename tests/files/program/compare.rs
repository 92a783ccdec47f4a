use icsp::prelude::*;
use icsp::LoadedModel;

/// `Debug` writes each float so that it reads back the same, so equal texts are equal bits.
fn compare(written: impl Model, included: impl Model, path: &str) {
    let options = Options::default().threads(1).max_steps(200_000);
    let mut loaded = LoadedModel::from_file(path).unwrap();
    let compiled = loaded.compiled();
    let mut wanted = vec![format!(
        "{:?}",
        (compiled.tables(), compiled.search_tables(), compiled.objective_tables(), compiled.slack_tables())
    )];
    for cover in [loaded.solve(&options), loaded.pave(&options)] {
        let boxes = cover.boxes().iter();
        wanted.extend(boxes.map(|each| format!("{} {:?}", each.kind(), each.bounds())));
    }
    let verdict = loaded.contract();
    wanted.push(format!(
        "{verdict:?} {:?}",
        &loaded.bounds()[..loaded.unknowns().len()]
    ));
    assert!(
        answers(written, &options) == wanted,
        "the macro differs on {path}"
    );
    assert!(
        answers(included, &options) == wanted,
        "include_model! differs on {path}"
    );
}

fn answers<M: Model>(mut model: M, options: &Options) -> Vec<String> {
    let unknowns = |model: &M| {
        let mut fields = vec![Interval::EMPTY; M::tables().fields];
        model.write_fields(&mut fields);
        format!("{:?}", &fields[..M::tables().unknowns])
    };
    let mut answers = vec![format!("{:?}", (M::tables(), M::search_tables(), M::objective_tables(), M::slack_tables()))];
    for cover in [model.solve(options), model.pave(options)] {
        let boxes = cover.boxes().iter();
        answers.extend(boxes.map(|each| format!("{} {}", each.kind(), unknowns(each.bounds()))));
    }
    let verdict = model.contract();
    answers.push(format!("{verdict:?} {}", unknowns(&model)));
    answers
}

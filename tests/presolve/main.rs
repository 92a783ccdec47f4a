//! Presolve keeps a model's solutions: its tables against the plain ones, on seeded random models that
//! are made to set off each of its rules. `ICSP_SEEDS=10` tries ten times as many.

mod models;
#[path = "../planted/mod.rs"]
mod planted;

use fastrand::Rng;
use icsp::{Boxes, Interval, Kind, Options, Verdict};
use icsp_compiler::{Compiled, compile_text};
use icsp_runtime::primitive::Path;
use icsp_runtime::propagate::test;
use icsp_runtime::tables::Tables;
use icsp_solver::jobs::optimize::optimize;
use icsp_solver::jobs::{self, Job};
use models::Model;
use planted::seeds;

fn each_model(count: u64, mut check: impl FnMut(&Model, &Compiled, &mut Rng, &str)) {
    let mut changed = 0;
    for seed in seeds(count) {
        let rng = &mut Rng::with_seed(seed);
        let model = Model::random(rng);
        let why = format!("seed {seed}\n{}", model.text);
        let compiled =
            compile_text(&model.text).unwrap_or_else(|errors| panic!("{why}\n{}", errors[0]));
        changed += u64::from(compiled.presolved_tables().is_some());
        check(&model, &compiled, rng, &why);
    }
    assert!(
        2 * changed > seeds(count).end,
        "presolve changed only {changed}"
    );
}

fn verdict(tables: &Tables<'_>, point: &[Interval]) -> Verdict {
    let mut slots = point.to_vec();
    slots.resize(tables.slots(), Interval::ENTIRE);
    test(tables, &mut slots, Path::best())
}

fn meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| !a.is_disjoint(b))
}

#[test]
fn no_point_is_a_solution_of_one_form_and_not_of_the_other() {
    let mut solutions = 0;
    each_model(1500, |model, compiled, rng, why| {
        let forms = [compiled.tables(), compiled.search_tables()];
        assert_ne!(
            verdict(&forms[1], &model.point),
            Verdict::Infeasible,
            "{why}"
        );
        for _ in 0..60 {
            let point = model.nearby(rng);
            let verdicts = forms.each_ref().map(|tables| verdict(tables, &point));
            let differ =
                verdicts.contains(&Verdict::Satisfied) && verdicts.contains(&Verdict::Infeasible);
            assert!(!differ, "{why}\n{verdicts:?} at {point:?}");
            solutions += u64::from(verdicts[1] == Verdict::Satisfied);
        }
    });
    assert!(solutions > seeds(1500).end, "{solutions}");
}

#[test]
fn each_search_keeps_the_planted_solution_and_what_the_other_form_proves() {
    let (options, mut claims) = (Options::default().threads(1).max_steps(60_000), 0);
    each_model(500, |model, compiled, rng, why| {
        let fields = model.around(&compiled.domain(), rng);
        let job: Job = [jobs::solve, jobs::solve, jobs::pave, jobs::enclose][rng.usize(..4)];
        let forms = [compiled.tables(), compiled.search_tables()];
        let covers = forms
            .each_ref()
            .map(|tables| jobs::collect(job, tables, &fields, &options).0);
        for (own, other) in [(&covers[0], &covers[1]), (&covers[1], &covers[0])] {
            let keeps = |cover: &Boxes, part: &[Interval]| cover.iter().any(|it| meet(it.1, part));
            assert!(keeps(own, &model.point), "{why}\nin {fields:?}");
            for (_, bounds) in own.iter().filter(|it| it.0 <= Kind::Inner).take(20) {
                assert!(keeps(other, bounds), "{why}\n{bounds:?} in {fields:?}");
                claims += 1;
            }
        }
    });
    assert!(claims > seeds(200).end, "{claims}");
}

#[test]
fn both_forms_have_one_optimum_with_or_without_a_slack() {
    each_model(400, |model, compiled, rng, why| {
        let (fields, slack) = (
            model.around(&compiled.domain(), rng),
            [0.0, 0.0, 0.25][rng.usize(..3)],
        );
        let options = Options::default()
            .threads(1)
            .max_steps(100_000)
            .equality_slack(slack);
        let (written, relaxed) = (
            compiled.written(),
            compiled.slack_tables().filter(|_| slack > 0.0),
        );
        let forms = [
            written.tables(),
            relaxed.or(compiled.objective_tables()).unwrap(),
        ];
        let [plain, presolved] = forms.map(|tables| optimize(&tables, &fields, &options));
        assert!(
            !plain.value().is_disjoint(presolved.value()),
            "{why}\n{plain}\n{presolved}\nin {fields:?}"
        );
        if let Some(point) = presolved.point().filter(|_| slack == 0.0) {
            let point = [point, &fields[point.len()..]].concat();
            assert_ne!(
                verdict(&compiled.tables(), &point),
                Verdict::Infeasible,
                "{why}\n{point:?}"
            );
        }
    });
}

#[test]
fn an_explanation_names_only_what_the_user_wrote() {
    use icsp::prelude::*;
    let mut pinched = icsp! { var x, y in [0, 1]; low: x + y >= 0.3; high: x + y <= 0.3; };
    (pinched.x, pinched.y) = (Interval::ONE, Interval::ONE);
    let conflict = pinched.explain().unwrap().to_string();
    assert!(
        conflict.contains("high") && !conflict.contains("low"),
        "{conflict}"
    );
}

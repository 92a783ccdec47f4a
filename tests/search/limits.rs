//! A search that is stopped says so, and still covers every solution.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use icsp::Stop;

use super::*;

const CIRCLE: &str = "var x, y in [-9, 9]; x^2 + y^2 == 25;";
const ON_CIRCLE: [[f64; 2]; 4] = [[3.0, 4.0], [-4.0, 3.0], [0.0, -5.0], [-3.0, -4.0]];

fn assert_stopped(options: &Options, why: Stop) {
    for job in [jobs::solve as Job, jobs::pave] {
        for threads in [1, 2] {
            let (found, outcome) = run(
                job,
                CIRCLE,
                &options.clone().tolerance(1e-12).threads(threads),
            );
            assert_eq!(outcome.stop, Some(why));
            assert!(kinds(&found).contains(&Kind::Pending));
            assert!(
                ON_CIRCLE
                    .iter()
                    .all(|point| !holders(&found, point).is_empty())
            );
        }
    }
}

#[test]
fn a_limit_on_steps_stops() {
    for steps in [0, 1, 100, 10_000, 1_000_000] {
        assert_stopped(&Options::default().max_steps(steps), Stop::Steps);
    }
}

#[test]
fn a_timeout_stops() {
    assert_stopped(&Options::default().timeout(Duration::ZERO), Stop::Timeout);
    assert_stopped(
        &Options::default().timeout(Duration::from_millis(5)),
        Stop::Timeout,
    );
}

#[test]
fn a_cap_on_boxes_stops_near_the_cap() {
    assert_stopped(&Options::default().max_boxes(500), Stop::Boxes);
    let (found, _) = run(
        jobs::pave,
        CIRCLE,
        &Options::default().tolerance(1e-12).max_boxes(500),
    );
    assert!((500..1500).contains(&found.len()), "{}", found.len());
}

#[test]
fn cancelling_from_the_progress_report_stops() {
    let flag = Arc::new(AtomicBool::new(false));
    let seen = Arc::clone(&flag);
    let options = Options::default()
        .cancel(flag)
        .progress(move |it| seen.store(it.boxes > 0, Ordering::Relaxed));
    assert_stopped(&options, Stop::Cancelled);
}

#[test]
fn progress_rises_to_one() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&reports);
    let options = Options::default().tolerance(1e-4).threads(1);
    complete(
        jobs::pave,
        CIRCLE,
        options.progress(move |it| log.lock().unwrap().push(it.done)),
    );
    let reports = reports.lock().unwrap();
    assert!(
        reports.len() > 2 && reports.is_sorted() && reports[reports.len() - 1] > 0.999,
        "{reports:?}"
    );
}

#[test]
fn a_stop_at_any_step_keeps_every_root() {
    let source = "var x, y in [-9, 9]; x^2 + y^2 == 25; x * y == 12;";
    let whole = run(jobs::solve, source, &Options::default()).1.steps;
    for steps in (0..whole).step_by(whole as usize / 200 + 1) {
        let (found, outcome) = run(jobs::solve, source, &Options::default().max_steps(steps));
        assert_eq!(
            outcome.stop.is_some(),
            kinds(&found).contains(&Kind::Pending)
        );
        for root in [[3.0, 4.0], [4.0, 3.0], [-3.0, -4.0], [-4.0, -3.0]] {
            assert!(!holders(&found, &root).is_empty(), "{root:?} after {steps}");
        }
    }
}

#[test]
fn odd_settings_do_no_harm() {
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let options = Options::default()
            .tolerance(tolerance)
            .timeout(Duration::MAX)
            .threads(usize::MAX);
        for job in [jobs::solve as Job, jobs::pave, jobs::enclose] {
            let found = complete(job, "var x in [0, 3]; x * x + x == 2;", options.clone());
            assert!(!holders(&found, &[1.0]).is_empty());
        }
    }
}

/// Each of `n` constraints has all `n` unknowns, through one term. It has the solution `x[i] = 1`.
fn shared_sum(n: usize, comparison: &str) -> String {
    format!(
        "var x[{n}] in [-1.5, 1.5]; let total = sum(i in 0..{n}, x[i]);
         for i in 0..{n} {{ x[i]^2 - total / {n} {comparison} 0; }}"
    )
}

#[test]
fn rows_that_would_not_fit_are_left_out_and_lose_nothing() {
    let entries = |n| {
        let model = icsp_compiler::compile_text(&shared_sum(n, "==")).unwrap();
        icsp_solver::derivative::Sparsity::new(&model.tables())
            .indices
            .len()
    };
    assert!(
        entries(1500) > 1500 * 1500,
        "Newton's method takes this size"
    );
    assert!(entries(1600) < 1600 * 10);

    let options = Options::default()
        .threads(1)
        .tolerance(0.1)
        .max_steps(1_000_000);
    for comparison in ["==", "<="] {
        for job in [jobs::solve as Job, jobs::pave] {
            let (found, outcome) = run(job, &shared_sum(1600, comparison), &options);
            assert!(outcome.visited > 1, "it splits with no derivative to go by");
            assert_eq!(outcome.stop, Some(Stop::Steps));
            assert_eq!(holders(&found, &[1.0; 1600]).last(), Some(&Kind::Pending));
        }
    }
}

#[test]
fn an_unknown_of_a_row_that_is_left_out_is_not_taken_to_be_free() {
    // The objective falls with each unknown, and only the constraints keep them at 1 or more.
    let text = shared_sum(1600, ">=").replace("-1.5", "0.75") + "minimize total + x[0];";
    let model = icsp_compiler::compile_text(&text).unwrap();
    let tables = model.objective_tables().unwrap();
    let options = Options::default().threads(1);
    let optimum = icsp_solver::jobs::optimize::optimize(
        &tables,
        &model.domain(),
        &options.max_steps(1_000_000),
    );
    assert!(optimum.value().contains(1601.0), "{optimum}");
}

#[test]
fn boxes_that_there_is_no_time_to_merge_are_one_pending_box() {
    let cancel = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&cancel);
    let options = Options::default()
        .threads(1)
        .tolerance(1e-12)
        .cancel(cancel);
    let options = options.progress(move |it| flag.store(it.boxes > 100_000, Ordering::Relaxed));
    let (found, outcome) = run(jobs::solve, CIRCLE, &options);
    assert_eq!(outcome.stop, Some(Stop::Cancelled));
    assert!(kinds(&found).iter().all(|&kind| kind == Kind::Pending));
    assert!(
        ON_CIRCLE
            .iter()
            .all(|point| !holders(&found, point).is_empty())
    );
}

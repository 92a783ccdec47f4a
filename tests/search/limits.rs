//! A search that is stopped says so, and still covers every solution.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use icsp::Stop;

use super::*;

const CIRCLE: &str = "var x, y in [-9, 9]; x^2 + y^2 == 25;";
const ON_CIRCLE: [[f64; 2]; 4] = [[3.0, 4.0], [-4.0, 3.0], [0.0, -5.0], [-3.0, -4.0]];

fn assert_stopped(options: &Options, why: Stop) {
    for job in [search::solve as Search, search::pave] {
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
        search::pave,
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
        search::pave,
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
    let whole = run(search::solve, source, &Options::default()).1.steps;
    for steps in (0..whole).step_by(whole as usize / 200 + 1) {
        let (found, outcome) = run(search::solve, source, &Options::default().max_steps(steps));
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
        for job in [search::solve as Search, search::pave, search::enclose] {
            let found = complete(job, "var x in [0, 3]; x * x + x == 2;", options.clone());
            assert!(!holders(&found, &[1.0]).is_empty());
        }
    }
}

//! Runs a job with Ctrl-C to stop it and, on a terminal, a bar to follow it.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use icsp::{Options, Progress};
use indicatif::{ProgressBar, ProgressStyle};

/// A job that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const BAR_STEPS: u64 = 1000;
/// The time in which a short answer is printed, if Ctrl-C comes just after the job.
const LAST_WORDS: Duration = Duration::from_millis(100);

static IS_FINISHED: AtomicBool = AtomicBool::new(false);

/// Says that the job is over, so that a first Ctrl-C now ends the process.
pub fn finish() {
    IS_FINISHED.store(true, Ordering::Relaxed);
}

/// The job's result, and the seconds that it took.
pub fn watch<T>(options: Options, job: impl FnOnce(&Options) -> T) -> (T, f64) {
    let mut options = options.cancel(interrupt());
    let bar = io::stderr().is_terminal().then(bar);
    let start = Instant::now();
    if let Some(bar) = bar.clone() {
        options = options.progress(move |progress| {
            if start.elapsed() > PATIENCE {
                show(&bar, progress);
            }
        });
    }
    let result = job(&options);
    let seconds = start.elapsed().as_secs_f64();
    finish();
    if let Some(bar) = bar {
        bar.finish_and_clear();
    }
    (result, seconds)
}

/// A flag that Ctrl-C sets. A later Ctrl-C ends the process, as it would have without a handler.
pub fn interrupt() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    let (shared, mut first) = (Arc::clone(&flag), None);
    // This sets no handler where the parent has chosen to ignore Ctrl-C, as a shell does for a job in
    // the background. If it fails otherwise, Ctrl-C simply ends the process.
    let _ = ctrlc::try_set_handler(move || {
        shared.store(true, Ordering::Relaxed);
        if first.is_none() && IS_FINISHED.load(Ordering::Relaxed) {
            // There is no job left to stop, and a long answer may take minutes to print.
            std::thread::sleep(LAST_WORDS);
            std::process::exit(130);
        }
        // Tools such as `timeout` send one interrupt twice: to the process, and to its group.
        if first.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            std::process::exit(130);
        }
    });
    flag
}

fn bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {elapsed}  {msg}");
    ProgressBar::new(BAR_STEPS).with_style(style.expect("the template is valid"))
}

fn show(bar: &ProgressBar, progress: Progress) {
    bar.set_position((progress.done * BAR_STEPS as f64) as u64);
    bar.set_message(match progress.optimum {
        Some(optimum) => format!("optimum in {}", optimum.brief()),
        None => format!("{} boxes", progress.boxes),
    });
}

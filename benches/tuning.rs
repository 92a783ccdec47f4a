//! Varies each fitted number alone. Run it through the script `benches/tuning`.
//!
//! For each factor it prints the geometric mean of the steps, over those with the fitted value, and
//! how many models that changes. A paving's boxes count as steps. Steps are the same on every machine.

use std::time::Duration;

use icsp::{Kind, LoadedModel, Loader, Options};
use icsp_solver::{Tuning, jobs};

const FACTORS: [f64; 4] = [0.01, 0.4, 2.5, 100.0];
/// A model that takes more steps with the fitted numbers is left out.
const MOST_STEPS: u64 = 20_000_000;
/// A search that takes this many times its usual steps counts as just that.
const WORST: u64 = 10;

struct Call {
    job: String,
    model: LoadedModel,
    options: Options,
}

impl Call {
    /// From the command's arguments, unless they name a model that does not load.
    fn new(arguments: &[String]) -> Option<Self> {
        let (mut loader, mut options) = (Loader::open(&arguments[1]).ok()?, Options::default());
        for pair in arguments[2..].windows(2) {
            match (&*pair[0], pair[1].parse(), pair[1].split_once('=')) {
                ("--tol", Ok(width), _) => options = options.tolerance(width),
                ("--equality-slack", Ok(slack), _) => options = options.equality_slack(slack),
                ("--set", _, Some((name, value))) => loader = loader.set(name, value),
                _ => {}
            }
        }
        let (job, options) = (arguments[0].replace("check", "refute"), options.threads(1));
        Some(Self {
            job,
            model: loader.load().ok()?,
            options,
        })
    }

    /// The steps that it takes, up to `most`.
    fn cost(&self, tuning: &'static Tuning, most: u64) -> u64 {
        // Some stages count their steps only when they end.
        let options = self.options.clone().timeout(Duration::from_secs(20));
        let (model, options) = (&self.model, options.fitted_as(tuning).max_steps(most));
        let of = |job: icsp::Job| {
            let (boxes, outcome) = model.run(job, &options);
            outcome
                .stop
                .map_or(outcome.steps + 20 * boxes.len() as u64, |_| most)
        };
        let steps = match &*self.job {
            "solve" => of(icsp::Job::Solve),
            "pave" => of(icsp::Job::Pave),
            "enclose" => of(icsp::Job::Enclose),
            "optimize" => {
                let optimum = model.optimize(&options);
                optimum.stop().map_or(optimum.steps(), |_| most)
            }
            // Up to the first solution, as the checks search.
            _ => {
                let mut steps = 0;
                jobs::refute(
                    &model.compiled().tables(),
                    model.bounds(),
                    &options,
                    false,
                    &mut |more, found| {
                        steps += more;
                        steps < most && !found.iter().any(|it| it.0 <= Kind::Inner)
                    },
                );
                steps
            }
        };
        steps.clamp(1, most)
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().filter(|it| it != "--bench").collect();
    let Some(Ok(text)) = arguments.get(1).map(std::fs::read_to_string) else {
        return println!("run `benches/tuning`");
    };
    let listed: Vec<Vec<String>> = serde_json::from_str(&text).expect("a list of calls");
    let calls = listed.iter().filter_map(|it| Call::new(it));
    let costs = calls.map(|call| (call.cost(&Tuning::FITTED, MOST_STEPS), call));
    let calls: Vec<_> = costs.filter(|it| it.0 < MOST_STEPS).collect();

    println!(
        "{} of {} models load and end in time",
        calls.len(),
        listed.len()
    );
    println!("{:34} {:>8} {FACTORS:11?}", "number", "fitted");
    for (place, (name, values)) in Tuning::FITTED.clone().numbers().enumerate() {
        let own = |job: &str| name.starts_with(job);
        let is_general = !["solve", "pave", "optimize", "refute"].into_iter().any(own);
        let concerned: Vec<_> = calls
            .iter()
            .filter(|it| is_general || own(&it.1.job))
            .collect();
        let is_wanted = arguments.get(2).is_none_or(|part| name.contains(part));
        for (index, value) in values.iter().enumerate().filter(|_| is_wanted) {
            print!("{:34} {value:8.3}", format!("{name}[{index}]"));
            for factor in FACTORS {
                let tuning = Box::leak(Box::new(Tuning::FITTED));
                tuning.numbers().nth(place).expect("it is listed").1[index] *= factor;
                let (tuning, mut sum, mut changed) = (&*tuning, 0.0, 0);
                for (usual, call) in &concerned {
                    let steps = call.cost(tuning, WORST * usual + 10_000);
                    sum += (steps as f64 / *usual as f64).ln();
                    changed += usize::from(steps != *usual);
                }
                print!(
                    "  {:5.3} ({changed:3})",
                    (sum / concerned.len() as f64).exp()
                );
            }
            println!();
        }
    }
}

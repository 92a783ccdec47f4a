//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use icsp::{Options, Strategy};

const EPILOGUE: &str = "\
A FILE that ends in .icsp is in icsp's own language, and one that ends in .bch or
.mbx is Minibex. For any other, and for `-` (standard input), the content decides.

Exit status:
  0  an answer, \"no solution\" included
  1  `check` refuted the model or a claim
  2  the file or the call is wrong
  3  a limit or Ctrl-C stopped the work; the result still covers every solution

Example:
  echo 'var x in [-2, 2]; x^2 == 2;' | icsp solve -";

const GAP: &str =
    "The width to which the optimum is enclosed, absolute or relative [default: 1e-6]";

/// Solves nonlinear equations and inequalities, with proofs
#[derive(Parser)]
#[command(name = "icsp", bin_name = "icsp", version, max_term_width = 100, after_help = EPILOGUE)]
pub struct Arguments {
    #[command(subcommand)]
    pub job: Job,
}

#[derive(Subcommand)]
pub enum Job {
    /// Find mistakes in a model, refute it if it has no solution, and prove its claims
    Check(Check),
    /// Narrow the ranges by propagation, with no search
    Contract(Cover),
    /// Find one box for each isolated solution
    Solve(Search),
    /// Cover the set of solutions with inner and undecided boxes
    Pave(Search),
    /// Find the smallest box around all the solutions
    Enclose(Search),
    /// Find one solution, and prove it
    Find(Check),
    /// Enclose the global optimum, and find a point that is proved feasible
    Optimize(Optimize),
    /// Print a model's canonical form, tables and seeds
    Show(File),
    /// Print a Minibex file in icsp's own language
    Convert(File),
}

#[derive(Args, Clone)]
pub struct File {
    /// The model, or `-` for standard input
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
}

/// A model, and the values of its parameters.
#[derive(Args, Clone)]
pub struct Input {
    #[command(flatten)]
    pub file: File,
    /// Give a parameter a number or a range: load=20, 'w[2]=[0.9, 1.1]'
    #[arg(long = "set", value_name = "NAME=VALUE")]
    pub settings: Vec<String>,
}

/// What every job takes, so that one script can run any of them.
#[derive(Args)]
pub struct Limits {
    /// The width down to which boxes are split [default: 1e-8; to pave, a share of the ranges]
    #[arg(long = "tol", value_name = "T", value_parser = amount, allow_hyphen_values = true)]
    pub tolerance: Option<f64>,
    /// Stop after this time, and print what is known
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    pub timeout: Option<Duration>,
    /// How many threads may work [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    pub threads: Option<u16>,
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
}

impl Limits {
    /// All but the timeout, of which reading the model takes a part.
    pub fn options(&self) -> Options {
        let mut options = Options::default().threads(self.threads.unwrap_or(0).into());
        if let Some(tolerance) = self.tolerance {
            options = options.tolerance(tolerance);
        }
        if let Some(steps) = self.max_steps {
            options = options.max_steps(steps);
        }
        options
    }
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

/// A job whose answer is boxes.
#[derive(Args)]
#[group(skip)]
pub struct Cover {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub limits: Limits,
    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Print one row for each box
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    pub csv: bool,
    /// Also draw the boxes
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// The unknowns to draw [default: the first two]
    #[arg(long, value_name = "X,Y", requires = "plot", help_heading = "Output")]
    pub axes: Option<String>,
}

#[derive(Args)]
pub struct Search {
    #[command(flatten)]
    pub cover: Cover,
    /// Stop after this many boxes [default: 1 GiB of them to pave, 32 MiB to solve]
    #[arg(long, value_name = "N")]
    pub max_boxes: Option<usize>,
    /// How `solve` and `enclose` narrow a box
    #[arg(long, value_enum, default_value = "automatic")]
    pub strategy: StrategyName,
}

impl Search {
    pub fn options(&self) -> Options {
        let options = self.cover.limits.options().strategy(match self.strategy {
            StrategyName::Automatic => Strategy::Automatic,
            StrategyName::Greedy => Strategy::Greedy,
            StrategyName::Functional => Strategy::FunctionalBox,
            StrategyName::Relational => Strategy::RelationalBox,
        });
        self.max_boxes.into_iter().fold(options, Options::max_boxes)
    }
}

#[derive(Args)]
#[command(mut_arg("tolerance", |it| it.help(GAP)))]
pub struct Optimize {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub limits: Limits,
    /// Solve the problem in which the sides of each equality may differ by this much
    #[arg(long, value_name = "E", value_parser = finite_amount, allow_hyphen_values = true)]
    pub equality_slack: Option<f64>,
    /// Queue at most this many boxes, and then search depth first [default: 512 MiB of them]
    #[arg(long, value_name = "N")]
    pub max_boxes: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Optimize {
    pub fn options(&self) -> Options {
        let options = self
            .limits
            .options()
            .equality_slack(self.equality_slack.unwrap_or(0.0));
        self.max_boxes.into_iter().fold(options, Options::max_boxes)
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StrategyName {
    Automatic,
    Greedy,
    Functional,
    Relational,
}

/// A number that is not negative.
pub fn amount(text: &str) -> Result<f64, &'static str> {
    match text.trim().replace('−', "-").parse() {
        Ok(value) if value >= 0.0 => Ok(value),
        Ok(_) => Err("it must be 0 or more"),
        Err(_) if text.contains(',') => Err("write a decimal with a point, as in 0.5"),
        Err(_) => Err("expected a number, such as 0.5 or 1e-6"),
    }
}

fn finite_amount(text: &str) -> Result<f64, &'static str> {
    Some(amount(text)?)
        .filter(|value| value.is_finite())
        .ok_or("it must be finite")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Ok(Duration::try_from_secs_f64(amount(text)?).unwrap_or(Duration::MAX))
}

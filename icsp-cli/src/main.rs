//! The `icsp` command.

mod arguments;
mod clock;
mod exit;
mod input;
mod jobs;
mod memory;
mod messages;
mod picture;
mod report;

mod watch;

use std::process::ExitCode;

use arguments::{Arguments, Job};
use clap::Parser;

fn main() -> ExitCode {
    let arguments = Arguments::try_parse()
        .unwrap_or_else(|error| messages::of_arguments::<Arguments>(error).exit());
    let ending = match arguments.job {
        Job::Check(call) => jobs::check::run(&call),
        Job::Contract(call) => jobs::cover::contract(&call),
        Job::Solve(call) => jobs::cover::search(&call, icsp::Job::Solve),
        Job::Pave(call) => jobs::cover::search(&call, icsp::Job::Pave),
        Job::Enclose(call) => jobs::cover::search(&call, icsp::Job::Enclose),
        Job::Find(call) => jobs::find::run(&call),
        Job::Optimize(call) => jobs::optimize::run(&call),
        Job::Show(call) => jobs::text::show(&call),
        Job::Convert(call) => jobs::text::convert(&call),
    };
    ending.unwrap_or_else(exit::Failure::report).into()
}

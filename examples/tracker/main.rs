//! A robot tracks its position from six beacons, and notices when one of them is faulty.
//!
//! The firmware in `firmware/` runs the same model and the same simulation on a Cortex-M4. With
//! `--bits`, this prints each estimate as the firmware does.

mod tracker;
mod world;

use std::process::ExitCode;

use tracker::{BEACONS, Tracker};
use world::{CYCLES, World};

fn main() -> ExitCode {
    let bits = std::env::args().any(|argument| argument == "--bits");
    let (mut world, mut tracker) = (World::new(), Tracker::new());
    let mut rejected = 0;
    for cycle in 1..=CYCLES {
        let estimate = tracker.cycle(&world.advance());
        let (x, y) = (estimate.x, estimate.y);
        if !world.confirms(&estimate) {
            eprintln!("cycle {cycle}: the estimate is wrong: x in {x}, y in {y}");
            return ExitCode::FAILURE;
        }
        if bits {
            let [a, b, c, d] = [x.lo(), x.hi(), y.lo(), y.hi()].map(f64::to_bits);
            let rejected = estimate.rejected;
            println!("{a:016x} {b:016x} {c:016x} {d:016x} {rejected:016x}");
            continue;
        }
        for beacon in (0..BEACONS).filter(|i| (estimate.rejected ^ rejected) >> i & 1 != 0) {
            let state = ["faulty", "sound again"][usize::from(rejected >> beacon & 1)];
            println!("cycle {cycle:3}: beacon {beacon} is {state}");
        }
        rejected = estimate.rejected;
        if cycle == 1 || cycle % 50 == 0 {
            println!("cycle {cycle:3}: x in {x:.3}, y in {y:.3}");
        }
    }
    if !bits {
        println!("the true position was inside the estimate in all {CYCLES} cycles");
    }
    ExitCode::SUCCESS
}

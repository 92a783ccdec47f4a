//! A robot tracks its position from six beacons, and notices when one of them is faulty.
//!
//! `cargo run --example tracker`, at the root, is the same program on the desktop.

#![no_std]
#![no_main]

#[path = "../../../examples/tracker/tracker.rs"]
mod tracker;
#[path = "../../../examples/tracker/world.rs"]
mod world;

use icsp_firmware::Board;
use tracker::Tracker;
use world::{CYCLES, World};

#[cortex_m_rt::entry]
fn main() -> ! {
    // `entry` turns this into a `&'static mut Tracker`.
    static mut TRACKER: Tracker = Tracker::new();

    let (mut board, mut world) = (Board::start(), World::new());
    let mut passed = true;
    for _ in 0..CYCLES {
        let readings = world.advance();
        let estimate = board.cycle(|| TRACKER.cycle(&readings));
        board.print(estimate.x, estimate.y, estimate.rejected.into());
        passed &= world.confirms(&estimate);
    }
    board.stop(passed)
}

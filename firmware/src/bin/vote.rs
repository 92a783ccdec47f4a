//! Outvotes a faulty thermistor in each cycle. Its model has `at_least`, `interp` and an `if`.

#![cfg_attr(target_os = "none", no_std, no_main)]

use icsp::prelude::*;
use icsp_firmware::Board;

icsp! {
    /// The temperature that three of four thermistors agree on, and the heater's power for it.
    model Oven {
        const CELSIUS = [-20, 0, 25, 50, 85, 125];
        const VOLTS = [3, 2.5, 1.5, 1, 0.4, 0.15];
        param reading[4] in [0, 3.3];
        var t in [-20, 125];
        var power in [0, 1];

        sensor: at_least(3, i in 0..4, interp(t, CELSIUS, VOLTS) in reading[i]);
        if t < 60 { power == min(1, (60 - t) / 20); } else { power == 0; }
    }
}

/// The budget of one cycle.
const STEPS: u64 = 200;

fn run(board: &mut Board, oven: &mut Propagator<Oven>) -> bool {
    let mut passed = true;
    for cycle in 0..24_u8 {
        // The true temperature rises from 26 to 49 degrees, and the faulty sensor moves on.
        let (truth, faulty) = (f32::from(26 + cycle), usize::from(cycle % 4));
        let mut given = Oven::DOMAIN;
        for (place, reading) in given.reading.iter_mut().enumerate() {
            let volts = if place == faulty {
                2.8
            } else {
                2.0 - truth / 50.0
            };
            *reading = Interval::plus_minus(volts, 0.02).unwrap_or(*reading);
        }
        let (outcome, found, blamed) = board.cycle(|| {
            oven.update(&given);
            let (outcome, found) = (oven.propagate(STEPS), oven.bounds());
            (
                outcome,
                found,
                found
                    .outliers()
                    .indices()
                    .fold(0, |all, it| all | 1 << (it % 4)),
            )
        });
        board.print(found.t, found.power, blamed);
        passed &= outcome == Propagation::Fixpoint
            && found.t.contains(truth.into())
            && found.t.width() < 2.1
            && blamed == 1 << faulty;
    }
    passed
}

icsp_firmware::program!(run, Propagator<Oven>);

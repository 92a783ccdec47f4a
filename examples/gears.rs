//! Every two-stage gearbox with whole teeth that has a given ratio and coaxial shafts.

use icsp::prelude::*;

icsp! {
    /// The teeth of a reverted gear train, whose output shaft is in line with its input.
    model Train {
        const RATIO = 6.931;
        int pinion[2] in [12, 30];
        int wheel[2] in [12, 80];

        let ratio = product(stage in 0..2, wheel[stage] / pinion[stage]);
        within_a_thousandth: abs(ratio / RATIO - 1) <= 0.001;
        coaxial: pinion[0] + wheel[0] == pinion[1] + wheel[1];
        faster_stage_first: pinion[0] <= pinion[1];
    }
}

fn main() {
    let trains = Train::DOMAIN.solve(&Options::default());
    for train in trains.boxes() {
        let [p0, p1] = train.bounds().pinion.map(Interval::mid);
        let [w0, w1] = train.bounds().wheel.map(Interval::mid);
        let ratio = w0 / p0 * w1 / p1;
        println!(
            "{:?}: {p0}:{w0} then {p1}:{w1}, a ratio of {ratio:.4}",
            train.kind()
        );
    }
    if trains.is_complete() {
        println!("There is no other.");
    }
}

//! Where is the robot, if some of its beacons lie? It is where enough of them agree.
//!
//! With a file's name as its argument, this draws the positions there.

use icsp::prelude::*;

icsp! {
    /// The positions, in metres, that agree with all but two of eight measured distances.
    model Position {
        const BEACON = [[0, 0], [10, 0], [10, 10], [0, 10], [5, -2], [-2, 5], [12, 5], [5, 12]];
        param range[8] in [0, 30];
        var at[2] in [-5, 15];

        beacon: at_least(6, i in 0..8, norm(at - BEACON[i]) in range[i]);
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The robot is at (4, 6). Echoes make the third and the sixth reading too long.
    let mut start = Position::DOMAIN;
    for (range, reading) in start
        .range
        .iter_mut()
        .zip([7.2, 8.5, 9.2, 5.7, 8.1, 8.2, 8.0, 6.2])
    {
        *range = Interval::plus_minus(reading, 0.4)?;
    }

    let hull = *start.enclose(&Options::default().tolerance(1e-3)).boxes()[0].bounds();
    println!(
        "The robot is at x in {:.2} m, y in {:.2} m.",
        hull.at[0], hull.at[1]
    );
    for outlier in hull.outliers().iter() {
        println!("No position there fits {outlier}.");
    }

    if let Some(path) = std::env::args().nth(1) {
        let paving = start.pave(&Options::default().tolerance(0.005));
        let boxes = paving
            .boxes()
            .iter()
            .map(|it| (it.kind(), it.bounds().at[0], it.bounds().at[1]));
        std::fs::write(path, icsp::Plot::new("x", "y").svg(boxes))?;
    }
    Ok(())
}

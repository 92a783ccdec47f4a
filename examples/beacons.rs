//! Where is the robot? Three ranges with bounded error give a region that is sure to hold it.

use icsp::prelude::*;

icsp! {
    /// The positions, in metres, that agree with the measured distance to each beacon.
    model Position {
        const BEACON = [[1, 3], [3, 1], [-1, -1]];
        param measured[3] in [0, 30];
        var x, y in [-10, 10];

        fn distance(to) = sqrt((x - to[0])^2 + (y - to[1])^2);
        for i in 0..3 {
            range: distance(BEACON[i]) in measured[i];
        }
    }
}

/// The most by which a range is off, in metres.
const ERROR: f64 = 0.2;

fn main() -> Result<(), icsp::IntervalError> {
    let measured = [
        Interval::plus_minus(1.6, ERROR)?,
        Interval::plus_minus(2.4, ERROR)?,
        Interval::plus_minus(3.0, ERROR)?,
    ];
    let start = Position {
        measured,
        ..Position::DOMAIN
    };

    let paving = start.pave(&Options::default().tolerance(0.002));
    let (mut x, mut y) = (Interval::EMPTY, Interval::EMPTY);
    let (mut inner, mut all) = (0.0, 0.0);
    for piece in paving.boxes() {
        let at = piece.bounds();
        (x, y) = (x.hull(at.x), y.hull(at.y));
        let area = at.x.width() * at.y.width();
        all += area;
        if piece.kind() == Kind::Inner {
            inner += area;
        }
    }
    println!("The robot is at x in {x:.3} m, y in {y:.3} m.");
    println!("The positions that fit cover between {inner:.4} and {all:.4} m².");

    // An echo makes one range far too long, and then no position fits.
    let mut echo = start;
    echo.measured[1] = Interval::plus_minus(7.5, ERROR)?;
    if let Some(conflict) = echo.explain() {
        println!("With an echo on beacon 1, these conflict: {conflict}.");
    }
    Ok(())
}

//! The code that uses a faulty model gets no errors of its own.

#![deny(warnings)]

use icsp::prelude::*;

icsp! {
    pub model Tank {
        const N = 3 +;
        var level[N] in [0, 1];
        param inflow in [0, 5;];
        level[0] <= inflw;
    }
}

fn main() {
    let mut tank = Tank { inflow: Interval::ZERO, ..Tank::DOMAIN };
    let _: Verdict = tank.contract();
    for piece in tank.solve(&Options::default()).boxes() {
        println!("{} {}", piece.bounds(), piece.bounds().level[1]);
    }

    let mut disc = icsp! { var x, y; x^2 + z^2 <= 1; };
    disc.contract();
    println!("{:?}", disc.y);
}

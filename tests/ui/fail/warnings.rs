//! A warning reaches stable Rust as the use of a deprecated item.

#![deny(deprecated)]

use icsp::prelude::*;

icsp! {
    model Unused {
        var x, idle, row[3], most[4], none[2] in [0, 1];
        let spare = x + 1;
        fn twice(a) = 2 * a;
        x + row[1] + row[2] + most[0] <= 1;
    }
}

fn main() {}

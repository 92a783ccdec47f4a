//! A design that the compiler checks. Change `LOAD` to 400 and the build fails, because no bracket
//! is then both strong and light. Change it to 250, and the claim about the sag becomes false.

use icsp::prelude::*;

icsp! {
    /// The section of an aluminium cantilever, in millimetres, newtons and grams.
    model Bracket {
        const LOAD = 300;
        const LENGTH = 120;
        const MODULUS in [68_000, 70_000];
        var width in [10, 40];
        var thickness in [2, 12];

        let stress = 6 * LOAD * LENGTH / (width * thickness^2);
        let mass = 0.0027 * LENGTH * width * thickness;
        let sag = 4 * LOAD * LENGTH^3 / (MODULUS * width * thickness^3);

        strong: stress <= 120;
        light: mass <= 60;
        stiff: ensure sag <= 1.8;
    }
}

fn main() {
    let mut sections = Bracket::DOMAIN;
    sections.contract();
    println!("Every section that is strong and light has:");
    println!("  a width in {:.1} mm", sections.width);
    println!("  a thickness in {:.1} mm", sections.thickness);
    println!("None sags by more than 1.8 mm, as the compiler has proved.");
}

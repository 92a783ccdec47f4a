//! The cheapest pressure vessel: a design with whole and real unknowns, proved globally optimal.
//!
//! The problem is Sandgren's. Yang, Huyck, Karamanoglu and Khan derived its optimum analytically, in
//! *True Global Optimality of the Pressure Vessel Design Problem* (2013).

use icsp::prelude::*;

icsp! {
    /// A cylinder with two hemispherical heads. Lengths are in inches.
    pub model Vessel {
        /// The thicknesses of the plates, which come in sixteenths of an inch.
        int shell_gauge, head_gauge in [1, 99];
        var radius, length in [10, 200];

        let shell = shell_gauge / 16;
        let head = head_gauge / 16;
        shell_stress: shell >= 0.0193 * radius;
        head_stress: head >= 0.00954 * radius;
        volume: pi * radius^2 * length + 4 / 3 * pi * radius^3 >= 1_296_000;

        // The cost of material, forming and welding.
        minimize 0.6224 * shell * radius * length + 1.7781 * head * radius^2
            + 3.1661 * shell^2 * length + 19.84 * shell^2 * radius;
    }
}

const PUBLISHED: f64 = 6_059.714_335_048_436;

/// Prints the best design, and checks it against the published one.
pub fn main() {
    let optimum = Vessel::DOMAIN.optimize(&Options::default().tolerance(1e-9));
    println!("{optimum:.6}");
    let best = optimum.point().expect("a vessel can be built");
    println!("{best:#.6}");
    assert!(optimum.ending() == Ending::Optimal && optimum.value().contains(PUBLISHED));

    // The paper's step by itself, which is all that a budget needs.
    let proof = Vessel::DOMAIN.prove_bound(6000.0, &Options::default());
    println!("every design costs more than 6000: {proof:?}");
    assert_eq!(proof, BoundProof::Proved);
}

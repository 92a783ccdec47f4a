//! The examples of van Emden and Moa's *Propagation by Selective Initialization*, as the compiler
//! translates them.

use icsp::prelude::*;

fn main() -> Result<(), icsp::IntervalError> {
    // §3.2: one inequality becomes six primitive constraints.
    let mut wedge = icsp! { var x, y; x^2 + (x*y - y^2) <= 0; };
    println!("{}", wedge.listing());

    wedge.x = Interval::new(2.0, 10.0)?;
    wedge.y = Interval::new(1.0, 4.0)?;
    println!("From {wedge},");
    wedge.contract();
    println!("propagation leaves {wedge:.4},");
    for hull in wedge.enclose(&Options::default()).boxes() {
        println!("and box consistency leaves {:.4}.\n", hull.bounds());
    }

    // §4: each sine is a seed, since its result starts outside its default domain. The sum is not.
    let waves = icsp! { var x1, x2; sin(x1) + sin(x2) <= 0; };
    println!("{}", waves.listing());
    Ok(())
}

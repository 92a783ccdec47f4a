//! Generated code needs neither `std`, nor a prelude, nor the name `icsp`.

#![no_std]
#![deny(warnings)]

extern crate std as _;

#[no_implicit_prelude]
mod bare {
    // These hide whatever a careless expansion would reach for.
    #[allow(dead_code, non_camel_case_types)]
    mod hidden {
        pub struct Interval;
        pub struct Option;
        pub struct u32;
        pub struct str;
        pub mod core {}
        pub mod icsp {}
    }
    use ::icsp as solver;
    #[allow(unused_imports)]
    use hidden::*;

    solver::icsp! {
        pub model Tree { var x in [-9, 9]; root: sin(x) >= 0.5; minimize x; }
        pub model Long { var x[33]; for i in 0..33 { x[i] >= 1; } }
    }
}

fn main() {
    let mut tree = bare::Tree::DOMAIN;
    icsp::Model::contract(&mut tree);
    assert_eq!(bare::Long::DOMAIN.x.len(), 33);
    assert!(tree.x.lo() > -6.0);
}

//! A model compiles with no warning wherever an item or an expression may stand.

#![deny(warnings, missing_docs, unreachable_pub, unused_qualifications)]
#![deny(clippy::all, clippy::pedantic)]
#![forbid(unsafe_code)]

use icsp::prelude::*;

icsp! {
    pub model Undocumented {
        const R in [99, 101];
        param Vin in [0, 1e6];
        var current[2] in [0, 1_000_000.1];
        int n in [1, 9];
        current[0] * R == Vin;
        current[1] * n >= sqrt(current[0]);
        minimize current[1];
    }

    #[icsp(allow(unused_unknown, unused_let), allow(unused_fn))]
    model Allowed { var x; let y = x; fn f(a) = a; }

    model Underscored { var _x; let _y = 1; fn _f(a) = a; }
}

macro_rules! ball {
    ($(#[$attribute:meta])* $visibility:vis $name:ident, $radius:expr, $($axis:ident)*) => {
        icsp! {
            $(#[$attribute])*
            $visibility model $name { var $($axis),*; 0 $(+ $axis^2)* <= $radius^2; }
        }
    };
}

ball!(#[doc = "A disc."] #[icsp(budget = 1000)] pub Disc, 1 + 1, x y);
ball!(#[cfg(false)] Ball, nothing, x y z);
ball!(Segment, 3, x);

fn generic<T>(_: T) -> impl Model {
    icsp! { model Local { var x; x >= 1; } }
    Local::DOMAIN
}

const RAY: Interval = icsp!(var x in [1, inf]; x >= 2;).x;

fn main() {
    let mut disc = Disc::DOMAIN;
    disc.contract();
    assert_eq!(disc.y, Interval::new(-2.0, 2.0).unwrap());
    assert_eq!(generic(0).contract(), Verdict::Satisfied);
    assert_eq!(icsp![var x; x >= 1;].contract(), Verdict::Satisfied);
    assert!(RAY.contains(1.0) && Segment::DOMAIN.x.contains(5.0));
}

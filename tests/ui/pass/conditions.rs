//! An attribute inside `cfg_attr` counts where its conditions hold, and nowhere else.

#![deny(warnings)]

use icsp::prelude::*;

icsp! {
    #[cfg_attr(true, derive(Debug, Eq), derive(core::clone::Clone))]
    #[cfg_attr(false, derive(Copy, Debug))]
    model Derived { var x; x >= 1; }

    #[cfg_attr(all(), cfg_attr(any(), derive(Clone)), cfg_attr(not(any()), derive(PartialEq,),))]
    model Nested { var x; x >= 1; }

    #[cfg_attr(true, cfg_attr(true, cfg(false)))]
    model Absent { var x in [1, 0]; }

    #[cfg_attr(false, cfg(false))]
    model Present {
        #[cfg_attr(false, cfg(false))]
        #[cfg_attr(true, cfg(true), doc = "It stays.")]
        var x[33];
        for i in 0..33 { x[i] >= 1; }
    }
}

macro_rules! passed_on {
    ($condition:meta, $attribute:meta, $path:path) => {
        icsp! {
            #[cfg_attr($condition, $attribute, derive($path))]
            model PassedOn { var x; x >= 1; }
        }
    };
}

passed_on!(not(false), derive(Debug), core::cmp::PartialEq);

fn is_plain<T: Model + Copy + core::fmt::Debug + PartialEq>() {}

fn main() {
    is_plain::<Derived>();
    is_plain::<Nested>();
    is_plain::<Present>();
    is_plain::<PassedOn>();
}

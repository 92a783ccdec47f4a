use icsp::prelude::*;

icsp! {
    #[icsp(allow(infeasable, everything))]
    #[icsp(budget = 1.5)]
    #[icsp(steps = 100)]
    #[icsp]
    model Settings {
        #[icsp(allow(unused))]
        var x;
        #[cfg(test)]
        var y;
        #[inline]
        x <= y;
        # a comment;
    }
}

icsp! {
    model Removed {
        #[cfg_attr(true, cfg(false))]
        var x;
        x <= 1;
    }
}

fn main() {}

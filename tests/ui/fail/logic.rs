#![deny(deprecated)]

use icsp::prelude::*;

icsp! {
    model Forms {
        var x, y in [0, 1];
        (if x < 1 { 2 }) == y;
        (if x < 1 { y; } else { 2 }) == y;
        any(x < 1, y < 1);
        at_least(1, x < 1);
        x == 3 +/- 0.1;
        forall p { x <= p; }
        fn f(a) { let b = a; }
        f(x) <= 1;
        clamp(x, 1) <= 1;
    }

    model Blocks {
        var x, y in [0, 1];
        param gain in [1, 2];
        forall p in [0, gain] { x <= p; }
        forall p in [0, inf] { x <= p; }
        exists p in [1, 0] { x <= p; }
        exists p in [0, 1] { ensure x <= p; }
        if x < y { minimize x; }
        at_least(x, i in 0..3, y <= i);
        max(i in 0..0, x) <= 1;
    }

    model Ranges {
        var x in [0, 1];
        param gain in [1, 2];
        param moving in [0, gain];
        x in 2 * gain;
        x in moving;
        x in 1 +/- -0.1;
    }

    model Tables {
        var x, v[3] in [0, 1];
        interp(x, [0, 2, 1], [1, 2, 3]) <= 1;
        interp(x, [0], [1]) <= 1;
        interp(x, [0, 1], [1, 2, 3]) <= 1;
        interp(x, [0, 1, 2], v) <= 1;
        v[x] <= 1;
        diff(x^2, 2 * x) <= 1;
    }

    model Vectors {
        const A = [[1, 2], [3, 4]];
        var x, u[2], v[3] in [0, 1];
        u + v <= 1;
        u * u <= 1;
        A * v <= 1;
        1 / u <= 1;
        u <= v;
        u != u;
        cross(u, v) <= 1;
        transpose(u) <= 1;
        x.len() <= 1;
    }

    model Tolerance {
        var x, y, z;
        x == 3 +- 0.1;
        y == 3+-0.1;
        z == 3 + -0.1;
    }

    model Claims {
        var x in [-4, 4];
        x <= -1 || sqrt(x) >= 1;
        ensure x > 0 || x < -2;
    }

    model Conflict {
        var x in [0, 10];
        near: any(i in 0..2, x in 3 * i +/- 1);
        far: x >= 5;
    }
}

fn main() {}

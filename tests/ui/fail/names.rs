use icsp::prelude::*;

icsp! {
    model Unknown {
        var speed, height in [0, 1];
        sped <= 1;
        width <= e;
        speed <= oo;
        sin <= height;
        sqr(speed) + sqtr(speed) + arcsin(speed) + gamma(speed) <= 1;
        pow(speed, 2) + speed.signum() + prod(speed) <= 1;
        log(speed) <= 1;
        speed(1 + height) <= sum(speed, height);
        speed <= consts::E;
        late <= 1;
        var late;
    }

    model Twice {
        var x, x;
        param k;
        let k = 2;
        for k in 0..2 { same: x <= k; same: x >= -k; }
        fn f(a, a) = a;
        fn f(b) = b;
        const pi = 3.14;
        fn sin(a) = a;
    }

    model Twice {}

    model Keywords {
        var type, self;
        int in;
    }

    model Model {}
}

fn main() {}

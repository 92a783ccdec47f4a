use icsp::prelude::*;

icsp! {
    model Arguments {
        var x;
        fn norm(a, b) = sqrt(a^2 + b^2);
        norm(x) + sin(x, 1) + atan2(x) + max(x) <= 1;
        x.powi() <= 1;
        x.abs <= 1;
    }

    model Recursion {
        var x;
        fn factorial(n) = n * factorial(n - 1);
        fn even(n) = odd(n - 1);
        fn odd(n) = even(n - 1);
        factorial(3) + even(x) <= 1;
    }

    model Expansion {
        var u[2];
        fn next(i) = u[i + 1];
        next(1) <= 0;
        for i in 0..2 {
            fn inner(a) = a;
            var fresh;
            inner(fresh) <= i;
        }
    }
}

fn main() {}

//! Results that are floats come out as points, in both directions.

use icsp_runtime::Interval;
use icsp_runtime::primitive::Path;
use icsp_runtime::primitive::function::*;

use crate::operation::{Case, Operation};

fn point(x: f64) -> Interval {
    Interval::point(x).unwrap()
}

/// Checks that `f(x, y)` is exactly `z`, and that the inverse finds exactly `x` near it.
fn assert_exact(operation: Operation, x: f64, y: f64, z: f64) {
    let (x, y, z) = (point(x), point(y), point(z));
    let near = x.hull(x * 1.25).hull(x + 0.25);
    for path in Path::available() {
        let outcomes = operation.apply(path, &[Case { x, y, z }, Case { x: near, y, z }]);
        assert_eq!(outcomes[0].image, z, "{operation} of {x}");
        assert_eq!(
            outcomes[1].reduced[0], x,
            "the inverse of {operation} at {z}"
        );
    }
}

#[test]
fn functions_are_exact_at_zero_and_one() {
    for row in [
        &SIN, &TAN, &ASIN, &ATAN, &SINH, &TANH, &ASINH, &ATANH, &SQRT,
    ] {
        assert_exact(Operation::call(row), 0.0, 0.0, 0.0);
    }
    for row in [&COS, &EXP, &COSH] {
        assert_exact(Operation::call(row), 0.0, 0.0, 1.0);
    }
    for row in [&LN, &LOG2, &LOG10, &ACOS, &ACOSH] {
        assert_exact(Operation::call(row), 1.0, 0.0, 0.0);
    }
    assert_exact(Operation::call(&ATAN2), 0.0, 3.0, 0.0);
}

#[test]
fn logarithms_are_exact_at_powers_of_their_base() {
    for n in -1074..1023 {
        assert_exact(
            Operation::call(&LOG2),
            libm::ldexp(1.0, n),
            0.0,
            f64::from(n),
        );
    }
    for n in 0..=22 {
        assert_exact(
            Operation::call(&LOG10),
            10u128.pow(n) as f64,
            0.0,
            f64::from(n),
        );
    }
}

#[test]
fn whole_powers_and_their_roots_are_exact() {
    for n in 1..=33 {
        for base in (1..40u64).chain([1551, 9741, 131_073, 208_063]) {
            let Some(power) = base.checked_pow(n).filter(|&power| power < 1 << 53) else {
                continue;
            };
            let (x, z, exponent) = (base as f64, power as f64, f64::from(n));
            assert_exact(Operation::powi(exponent), x, 0.0, z);
            assert_exact(
                Operation::powi(exponent),
                x / 1024.0,
                0.0,
                libm::ldexp(z, -10 * n as i32),
            );
            assert_eq!(
                point(-x).powi(n as i32),
                point(if n % 2 == 0 { z } else { -z })
            );
            assert_eq!(point(x).pow(point(exponent)), point(z));
        }
        assert_exact(
            Operation::powi(-f64::from(n)),
            4.0,
            0.0,
            libm::ldexp(1.0, -2 * n as i32),
        );
    }
}

#[test]
fn real_powers_are_exact_at_halves() {
    assert_exact(Operation::call(&POW), 9.0, 0.5, 3.0);
    assert_exact(Operation::call(&POW), 16.0, -0.5, 0.25);
    assert_eq!(point(4.0).pow(point(2.5)), point(32.0));
    let case = Case {
        x: point(3.0),
        y: Interval::from_bounds(-4.0, 4.0),
        z: Interval::ONE,
    };
    assert_eq!(
        Operation::call(&POW).apply(Path::best(), &[case])[0].reduced[1],
        Interval::ZERO
    );
}

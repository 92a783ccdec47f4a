//! The methods of `Interval` that are not operators of the language.

use std::collections::HashSet;

use icsp_runtime::{Interval, IntervalError};

#[test]
fn bounds_that_make_no_interval_are_errors() {
    assert_eq!(Interval::new(f64::NAN, 1.0), Err(IntervalError::NotANumber));
    assert_eq!(Interval::try_from(2.0..=1.0), Err(IntervalError::Reversed));
    assert_eq!(
        Interval::try_from(f64::INFINITY),
        Err(IntervalError::Infinite)
    );
}

#[test]
fn a_float_operand_is_a_point_or_else_any_number() {
    let mut x = Interval::from_bounds(1.0, 2.0);
    x *= 3.0;
    x -= Interval::ONE;
    assert_eq!(10.0 / x, Interval::from_bounds(2.0, 5.0));
    assert!((x + f64::NAN).is_entire() && (f64::INFINITY * x).is_entire());
}

#[test]
fn sums_and_products_round_outward() {
    let tenth: Interval = "0.1".parse().unwrap();
    let sum: Interval = [tenth; 10].into_iter().sum();
    assert!(sum.lo() < 1.0 && 1.0 < sum.hi() && sum.width() < 2e-15);
    assert_eq!(
        (1..=5).map(Interval::from).product::<Interval>(),
        Interval::from(120)
    );
}

#[test]
fn the_empty_set_stays_empty() {
    let (empty, one) = (Interval::EMPTY, Interval::ONE);
    for result in [
        empty + one,
        one / empty,
        -empty,
        empty.sin(),
        one.pow(empty),
        empty.powi(0),
        Interval::ZERO.recip(),
    ] {
        assert_eq!(result, empty);
    }
}

#[test]
fn the_sign_of_zero_makes_no_difference() {
    assert_eq!(HashSet::from([Interval::ZERO, -Interval::ZERO]).len(), 1);
}

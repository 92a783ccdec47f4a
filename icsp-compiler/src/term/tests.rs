use std::cmp::Ordering;

use icsp_runtime::Interval;
use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Callee, Constant, Node, Terms};

fn decimal(text: &str) -> Constant {
    Constant::decimal(text).unwrap()
}

/// A seeded stream of 64 bits at a time.
fn bits(mut state: u64) -> impl FnMut() -> u64 {
    move || {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        state ^ (state >> 32)
    }
}

#[test]
fn a_decimal_is_held_by_the_smallest_interval_around_it() {
    let mut next = bits(1);
    for _ in 0..3000 {
        let digits = format!("{}{}", next(), next());
        let digits = &digits[..1 + next() as usize % 30];
        let exponent = match next() % 3 {
            0 => (next() % 40) as i32 - 25,
            _ => (next() % 700) as i32 - 370,
        };
        let exact = BigRational::from(digits.parse::<BigInt>().unwrap())
            * BigRational::from(BigInt::from(10)).pow(exponent);
        let text = format!("{digits}e{exponent}");
        let held = decimal(&text).enclosure();
        let side =
            |bound| BigRational::from_float(bound).map_or(Ordering::Greater, |b| b.cmp(&exact));
        if held.is_point() {
            assert_eq!(side(held.lo()), Ordering::Equal, "{text}");
        } else {
            assert_eq!(
                (side(held.lo()), side(held.hi())),
                (Ordering::Less, Ordering::Greater),
                "{text}"
            );
            assert_eq!(held.lo().next_up(), held.hi(), "{text}");
        }
    }
}

#[test]
fn every_digit_of_a_float_reads_back_as_that_float() {
    for x in [
        f64::MAX,
        f64::MIN_POSITIVE,
        5e-324,
        1.5e-323,
        0.1,
        9007199254740992.0,
    ] {
        let value = decimal(&format!("{x:.1100}"));
        assert_eq!(value.enclosure(), Interval::point(x).unwrap());
    }
}

#[test]
fn numbers_beyond_the_floats_keep_their_side() {
    assert_eq!(
        decimal("1e9999").enclosure(),
        Interval::new(f64::MAX, f64::INFINITY).unwrap()
    );
    assert_eq!(
        decimal("1e-9999").enclosure(),
        Interval::new(0.0, 5e-324).unwrap()
    );
    assert_eq!(decimal("0e9999").whole(), Some(0));
}

#[test]
fn a_quotient_is_rounded_as_the_runtime_divides() {
    let mut next = bits(2);
    for _ in 0..3000 {
        let [n, d] = [0; 2].map(|_| (next() as i64 >> (11 + next() % 50)) | 1);
        let point = |n: i64| Interval::point(n as f64).unwrap();
        let quotient = Constant::from(n).div(&d.into()).unwrap();
        assert_eq!(quotient.enclosure(), point(n) / point(d), "{n} / {d}");
    }
}

#[test]
fn rational_arithmetic_is_exact_past_64_bits() {
    assert_eq!(
        decimal("0.1").add(&decimal("0.2")).compare(&decimal("0.3")),
        Some(Ordering::Equal)
    );
    assert_eq!(
        decimal("1e40").add(&1.into()).sub(&decimal("1e40")).whole(),
        Some(1)
    );
    let least = Constant::from(i64::MIN + 1).sub(&1.into());
    assert_eq!(least.neg().sub(&1.into()).whole(), Some(i64::MAX));
    assert_eq!(least.div(&least).unwrap().whole(), Some(1));
}

#[test]
fn numbers_with_one_enclosure_stay_different_terms() {
    let mut terms = Terms::default();
    let x = terms.variable(0, super::Freedom::Unknown);
    let [a, b] = ["0.1", "0.100000000000000000001"].map(|text| {
        let number = terms.number(decimal(text));
        terms.add(x, number)
    });
    let product = terms.mul(a, b);
    assert_eq!(terms.node(product), Node::Mul(a, b));
}

#[test]
fn a_function_is_folded_only_where_it_is_proved_defined() {
    let mut terms = Terms::default();
    let [sin, sqrt] = ["sin", "sqrt"].map(|name| Callee::named(name).unwrap());
    let pi = terms.pi();
    let nearly_zero = terms.call(sin, pi);
    assert!(
        terms
            .constant(nearly_zero)
            .unwrap()
            .enclosure()
            .contains(0.0)
    );
    let root = terms.call(sqrt, nearly_zero);
    assert_eq!(terms.node(root), Node::Call(sqrt, nearly_zero));
}

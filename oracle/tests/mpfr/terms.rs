//! The functions that the compiler writes with other terms: value, inverse and derivative.

use icsp::{Interval, LoadedModel};
use rug::Float;
use rug::float::Constant;

/// Enough to add the square of the least float to 9.
const BITS: u32 = 2400;

fn pi() -> Float {
    Float::with_val(BITS, Constant::Pi)
}

type Exact = fn(Float) -> Float;

/// Each term, and its value by MPFR.
const TERMS: [(&str, Exact); 7] = [
    ("hypot(x, 3)", |x| x.hypot(&Float::with_val(BITS, 3))),
    ("hypot(x, 2*x)", |x| x.clone().hypot(&(x * 2u32))),
    ("clamp(x, -1, 2)", |x| x.clamp(&-1, &2)),
    ("round(x)", Float::round),
    ("to_radians(x)", |x| x * pi() / 180u32),
    ("to_degrees(x)", |x| x * 180u32 / pi()),
    ("wrap(x)", |x| x.clone().sin().atan2(&x.cos())),
];

/// Numbers of many sizes, and those at and beside each half.
fn points() -> impl Iterator<Item = f64> {
    let mut rng = fastrand::Rng::with_seed(1);
    let halves = (-9..=9).map(|it| f64::from(it) / 2.0);
    let beside = halves.flat_map(|it| [it.next_down(), it, it.next_up()]);
    beside.chain((0..400).map(move |_| (rng.f64() - 0.5) * 2_f64.powi(rng.i32(-30..30))))
}

fn point(x: f64) -> Interval {
    Interval::point(x).unwrap()
}

fn around(x: &Float) -> Interval {
    let [lo, hi] = [rug::float::Round::Down, rug::float::Round::Up].map(|it| x.to_f64_round(it));
    point(lo).hull(point(hi))
}

/// `x` and `y` after propagation.
fn contracted(model: &LoadedModel, x: Interval, y: Interval) -> [Interval; 2] {
    let mut model = model.clone();
    model.set("x", x).and(model.set("y", y)).unwrap();
    model.contract();
    [model.bounds()[0], model.bounds()[1]]
}

fn equation(term: &str) -> LoadedModel {
    LoadedModel::from_text(&format!("var x, y; y == {term};")).unwrap()
}

#[test]
fn a_term_holds_its_value_closely() {
    for (term, exact) in TERMS {
        let model = equation(term);
        for x in points() {
            let value = around(&exact(Float::with_val(BITS, x)));
            let [_, y] = contracted(&model, point(x), Interval::ENTIRE);
            // It may be as wide as its values at the next floats, which matters at a jump.
            let [below, above] =
                [x.next_down(), x.next_up()].map(|it| around(&exact(Float::with_val(BITS, it))));
            // A wrapped angle has the rounding errors of π and of the turns taken from it.
            let size = if term == "wrap(x)" {
                x.abs().max(1.0)
            } else {
                value.mag()
            };
            let most = below.hull(above).width() + 1e-14 * size + 1e-150;
            assert!(value.is_subset(y), "{term} at {x:e}: {y} misses {value}");
            assert!(y.width() <= most, "{term} at {x:e}: {y}");
        }
    }
}

#[test]
fn an_inverse_keeps_the_point_and_narrows_to_it() {
    for (term, exact) in TERMS {
        let (model, mut narrowed) = (equation(term), 0);
        for x in points() {
            let value = around(&exact(Float::with_val(BITS, x)));
            let near = point(x - 1.0).hull(point(x + 1.5));
            let [found, _] = contracted(&model, near, value);
            assert!(found.contains(x), "{term} at {x:e}: {found}");
            narrowed += usize::from(found.width() < 2.0);
        }
        assert!(narrowed > 200, "{term}: {narrowed}");
    }
}

#[test]
fn a_derivative_holds_the_difference_quotient() {
    let step = Float::with_val(BITS, 1) >> 200u32;
    for (term, exact) in TERMS {
        let (model, mut smooth) = (equation(&format!("diff({term}, x)")), 0);
        for x in points().filter(|it| it.abs() > 1e-20 && (2.0 * it).fract() != 0.0) {
            let at = Float::with_val(BITS, x);
            let rise = exact(at.clone() + &step) - exact(at - &step);
            // The quotient is right to far more than a float's digits.
            let slope = (rise / &step / 2u32).to_f64();
            let [_, y] = contracted(&model, point(x), Interval::ENTIRE);
            assert!(y.contains(slope), "{term} at {x:e}: {y} misses {slope:e}");
            smooth += usize::from(y.width() <= 1e-13 * slope.abs());
        }
        assert!(smooth > 390, "{term}: {smooth}");
    }
}

//! Each operation as MPFR and `inari` compute it, with none of icsp's arithmetic.

use std::cmp::Ordering;

use icsp_runtime::Interval;
use rug::Float;
use rug::float::{Constant, Round};
use rug::ops::Pow;

use crate::operation::Operation;

/// The value at a point, to the precision of `x`, or none where the language leaves it undefined.
///
/// Past MPFR's range of exponents it is infinite or zero.
pub fn value(operation: &Operation, x: &Float, y: &Float) -> Option<Float> {
    // A real zero has no sign.
    let unsigned = |x: &Float| {
        if x.is_zero() {
            x.clone().abs()
        } else {
            x.clone()
        }
    };
    let (x, y) = (unsigned(x), &unsigned(y));
    let value = match operation.name() {
        "div" | "rem_euclid" if y.is_zero() => return None,
        "ln" | "log2" | "log10" if x <= 0 => return None,
        "atanh" if x.clone().abs() >= 1 => return None,
        "atan2" if x.is_zero() && y.is_zero() => return None,
        "powi" if x.is_zero() && *y < 0 => return None,
        "pow" if x < 0 || (x.is_zero() && *y <= 0) => return None,
        "add" => x + y,
        "sub" => x - y,
        "subtract from" => y - x,
        "mul" => x * y,
        "div" => x / y,
        "neg" => -x,
        "sqr" => x.square(),
        "sign" if x.is_zero() => x,
        "sign" => x.signum(),
        "abs" => x.abs(),
        "min" => x.min(y),
        "max" => x.max(y),
        "atan2" => x.atan2(y),
        "rem_euclid" => match x % y {
            left if left < 0 => left + y.clone().abs(),
            left => left,
        },
        "floor" => x.floor(),
        "ceil" => x.ceil(),
        "powi" | "pow" => x.pow(y),
        name => {
            let mut x = x;
            unary(name)(&mut x, Round::Nearest);
            x
        }
    };
    (!value.is_nan()).then_some(value)
}

/// Whether it holds `k·π/2` for some `k` that is `quarters` modulo `period`.
///
/// `inari` asks this with π to 53 bits, so its circular functions are not the tightest near a peak.
fn passes(x: inari::Interval, quarters: u32, period: u32) -> bool {
    let periods = |end: f64| {
        (Float::with_val(1400, end) * 2u32 / Float::with_val(1400, Constant::Pi) - quarters)
            / period
    };
    periods(x.inf()).ceil() <= periods(x.sup())
}

type Rounded = fn(&mut Float, Round) -> Ordering;

/// MPFR's function of one argument that has the name of a row.
fn unary(name: &str) -> Rounded {
    macro_rules! among {
        ($($method:ident)*) => { [$((stringify!($method), Float::$method as Rounded)),*] };
    }
    let all = among!(
        sqrt_round cbrt_round exp_round exp2_round exp_m1_round ln_round ln_1p_round log2_round
        log10_round sin_round cos_round tan_round asin_round acos_round atan_round sinh_round
        cosh_round tanh_round asinh_round acosh_round atanh_round erf_round erfc_round
    );
    let found = all
        .iter()
        .find(|it| it.0.strip_suffix("_round") == Some(name));
    found.unwrap_or_else(|| panic!("MPFR has no {name}")).1
}

fn at_ends(x: inari::Interval, function: Rounded) -> inari::Interval {
    let at = |end: f64, round| {
        let mut value = Float::with_val(53, end);
        function(&mut value, round);
        value.to_f64_round(round)
    };
    let lo = at(x.inf(), Round::Down).min(at(x.sup(), Round::Down));
    let hi = at(x.inf(), Round::Up).max(at(x.sup(), Round::Up));
    (lo, hi).try_into().unwrap_or(inari::Interval::EMPTY)
}

/// The values of a wave with its first crest after some quarter turns.
fn wave(x: inari::Interval, function: Rounded, crest: u32) -> inari::Interval {
    let ends = at_ends(x, function);
    let lo = if passes(x, crest + 2, 4) {
        -1.0
    } else {
        ends.inf()
    };
    let hi = if passes(x, crest, 4) { 1.0 } else { ends.sup() };
    (lo, hi).try_into().unwrap()
}

/// Whether icsp comes near the tightest interval. A remainder is only as exact as its dividend, and has a
/// test of its own.
pub fn is_tight(operation: &Operation) -> bool {
    operation.name() != "rem_euclid"
}

/// The tightest interval around the values on a box.
pub fn image(operation: &Operation, x: Interval, y: Interval) -> Interval {
    let (x, y) = (inari::Interval::from(x), inari::Interval::from(y));
    Interval::from(match operation.name() {
        "add" => x + y,
        "sub" => x - y,
        "subtract from" => y - x,
        "mul" => x * y,
        "div" => x / y,
        "neg" => -x,
        "sqr" => x.sqr(),
        "sqrt" => x.sqrt(),
        "abs" => x.abs(),
        "sign" => x.sign(),
        "min" => x.min(y),
        "max" => x.max(y),
        "exp" => x.exp(),
        "ln" => x.ln(),
        "log2" => x.log2(),
        "log10" => x.log10(),
        "sin" => wave(x, Float::sin_round, 1),
        "cos" => wave(x, Float::cos_round, 0),
        "tan" if passes(x, 1, 2) => inari::Interval::ENTIRE,
        "tan" => at_ends(x, Float::tan_round),
        "asin" => x.asin(),
        "acos" => x.acos(),
        "atan" => x.atan(),
        "atan2" => x.atan2(y),
        "sinh" => x.sinh(),
        "cosh" => x.cosh(),
        "tanh" => x.tanh(),
        "asinh" => x.asinh(),
        "acosh" => x.acosh(),
        "atanh" => x.atanh(),
        // Only at a point: see `is_tight`.
        "rem_euclid" => {
            let [x, y] = [x, y].map(|it| Float::with_val(2400, it.inf()));
            let ends = value(operation, &x, &y)
                .map(|it| (it.to_f64_round(Round::Down), it.to_f64_round(Round::Up)));
            ends.map_or(inari::Interval::EMPTY, |it| it.try_into().unwrap())
        }
        "floor" => x.floor(),
        "ceil" => x.ceil(),
        "powi" => x.powi(y.inf() as i32),
        "pow" => x.pow(y),
        // This is right for a function that is monotone on the whole line, and fails any other.
        name => at_ends(x, unary(name)),
    })
}

/// How many floats the worse bound of `wide` is from that of `tight`.
pub fn excess(wide: Interval, tight: Interval) -> u64 {
    let rank = |x: f64| x.abs().to_bits() as i64 * if x < 0.0 { -1 } else { 1 };
    rank(wide.lo())
        .abs_diff(rank(tight.lo()))
        .max(rank(wide.hi()).abs_diff(rank(tight.hi())))
}

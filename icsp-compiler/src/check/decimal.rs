//! Round numbers. Each is held as a float, and stands for the shortest decimal that reads as it.

use icsp_runtime::Interval;

use crate::term::Constant;

/// A number to so many significant digits.
pub(super) fn rounded(x: f64, digits: usize) -> f64 {
    let places = digits - 1;
    format!("{x:.places$e}").parse().unwrap_or(x)
}

/// A bounded part of a domain, at its finite end if it has one.
fn finite_part(domain: Interval) -> Interval {
    let reach = |end: f64| 4.0 * end.abs().max(1.0);
    let (lo, hi) = match (domain.lo().is_finite(), domain.hi().is_finite()) {
        (true, true) => return domain,
        (true, false) => (domain.lo(), domain.lo() + reach(domain.lo())),
        (false, true) => (domain.hi() - reach(domain.hi()), domain.hi()),
        (false, false) => (-2.0, 4.0),
    };
    Interval::from_bounds(lo.max(f64::MIN), hi.min(f64::MAX))
}

/// The number with the fewest digits in a domain, and how many it has.
pub(super) fn roundest(domain: Interval) -> (f64, usize) {
    if domain.contains(0.0) {
        return (0.0, 1);
    }
    let middle = finite_part(domain).mid();
    let mut tries = (1..17).map(|digits| (rounded(middle, digits), digits));
    tries
        .find(|&(x, _)| domain.contains(x))
        .unwrap_or((middle, 17))
}

/// The same in the part of a domain between two shares of its width, from 0 to 1.
pub(super) fn roundest_between(domain: Interval, from: f64, to: f64) -> (f64, usize) {
    let domain = finite_part(domain);
    let at = |share: f64| {
        let x = (1.0 - share) * domain.lo() + share * domain.hi();
        x.clamp(domain.lo(), domain.hi())
    };
    roundest(Interval::from_bounds(at(from).min(at(to)), at(to)))
}

/// An interval around the decimal that a finite float stands for.
pub(super) fn enclosure(x: f64) -> Interval {
    // Each of these floats has at most 15 digits, and so is its own shortest decimal.
    let is_exact =
        (x.fract() == 0.0 && x.abs() < 1e15) || ((x * 1024.0).fract() == 0.0 && x.abs() < 1e5);
    match is_exact {
        true => Interval::from_bounds(x, x),
        false => Interval::from_bounds(x.next_down(), x.next_up()),
    }
}

/// The decimal that a float stands for, unless it is infinite.
pub(super) fn exact(x: f64) -> Option<Constant> {
    let magnitude = Constant::decimal(&format!("{:e}", x.abs())).ok()?;
    Some(if x < 0.0 { magnitude.neg() } else { magnitude })
}

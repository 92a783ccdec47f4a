//! Numbers for people: rounded outward, with no more digits than mean something.

use std::fmt;

use icsp_runtime::Interval;

/// An interval, with each bound written to the second digit of the width, and to 4 digits at least.
/// A point that is a short decimal is written alone.
pub struct Rounded(pub Interval);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(side) = *self;
        if side.is_empty() {
            return f.write_str("empty");
        }
        let digits = |bound: f64| {
            let ratio = bound.abs().log10().floor() - side.width().log10().floor();
            if ratio.is_nan() {
                4
            } else {
                (ratio + 2.0).clamp(4.0, 17.0) as usize
            }
        };
        let lo = directed(side.lo(), digits(side.lo()), false);
        let hi = directed(side.hi(), digits(side.hi()), true);
        if lo == hi {
            f.write_str(&lo)
        } else {
            write!(f, "[{lo}, {hi}]")
        }
    }
}

/// A figure to four digits, which is no bound.
pub fn about(value: Interval) -> String {
    if !value.is_bounded() {
        return "inf".into();
    }
    let nearest = format!("{:.3e}", value.mid());
    let (digits, exponent) = split(&nearest);
    place_point(&digits, exponent)
}

/// The digits and the exponent of `d.ddde±x`.
fn split(scientific: &str) -> (String, i32) {
    let (digits, exponent) = scientific
        .split_once('e')
        .expect("the format has an exponent");
    (
        digits.replace('.', ""),
        exponent.parse().expect("an exponent is a number"),
    )
}

/// A float to so many digits, rounded up or down.
fn directed(value: f64, count: usize, up: bool) -> String {
    if value == 0.0 || value.is_infinite() {
        return (value + 0.0).to_string();
    }
    // These are all of its digits: no float has more.
    let (all, exponent) = split(&format!("{:.767e}", value.abs()));
    let (kept, rest) = all.split_at(count);
    let grows = up == (value > 0.0) && rest.contains(|digit| digit != '0');
    let kept = (kept.parse::<u64>().expect("17 digits fit") + u64::from(grows)).to_string();
    let sign = if value < 0.0 { "-" } else { "" };
    format!(
        "{sign}{}",
        place_point(&kept, exponent + i32::from(kept.len() > count))
    )
}

/// Writes `d.ddd` times ten to the `exponent`, in full if that is short.
fn place_point(digits: &str, exponent: i32) -> String {
    let digits = digits.trim_end_matches('0');
    let pointed = |whole: usize| match digits.split_at_checked(whole) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
        _ => format!("{digits:0<whole$}"),
    };
    match exponent {
        -4..0 => format!(
            "0.{}{digits}",
            "0".repeat(exponent.unsigned_abs() as usize - 1)
        ),
        0.. if exponent < 6 + digits.len() as i32 => pointed(exponent as usize + 1),
        _ => format!("{}e{exponent}", pointed(1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(lo: f64, hi: f64) -> String {
        Rounded(Interval::new(lo, hi).unwrap()).to_string()
    }

    #[test]
    fn digits_end_where_the_width_makes_them_meaningless() {
        assert_eq!(shown(1.234_567_891, 1.234_569_991), "[1.2345678, 1.23457]");
        assert_eq!(shown(-123.456, 9_999.5), "[-123.5, 10000]");
        assert_eq!(shown(-1.5e-17, 2.5e-300), "[-1.5e-17, 2.5e-300]");
        assert_eq!(shown(f64::NEG_INFINITY, -0.0), "[-inf, 0]");
        assert_eq!(shown(f64::MAX, f64::INFINITY), "[1.797e308, inf]");
    }

    #[test]
    fn a_point_stands_alone_only_if_its_digits_are_exact() {
        assert_eq!(shown(3.0, 3.0), "3");
        assert_eq!(shown(0.0, 0.0), "0");
        assert_eq!(shown(-0.062_5, -0.062_5), "-0.0625");
        assert_eq!(shown(1e9, 1e9), "1e9");
        assert_eq!(shown(0.1, 0.1), "[0.1, 0.10000000000000001]");
    }

    #[test]
    fn rounding_is_outward() {
        for step in 1..2000_u64 {
            let value = f64::from_bits(step.wrapping_mul(0x9e37_79b9_7f4a_7c15));
            for count in [4, 9, 17].into_iter().filter(|_| value.is_finite()) {
                let [lo, hi] =
                    [false, true].map(|up| directed(value, count, up).parse::<f64>().unwrap());
                assert!(lo <= value && value <= hi, "{value:e} to {count} digits");
            }
        }
    }
}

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
        // The library rounds outward, to one precision for both bounds.
        let [lo, hi] = [(side.lo(), 0), (side.hi(), 1)].map(|(bound, place)| {
            let both = format!("{side:.*e}", digits(bound) - 1);
            compact(
                both.trim_matches(['[', ']'])
                    .split(", ")
                    .nth(place)
                    .unwrap_or_default(),
            )
        });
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
    compact(&format!("{:.3e}", value.mid()))
}

pub fn duration(seconds: f64) -> String {
    if seconds < 0.1 {
        format!("{:.2} ms", seconds * 1e3)
    } else {
        format!("{seconds:.2} s")
    }
}

/// Writes `d.ddde±x` with no trailing zeros, and with no exponent if that is short.
fn compact(scientific: &str) -> String {
    if let Some(size) = scientific.strip_prefix('-') {
        return format!("-{}", compact(size));
    }
    let parts = scientific.split_once('e');
    let Some((mantissa, Ok(exponent))) =
        parts.map(|(digits, power)| (digits, power.parse::<i32>()))
    else {
        return scientific.to_owned();
    };
    let digits = mantissa.replace('.', "");
    let digits = digits.trim_end_matches('0');
    let pointed = |whole: usize| match digits.split_at_checked(whole) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
        _ => format!("{digits:0<whole$}"),
    };
    match exponent {
        _ if digits.is_empty() => "0".to_owned(),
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
        assert_eq!(
            shown(-1.23456e-17, 2.34561e-300),
            "[-1.235e-17, 2.346e-300]"
        );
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
    fn the_text_holds_the_interval() {
        for step in 1..500_u64 {
            let lo = f64::from_bits(step.wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let sides = [0.0, 1e-9, 3.0].map(|share| Interval::new(lo, lo + lo.abs() * share));
            for side in sides.into_iter().flatten() {
                let read: Interval = Rounded(side).to_string().parse().unwrap();
                assert!(side.is_subset(read), "{side:?}");
            }
        }
    }
}

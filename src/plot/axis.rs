//! One axis of a picture: the range in view, and its ticks.

use icsp_runtime::interval::{Interval, Notation, Numeral};

/// An end beyond this stands for "unbounded", and is left outside the view.
const FAR: f64 = 1e150;

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub lo: f64,
    pub hi: f64,
}

impl Axis {
    /// The given range, if it is one that can be drawn.
    pub fn exactly(range: Interval) -> Option<Self> {
        let (lo, hi) = (range.lo(), range.hi());
        let is_wide = hi - lo > 1e-13 * range.mag() && hi - lo > 1.0 / FAR;
        (is_wide && range.mag() <= FAR).then_some(Self { lo, hi })
    }

    /// A view of all the sides, with a margin.
    pub fn around(sides: impl Iterator<Item = Interval>) -> Self {
        let (mut lo, mut hi) = (f64::INFINITY, f64::NEG_INFINITY);
        let (mut shared, mut is_cut) = (Interval::ENTIRE, false);
        for side in sides {
            shared = shared.intersection(side);
            for end in [side.lo(), side.hi()] {
                if end.abs() <= FAR {
                    (lo, hi) = (lo.min(end), hi.max(end));
                } else {
                    is_cut = true;
                }
            }
        }
        let Ok(hull) = Interval::new(lo, hi) else {
            return Self { lo: -1.0, hi: 1.0 };
        };
        // One root is a dot on the scale of its value, not a box that fills the frame.
        let is_dot = !shared.is_empty() && hi - lo <= 1e-6 * hull.mag().max(1.0);
        let margin = match Self::exactly(hull) {
            Some(_) if !is_dot => (hi - lo) * if is_cut { 0.25 } else { 0.04 },
            _ => hull.mag().max(1.0) / 2.0,
        };
        Self {
            lo: lo - margin,
            hi: hi + margin,
        }
    }

    /// Where a value lies, from 0 to 1, and beyond if it is out of view.
    pub fn share(self, value: f64) -> f64 {
        (value - self.lo) / (self.hi - self.lo)
    }

    /// Round values in view, each with its label.
    pub fn ticks(self) -> Vec<(f64, String)> {
        let length = self.hi - self.lo;
        // Labels with many digits need more room.
        let are_long = self.lo.abs().max(self.hi.abs()) > 1e4 * length;
        let most = if are_long { 4.0 } else { 9.0 };
        let power = (length / most).log10().floor() as i32;
        let unit = 10_f64.powi(power);
        let factor = [1, 2, 5]
            .into_iter()
            .find(|&factor| factor as f64 * unit >= length / most);
        let factor: i64 = factor.unwrap_or(10);
        let step = factor as f64 * unit;
        let counts = (self.lo / step).ceil() as i64..=(self.hi / step).floor() as i64;
        // Reading the digits gives the float that prints as just those digits.
        let values = counts.filter_map(|count| format!("{}e{power}", count * factor).parse().ok());
        let label = |value: f64| match (-5..6).contains(&power) || value == 0.0 {
            true => Numeral::of(value, Notation::Plain).to_string(),
            false => Numeral::of(value, Notation::Scientific('e')).to_string(),
        };
        values
            .map(|value| (value, label(value).replace('-', "−")))
            .collect()
    }
}

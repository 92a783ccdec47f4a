//! Where to cut a domain in two.

use crate::interval::Interval;

/// Every whole number up to this magnitude is a float.
pub const WHOLE_LIMIT: f64 = 9_007_199_254_740_992.0;

/// A range that spans more than this ratio of magnitudes is cut by its exponent, not its value:
/// halving `[0, 1e308]` would take a thousand cuts to reach numbers of everyday size.
const VAST: f64 = 1e12;

/// Two parts that together hold all of `domain`, or `None` if neither could be smaller than it.
///
/// The parts of a real domain share their common bound. Those of a `whole` one, whose bounds must
/// be whole, share no value below [`WHOLE_LIMIT`].
#[inline]
pub fn halves(domain: Interval, whole: bool) -> Option<[Interval; 2]> {
    let (lo, hi) = (domain.lo, domain.hi);
    let mut cut = cut_point(lo, hi);
    if whole {
        cut = crate::rounding::float::floor(cut);
        if cut.abs() < WHOLE_LIMIT && lo <= cut && cut < hi {
            return Some([
                Interval::from_bounds(lo, cut),
                Interval::from_bounds(cut + 1.0, hi),
            ]);
        }
    }
    (lo < cut && cut < hi).then_some([
        Interval::from_bounds(lo, cut),
        Interval::from_bounds(cut, hi),
    ])
}

#[inline]
fn cut_point(lo: f64, hi: f64) -> f64 {
    if hi - lo <= VAST {
        0.5 * lo + 0.5 * hi
    } else if lo < -1.0 && hi > 1.0 {
        0.0
    } else if hi > 1.0 {
        cut_far_range(lo, hi)
    } else {
        -cut_far_range(-hi, -lo)
    }
}

/// Cuts a very wide range that does not go below -1.
fn cut_far_range(lo: f64, hi: f64) -> f64 {
    let near = lo.max(1.0);
    if hi == f64::INFINITY {
        // Squaring reaches the largest float in nine cuts.
        (near * near.max(16.0)).min(f64::MAX)
    } else if hi / near > VAST {
        // The mean of the bits is near the geometric mean.
        f64::from_bits(near.to_bits() / 2 + hi.to_bits() / 2)
    } else {
        0.5 * lo + 0.5 * hi
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_cover_the_domain_and_are_smaller() {
        let magnitudes = [
            0.0,
            5e-324,
            0.5,
            1.0,
            3.0,
            1e13,
            WHOLE_LIMIT,
            1e200,
            f64::MAX,
            f64::INFINITY,
        ];
        let bounds = || magnitudes.into_iter().flat_map(|x| [x, -x]);
        for domain in
            bounds().flat_map(|lo| bounds().filter_map(move |hi| Interval::new(lo, hi).ok()))
        {
            match halves(domain, false) {
                Some([left, right]) => {
                    assert_eq!(
                        (left.lo, left.hi, right.hi),
                        (domain.lo, right.lo, domain.hi)
                    );
                    assert!(left != domain && right != domain && left.hi.is_finite());
                }
                None => assert!(domain.lo.next_up() >= domain.hi, "{domain:?}"),
            }
        }
    }

    /// The rule for the capacity of a `FixedSearch`.
    #[test]
    fn a_range_takes_at_most_sixteen_splits_more_than_halvings_and_one_unless_it_is_vast() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut most_beyond = 0;
        for _ in 0..20_000 {
            let mut bound = || match rng.u8(..8) {
                0 => f64::INFINITY,
                1 => 0.0,
                2..5 => libm::pow(10.0, 14.0 * rng.f64()),
                _ => libm::pow(10.0, 308.0 * rng.f64()),
            };
            let (a, b) = (bound(), bound());
            let a = if rng.bool() { -a } else { a };
            let Ok(mut domain) = Interval::new(a.min(b), a.max(b)) else {
                continue;
            };
            let (whole, tolerance) = (rng.u8(..4) == 0, libm::pow(10.0, -15.0 * rng.f64()));
            if whole {
                domain = domain.floor();
            }
            let (width, lean) = (domain.width(), rng.f64());
            let finest = if whole { 0.5 } else { tolerance };
            let halvings =
                libm::ceil(libm::log2(width.min(f64::MAX)) - libm::log2(finest)).max(0.0);
            let mut splits = 0;
            while let Some(parts) = halves(domain, whole).filter(|_| domain.width() > finest) {
                (domain, splits) = (parts[usize::from(rng.f64() < lean)], splits + 1);
            }
            let beyond = splits - halvings as i32;
            assert!(
                beyond <= if width > VAST { 16 } else { 1 } && splits <= 110,
                "{a} {b} {splits}"
            );
            most_beyond = most_beyond.max(beyond);
        }
        assert!(most_beyond > 1, "halvings alone would be enough");
    }

    #[test]
    fn whole_halves_skip_no_whole_number() {
        let range = Interval::from_bounds;
        assert_eq!(
            halves(range(-1.0, 0.0), true),
            Some([range(-1.0, -1.0), range(0.0, 0.0)])
        );
        assert_eq!(halves(range(4.0, 4.0), true), None);
        // The odd number between these two floats must stay in some box.
        assert_eq!(halves(range(WHOLE_LIMIT, WHOLE_LIMIT + 2.0), true), None);
    }
}

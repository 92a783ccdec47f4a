//! Where a polynomial may have a value in a range.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};

use super::polynomial::{Basis, Polynomial};
use crate::numeric::squares::Form;

/// Narrows the `offsets` to where a polynomial may be in `wanted`, and returns its values on the box.
/// They are empty if there is no such point.
pub(super) fn narrow(
    basis: &mut Basis,
    polynomial: &Polynomial,
    wanted: Interval,
    offsets: &mut [Interval],
) -> Interval {
    let mut image = basis.range(polynomial);
    let quadratic = basis.swept(polynomial, 2);
    for sign in [1.0, -1.0] {
        let (own, wanted) = (image * sign, wanted * sign);
        if wanted.sup() < own.sup() && own.inf() <= wanted.sup() {
            let form = quadratic.map(|it| it * sign);
            // The bound is to hold on the whole box, whatever the other sign has cut off.
            let mut left = basis.offsets();
            let least = least(&form, wanted.sup(), &mut left, &mut basis.steps);
            offsets
                .iter_mut()
                .zip(left)
                .for_each(|(all, left)| *all = all.intersection(left));
            image = image.intersection(Interval::or_empty(least, f64::INFINITY) * sign);
        }
    }
    // A multiple root at the centre: a power of one offset, times what has no zero.
    if let Some(factor) = polynomial.factor()
        && let [(variable, _)] = factor.factors().collect::<Vec<_>>()[..]
        && image.intersection(wanted) == Interval::ZERO.intersection(image)
        && !basis.range(&polynomial.over(factor)).contains(0.0)
    {
        offsets[variable] = offsets[variable].intersection(Interval::ZERO);
    }
    match offsets.iter().any(|offset| offset.is_empty()) {
        true => Interval::EMPTY,
        false => image,
    }
}

/// A lower bound on a quadratic on the `offsets`, which it narrows to where that may be at most `most`.
fn least(quadratic: &Polynomial, most: f64, offsets: &mut [Interval], steps: &mut u64) -> f64 {
    let (one, mut form) = (offsets.len(), Form::new(offsets.len()));
    for &(monomial, coefficient) in &quadratic.0 {
        let mut factors = monomial
            .factors()
            .flat_map(|(it, times)| core::iter::repeat_n(it, times as usize));
        form.add(
            factors.next().unwrap_or(one),
            factors.next().unwrap_or(one),
            coefficient,
        );
    }
    let squares: Vec<_> = core::iter::from_fn(|| form.complete_square(steps)).collect();
    *steps += 6 * quadratic.0.len() as u64;
    let of = |offsets: &[Interval], it: usize| offsets.get(it).copied().unwrap_or(Interval::ONE);
    let sum = |offsets: &[Interval], terms: &[(usize, Interval)]| -> Interval {
        terms
            .iter()
            .map(|&(it, slope)| slope * of(offsets, it))
            .sum()
    };
    let term = |(i, j, coefficient): (usize, usize, Interval)| match i == j {
        true => coefficient * of(offsets, i).sqr(),
        false => coefficient * of(offsets, i) * of(offsets, j),
    };
    let rest: Interval = form.terms().map(term).sum();
    let all = squares
        .iter()
        .map(|it| it.weight * (offsets[it.variable] + sum(offsets, &it.others)).sqr());
    let least = (rest + all.sum::<Interval>()).inf();
    // No square is above what the rest leaves, and each has only the variables of those after it.
    let spare = Interval::from_bounds(f64::NEG_INFINITY, most) - rest;
    for square in squares.iter().rev().filter(|_| least <= most) {
        let reach = (spare / square.weight).sqrt();
        let allowed = reach.hull(-reach) - sum(offsets, &square.others);
        offsets[square.variable] = offsets[square.variable].intersection(allowed);
    }
    least
}

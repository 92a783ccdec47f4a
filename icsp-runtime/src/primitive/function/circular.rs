//! Sine, cosine and tangent.

use core::f64::consts::FRAC_1_PI;

use super::shape::{rising, twice, unary};
use super::{Domain, Elementary, Equation, Facts, Image};
use crate::interval::Bounds;
use crate::primitive::kernel::{self, Phase, kernel, remainder};
use crate::rounding::Lanes;

/// Where an interval passes from one quadrant into one that is `quadrant` modulo `period`.
///
/// One that is shorter than 6.3 passes at most five edges, so quadrants modulo 8 count them.
#[inline(always)]
fn enters<L: Lanes>(x: Bounds<L>, ends: &[Phase<L>; 2], quadrant: f64, period: u64) -> L::Mask {
    let edges = remainder(ends[1].quadrant - ends[0].quadrant, 8);
    let edges_before = remainder(L::splat(quadrant - 1.0) - ends[0].quadrant, period);
    (x.hi - x.lo).ge(L::splat(6.3)) | edges_before.lt(edges)
}

/// The values of a sine wave, from those at the ends and the crests and troughs between them.
#[inline(always)]
fn wave<L: Lanes>(x: Bounds<L>, ends: [Phase<L>; 2]) -> Bounds<L> {
    let hull = ends[0].value.hull(ends[1].value);
    Bounds {
        lo: L::select(enters(x, &ends, 3.0, 4), L::splat(-1.0), hull.lo),
        hi: L::select(enters(x, &ends, 1.0, 4), L::splat(1.0), hull.hi),
    }
}

#[inline(always)]
pub(super) fn sin<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    wave(x, twice!(kernel::sin, [x.lo, x.hi]))
}

#[inline(always)]
pub(super) fn cos<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    wave(x, twice!(kernel::cos, [x.lo, x.hi]))
}

/// The arcsines of the members in `[-1, 1]`.
#[inline(always)]
pub(super) fn asin<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    let x = x.meet(Bounds::between(-1.0, 1.0));
    rising!(kernel::asin, x).only(x.is_inhabited())
}

/// The arccosines of the members in `[-1, 1]`. They fall, so the ends change places.
#[inline(always)]
pub(super) fn acos<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    let x = x.meet(Bounds::between(-1.0, 1.0));
    rising!(kernel::acos, Bounds { lo: x.hi, hi: x.lo }).only(x.is_inhabited())
}

#[inline(always)]
pub(super) fn atan<L: Lanes>(x: Bounds<L>) -> Bounds<L> {
    rising!(kernel::atan, x)
}

/// How the solutions of `f(x) ∈ z` repeat. The line is cut into branches of length π on which `f`
/// is monotone. Branch 0 holds the *principal* solutions.
#[derive(Clone, Copy, PartialEq)]
enum Branches {
    /// Branch `m` is around `mπ`, and holds `mπ + principal`, or `mπ - principal` if `m` is odd.
    Sine,
    /// Branch `m` starts at `mπ`, and holds `mπ + principal`, or `(m + 1)π - principal` if `m` is odd.
    Cosine,
    /// Branch `m` is around `mπ`, and holds `mπ + principal`.
    Tangent,
}

/// `mπ + angle`, for a whole `m`.
///
/// π is a part of 33 bits, whose product is exact for most `m`, and the rest within 2⁻⁸⁶. That
/// and the roundings of the small product are under `2⁻⁸⁴·|m|`.
#[inline(always)]
fn plus_half_turns<L: Lanes>(m: L, angle: Bounds<L>) -> Bounds<L> {
    let high = L::splat(3.1415926534682512);
    let low = m * L::splat(1.2154201013012384e-10);
    let error = m.abs() * L::splat(5.2e-26);
    Bounds {
        lo: m.mul_down(high).add_down(angle.lo.add_down(low - error)),
        hi: m.mul_up(high).add_up(angle.hi.add_up(low + error)),
    }
}

/// The solutions on branch `m`.
#[inline(always)]
fn solutions<L: Lanes>(branches: Branches, principal: Bounds<L>, m: L, odd: L::Mask) -> Bounds<L> {
    let mirrored = Bounds::select(odd, -principal, principal);
    match branches {
        Branches::Sine => plus_half_turns(m, mirrored),
        Branches::Cosine => plus_half_turns(L::select(odd, m + L::splat(1.0), m), mirrored),
        Branches::Tangent => plus_half_turns(m, principal),
    }
}

kernel! {
    /// A lower bound on the least solution from `from` up.
    ///
    /// `m` is rounded down, so `from` is not below its branch. The solution is then on that branch,
    /// or else not before those of the next. Past 2⁵⁰ a float's last place is near a branch's
    /// length, and the bound stays where it is.
    fn first_solution(principal: Bounds<L>, from: L, branches: Branches) -> L {
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        // The float nearest to 1/π is above it.
        let per_pi = L::select(from.lt(zero), L::splat(FRAC_1_PI), L::splat(FRAC_1_PI.next_down()));
        let mut m = from.mul_down(per_pi);
        if branches != Branches::Cosine {
            m = m.add_down(L::splat(0.5));
        }
        let m = m.floor();
        let odd = remainder(m, 2).eq(one);
        let passed = from.gt(solutions(branches, principal, m, odd).hi);
        let odd = (odd & !passed) | (!odd & passed);
        let first = solutions(branches, principal, L::select(passed, m + one, m), odd).lo;
        L::select(from.abs().lt(L::splat((1u64 << 50) as f64)), first, from)
    }
}

/// The hull of the solutions in `x`. The last is the first of the mirrored problem.
#[inline(always)]
fn every_period<L: Lanes>(branches: Branches, principal: Bounds<L>, x: Bounds<L>) -> Bounds<L> {
    let is_cosine = branches == Branches::Cosine;
    let mirrored = if is_cosine { principal } else { -principal };
    let [lo, hi] = twice!(first_solution, [principal, mirrored], [x.lo, -x.hi]; branches);
    Bounds { lo, hi: -hi }.only(principal.is_inhabited())
}

unary! {
    Sin:
    facts Facts::PLAIN.obeys(Equation::Wave(-1));
    image |x| Image::total(sin(x));
    preimage |x, z| every_period(Branches::Sine, asin(z), x);
    slope |x, _| cos(x);
    curvature |_, z| -z;
}

unary! {
    Cos:
    facts Facts::PLAIN.obeys(Equation::Wave(-1));
    image |x| Image::total(cos(x));
    preimage |x, z| every_period(Branches::Cosine, acos(z), x);
    slope |x, _| -sin(x);
    curvature |_, z| -z;
}

unary! {
    Tan:
    facts Facts::PLAIN.on(Domain::UnlessZero(&super::COS)).obeys(Equation::Riccati(1));
    image |x| {
        let ends = twice!(kernel::tan, [x.lo, x.hi]);
        let value = Bounds { lo: ends[0].value.lo, hi: ends[1].value.hi };
        let defined = !enters(x, &ends, 1.0, 2) & value.is_bounded();
        Image::partial(Bounds::select(defined, value, Bounds::entire()), defined)
    };
    preimage |x, z| every_period(Branches::Tangent, atan(z), x);
    slope |_, z| z.sqr() + Bounds::constant(1.0);
    curvature |_, z| (z + kernel::signed_power(z, 3)).times(2.0);
}

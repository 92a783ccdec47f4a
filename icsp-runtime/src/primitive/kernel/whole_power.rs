//! The product of equal factors, by which the other kernels find their exact values.

use crate::interval::Bounds;
use crate::rounding::{Lanes, Mask};

kernel! {
    /// The power of a base from 0 up, by repeated products. Each lane has its own whole `n` below 2¹².
    pub(super) fn whole_power(base: Bounds<L>, n: L) -> Bounds<L> {
        let (mut power, mut base, mut n) = (Bounds::<L>::constant(1.0), base, n);
        while n.gt(L::splat(0.0)).any() {
            let half = (n * L::splat(0.5) - L::splat(0.25)).round();
            let product = Bounds { lo: power.lo.mul_down(base.lo), hi: power.hi.mul_up(base.hi) };
            power = Bounds::select((half + half).lt(n), product, power);
            base = Bounds { lo: base.lo.mul_down(base.lo), hi: base.hi.mul_up(base.hi) };
            n = half;
        }
        power
    }
}

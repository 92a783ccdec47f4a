//! Each operator in two halves: upward from the arguments, and downward from the result.
//!
//! Meeting the result's domain with [`up`] and then calling [`down`] is the whole operator. The
//! downward half can narrow nothing if the primitive is defined on all its arguments and their
//! image lies inside the result's domain: the functionality optimisation of Theorem 4.1.

use super::{Arithmetic, Function, Image, Op, Operands, Primitive, Relation};
use crate::interval::{Bounds, Interval, Raw};
use crate::rounding::{Lanes, Mask};

/// Where the operators find the domains of their arguments.
pub trait Domains<L> {
    /// The domain of a slot.
    fn get(&self, slot: u32) -> Bounds<L>;
    /// Meets the domain of a slot with `to`. The two may be disjoint, and `to` may be empty.
    fn narrow(&mut self, slot: u32, to: Bounds<L>);
}

// An index outside its table cannot come from the compiler. It reads as "nothing known", since
// firmware must link no panic.
impl Operands<'_> {
    /// The constant with an index.
    #[inline(always)]
    pub fn constant(&self, index: u32) -> Interval {
        self.constants
            .get(index as usize)
            .copied()
            .unwrap_or(Interval::ENTIRE)
    }

    /// The relation with an index.
    #[inline(always)]
    pub fn relation(&self, index: u32) -> &Relation {
        self.relations
            .get(index as usize)
            .unwrap_or(&Relation::NONE)
    }

    /// The function that a primitive calls, if it calls one.
    #[inline(always)]
    pub fn function(&self, op: Op) -> Option<&'static Function> {
        match op {
            Op::Call(index) | Op::CallBinary(index) | Op::CallConst(index) => {
                self.functions.get(usize::from(index)).copied()
            }
            _ => None,
        }
    }

    /// The arguments of a call. A function of one argument gets it twice.
    #[inline(always)]
    pub fn call_arguments<L: Lanes>(
        &self,
        primitive: Primitive,
        domains: &impl Domains<L>,
    ) -> [Bounds<L>; 2] {
        let x = domains.get(primitive.a);
        match primitive.op {
            Op::CallBinary(_) => [x, domains.get(primitive.b)],
            Op::CallConst(_) => [x, Bounds::splat(self.constant(primitive.b))],
            _ => [x, x],
        }
    }
}

impl Relation {
    /// One that refutes nothing and proves nothing.
    pub const NONE: Self = Self {
        outer: Interval::ENTIRE,
        inner: Interval::EMPTY,
        strict_lo: false,
        strict_hi: false,
        equality: false,
        takes_slack: false,
    };

    /// The hull of the members of `x` that may be in the range.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn restrict<L: Lanes>(&self, x: Bounds<L>) -> Bounds<L> {
        let outer = Bounds::splat(self.outer);
        let met = x.meet(outer);
        if !(self.strict_lo | self.strict_hi) {
            return met;
        }
        let only_an_end = (L::Mask::splat(self.strict_lo) & met.hi.le(outer.lo))
            | (L::Mask::splat(self.strict_hi) & met.lo.ge(outer.hi));
        Bounds::select(only_an_end, Bounds::empty(), met)
    }

    /// The closure of the values past the end of the range that `x` may cross. `x` must not cross
    /// both ends.
    #[inline(always)]
    pub fn beyond<L: Lanes>(&self, x: Bounds<L>) -> Bounds<L> {
        let (inner, line) = (Bounds::<L>::splat(self.inner), Bounds::<L>::entire());
        let above = Bounds::new(inner.hi, line.hi);
        let below = Bounds::new(line.lo, inner.lo);
        Bounds::select(x.lo.ge(inner.lo), above, below)
    }

    /// Where every member of `x` is in the range.
    #[inline(always)]
    pub fn holds<L: Lanes>(&self, x: Bounds<L>) -> L::Mask {
        x.is_within(Bounds::splat(self.inner))
    }
}

/// A term and a constant that has no zero in it, both negated if the constant is negative.
#[cfg_attr(not(compact), inline(always))]
#[cfg_attr(compact, inline(never))]
fn upright<L: Lanes>(x: Bounds<L>, c: Interval) -> (Bounds<L>, Bounds<L>) {
    if c.lo > 0.0 {
        (x, Bounds::splat(c))
    } else {
        (-x, Bounds::splat(-c))
    }
}

#[cfg_attr(not(compact), inline(always))]
#[cfg_attr(compact, inline(never))]
fn times<L: Lanes>(x: Bounds<L>, c: Interval) -> Bounds<L> {
    let (x, c) = upright(x, c);
    x.mul_positive(c)
}

#[cfg_attr(not(compact), inline(always))]
#[cfg_attr(compact, inline(never))]
fn over<L: Lanes>(x: Bounds<L>, c: Interval) -> Bounds<L> {
    let (x, c) = upright(x, c);
    x.div_positive(c)
}

/// The upward half: the image of a primitive's arguments.
///
/// A constraint has no result. Its image is its argument, and it is "defined" where that lies in
/// the closure of its range and touches no strict end, so that [`down`] would narrow nothing.
/// Of an operator of [logic](super::logic) neither half knows anything.
#[inline(always)]
pub fn up<L: Arithmetic>(
    primitive: Primitive,
    operands: &Operands<'_>,
    domains: &impl Domains<L>,
) -> Image<L> {
    let Primitive { op, a, b } = primitive;
    Image::total(match op {
        Op::Add => domains.get(a) + domains.get(b),
        Op::Sub => domains.get(a) - domains.get(b),
        Op::Mul => domains.get(a) * domains.get(b),
        Op::Neg => -domains.get(a),
        Op::Sqr => domains.get(a).sqr(),
        Op::AddConst => domains.get(a) + Bounds::splat(operands.constant(b)),
        Op::SubFromConst => Bounds::splat(operands.constant(b)) - domains.get(a),
        Op::MulConst => times(domains.get(a), operands.constant(b)),
        Op::DivConst => over(domains.get(a), operands.constant(b)),
        Op::Const => Bounds::splat(operands.constant(b)),
        Op::Div => {
            let divisor = domains.get(b);
            return Image::partial(domains.get(a) / divisor, !divisor.holds_zero());
        }
        Op::Call(_) | Op::CallBinary(_) | Op::CallConst(_) => {
            return call(primitive, operands, domains);
        }
        Op::Within => {
            let x = domains.get(a);
            return Image::partial(x, x.is_within(operands.relation(b).restrict(x)));
        }
        Op::Integer => {
            let x = domains.get(a);
            return Image::partial(x, x.is_within(x.whole()));
        }
        _ => return Image::partial(Bounds::entire(), L::Mask::splat(false)),
    })
}

/// The downward half: narrows a primitive's arguments to what can give a result in `z`.
///
/// `z` must not be empty. A constraint ignores it.
#[inline(always)]
pub fn down<L: Arithmetic>(
    primitive: Primitive,
    operands: &Operands<'_>,
    z: Bounds<L>,
    domains: &mut impl Domains<L>,
) {
    let Primitive { op, a, b } = primitive;
    match op {
        Op::Add => {
            let (x, y) = (domains.get(a), domains.get(b));
            domains.narrow(a, z - y);
            domains.narrow(b, z - x);
        }
        Op::Sub => {
            let (x, y) = (domains.get(a), domains.get(b));
            domains.narrow(a, z + y);
            domains.narrow(b, x - z);
        }
        Op::Mul => {
            let (x, y) = (domains.get(a), domains.get(b));
            domains.narrow(a, x.mul_inverse(y, z));
            domains.narrow(b, y.mul_inverse(x, z));
        }
        Op::Div => {
            // `x = z * y`, and `y` is not zero.
            let (x, y) = (domains.get(a), domains.get(b));
            let divisor = y.mul_inverse(z, x);
            let nonzero = divisor.mag().gt(L::splat(0.0)) & divisor.is_inhabited();
            domains.narrow(a, z * Bounds::select(nonzero, divisor, y));
            domains.narrow(b, Bounds::select(nonzero, divisor, Bounds::empty()));
        }
        Op::Neg => domains.narrow(a, -z),
        Op::Sqr => domains.narrow(a, domains.get(a).with_magnitude(z.sqrt())),
        Op::AddConst => domains.narrow(a, z - Bounds::splat(operands.constant(b))),
        Op::SubFromConst => domains.narrow(a, Bounds::splat(operands.constant(b)) - z),
        Op::MulConst => domains.narrow(a, over(z, operands.constant(b))),
        Op::DivConst => domains.narrow(a, times(z, operands.constant(b))),
        Op::Call(_) | Op::CallBinary(_) | Op::CallConst(_) => {
            invert_call(primitive, operands, z, domains)
        }
        Op::Within => domains.narrow(a, operands.relation(b).restrict(domains.get(a))),
        Op::Integer => domains.narrow(a, domains.get(a).whole()),
        _ => {}
    }
}

/// The upward half of a call.
#[inline(always)]
pub(super) fn call<L: Arithmetic>(
    primitive: Primitive,
    operands: &Operands<'_>,
    domains: &impl Domains<L>,
) -> Image<L> {
    let [x, y] = operands.call_arguments(primitive, domains);
    match operands.function(primitive.op) {
        Some(function) => (L::operators(function).image)(&x, &y),
        None => Image::partial(Bounds::entire(), L::Mask::splat(false)),
    }
}

/// The downward half of a call.
#[inline(always)]
pub(super) fn invert_call<L: Arithmetic>(
    primitive: Primitive,
    operands: &Operands<'_>,
    z: Bounds<L>,
    domains: &mut impl Domains<L>,
) {
    if let Some(function) = operands.function(primitive.op) {
        let [x, y] = operands.call_arguments(primitive, domains);
        let [x, y] = (L::operators(function).preimage)(&x, &y, &z);
        domains.narrow(primitive.a, x);
        if matches!(primitive.op, Op::CallBinary(_)) {
            domains.narrow(primitive.b, y);
        }
    }
}

/// The operator of `allEq` (§3.7): every domain becomes the intersection of them all, which it
/// returns. Its default domains are the whole line.
pub fn all_equal(domains: &mut [Interval]) -> Interval {
    let common = domains
        .iter()
        .fold(Interval::ENTIRE, |common, &next| common.intersection(next));
    domains.fill(common);
    common
}

/// The default domains (§3.6) of a primitive's first argument, second argument and result: what
/// its operator leaves of the whole line.
pub fn default_domains(primitive: Primitive, operands: &Operands<'_>) -> [Interval; 3] {
    use crate::rounding::Portable;

    struct Pair([Interval; 2]);

    impl Domains<Portable> for Pair {
        fn get(&self, slot: u32) -> Bounds<Portable> {
            self.0[slot as usize % 2].bounds()
        }

        fn narrow(&mut self, slot: u32, to: Bounds<Portable>) {
            self.0[slot as usize % 2] = self.get(slot).meet(to).first();
        }
    }

    let is_binary = primitive.op.arity() == 2;
    let b = if is_binary { 1 } else { primitive.b };
    let alone = Primitive::new(primitive.op, 0, b);
    let mut arguments = Pair([Interval::ENTIRE; 2]);
    let result = up(alone, operands, &arguments).value;
    down(alone, operands, result, &mut arguments);
    [arguments.0[0], arguments.0[1], result.first()]
}

/// Whether a primitive is a seed (Definition 1): some slot of it has a domain other than its
/// default. `result` is the slot of its result.
pub fn is_seed(
    primitive: Primitive,
    result: usize,
    operands: &Operands<'_>,
    domain: impl Fn(usize) -> Interval,
) -> bool {
    if primitive.op.is_logical() {
        return true;
    }
    let defaults = default_domains(primitive, operands);
    let result_differs = !primitive.op.is_constraint() && domain(result) != defaults[2];
    let mut arguments = primitive.arguments().zip(defaults);
    result_differs || arguments.any(|(slot, its)| domain(slot) != its)
}

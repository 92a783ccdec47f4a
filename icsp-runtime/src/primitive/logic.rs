//! The operators of logic, in which a truth is a term that is 0 or 1.
//!
//! A term in a branch must narrow nothing where it is undefined, so each partial operator in it is
//! only *tried*. The compiler puts each such term behind a [`Op::Select`] on its being defined.
//!
//! These are apart from the other operators, so that firmware links them only if it needs them.

use super::table::Table;
use super::{Arithmetic, Domains, Image, Op, Operands, Primitive, Relation, reduce, unpack};
use crate::interval::{Bounds, Interval, Raw};
use crate::rounding::{BATCH, Lanes, Mask};

/// Where a truth is surely 1, and where it is surely 0.
#[inline(always)]
pub fn decided<L: Lanes>(truth: Bounds<L>) -> (L::Mask, L::Mask) {
    (truth.lo.gt(L::splat(0.0)), truth.hi.lt(L::splat(1.0)))
}

/// The truth that is surely 1 or surely 0 on these lanes.
#[inline(always)]
fn truth<L: Lanes>(yes: L::Mask, no: L::Mask) -> Bounds<L> {
    let (zero, one) = (L::splat(0.0), L::splat(1.0));
    Bounds::new(L::select(yes, one, zero), L::select(no, zero, one))
}

/// The hull of the members of `x` that may be outside a range.
#[inline(always)]
fn outside<L: Lanes>(relation: &Relation, x: Bounds<L>) -> Bounds<L> {
    let inner = Bounds::<L>::splat(relation.inner);
    let (below, above) = (x.lo.lt(inner.lo), x.hi.gt(inner.hi));
    Bounds::new(
        L::select(below, x.lo, x.lo.max(inner.hi)),
        L::select(above, x.hi, x.hi.min(inner.lo)),
    )
    .only(below | above)
}

/// Works on each lane of two intervals by itself.
#[inline(always)]
pub fn by_lane<L: Lanes>(
    x: Bounds<L>,
    z: Bounds<L>,
    work: &dyn Fn(Interval, Interval) -> Interval,
) -> Bounds<L> {
    let mut ends = [[0.0; BATCH]; 4];
    for (end, to) in [x.lo, x.hi, z.lo, z.hi].into_iter().zip(&mut ends) {
        end.store(to, 0);
    }
    let [mut lo, mut hi, z_lo, z_hi] = ends;
    for lane in (0..L::WIDTH.min(BATCH)).filter(|&lane| ends[0][lane] <= ends[1][lane]) {
        let x = Interval::from_bounds(lo[lane], hi[lane]);
        (lo[lane], hi[lane]) = work(x, Interval::from_bounds(z_lo[lane], z_hi[lane])).ends();
    }
    Bounds::new(L::load(&lo, 0), L::load(&hi, 0))
}

/// The upward half of a partial operator.
#[inline(always)]
fn strictly<L: Arithmetic>(
    primitive: Primitive,
    operands: &Operands<'_>,
    domains: &impl Domains<L>,
) -> Image<L> {
    match primitive.op {
        Op::Table => {
            let (table, x) = (
                Table::at(operands.constants, primitive.b),
                domains.get(primitive.a),
            );
            let value = by_lane(x, x, &|x, _| table.image(x));
            Image::partial(value, x.is_within(Bounds::splat(table.inner_domain())))
        }
        Op::Div => reduce::up(
            Primitive {
                op: Op::Div,
                ..primitive
            },
            operands,
            domains,
        ),
        _ => reduce::call(primitive, operands, domains),
    }
}

/// The upward half. Only [`Op::Table`] is partial.
#[inline(always)]
pub fn up<L: Arithmetic>(
    primitive: Primitive,
    operands: &Operands<'_>,
    domains: &impl Domains<L>,
) -> Image<L> {
    let Primitive { op, a, b } = primitive;
    let (value, continuous) = match op {
        Op::Holds => {
            let (x, relation) = (domains.get(a), operands.relation(b));
            let (yes, no) = (relation.holds(x), !relation.restrict(x).is_inhabited());
            (truth::<L>(yes & !no, no), yes | no)
        }
        Op::Select(condition) => {
            let (x, y) = (domains.get(a), domains.get(b));
            let (yes, no) = decided(domains.get(unpack(condition)));
            (
                Bounds::select(yes, x, Bounds::select(no, y, x.hull(y))),
                yes | no,
            )
        }
        Op::Quantified(_) => {
            let (yes, no) = decided(domains.get(a));
            (truth::<L>(yes & !no, no), yes | no)
        }
        Op::Link => (Bounds::constant(0.0), L::Mask::splat(true)),
        _ => {
            let strict = Primitive::new(op.tried().unwrap_or(op), a, b);
            let image = strictly(strict, operands, domains);
            if op == Op::Table {
                return image;
            }
            let is_lost = !image.value.is_inhabited();
            (
                Bounds::select(is_lost, Bounds::entire(), image.value),
                image.continuous | is_lost,
            )
        }
    };
    Image {
        value,
        defined: L::Mask::splat(true),
        continuous,
    }
}

/// Narrows only on some lanes.
struct Masked<'d, L: Lanes, D>(&'d mut D, L::Mask);

impl<L: Lanes, D: Domains<L>> Domains<L> for Masked<'_, L, D> {
    #[inline(always)]
    fn get(&self, slot: u32) -> Bounds<L> {
        self.0.get(slot)
    }

    #[inline(always)]
    fn narrow(&mut self, slot: u32, to: Bounds<L>) {
        self.0
            .narrow(slot, Bounds::select(self.1, to, Bounds::entire()));
    }
}

/// The downward half, for a result in `z`.
#[inline(always)]
pub fn down<L: Arithmetic>(
    primitive: Primitive,
    operands: &Operands<'_>,
    z: Bounds<L>,
    domains: &mut impl Domains<L>,
) {
    let Primitive { op, a, b } = primitive;
    let (x, line) = (domains.get(a), Bounds::entire());
    match op {
        Op::Holds => {
            let (relation, (yes, no)) = (operands.relation(b), decided(z));
            let if_false = Bounds::select(no, outside(relation, x), line);
            domains.narrow(
                a,
                Bounds::select(yes, relation.restrict(x).only(!no), if_false),
            );
        }
        Op::Select(condition) => {
            let (yes, no) = decided(domains.get(unpack(condition)));
            let yes = yes | !domains.get(b).meet(z).is_inhabited();
            let no = no | !x.meet(z).is_inhabited();
            domains.narrow(unpack(condition), truth::<L>(yes, no));
            domains.narrow(a, Bounds::select(yes, z, line));
            domains.narrow(b, Bounds::select(no, z, line));
        }
        Op::Quantified(_) => domains.narrow(a, z),
        Op::Link => {}
        _ => {
            let strict = Primitive::new(op.tried().unwrap_or(op), a, b);
            let applies = match op {
                Op::Table => L::Mask::splat(true),
                _ => strictly(strict, operands, domains).defined,
            };
            let domains = &mut Masked::<L, _>(domains, applies);
            match strict.op {
                _ if !applies.any() => {}
                Op::Table => {
                    let table = Table::at(operands.constants, b);
                    domains.narrow(a, by_lane(x, z, &|x, z| table.preimage(x, z)));
                }
                Op::Div => reduce::down(Primitive::new(Op::Div, a, b), operands, z, domains),
                _ => reduce::invert_call(strict, operands, z, domains),
            }
        }
    }
}

/// Enclosures of the derivatives by `a` and by `b`. They are the whole line where the result may jump,
/// even on the box's edge. So is the one by a condition, always.
#[cfg(derivatives)]
#[inline(always)]
pub fn slopes<L: Arithmetic>(
    primitive: Primitive,
    operands: &Operands<'_>,
    domains: &impl Domains<L>,
) -> [Bounds<L>; 2] {
    let Primitive { op, a, b } = primitive;
    let (x, line) = (domains.get(a), Bounds::<L>::entire());
    match op.tried().unwrap_or(op) {
        Op::Holds => {
            let relation = operands.relation(b);
            let [inner, outer] = [relation.inner, relation.outer].map(Bounds::<L>::splat);
            let from_below =
                x.lo.gt(inner.lo) | L::Mask::splat(relation.inner.lo == f64::NEG_INFINITY);
            let from_above = x.hi.lt(inner.hi) | L::Mask::splat(relation.inner.hi == f64::INFINITY);
            let is_level = (from_below & from_above) | x.lo.gt(outer.hi) | x.hi.lt(outer.lo);
            [Bounds::select(is_level, Bounds::constant(0.0), line); 2]
        }
        Op::Select(condition) => {
            let (yes, no) = decided(domains.get(unpack(condition)));
            [truth::<L>(yes, no), truth::<L>(no, yes)]
        }
        Op::Table => {
            let table = Table::at(operands.constants, b);
            [by_lane(x, x, &|x, _| table.slopes(x)); 2]
        }
        Op::Div => {
            let y = domains.get(b);
            let inverse = Bounds::constant(1.0) / y;
            [inverse, -(x * inverse.sqr())].map(|it| Bounds::select(y.holds_zero(), line, it))
        }
        op => match operands.function(op) {
            Some(function) => {
                let [x, y] = operands.call_arguments(Primitive::new(op, a, b), domains);
                let image = (L::operators(function).image)(&x, &y);
                let both = (L::operators(function).slopes)(&x, &y, &image.value);
                both.map(|it| Bounds::select(image.continuous, it, line))
            }
            None => [line; 2],
        },
    }
}

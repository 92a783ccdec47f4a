//! Each nonlinear primitive between two parallel planes: its affine form on a box.

use icsp_runtime::interval::Bounds;
use icsp_runtime::primitive::function::Operators;
use icsp_runtime::primitive::{Arithmetic, Domains, Op, Primitive, logic, table::Table, unpack};
use icsp_runtime::rounding::{Lanes, Mask};

use super::jacobian::{Local, Rule, Values};

/// At every point of the box where a primitive is defined, `z = by_a * x + by_b * y + rest` for
/// some members of the three intervals. The first two are numbers, but for rounding.
pub(crate) struct Affine;

/// A point of an interval, and the farthest that a member is from it.
#[inline(always)]
pub(crate) fn centred<L: Lanes>(x: Bounds<L>) -> (Bounds<L>, L) {
    let centre = x.mid();
    let radius = x.hi.sub_up(centre).max(centre.sub_up(x.lo));
    (Bounds::point(centre), radius)
}

#[inline(always)]
pub(crate) fn around_zero<L: Lanes>(radius: L) -> Bounds<L> {
    Bounds::new(-radius, radius)
}

impl Rule for Affine {
    const HAS_REST: bool = true;

    #[inline(always)]
    fn local<L: Arithmetic>(values: &Values<'_, '_>, at: usize, primitive: Primitive) -> Local<L> {
        let (tables, zero) = (values.tables, Bounds::<L>::constant(0.0));
        let x: Bounds<L> = values.get(primitive.a);
        let z: Bounds<L> = values.get(tables.result(at) as u32);
        let (cx, rx) = centred(x);
        let (local, valid) = match primitive.op {
            // x² = 2·cx·x - cx² + (x - cx)²
            Op::Sqr => {
                let rest = Bounds::new(zero.lo, rx.mul_up(rx)) - cx.sqr();
                (Local::new(cx + cx, zero, rest), x.is_bounded())
            }
            // x·y = cy·x + cx·y - cx·cy + (x - cx)(y - cy)
            Op::Mul => {
                let y: Bounds<L> = values.get(primitive.b);
                let (cy, ry) = centred(y);
                let rest = around_zero(rx.mul_up(ry)) - cx * cy;
                (Local::new(cy, cx, rest), x.is_bounded() & y.is_bounded())
            }
            // The same for x = z·y, solved for z.
            Op::Div => {
                let y: Bounds<L> = values.get(primitive.b);
                let ((cy, ry), (cz, rz)) = (centred(y), centred(z));
                let inverse = Bounds::constant(1.0) / cy;
                let rest = cz + around_zero(rz.mul_up(ry)) * inverse;
                let valid = y.is_bounded() & z.is_bounded() & !y.holds_zero();
                (Local::new(inverse, -(cz * inverse), rest), valid)
            }
            Op::Select(condition) => {
                let (yes, no) = logic::decided::<L>(values.get(unpack(condition)));
                let [by_a, by_b] = values.logic_slopes(primitive);
                (Local::new(by_a, by_b, zero), yes | no)
            }
            Op::Table => {
                let [slopes, _] = values.logic_slopes::<L>(primitive);
                let (table, by_a) = (
                    Table::at(tables.constants, primitive.b),
                    Bounds::point(slopes.mid()),
                );
                let stray =
                    logic::by_lane(cx, cx, &|x, _| table.image(x)) + (slopes - by_a) * (x - cx);
                (
                    Local::new(by_a, zero, stray - by_a * cx),
                    (stray.hi - stray.lo).le(z.hi - z.lo),
                )
            }
            op => match tables.operands().function(op) {
                Some(function) => {
                    let [_, y] = tables.operands().call_arguments(primitive, values);
                    let (image, continuous) = values.call(at);
                    let operators = L::operators(function);
                    let local = if op.arity() == 2 {
                        mean_value(operators, x, y, image)
                    } else {
                        tangent(operators, x, y, image)
                    };
                    // A line that is a looser fit than the level one is no use.
                    let tighter = (local.rest.hi - local.rest.lo).le(z.hi - z.lo);
                    let bounded = x.is_bounded() & y.is_bounded();
                    (local, continuous & bounded & tighter)
                }
                None => (Local::new(zero, zero, z), L::Mask::splat(false)),
            },
        };
        let valid = valid & is_finite(local.rest) & is_finite(local.by_a) & is_finite(local.by_b);
        Local {
            by_a: Bounds::select(valid, local.by_a, zero),
            by_b: Bounds::select(valid, local.by_b, zero),
            rest: Bounds::select(valid, local.rest, z),
        }
    }
}

#[inline(always)]
pub(crate) fn is_finite<L: Lanes>(x: Bounds<L>) -> L::Mask {
    x.is_inhabited() & x.is_bounded()
}

/// The tangent of a continuous function of `x` at the centre, and how far the function strays.
#[inline(always)]
fn tangent<L: Lanes>(
    operators: &Operators<L>,
    x: Bounds<L>,
    y: Bounds<L>,
    z: Bounds<L>,
) -> Local<L> {
    let zero = L::splat(0.0);
    let (centre, radius) = centred(x);
    let offset = x - centre;
    let value = (operators.image)(&centre, &y).value;
    let [slope, _] = (operators.slopes)(&centre, &y, &value);
    let by_a = Bounds::point(slope.mid());
    let curvature = (operators.curvature)(&x, &y, &z);

    // Each of these encloses f(x) - by_a·(x - centre). First Taylor's theorem.
    let square = Bounds::new(zero, radius.mul_up(radius).mul_up(L::splat(0.5)));
    let mut stray = value + (slope - by_a) * offset + curvature * square;
    let kinked = !curvature.is_bounded();
    if kinked.any() {
        let [slopes, _] = (operators.slopes)(&x, &y, &z);
        stray = Bounds::select(kinked, stray.meet(value + (slopes - by_a) * offset), stray);
    }
    // A convex function is farthest above a line at an end, and a concave one farthest below. That
    // is worth two more calls only where the curvature varies much.
    let varies = curvature.mag().gt(curvature.mig() * L::splat(1.5));
    let convex = varies & curvature.lo.ge(zero);
    let concave = varies & curvature.hi.le(zero);
    if (convex | concave).any() {
        let (lo, hi) = (Bounds::point(x.lo), Bounds::point(x.hi));
        let at_lo = (operators.image)(&lo, &y).value - by_a * (lo - centre);
        let at_hi = (operators.image)(&hi, &y).value - by_a * (hi - centre);
        let met = stray.meet(at_lo.hull(at_hi));
        stray = Bounds {
            lo: L::select(concave, met.lo, stray.lo),
            hi: L::select(convex, met.hi, stray.hi),
        };
    }
    Local::new(by_a, Bounds::point(zero), stray - by_a * centre)
}

/// The mean-value form of a continuous function of two arguments.
#[inline(always)]
fn mean_value<L: Lanes>(
    operators: &Operators<L>,
    x: Bounds<L>,
    y: Bounds<L>,
    z: Bounds<L>,
) -> Local<L> {
    let (cx, cy) = (Bounds::point(x.mid()), Bounds::point(y.mid()));
    let [by_x, by_y] = (operators.slopes)(&x, &y, &z);
    let (by_a, by_b) = (Bounds::point(by_x.mid()), Bounds::point(by_y.mid()));
    let stray =
        (operators.image)(&cx, &cy).value + (by_x - by_a) * (x - cx) + (by_y - by_b) * (y - cy);
    Local::new(by_a, by_b, stray - by_a * cx - by_b * cy)
}

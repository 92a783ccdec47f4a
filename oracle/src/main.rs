//! The benchmarks' baseline: a textbook upward and downward pass over `inari`.
//!
//! It reads a line with the bounds of some boxes, and then a model. It prints the nanoseconds for
//! each box, and the total width that the pass leaves. Of icsp it uses only the model's tables.

#[path = "../../benches/pass/timing.rs"]
mod timing;

use icsp_runtime::primitive::Op;
use icsp_runtime::tables::Tables;
use inari::{Interval, const_interval, interval};

#[derive(Clone, Copy)]
enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    /// A product with a constant, whose inverse is a plain quotient.
    Scale,
    Neg,
    Sqr,
    Cube,
    Exp,
    Sin,
    Cos,
    /// The first argument lies in the second.
    Within,
}

/// An operator and the slots of its result and its arguments.
struct Node(Operator, usize, usize, usize);

/// The nodes, and the slots with the constants after those of the tables.
fn translate(tables: &Tables<'_>) -> (Vec<Node>, Vec<Interval>) {
    let (mut nodes, mut slots) = (Vec::new(), vec![Interval::ENTIRE; tables.slots()]);
    let operands = tables.operands();
    for (index, primitive) in tables.primitives.iter().enumerate() {
        let (x, mut y) = (primitive.a as usize, primitive.b as usize);
        let constant = match primitive.op {
            Op::Within => operands.relation(primitive.b).outer,
            _ => operands.constant(primitive.b),
        };
        if primitive.op.arity() < 2 {
            y = slots.len();
            slots.push(interval!(constant.lo(), constant.hi()).unwrap());
        }
        let operator = match (
            primitive.op,
            operands.function(primitive.op).map(|row| row.name),
        ) {
            (Op::Add | Op::AddConst, _) => Operator::Add,
            (Op::Sub | Op::SubFromConst, _) => Operator::Sub,
            (Op::Mul, _) => Operator::Mul,
            (Op::MulConst, _) => Operator::Scale,
            (Op::Div | Op::DivConst, _) => Operator::Div,
            (Op::Neg, _) => Operator::Neg,
            (Op::Sqr, _) => Operator::Sqr,
            (Op::Within, _) => Operator::Within,
            (_, Some("powi")) if constant.lo() == 3.0 => Operator::Cube,
            (_, Some("exp")) => Operator::Exp,
            (_, Some("sin")) => Operator::Sin,
            (_, Some("cos")) => Operator::Cos,
            other => panic!("the baseline has no {other:?}"),
        };
        let (x, y) = if primitive.op == Op::SubFromConst {
            (y, x)
        } else {
            (x, y)
        };
        nodes.push(Node(operator, tables.result(index), x, y));
    }
    (nodes, slots)
}

fn meet_either(x: Interval, [first, second]: [Interval; 2]) -> Interval {
    x.intersection(first).convex_hull(x.intersection(second))
}

// `inari` takes a cube from MPFR and has no cube root. Products and `f64::cbrt` are far quicker, as
// in a solver with its own arithmetic.
fn cube(x: Interval) -> Interval {
    let at = |end: f64| interval!(end, end).map_or(x, |end| end.sqr() * end);
    interval!(at(x.inf()).inf(), at(x.sup()).sup()).unwrap_or(Interval::EMPTY)
}

fn cube_root(z: Interval) -> Interval {
    interval!(z.inf().cbrt().next_down(), z.sup().cbrt().next_up()).unwrap_or(Interval::EMPTY)
}

/// The hull of the members of `x` that are in one of two branches, up to whole turns.
fn periodic(x: Interval, branches: [Interval; 2]) -> Interval {
    let turns = (x / Interval::TAU).floor();
    let near_the_ends = [
        turns.inf(),
        turns.inf() + 1.0,
        turns.sup(),
        turns.sup() + 1.0,
    ];
    near_the_ends
        .into_iter()
        .fold(Interval::EMPTY, |hull, turn| {
            let shift = interval!(turn, turn).map_or(Interval::ENTIRE, |turn| turn * Interval::TAU);
            hull.convex_hull(meet_either(x, branches.map(|branch| branch + shift)))
        })
}

fn pass(nodes: &[Node], slots: &mut [Interval]) {
    for &Node(operator, result, a, b) in nodes {
        let (x, y) = (slots[a], slots[b]);
        slots[result] = match operator {
            Operator::Add => x + y,
            Operator::Sub => x - y,
            Operator::Mul | Operator::Scale => x * y,
            Operator::Div => x / y,
            Operator::Neg => -x,
            Operator::Sqr => x.sqr(),
            Operator::Cube => cube(x),
            Operator::Exp => x.exp(),
            Operator::Sin => x.sin(),
            Operator::Cos => x.cos(),
            Operator::Within => x,
        };
    }
    for &Node(operator, result, a, b) in nodes.iter().rev() {
        let (x, y, z) = (slots[a], slots[b], slots[result]);
        let narrowed = match operator {
            Operator::Add => z - y,
            Operator::Sub => z + y,
            Operator::Mul => meet_either(x, y.mul_rev_to_pair(z)),
            Operator::Scale => z / y,
            Operator::Div => z * y,
            Operator::Neg => -z,
            Operator::Sqr => {
                let root = z.sqrt();
                meet_either(x, [-root, root])
            }
            Operator::Cube => cube_root(z),
            Operator::Exp => z.ln(),
            Operator::Sin => {
                let angle = z.asin();
                periodic(x, [angle, Interval::PI - angle])
            }
            Operator::Cos => {
                let angle = z.acos();
                periodic(x, [angle, -angle])
            }
            Operator::Within => y,
        };
        // The slots of the constants come last, and are never narrowed.
        if a < result {
            slots[a] = x.intersection(narrowed);
        }
        if b < result {
            let narrowed = match operator {
                Operator::Add => z - x,
                Operator::Sub => x - z,
                Operator::Mul => meet_either(y, x.mul_rev_to_pair(z)),
                _ => meet_either(y, z.mul_rev_to_pair(x)),
            };
            slots[b] = slots[b].intersection(narrowed);
        }
    }
}

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let (bounds, text) = input
        .split_once('\n')
        .expect("the bounds come first, on one line");
    let bounds: Vec<f64> = bounds
        .split_whitespace()
        .map(|bound| bound.parse().unwrap())
        .collect();
    let boxes: Vec<_> = bounds
        .chunks(2)
        .map(|ends| interval!(ends[0], ends[1]).unwrap())
        .collect();
    let compiled = icsp_compiler::compile_text(text).unwrap();
    let fields = compiled.tables().fields;
    let (nodes, mut slots) = translate(&compiled.tables());

    let mut results = vec![const_interval!(0.0, 0.0); boxes.len()];
    let time = timing::fastest(|| {
        for (given, left) in boxes.chunks(fields).zip(results.chunks_mut(fields)) {
            slots[..fields].copy_from_slice(given);
            pass(&nodes, &mut slots);
            left.copy_from_slice(&slots[..fields]);
        }
    });
    let width: f64 = results.iter().map(|domain| domain.wid()).sum();
    println!("{} {width}", time / (boxes.len() / fields) as f64);
}

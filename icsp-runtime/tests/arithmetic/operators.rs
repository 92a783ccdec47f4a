//! The properties of §3.6, and the agreement of the paths.

use std::f64::consts::FRAC_PI_2;
use std::ops::Bound::{Excluded, Included, Unbounded};

use icsp_runtime::Interval;
use icsp_runtime::interval::Bounds;
use icsp_runtime::primitive::function::Domain;
use icsp_runtime::primitive::{
    Arithmetic, Domains, Job, Op, Operands, Path, Primitive, Relation, all_equal, default_domains,
    down, function,
};
use icsp_runtime::rounding::{BATCH, Portable};

use crate::operation::{Case, Operation};
use crate::sample::{Sampler, stepped};

/// The bits of each directed operation on eight pairs.
struct Directed([f64; BATCH], [f64; BATCH]);

impl Job for Directed {
    type Output = Vec<[Option<u64>; BATCH]>;

    fn run<L: Arithmetic>(self) -> Self::Output {
        let mut results = [[0.0; BATCH]; 12];
        for group in 0..BATCH / L::WIDTH {
            let (a, b) = (L::load(&self.0, group), L::load(&self.1, group));
            let values = [
                a.add_up(b),
                a.add_down(b),
                a.sub_up(b),
                a.sub_down(b),
                a.mul_up(b),
                a.mul_down(b),
                a.div_up(b),
                a.div_down(b),
                a.sqrt_up(),
                a.sqrt_down(),
                a.floor(),
                a.ceil(),
            ];
            for (value, result) in values.into_iter().zip(&mut results) {
                value.store(result, group);
            }
        }
        results
            .map(|lanes| lanes.map(|x| (!x.is_nan()).then_some(x.to_bits())))
            .into()
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_vector_paths_are_compiled_for_these_tests() {
    let has_avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
    assert_eq!(Path::available().count() > 1, has_avx2);
}

#[test]
fn directed_operations_give_the_same_bits_on_every_path() {
    let mut sampler = Sampler::new(1);
    let mut operand = |_| match sampler.below(24) {
        0 => f64::INFINITY,
        1 => f64::NEG_INFINITY,
        _ => sampler.number(),
    };
    for _ in 0..10_000 {
        let a = std::array::from_fn(&mut operand);
        let b = std::array::from_fn(&mut operand);
        let portable = Path::PORTABLE.run(Directed(a, b));
        for path in Path::available().skip(1) {
            assert_eq!(path.run(Directed(a, b)), portable, "{path:?}: {a:?} {b:?}");
        }
    }
}

/// One lane has no neighbours, so this also shows that no lane's result depends on another's.
#[test]
fn operators_give_the_same_bounds_on_every_path() {
    let mut sampler = Sampler::new(2);
    for operation in Operation::all() {
        let cases = operation.cases(&mut sampler, 1501);
        let portable = operation.apply(Path::PORTABLE, &cases);
        for path in Path::available().skip(1) {
            for ((case, ours), theirs) in cases
                .iter()
                .zip(operation.apply(path, &cases))
                .zip(&portable)
            {
                assert_eq!(&ours, theirs, "{operation} on {path:?}: {case:?}");
            }
        }
    }
}

#[test]
fn operators_contract_and_keep_a_planted_point() {
    let mut sampler = Sampler::new(3);
    for operation in Operation::all() {
        let mut points = operation.cases(&mut sampler, 1500);
        for case in &mut points {
            for domain in [&mut case.x, &mut case.y]
                .into_iter()
                .take(operation.op.arity())
            {
                *domain = Interval::point(sampler.member(*domain)).unwrap();
            }
        }
        let values = operation.apply(Path::PORTABLE, &points);
        for (point, value) in points.iter().zip(values).filter(|(_, value)| value.defined) {
            let case = Case {
                x: sampler.around(point.x),
                y: sampler.around(point.y),
                z: sampler.around(value.image),
            };
            let [x, y, z] = operation.apply(Path::PORTABLE, &[case])[0].reduced;
            assert!(x.is_subset(case.x) && y.is_subset(case.y) && z.is_subset(case.z));
            assert!(
                point.x.is_subset(x) && point.y.is_subset(y) && !z.is_disjoint(value.image),
                "{operation} lost {point:?} from {case:?}"
            );
        }
    }
}

/// A function that is not correctly rounded is monotone only up to its error. So the larger box has
/// a margin for those, and none for the operators that are exact.
#[test]
fn operators_are_monotone() {
    let mut sampler = Sampler::new(4);
    for operation in Operation::all() {
        let margin = if operation.function.facts.cost <= 2 {
            0
        } else {
            64
        };
        let widened = |x: Interval| match x.is_empty() {
            true => x,
            false => x.hull(Interval::from_bounds(
                stepped(x.lo(), -margin),
                stepped(x.hi(), margin),
            )),
        };
        let small = operation.cases(&mut sampler, 1500);
        let mut larger = |x| sampler.around(widened(x));
        let large: Vec<_> = small
            .iter()
            .map(|case| Case {
                x: larger(case.x),
                y: larger(case.y),
                z: larger(case.z),
            })
            .collect();
        let outcomes = operation
            .apply(Path::PORTABLE, &small)
            .into_iter()
            .zip(operation.apply(Path::PORTABLE, &large));
        for (index, (inner, outer)) in outcomes.enumerate() {
            let mut pairs = inner.reduced.into_iter().zip(outer.reduced);
            assert!(
                pairs.all(|(inner, outer)| inner.is_subset(widened(outer))),
                "{operation}: {:?} gives {:?}, but {:?} gives {:?}",
                small[index],
                inner.reduced,
                large[index],
                outer.reduced
            );
        }
    }
}

#[test]
fn default_domains_are_each_functions_domain_and_range() {
    let (line, pi) = (Interval::ENTIRE, Interval::PI.hi());
    let from = |lo| Interval::from_bounds(lo, f64::INFINITY);
    let within = |most: f64| Interval::from_bounds(-most, most);
    for operation in Operation::all() {
        let n = operation.constant.map_or(1.0, Interval::lo);
        let end = |end, far| match end {
            Included(n) | Excluded(n) => f64::from(n),
            Unbounded => far,
        };
        let argument = match operation.function.facts.domain {
            Domain::Between(lo, hi) => {
                Interval::from_bounds(end(lo, line.lo()), end(hi, line.hi()))
            }
            Domain::OfPower if operation.constant.is_none() => from(0.0),
            _ => line,
        };
        let whole = Case {
            x: line,
            y: operation.constant.unwrap_or(line),
            z: line,
        };
        let result = match operation.name() {
            "powi" if n == 0.0 => Interval::ONE,
            "powi" if n % 2.0 == 0.0 => from(0.0),
            "sqr" | "abs" | "exp" | "sqrt" | "pow" | "acosh" | "rem_euclid" => from(0.0),
            "sign" | "sin" | "cos" | "tanh" => within(1.0),
            "asin" | "atan" => within(FRAC_PI_2.next_up()),
            "acos" => Interval::from_bounds(0.0, pi),
            "atan2" => within(pi),
            "cosh" => from(1.0),
            _ if operation.op == Op::Call(0) => operation.apply(Path::PORTABLE, &[whole])[0].image,
            _ => line,
        };
        let operands = Operands {
            constants: operation.constant.as_slice(),
            relations: &[],
            functions: &[operation.function],
        };
        let defaults = default_domains(Primitive::new(operation.op, 0, 0), &operands);
        assert_eq!(defaults, [argument, line, result], "{operation}");
    }
}

#[test]
fn derivatives_at_a_point_are_narrow() {
    let calls = Operation::all().into_iter().filter(|operation| {
        let modest = operation.constant.is_none_or(|n| n.mag() < 50.0);
        modest
            && matches!(
                operation.op,
                Op::Call(_) | Op::CallBinary(_) | Op::CallConst(_)
            )
    });
    for operation in calls {
        let y = Interval::point(1.7).unwrap();
        // None is a multiple of `y`, where a remainder jumps.
        let cases = [-0.9, 0.3, 1.1, 25.4].map(|x| Case {
            x: Interval::point(x).unwrap(),
            y,
            z: y,
        });
        let all: Vec<_> = operation
            .apply(Path::PORTABLE, &cases)
            .iter()
            .filter_map(|outcome| outcome.derivatives)
            .flatten()
            .collect();
        assert!(all.len() >= 6, "{operation}");
        for derivative in all {
            assert!(
                derivative.width() <= 1e-13 * derivative.mig(),
                "{operation}: {derivative}"
            );
        }
    }
}

#[test]
fn a_box_that_reaches_a_jump_or_a_pole_is_not_continuous() {
    use function::*;
    for (row, x, y, defined, continuous) in [
        (&FLOOR, "[0.5, 1]", "0", true, false),
        (&FLOOR, "[1, 1.5]", "0", true, true),
        (&CEIL, "[1, 1.5]", "0", true, false),
        (&CEIL, "[0.5, 1]", "0", true, true),
        (&SIGN, "[0, 1]", "0", true, false),
        (&ATAN2, "[-1, 0]", "[-2, -1]", true, false),
        (&ATAN2, "[0, 1]", "[-2, -1]", true, false),
        (&ATAN2, "[-1, 1]", "[1, 2]", true, true),
        (&ATAN2, "[0, 1]", "[0, 1]", false, false),
        (&TAN, "[1, 2]", "0", false, false),
        (&TAN, "[2, 4.5]", "0", true, true),
        (&LN, "[0, 1]", "0", false, false),
        (&SQRT, "[0, 1]", "0", true, true),
        (&ATANH, "[0, 1]", "0", false, false),
        (&POW, "[0, 1]", "[0, 1]", false, false),
        (&POW, "[0, 1]", "[0.5, 1]", true, true),
    ] {
        let case = Case {
            x: x.parse().unwrap(),
            y: y.parse().unwrap(),
            z: Interval::ENTIRE,
        };
        let outcome = Operation::call(row).apply(Path::PORTABLE, &[case])[0];
        assert_eq!(
            (outcome.defined, outcome.continuous),
            (defined, continuous),
            "{row:?} {x} {y}"
        );
    }
}

#[test]
fn constraints_narrow_to_their_range_and_to_whole_numbers() {
    struct Only(Bounds<Portable>);

    impl Domains<Portable> for Only {
        fn get(&self, _: u32) -> Bounds<Portable> {
            self.0
        }

        fn narrow(&mut self, _: u32, to: Bounds<Portable>) {
            self.0 = self.0.meet(to);
        }
    }

    let above_one = Relation {
        outer: Interval::from_bounds(1.0, f64::INFINITY),
        inner: Interval::from_bounds(1f64.next_up(), f64::INFINITY),
        strict_lo: true,
        strict_hi: false,
        equality: false,
        takes_slack: false,
    };
    let operands = Operands {
        constants: &[],
        relations: &[above_one],
        functions: &[],
    };
    for (op, given, left) in [
        (Op::Integer, "[-2.5, 0.9]", "[-2, 0]"),
        (Op::Integer, "[0.1, 0.9]", "[empty]"),
        (Op::Integer, "[-inf, inf]", "[-inf, inf]"),
        (Op::Within, "[0, 2]", "[1, 2]"),
        (Op::Within, "[0, 1]", "[empty]"),
    ] {
        let mut domain = Only(Bounds::splat(given.parse().unwrap()));
        down(
            Primitive::new(op, 0, 0),
            &operands,
            Bounds::entire(),
            &mut domain,
        );
        assert_eq!(domain.0.first().to_string(), left);
    }
}

/// The quotient's negative ray reaches zero only in the limit.
#[test]
fn a_factor_leaves_zero_if_the_product_is_never_zero() {
    let [x, y, z] = ["[0, 5]", "[-inf, 1]", "[2, 3]"].map(|text| text.parse().unwrap());
    let outcome = Operation::plain(Op::Mul).apply(Path::best(), &[Case { x, y, z }])[0];
    assert_eq!(outcome.reduced[0], Interval::from_bounds(2.0, 5.0));
}

#[test]
fn all_equal_leaves_the_common_part() {
    let mut domains = ["[0, 3]", "[1, inf]", "[-5, 2]"].map(|text| text.parse().unwrap());
    all_equal(&mut domains);
    assert_eq!(domains, [Interval::from_bounds(1.0, 2.0); 3]);
    assert!(all_equal(&mut [Interval::ZERO, Interval::ONE]).is_empty());
}

//! Runs one primitive on many boxes, a batch at a time, as the engine does.

use std::fmt;

use icsp_runtime::Interval;
use icsp_runtime::interval::{Bounds, Raw};
use icsp_runtime::primitive::{
    Arithmetic, Domains, Function, Job, Op, Operands, Path, Primitive, down, function, up,
};
use icsp_runtime::rounding::{BATCH, Lanes, Mask};

use crate::sample::Sampler;

/// A primitive that has a result.
#[derive(Clone, Copy)]
pub struct Operation {
    pub op: Op,
    /// The function that it calls, if it is a call.
    pub function: &'static Function,
    /// Its second operand, if that is a constant.
    pub constant: Option<Interval>,
}

/// The domains of the arguments and the result. None is empty.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub x: Interval,
    pub y: Interval,
    pub z: Interval,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outcome {
    pub image: Interval,
    pub defined: bool,
    pub continuous: bool,
    /// What the whole operator leaves of `x`, `y` and `z`. If one is empty, all are.
    pub reduced: [Interval; 3],
    /// What the downward half alone leaves of `x` and `y`.
    pub preimage: [Interval; 2],
    /// For a call that is continuous, its two slopes and its curvature.
    pub derivatives: Option<[Interval; 3]>,
}

impl Operation {
    pub fn plain(op: Op) -> Self {
        Self {
            op,
            function: &function::ABS,
            constant: None,
        }
    }

    pub fn call(function: &'static Function) -> Self {
        let op = if function.arity == 2 {
            Op::CallBinary(0)
        } else {
            Op::Call(0)
        };
        Self {
            op,
            function,
            constant: None,
        }
    }

    pub fn powi(n: f64) -> Self {
        Self {
            op: Op::CallConst(0),
            function: &function::POWI,
            constant: Interval::point(n).ok(),
        }
    }

    pub fn all() -> Vec<Self> {
        use Op::*;
        let mut all = Vec::from([Add, Sub, Mul, Div, Neg, Sqr].map(Self::plain));
        for op in [AddConst, SubFromConst, MulConst, DivConst] {
            for constant in [
                Interval::PI,
                Interval::from(-3),
                Interval::from_bounds(-1e200, -1e-200),
            ] {
                all.push(Self {
                    constant: Some(constant),
                    ..Self::plain(op)
                });
            }
        }
        all.extend(
            function::ALL
                .iter()
                .filter(|row| row.facts.form != function::Form::WholePower)
                .map(|row| Self::call(row)),
        );
        let exponents =
            (-4..=9)
                .map(f64::from)
                .chain([-7.0, 30.0, 1001.0, 2147483647.0, -2147483648.0]);
        all.extend(exponents.map(Self::powi));
        all
    }

    /// Its name, which for an operator with a constant is that of the operator without.
    pub fn name(&self) -> &'static str {
        match self.op {
            Op::Add | Op::AddConst => "add",
            Op::Sub => "sub",
            Op::SubFromConst => "subtract from",
            Op::Mul | Op::MulConst => "mul",
            Op::Div | Op::DivConst => "div",
            Op::Neg => "neg",
            Op::Sqr => "sqr",
            _ => self.function.name,
        }
    }

    /// Random domains. Half the time the result's domain is made to meet the image.
    pub fn cases(&self, sampler: &mut Sampler, count: usize) -> Vec<Case> {
        let mut cases: Vec<_> = (0..count)
            .map(|_| Case {
                x: sampler.interval(),
                y: self.constant.unwrap_or(sampler.interval()),
                z: sampler.interval(),
            })
            .collect();
        let outcomes = self.apply(Path::PORTABLE, &cases);
        for (case, outcome) in cases.iter_mut().zip(outcomes).step_by(2) {
            if !outcome.image.is_empty() {
                let value = sampler.member(outcome.image);
                case.z = sampler.around(Interval::from_bounds(value, value));
            }
        }
        cases
    }

    /// Runs it, and checks that each result is a valid interval, and each derivative not empty.
    pub fn apply(&self, path: Path, cases: &[Case]) -> Vec<Outcome> {
        let outcomes: Vec<_> = cases
            .chunks(BATCH)
            .flat_map(|batch| path.run(Batch(self, batch)))
            .collect();
        let proper = |x: &Interval| Interval::new(x.lo(), x.hi()).is_ok();
        for (case, outcome) in cases.iter().zip(&outcomes) {
            let results = [&outcome.image]
                .into_iter()
                .chain(&outcome.reduced)
                .chain(&outcome.preimage);
            assert!(
                results
                    .filter(|x| !x.is_empty())
                    .chain(outcome.derivatives.iter().flatten())
                    .all(proper),
                "{self} on {path:?}: {case:?} gives {outcome:?}"
            );
        }
        outcomes
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.constant
            .map_or(Ok(()), |constant| write!(f, " {constant}"))
    }
}

#[derive(Clone, Copy)]
struct Arguments<L>([Bounds<L>; 2]);

impl<L: Lanes> Domains<L> for Arguments<L> {
    #[inline(always)]
    fn get(&self, slot: u32) -> Bounds<L> {
        self.0[slot as usize]
    }

    #[inline(always)]
    fn narrow(&mut self, slot: u32, to: Bounds<L>) {
        self.0[slot as usize] = self.get(slot).meet(to);
    }
}

fn lane<L: Lanes>(bounds: Bounds<L>, index: usize) -> Interval {
    let [lo, hi] = [bounds.lo, bounds.hi].map(|end| {
        let mut all = [0.0; BATCH];
        end.store(&mut all, 0);
        all[index]
    });
    if lo > hi {
        Interval::EMPTY
    } else {
        Interval::from_bounds(lo, hi)
    }
}

fn lanes<L: Lanes, const N: usize>(domains: [Bounds<L>; N], index: usize) -> [Interval; N] {
    let domains = domains.map(|domain| lane(domain, index));
    if domains.contains(&Interval::EMPTY) {
        [Interval::EMPTY; N]
    } else {
        domains
    }
}

struct Batch<'a>(&'a Operation, &'a [Case]);

impl Job for Batch<'_> {
    type Output = Vec<Outcome>;

    #[inline(always)]
    fn run<L: Arithmetic>(self) -> Vec<Outcome> {
        let Self(operation, cases) = self;
        let operands = Operands {
            constants: operation.constant.as_slice(),
            relations: &[],
            functions: &[operation.function],
        };
        let primitive = Primitive::new(operation.op, 0, u32::from(operation.op.arity() == 2));
        let mut outcomes = Vec::new();
        for group in cases.chunks(L::WIDTH) {
            // The lanes that are left over hold NaN, as a refuted lane may.
            let mut ends = [[[f64::NAN; BATCH]; 2]; 3];
            for (index, case) in group.iter().enumerate() {
                for ([lo, hi], domain) in ends.iter_mut().zip([case.x, case.y, case.z]) {
                    (lo[index], hi[index]) = domain.ends();
                }
            }
            let [x, y, z] = ends.map(|[lo, hi]| Bounds::new(L::load(&lo, 0), L::load(&hi, 0)));
            let given = Arguments([x, y]);
            let image = up(primitive, &operands, &given);
            let met = z.meet(image.value);
            let mut narrowed = [given; 2];
            for (arguments, z) in narrowed.iter_mut().zip([met, z]) {
                down(primitive, &operands, z, arguments);
            }
            let derivatives = operands.function(operation.op).map(|function| {
                let (row, [x, y]) = (
                    L::operators(function),
                    operands.call_arguments(primitive, &given),
                );
                let [by_x, by_y] = (row.slopes)(&x, &y, &image.value);
                [by_x, by_y, (row.curvature)(&x, &y, &image.value)]
            });
            for index in 0..group.len() {
                let holds = |mask: L::Mask| mask.bits() >> index & 1 != 0;
                let [x, y] = narrowed[0].0;
                outcomes.push(Outcome {
                    image: lane(image.value, index),
                    defined: holds(image.defined),
                    continuous: holds(image.continuous),
                    reduced: if holds(met.is_inhabited()) {
                        lanes([x, y, met], index)
                    } else {
                        [Interval::EMPTY; 3]
                    },
                    preimage: lanes(narrowed[1].0, index),
                    derivatives: derivatives
                        .filter(|_| holds(image.continuous))
                        .map(|all| all.map(|one| lane(one, index))),
                });
            }
        }
        outcomes
    }
}

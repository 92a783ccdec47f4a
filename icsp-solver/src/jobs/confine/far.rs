//! Refutes the far part of a box, by a change of variable that makes it bounded.
//!
//! Let `1/s` be the largest magnitude among some unknowns, and write each as `u/s`. Every term is
//! then `v/sᵈ` for its degree `d`, and a `v` that is a term in `s` and the `u`. Far out, `s` is near
//! zero, where a constraint says what its leading terms do, and the `u` are on a face of a cube.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::function::{Form, POW, POWI};
use icsp_runtime::primitive::{Function, Op, Primitive, Relation};
use icsp_runtime::tables::{Role, Tables, Variable};

use super::far_unknowns;
use crate::jobs::solve::briefly;
use crate::problem::Problem;
use crate::tables::{Draft, OwnedTables};

/// The magnitudes that the far part is tried from. If the first fails, so would the others.
const RADII: [f64; 5] = [1e90, 1e3, 1e7, 1e15, 1e36];
/// Of a term of a higher degree, only the range is used.
const DEGREE: i32 = 64;
/// The most unknowns that are also tried one by one.
const FEW: usize = 8;

pub(super) fn by_leading_terms(
    problem: &Problem<'_>,
    ranges: &[Interval],
    state: &mut [Interval],
) -> Option<()> {
    let far = far_unknowns(problem, state);
    let singles = far.chunks(1).filter(|_| (2..=FEW).contains(&far.len()));
    for group in [&far[..]].into_iter().chain(singles) {
        let tables = Homogeneous::tables(problem.tables, group, ranges);
        let mut steps = problem.allowance(problem.tuning.far_effort);
        if group.len() < far.len() {
            steps /= FEW as f64;
        }
        let mut is_refuted =
            |&radius: &f64| is_refuted(problem, &tables.lend(), group, state, radius, steps);
        if is_refuted(&RADII[0]) {
            let radius = RADII[1..]
                .iter()
                .copied()
                .find(&mut is_refuted)
                .unwrap_or(RADII[0]);
            for &unknown in group {
                state[unknown] =
                    state[unknown].intersection(Interval::from_bounds(-radius, radius));
            }
            break;
        }
    }
    Some(())
}

/// Whether it is proved that no solution has an unknown of the group beyond a radius.
fn is_refuted(
    problem: &Problem<'_>,
    tables: &Tables<'_>,
    group: &[usize],
    state: &[Interval],
    radius: f64,
    steps: f64,
) -> bool {
    let s = Interval::from_bounds(0.0, (Interval::ONE / radius).sup());
    let mut cube = [&state[..tables.variables.len() - 1], &[s]].concat();
    for &unknown in group {
        cube[unknown] = (state[unknown] * s).intersection(Interval::from_bounds(-1.0, 1.0));
    }
    let mut faces = group.iter().flat_map(|&it| [(it, 1.0), (it, -1.0)]);
    faces.all(|(unknown, sign)| {
        let mut face = cube.clone();
        face[unknown] = face[unknown].intersection(Interval::from_bounds(sign, sign));
        problem.within(steps, 1, |part| {
            let far = Problem::new(tables, &face, part.options, part.limits);
            far.is_none_or(|far| {
                briefly(&far, far.state(), 1e-6, false).is_some_and(|it| it.is_empty())
            })
        })
    })
}

/// A term times `s` to its degree.
#[derive(Clone, Copy)]
struct Scaled {
    slot: u32,
    degree: i32,
}

struct Homogeneous<'a> {
    whole: &'a Tables<'a>,
    draft: Draft,
    /// By slot of the whole.
    terms: Vec<Scaled>,
    /// By exponent, the slot of that power of `s`, once it is needed.
    powers: Vec<Option<u32>>,
}

impl<'a> Homogeneous<'a> {
    /// Tables in which every variable is a real unknown, and `s` is one more.
    fn tables(whole: &'a Tables<'a>, group: &[usize], ranges: &[Interval]) -> OwnedTables {
        let count = whole.variables.len();
        let free = Variable {
            role: Role::Real,
            outer: Interval::ENTIRE,
            inner: Interval::EMPTY,
        };
        let mut this = Self {
            whole,
            draft: Draft::default(),
            terms: (0..count as u32)
                .map(|slot| Scaled { slot, degree: 0 })
                .collect(),
            powers: vec![None; 2 * DEGREE as usize + 1],
        };
        this.draft.variables = vec![free; count + 1];
        this.powers[1] = Some(count as u32);
        group.iter().for_each(|&it| this.terms[it].degree = 1);
        for (at, &primitive) in whole.primitives.iter().enumerate() {
            let term = match primitive.op {
                Op::Within => {
                    this.constrain(primitive.a, whole.operands().relation(primitive.b).outer)
                }
                Op::Integer => this.terms[primitive.a as usize],
                _ => {
                    let term = this
                        .operate(primitive)
                        .filter(|it| it.degree.abs() <= DEGREE);
                    // For each solution, a term has the value of some constant in its range.
                    term.unwrap_or_else(|| this.number(ranges[whole.result(at)]))
                }
            };
            this.terms.push(term);
        }
        if let Some(slot) = whole.objective {
            this.constrain(slot, ranges[slot as usize]);
        }
        this.draft.cut_into_trees();
        this.draft.finish(count + 1)
    }

    fn number(&mut self, values: Interval) -> Scaled {
        let place = self.draft.constant(values);
        Scaled {
            slot: self.draft.push(Op::Const, 0, place),
            degree: 0,
        }
    }

    fn call(&mut self, function: &'static Function, slot: u32, number: Interval) -> u32 {
        let (row, place) = (self.draft.function(function), self.draft.constant(number));
        self.draft.push(Op::CallConst(row), slot, place)
    }

    /// The slot of a term times `s` to a degree that is no less than its own.
    fn lift(&mut self, term: Scaled, degree: i32) -> u32 {
        let exponent = degree - term.degree;
        if exponent == 0 {
            return term.slot;
        }
        let s = self.whole.variables.len() as u32;
        let power =
            self.powers[exponent as usize].unwrap_or_else(|| self.call(&POWI, s, exponent.into()));
        self.powers[exponent as usize] = Some(power);
        self.draft.push(Op::Mul, term.slot, power)
    }

    /// An operation that commutes with scaling both its arguments alike.
    fn join(&mut self, op: Op, x: Scaled, y: Scaled) -> Scaled {
        let degree = x.degree.max(y.degree);
        let (x, y) = (self.lift(x, degree), self.lift(y, degree));
        Scaled {
            slot: self.draft.push(op, x, y),
            degree,
        }
    }

    /// Keeps a slot of the whole in a range.
    fn constrain(&mut self, slot: u32, range: Interval) -> Scaled {
        let term = self.terms[slot as usize];
        let (lo, hi) = range.ends();
        let side = Interval::from_bounds;
        let sides = match range.is_bounded() {
            true => [Some((range, Interval::ZERO)), None],
            false => [
                lo.is_finite()
                    .then(|| (side(lo, lo), side(0.0, f64::INFINITY))),
                hi.is_finite()
                    .then(|| (side(hi, hi), side(f64::NEG_INFINITY, 0.0))),
            ],
        };
        for (bound, outer) in sides.into_iter().flatten() {
            let bound = (bound != Interval::ZERO).then(|| self.number(bound));
            let slack = bound.map_or(term, |bound| self.join(Op::Sub, term, bound));
            let (inner, equality) = (outer, outer.is_point());
            let place = self.draft.relation(Relation {
                outer,
                inner,
                equality,
                ..Relation::NONE
            });
            self.draft.push(Op::Within, slack.slot, place);
        }
        term
    }

    fn operate(&mut self, primitive: Primitive) -> Option<Scaled> {
        let (op, operands) = (primitive.op, self.whole.operands());
        let number = operands.constant(primitive.b);
        let x = self.terms[primitive.arguments().next().filter(|_| !op.is_logical())?];
        let y = match op {
            Op::Neg | Op::Sqr | Op::Call(_) | Op::MulConst | Op::DivConst => x,
            Op::AddConst | Op::SubFromConst | Op::CallConst(_) => self.number(number),
            _ => self.terms[primitive.b as usize],
        };
        let (slot, degree) = match op {
            Op::Add | Op::AddConst => return Some(self.join(Op::Add, x, y)),
            Op::Sub => return Some(self.join(op, x, y)),
            Op::SubFromConst => return Some(self.join(Op::Sub, y, x)),
            Op::Mul => (self.draft.push(op, x.slot, y.slot), x.degree + y.degree),
            Op::Div => (self.draft.push(op, x.slot, y.slot), x.degree - y.degree),
            Op::Neg => (self.draft.push(op, x.slot, 0), x.degree),
            Op::Sqr => (self.draft.push(op, x.slot, 0), 2 * x.degree),
            Op::MulConst | Op::DivConst => {
                let place = self.draft.constant(number);
                (self.draft.push(op, x.slot, place), x.degree)
            }
            _ => return self.function(operands.function(op)?, op, x, y, number),
        };
        Some(Scaled { slot, degree })
    }

    fn function(
        &mut self,
        function: &'static Function,
        op: Op,
        x: Scaled,
        y: Scaled,
        number: Interval,
    ) -> Option<Scaled> {
        let (row, is_constant) = (
            self.draft.function(function),
            matches!(op, Op::CallConst(_)),
        );
        let is_small = is_constant && number.mag() <= f64::from(DEGREE);
        let (slot, degree) = match function.facts.form {
            Form::Extreme { .. } => return Some(self.join(Op::CallBinary(row), x, y)),
            Form::Magnitude => (self.draft.push(Op::Call(row), x.slot, 0), x.degree),
            Form::WholePower if is_small => (
                self.call(function, x.slot, number),
                x.degree * number.inf() as i32,
            ),
            Form::Root(root) => {
                let (root, degree) = (i32::from(root), -(-x.degree).div_euclid(root.into()));
                let lifted = self.lift(x, degree * root);
                (self.draft.push(Op::Call(row), lifted, 0), degree)
            }
            Form::RealPower if is_small && x.degree > 0 => {
                let exact = number * f64::from(x.degree);
                let degree = exact.ceil().sup();
                let power = self.call(function, x.slot, number);
                let rest = self.call(&POW, self.whole.variables.len() as u32, degree - exact);
                (self.draft.push(Op::Mul, power, rest), degree as i32)
            }
            _ if x.degree > 0 || y.degree > 0 => return None,
            _ => {
                let x = self.lift(x, 0);
                let slot = match op {
                    Op::Call(_) => self.draft.push(Op::Call(row), x, 0),
                    Op::CallConst(_) => self.call(function, x, number),
                    _ => {
                        let y = self.lift(y, 0);
                        self.draft.push(Op::CallBinary(row), x, y)
                    }
                };
                (slot, 0)
            }
        };
        Some(Scaled { slot, degree })
    }
}

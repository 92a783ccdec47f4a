//! Taylor models: each term of a model as a polynomial about a centre.
//!
//! What a mean-value form loses shrinks with the square of a box's width. Where large terms cancel,
//! around a multiple root or in the error of an approximation, that takes millions of boxes. In a
//! polynomial they cancel to a high order.

mod bound;
mod polynomial;
mod series;

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::function::{ATAN, ATAN2, EXP, Form, LN, POWI};
use icsp_runtime::primitive::{Function, Op, Primitive, Relation};
use icsp_runtime::tables::Tables;
use polynomial::{Basis, MOST, Monomial, Polynomial};
pub(crate) use series::slopes;

use crate::batch::Batch;
use crate::limits::Pace;

/// By the number of variables, the order that keeps a polynomial under a hundred terms.
const ORDERS: [u32; MOST] = [10, 6, 4, 4, 3, 3, 2, 2, 2, 2, 2, 2];

/// The widths on a box of a polynomial's linear terms, of its higher ones, and of its rounding errors.
#[derive(Clone, Copy, Default)]
pub(crate) struct Widths {
    pub linear: f64,
    pub curved: f64,
    pub noise: f64,
}

/// The polynomials of one box.
pub struct Taylor<'a> {
    tables: &'a Tables<'a>,
    basis: Basis,
    /// The unknown of each variable, and its value at the centre.
    centre: Vec<(usize, f64)>,
    /// By slot: its polynomial, and its image on the box.
    forms: Vec<(Polynomial, Interval)>,
}

impl<'a> Taylor<'a> {
    /// The room for a model's.
    pub fn new(tables: &'a Tables<'a>) -> Self {
        Self {
            tables,
            basis: Basis::default(),
            centre: Vec::new(),
            forms: Vec::new(),
        }
    }

    /// The steps taken since the last call of this.
    pub fn take_steps(&mut self) -> u64 {
        core::mem::take(&mut self.basis.steps)
    }

    /// Expands an evaluated lane about a value for each of some unknowns, which need not be in the
    /// box. The others are constants. Gives `None` for too many or none, or if the alarm rings.
    pub fn expand(
        &mut self,
        boxes: &Batch<'_>,
        lane: usize,
        centre: &[(usize, f64)],
    ) -> Option<()> {
        let (tables, order) = (self.tables, *ORDERS.get(centre.len().wrapping_sub(1))?);
        let image = |slot: usize| boxes.slots[slot].get(lane);
        self.basis
            .reset(order, centre.iter().map(|&(it, x)| image(it) - x));
        self.centre = centre.to_vec();
        self.forms.clear();
        let variables = (0..tables.variables.len()).map(image);
        self.forms
            .extend(variables.map(|it| (Polynomial::number(it), it)));
        for (variable, &(unknown, x)) in centre.iter().enumerate() {
            let terms = vec![
                (Monomial::ONE, Interval::from_bounds(x, x)),
                (Monomial::power(variable, 1), Interval::ONE),
            ];
            self.forms[unknown].0 = Polynomial::new(terms);
        }
        let mut pace = Pace::new(boxes.pace.alarm);
        for (at, &primitive) in tables.primitives.iter().enumerate() {
            let (image, before) = (image(tables.result(at)), self.basis.steps);
            let is_usable =
                |it: &Polynomial| it.0.iter().all(|it| it.1.is_bounded() && !it.1.is_empty());
            let form = (!image.is_point())
                .then(|| self.operate(primitive))
                .flatten();
            let form = form
                .filter(is_usable)
                .unwrap_or_else(|| Polynomial::number(image));
            self.basis.steps += 2 + form.0.len() as u64;
            self.forms.push((form, image));
            (!pace.is_over(self.basis.steps - before)).then_some(())?;
        }
        Some(())
    }

    /// What a slot's width on the box is made of, unless only its image is known.
    pub(crate) fn widths(&mut self, slot: usize) -> Option<Widths> {
        let (polynomial, basis) = (&self.forms[slot].0, &mut self.basis);
        let mut widths = Widths::default();
        for &(monomial, coefficient) in &polynomial.0 {
            // The coefficients of the highest order are wide for what is swept into them.
            let noise = if monomial.degree < basis.order {
                coefficient - coefficient.mid()
            } else {
                Interval::ZERO
            };
            widths.noise += basis.term(monomial, noise).width();
            match monomial.degree {
                0 => {}
                1 => widths.linear += basis.term(monomial, coefficient).width(),
                _ => widths.curved += basis.term(monomial, coefficient).width(),
            }
        }
        (widths.linear + widths.curved > 0.0).then_some(widths)
    }

    /// Narrows the `unknowns` to where a slot may be in `wanted`, and returns its values on the whole
    /// box. They are empty if there is no such point.
    pub fn narrow(
        &mut self,
        slot: usize,
        wanted: &Relation,
        unknowns: &mut [Interval],
    ) -> Interval {
        // Beside a large constant, small terms would be rounded away.
        let shift = Interval::ONE * self.forms[slot].0.split().0.mid();
        let shifted = self.forms[slot].0.plus(&Polynomial::number(-shift));
        let wanted = Relation {
            outer: wanted.outer - shift,
            ..*wanted
        };
        let mut offsets = self.basis.offsets();
        let values = bound::narrow(&mut self.basis, &shifted, wanted.outer, &mut offsets);
        let is_possible = !values.is_empty() && wanted.restrict(values.bounds()).is_inhabited();
        let mut image = if is_possible {
            values + shift
        } else {
            Interval::EMPTY
        };
        for (&(unknown, x), offset) in self.centre.iter().zip(offsets) {
            unknowns[unknown] = unknowns[unknown].intersection(offset + x);
            if unknowns[unknown].is_empty() {
                image = Interval::EMPTY;
            }
        }
        image
    }

    /// A primitive's polynomial, where it is defined.
    fn operate(&mut self, primitive: Primitive) -> Option<Polynomial> {
        let (operands, basis) = (self.tables.operands(), &mut self.basis);
        let number = operands.constant(primitive.b);
        let constant = (Polynomial::number(number), number);
        let mut arguments = primitive.arguments().map(|slot| &self.forms[slot]);
        let [first, second] = [(); 2].map(|()| arguments.next().unwrap_or(&constant));
        let (x, y) = (&first.0, &second.0);
        Some(match primitive.op {
            Op::Add | Op::AddConst => x.plus(y),
            Op::Sub => x.plus(&y.map(|it| -it)),
            Op::SubFromConst => y.plus(&x.map(|it| -it)),
            Op::Neg => x.map(|it| -it),
            Op::MulConst => x.map(|it| it * number),
            Op::DivConst => x.map(|it| it / number),
            Op::Mul => basis.product(x, y),
            Op::Sqr => basis.product(x, x),
            Op::Div => {
                // A factor of the divisor is not zero where the quotient is defined, so it cancels.
                let factor = x.factor()?.common(y.factor()?);
                let values = if factor.degree == 0 {
                    second.1
                } else {
                    Interval::ENTIRE
                };
                let reciprocal = compose(basis, &POWI, &y.over(factor), values, -Interval::ONE)?;
                basis.product(&x.over(factor), &reciprocal)
            }
            Op::Const | Op::Within | Op::Integer => x.clone(),
            Op::Call(_) => call(basis, operands.function(primitive.op)?, first, first)?,
            op => call(basis, operands.function(op)?, first, second)?,
        })
    }
}

/// A function of two polynomials, each with its values.
fn call(
    basis: &mut Basis,
    function: &Function,
    (x, x_values): &(Polynomial, Interval),
    (y, y_values): &(Polynomial, Interval),
) -> Option<Polynomial> {
    let ((x_centre, _), (y_centre, dy)) = (x.split(), y.split());
    let is_unary = function.arity == 1 || dy.0.is_empty();
    let mut larger = |a: &Polynomial, b: &Polynomial, difference: Interval| {
        let difference = difference.intersection(basis.range(&a.plus(&b.map(|it| -it))));
        (difference.inf() >= 0.0 || difference.sup() <= 0.0).then_some(difference.inf() >= 0.0)
    };
    match function.facts.form {
        Form::Magnitude => {
            let is_positive = larger(x, &Polynomial::default(), *x_values)?;
            Some(x.map(|it| if is_positive { it } else { -it }))
        }
        Form::Extreme { greater } => {
            let is_first = larger(x, y, *x_values - *y_values)? == greater;
            Some(if is_first { x } else { y }.clone())
        }
        Form::WholePower if (1.0..=64.0).contains(&y_values.inf()) => {
            let exponent = y_values.inf() as u32;
            Some((0..exponent.ilog2()).rev().fold(x.clone(), |power, bit| {
                let square = basis.product(&power, &power);
                if exponent >> bit & 1 == 1 {
                    basis.product(&square, x)
                } else {
                    square
                }
            }))
        }
        _ if is_unary => compose(basis, function, x, *x_values, y_centre),
        Form::RealPower => {
            let logarithm = compose(basis, &LN, x, *x_values, y_centre)?;
            let product = basis.product(&logarithm, y);
            compose(basis, &EXP, &product, Interval::ENTIRE, y_centre)
        }
        // The angle from the centre's direction has a tangent that is a quotient.
        _ if core::ptr::eq(function, &ATAN2) => {
            let [rise, run] = [x_centre, y_centre].map(|it| Interval::ONE * it.mid());
            slopes(function, x_values.hull(rise), y_values.hull(run))?;
            let along = y.map(|it| it * run).plus(&x.map(|it| it * rise));
            let across = x.map(|it| it * run).plus(&y.map(|it| -it * rise));
            (basis.range(&along).inf() > 0.0).then_some(())?;
            let reciprocal = compose(basis, &POWI, &along, Interval::ENTIRE, -Interval::ONE)?;
            let tangent = basis.product(&across, &reciprocal);
            let angle = compose(basis, &ATAN, &tangent, Interval::ENTIRE, y_centre)?;
            Some(angle.plus(&Polynomial::number(rise.atan2(run))))
        }
        _ => None,
    }
}

/// A function of a polynomial and a constant, by Taylor's theorem with Lagrange's remainder.
fn compose(
    basis: &mut Basis,
    function: &Function,
    x: &Polynomial,
    values: Interval,
    y: Interval,
) -> Option<Polynomial> {
    let (centre, offset) = x.split();
    let around = values.intersection(basis.range(x)).hull(centre);
    let Some((lowest, _)) = offset.0.first() else {
        return Some(Polynomial::number(function.values(centre, y)));
    };
    let order = basis.order.div_ceil(lowest.degree);
    basis.steps += 4 * u64::from(function.facts.cost) + 8 * u64::from(order);
    let rest = series::series(function, around, y, order)?;
    let at_centre = series::series(function, centre, y, order)?;
    let (&last, below) = rest.split_last()?;
    let lower = at_centre.get(..below.len())?.iter().rev();
    Some(lower.fold(Polynomial::number(last), |sum, &coefficient| {
        basis
            .product(&sum, &offset)
            .plus(&Polynomial::number(coefficient))
    }))
}

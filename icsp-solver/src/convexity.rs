//! Which terms are convex or concave on a box, by the rules of disciplined convex programming (Grant,
//! Boyd and Ye).
//!
//! A term that is called convex or concave is so where it is defined in the box, and that is a convex
//! set. A parameter may have any of its values.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::function::Form;
use icsp_runtime::primitive::{Arithmetic, Function, Op, Primitive};
use icsp_runtime::rounding::Portable;
use icsp_runtime::tables::Tables;

use crate::batch::Batch;
use crate::numeric::squares;
use crate::tables::{Sum, Sums, linear};
use crate::taylor::slopes;

/// The most unknowns of a quadratic form that is tested.
const LARGEST: usize = 300;
/// The most steps for all such tests: a tenth of a second or so.
const MOST_STEPS: u64 = 1 << 24;

/// What is proved of one term.
#[derive(Clone, Copy, Default)]
pub struct Shape {
    /// It lies above its tangents.
    pub convex: bool,
    /// It lies below them.
    pub concave: bool,
    /// It has no unknown.
    fixed: bool,
    /// It is not negative, and its square root is convex.
    squared_norm: bool,
    /// It is above zero, and its logarithm is convex.
    log_convex: bool,
    /// It is this power, at most, of a concave term that is not negative.
    degree: Option<f64>,
    /// If it has one unknown: that, and its first two derivatives.
    jet: Option<(usize, Interval, Interval)>,
}

impl Shape {
    fn curved(convex: bool, concave: bool) -> Self {
        Self {
            convex,
            concave,
            ..Self::default()
        }
    }

    fn is_affine(self) -> bool {
        self.convex && self.concave
    }

    /// The same times a constant.
    fn times(self, factor: Interval) -> Self {
        match (factor.inf() >= 0.0, factor.sup() <= 0.0) {
            (true, _) => Self {
                log_convex: self.log_convex && factor.inf() > 0.0,
                ..self
            },
            (_, true) => Self::curved(self.concave, self.convex),
            _ => Self::curved(self.is_affine(), self.is_affine()),
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            squared_norm: self.squared_norm && other.squared_norm,
            log_convex: self.log_convex && other.log_convex,
            ..Self::curved(self.convex && other.convex, self.concave && other.concave)
        }
    }

    /// A function of it that is convex or concave, and may be monotone.
    fn inside(self, [convex, concave]: [bool; 2], [rises, falls]: [bool; 2]) -> Self {
        let keeps =
            |same: bool, other: bool| self.is_affine() || (rises && same) || (falls && other);
        Self::curved(
            convex && keeps(self.convex, self.concave),
            concave && keeps(self.concave, self.convex),
        )
    }
}

/// The shapes of a model's terms on one box.
pub struct Shapes<'a> {
    tables: &'a Tables<'a>,
    /// By slot: its image on the box, and its shape.
    images: Vec<Interval>,
    shapes: Vec<Shape>,
    sums: Sums<'a>,
}

impl<'a> Shapes<'a> {
    /// Those of an evaluated lane.
    pub fn new(batch: &Batch<'a>, lane: usize) -> Self {
        let (tables, images) = (
            batch.tables,
            batch.slots.iter().map(|it| it.get(lane)).collect(),
        );
        let mut this = Self {
            tables,
            images,
            shapes: Vec::new(),
            sums: Sums::new(tables),
        };
        for slot in 0..tables.slots() {
            let (image, primitive) = (this.images[slot], tables.primitive(slot));
            let is_fixed = match primitive {
                Some(primitive) => primitive.arguments().all(|it| this.shapes[it].fixed),
                None => slot >= tables.unknowns,
            };
            let mut shape = match primitive {
                _ if is_fixed => constant(image),
                None => Shape {
                    jet: Some((slot, Interval::ONE, Interval::ZERO)),
                    ..Shape::curved(true, true)
                },
                Some(primitive) => Shape {
                    fixed: false,
                    jet: this.jet(primitive, image),
                    ..this.operate(primitive)
                },
            };
            if let Some((_, _, bend)) = shape.jet {
                shape.convex |= bend.inf() >= 0.0;
                shape.concave |= bend.sup() <= 0.0;
            }
            shape.convex |= shape.log_convex;
            shape.concave |= shape.degree.is_some_and(|it| it <= 1.0);
            if shape.concave && image.inf() >= 0.0 {
                shape.degree = Some(shape.degree.map_or(1.0, |it| it.min(1.0)));
            }
            this.shapes.push(shape);
        }
        this
    }

    /// A slot's shape, which a quadratic form among its terms may decide.
    pub fn of(&mut self, slot: usize) -> Shape {
        let shape = self.shapes[slot];
        if shape.convex || shape.concave {
            return shape;
        }
        let [convex, concave] =
            [1.0, -1.0].map(|sign| self.is_semidefinite(slot, sign, false).is_some());
        Shape::curved(convex, concave)
    }

    fn sum(&mut self, slot: usize) -> Sum {
        let fixed = |slot: usize| self.shapes[slot].fixed.then(|| self.images[slot]);
        let rule = linear(self.tables, fixed);
        self.sums.of(slot, &rule)
    }

    /// Whether a slot times a sign is a semidefinite quadratic form and convex terms. A `whole` form
    /// has its linear part and its constant in it, and no other terms.
    fn is_semidefinite(&mut self, slot: usize, sign: f64, whole: bool) -> Option<()> {
        const ONE: usize = usize::MAX;
        (self.sums.steps < MOST_STEPS).then_some(())?;
        let (sum, mut products) = (self.sum(slot), Vec::new());
        let factors = |this: &mut Self, slot: Option<usize>| {
            let Some(slot) = slot else {
                return Some(alloc::vec![(ONE, Interval::ONE)]);
            };
            (this.sums.steps < MOST_STEPS).then_some(())?;
            let Sum { terms, constant } = this.sum(slot);
            let term = |(slot, factor): (usize, Interval)| match this.shapes[slot].fixed {
                true => Some((ONE, factor * this.images[slot])),
                false => (slot < this.tables.unknowns).then_some((slot, factor)),
            };
            terms
                .into_iter()
                .map(term)
                .chain([Some((ONE, constant))])
                .collect()
        };
        for (term, factor) in sum.terms {
            let (factor, shape) = (factor * sign, self.shapes[term]);
            let pair = match self.tables.primitive(term) {
                Some(Primitive { op: Op::Sqr, a, .. }) if !shape.fixed => [Some(a as usize); 2],
                Some(Primitive { op: Op::Mul, a, b }) if !shape.fixed => {
                    [Some(a as usize), Some(b as usize)]
                }
                _ => [Some(term), None],
            };
            match pair.map(|slot| factors(self, slot)) {
                [Some(left), Some(right)] => products.push((factor, left, right)),
                _ => (!whole && shape.times(factor).convex).then_some(())?,
            }
        }
        let mut places = BTreeMap::new();
        for &(unknown, _) in products.iter().flat_map(|it| it.1.iter().chain(&it.2)) {
            let next = places.len();
            if unknown != ONE {
                places.entry(unknown).or_insert(next);
            }
        }
        let (last, work) = (
            places.len(),
            products
                .iter()
                .map(|it| it.1.len() * it.2.len())
                .sum::<usize>(),
        );
        self.sums.steps += (work + last * last / 8) as u64;
        (last <= LARGEST && self.sums.steps < MOST_STEPS).then_some(())?;
        let (mut form, place) = (squares::Form::new(last), |it: usize| {
            places.get(&it).copied().unwrap_or(last)
        });
        form.add(last, last, sum.constant * sign);
        for (factor, left, right) in &products {
            for &(i, a) in left {
                right
                    .iter()
                    .for_each(|&(j, b)| form.add(place(i), place(j), *factor * a * b));
            }
        }
        while form.complete_square(&mut self.sums.steps).is_some() {}
        let is_harmless = |(i, j, coefficient): (usize, usize, Interval)| {
            (j == last && !whole) || (i == j && coefficient.inf() >= 0.0)
        };
        form.terms().all(is_harmless).then_some(())
    }

    /// The shape and the image of a primitive's second argument.
    fn second(&self, primitive: Primitive) -> (Shape, Interval) {
        let number = self.tables.operands().constant(primitive.b);
        match primitive.op.arity() {
            2 => (
                self.shapes[primitive.b as usize],
                self.images[primitive.b as usize],
            ),
            _ => (constant(number), number),
        }
    }

    fn operate(&mut self, primitive: Primitive) -> Shape {
        let a = primitive.a as usize;
        let ((x, xs), (y, ys)) = ((self.shapes[a], self.images[a]), self.second(primitive));
        let (minus, is_positive) = (-Interval::ONE, xs.inf() >= 0.0);
        match primitive.op {
            Op::Add | Op::AddConst => x.plus(y),
            Op::Sub => x.plus(y.times(minus)),
            Op::SubFromConst => y.plus(x.times(minus)),
            Op::Neg => x.times(minus),
            Op::Mul | Op::MulConst if y.fixed => x.times(ys),
            Op::Div | Op::DivConst if y.fixed => x.times(ys.recip()),
            Op::Mul if x.fixed => y.times(xs),
            Op::Mul => Shape {
                convex: self.is_entropy(a, primitive.b as usize)
                    || self.is_entropy(primitive.b as usize, a),
                log_convex: x.log_convex && y.log_convex,
                degree: x
                    .degree
                    .zip(y.degree)
                    .map(|(a, b)| (Interval::from_bounds(a, a) + b).sup()),
                ..Shape::default()
            },
            Op::Div if x.fixed => power(y, ys, minus).times(xs),
            // A square over what is concave and above zero.
            Op::Div => Shape::curved(x.squared_norm && y.concave && ys.inf() >= 0.0, false),
            Op::Sqr => {
                let square = x.inside([true, false], [is_positive, xs.sup() <= 0.0]);
                let degree = x.degree.map(|it| 2.0 * it);
                Shape {
                    squared_norm: square.convex,
                    log_convex: x.log_convex,
                    degree,
                    ..square
                }
            }
            Op::Call(_) | Op::CallConst(_) | Op::CallBinary(_) => {
                let function = self.tables.operands().function(primitive.op);
                function.map_or(Shape::default(), |function| self.call(function, a, y, ys))
            }
            Op::Within | Op::Integer => x,
            _ => Shape::default(),
        }
    }

    fn call(&mut self, function: &Function, a: usize, y: Shape, ys: Interval) -> Shape {
        let (x, xs) = (self.shapes[a], self.images[a]);
        match function.facts.form {
            Form::Extreme { greater } => {
                let both = x.plus(y);
                Shape::curved(greater && both.convex, !greater && both.concave)
            }
            Form::RealPower if x.fixed && xs.inf() > 0.0 => Shape {
                log_convex: y.times(xs.ln()).convex,
                ..Shape::default()
            },
            _ if function.arity == 2 && !y.fixed => Shape::default(),
            Form::Exponential => Shape {
                log_convex: self.of(a).convex,
                ..Shape::default()
            },
            Form::Logarithm => {
                Shape::curved(x.log_convex, x.degree.is_some() || self.of(a).concave)
            }
            Form::Root(2) => Shape {
                convex: x.squared_norm
                    || (!x.is_affine() && self.is_semidefinite(a, 1.0, true).is_some()),
                ..power(
                    Shape {
                        concave: self.of(a).concave,
                        ..x
                    },
                    xs.abs(),
                    Interval::ONE / 2.0,
                )
            },
            Form::RealPower if x.squared_norm && ys.inf() >= 0.5 => Shape::curved(true, false),
            Form::RealPower if xs.inf() >= 0.0 || ys.sup() < 1.0 || x.is_affine() => {
                power(x, xs.abs(), ys)
            }
            Form::WholePower if xs.inf() >= 0.0 => power(x, xs, ys),
            _ => derivatives(function, xs, ys).map_or(Shape::default(), |[slope, bend]| {
                x.inside(
                    [bend.inf() >= 0.0, bend.sup() <= 0.0],
                    [slope.inf() >= 0.0, slope.sup() <= 0.0],
                )
            }),
        }
    }

    /// Whether two slots are an affine `x`, and the logarithm of `x`, of a multiple of it, or of `x` over
    /// a concave term. The logarithm may have a constant added, and a factor that is not negative.
    fn is_entropy(&self, x: usize, mut logarithm: usize) -> bool {
        let (tables, operands) = (self.tables, self.tables.operands());
        while let Some(outer) = tables.primitive(logarithm) {
            let (a, (y, ys)) = (outer.a as usize, self.second(outer));
            logarithm = match outer.op {
                Op::Add | Op::AddConst | Op::Sub if y.fixed => a,
                Op::Add if self.shapes[a].fixed => outer.b as usize,
                Op::MulConst | Op::DivConst if ys.inf() >= 0.0 => a,
                _ => break,
            };
        }
        let is_logarithm = |it: &Primitive| {
            operands
                .function(it.op)
                .is_some_and(|it| it.facts.form == Form::Logarithm)
        };
        let Some(inner) = tables
            .primitive(logarithm)
            .filter(is_logarithm)
            .map(|it| it.a as usize)
        else {
            return false;
        };
        let is_ratio = |it: Primitive| {
            let (y, ys) = self.second(it);
            let is_scaled = matches!(it.op, Op::MulConst | Op::DivConst | Op::Div);
            is_scaled && it.a as usize == x && y.concave && ys.inf() >= 0.0
        };
        self.shapes[x].is_affine() && (inner == x || tables.primitive(inner).is_some_and(is_ratio))
    }

    /// The derivatives of a result with the `image`, if it has one unknown and is continuous.
    fn jet(&self, primitive: Primitive, image: Interval) -> Option<(usize, Interval, Interval)> {
        let a = primitive.a as usize;
        let ((x, xs), (y, ys)) = ((self.shapes[a], self.images[a]), self.second(primitive));
        let unknown = x.jet.or(y.jet)?.0;
        let of = |shape: Shape| match shape.jet {
            Some((own, slope, bend)) => (own == unknown).then_some((slope, bend)),
            None => shape.fixed.then_some((Interval::ZERO, Interval::ZERO)),
        };
        let ((x1, x2), (y1, y2)) = (of(x)?, of(y)?);
        let (slope, bend) = match primitive.op {
            Op::Add | Op::AddConst => (x1 + y1, x2 + y2),
            Op::Sub => (x1 - y1, x2 - y2),
            Op::Neg | Op::SubFromConst => (-x1, -x2),
            Op::Mul | Op::MulConst => (x1 * ys + xs * y1, x2 * ys + 2.0 * x1 * y1 + xs * y2),
            Op::Sqr => (2.0 * xs * x1, 2.0 * (x1.sqr() + xs * x2)),
            // A pole at the edge of the box leaves an interval, on which the signs hold.
            Op::Div | Op::DivConst
                if ys.inf() > 0.0
                    || ys.sup() < 0.0
                    || (y.is_affine() && (ys.inf() == 0.0 || ys.sup() == 0.0)) =>
            {
                let slope = (x1 - image * y1) / ys;
                (slope, (x2 - 2.0 * slope * y1 - image * y2) / ys)
            }
            Op::Within | Op::Integer => (x1, x2),
            op => {
                let function = self.tables.operands().function(op).filter(|_| y.fixed)?;
                let [slope, bend] = derivatives(function, xs, ys)?;
                // The rules of the second derivative hold across kinks, but not at a cusp.
                slope.is_bounded().then_some(())?;
                (slope * x1, bend * x1.sqr() + slope * x2)
            }
        };
        (!slope.is_empty() && !bend.is_empty()).then_some((unknown, slope, bend))
    }
}

fn constant(values: Interval) -> Shape {
    let is_positive = values.inf() >= 0.0;
    Shape {
        fixed: true,
        squared_norm: is_positive,
        log_convex: values.inf() > 0.0,
        degree: is_positive.then_some(0.0),
        ..Shape::curved(true, true)
    }
}

/// A constant power of a term with the values `xs`, where that is not negative.
fn power(x: Shape, xs: Interval, exponent: Interval) -> Shape {
    if xs.inf() < 0.0 {
        Shape::default()
    } else if exponent.sup() < 0.0 {
        // The logarithm of a power of a concave term is concave.
        Shape {
            log_convex: x.concave || x.degree.is_some(),
            ..Shape::default()
        }
    } else if exponent.inf() > 0.0 {
        let degree = x.degree.or(x.concave.then_some(1.0));
        Shape {
            convex: x.convex && exponent.inf() >= 1.0,
            log_convex: x.log_convex,
            degree: degree.map(|it| (exponent * it).sup()),
            ..Shape::default()
        }
    } else {
        Shape::default()
    }
}

/// A function's first two derivatives, if it is continuous on the box.
fn derivatives(function: &Function, x: Interval, y: Interval) -> Option<[Interval; 2]> {
    let [value, slope, _] = slopes(function, x, y)?;
    let bend = (Portable::operators(function).curvature)(&x.bounds(), &y.bounds(), &value.bounds());
    Some([slope, bend.first()])
}

//! Seeded random models with a planted solution, as `.icsp` text.
//!
//! A constraint compares a random term with the same term at the planted point, written out in
//! constants. So the point is a solution in real numbers, often on the very edge of the set, and no
//! rounding has a say in that. Use it from a test with `#[path = "../planted/mod.rs"] mod planted;`.

#![allow(dead_code, reason = "each test binary uses a part")]

pub mod term;

use std::fmt::Write;

use fastrand::Rng;
use icsp::Interval;
use term::Decimal;
pub use term::{Gap, Term};

/// The seeds of a property test. `ICSP_SEEDS=100` runs a hundred times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let factor = std::env::var("ICSP_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    0..count * factor
}

/// What a random model is made of.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub unknowns: usize,
    pub parameters: usize,
    /// Constants that are known only within a range.
    pub constants: usize,
    pub constraints: usize,
    /// Without them there are only `+ - * /` and squares, whose operators are monotone.
    pub functions: bool,
    pub equalities: bool,
    /// Whether ranges may be unbounded.
    pub unbounded: bool,
    /// Whether half the constraints are planted at a second point, so that they may conflict.
    pub rival: bool,
}

impl Shape {
    /// Some mix of all that the language has.
    pub fn random(rng: &mut Rng) -> Self {
        Self {
            unknowns: rng.usize(1..=4),
            parameters: usize::from(rng.u8(..3) == 0),
            constants: usize::from(rng.u8(..6) == 0),
            constraints: rng.usize(1..=5),
            functions: rng.u8(..4) != 0,
            equalities: rng.bool(),
            unbounded: rng.u8(..3) == 0,
            rival: false,
        }
    }
}

/// `left < right` or `left <= right`.
#[derive(Clone, Debug)]
struct Comparison {
    left: Term,
    strict: bool,
    right: Term,
}

/// A random model. Its variables are `v0`, `v1`, … in the order of the tables, and its constraints
/// are labelled `c0`, `c1`, ….
#[derive(Clone, Debug)]
pub struct Planted {
    pub shape: Shape,
    /// The declarations.
    pub head: String,
    /// One statement for each constraint.
    pub constraints: Vec<String>,
    /// The term of each constraint.
    pub terms: Vec<String>,
    /// Each of those terms at its planted point, written out in constants.
    pub values: Vec<String>,
    /// The smallest interval around each variable's planted value.
    pub point: Vec<Interval>,
    /// Which variables are integers.
    pub whole: Vec<bool>,
    decimals: Vec<Decimal>,
    comparisons: Vec<Comparison>,
    /// The ranges, as comparisons.
    ranges: Vec<Comparison>,
}

impl Planted {
    /// A model of a random shape.
    pub fn from_seed(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self::new(Shape::random(&mut rng), &mut rng)
    }

    pub fn new(shape: Shape, rng: &mut Rng) -> Self {
        let count = shape.unknowns + shape.parameters + shape.constants;
        let whole: Vec<_> = (0..count)
            .map(|index| index < shape.unknowns && rng.u8(..5) == 0)
            .collect();
        let mut draw = |&whole: &bool| match whole {
            true => Decimal::whole(rng.i32(-6..=6)),
            false => Decimal::random(rng),
        };
        let point: Vec<_> = whole.iter().map(&mut draw).collect();
        let rival: Vec<_> = whole.iter().map(&mut draw).collect();
        let mut model = Self {
            shape,
            head: String::new(),
            constraints: Vec::new(),
            terms: Vec::new(),
            values: Vec::new(),
            point: point.iter().map(|value| value.enclosure()).collect(),
            whole,
            decimals: point.clone(),
            comparisons: Vec::new(),
            ranges: Vec::new(),
        };
        for (index, &value) in point.iter().enumerate() {
            model.declare(index, value, rng);
        }
        let mut pool = Vec::new();
        while model.constraints.len() < shape.constraints {
            let point = [&point, &rival][usize::from(shape.rival && rng.bool())];
            let depth = rng.u32(1..=3);
            let term = Term::random(rng, count, depth, shape.functions, &pool);
            let enclosure: Vec<_> = point.iter().map(|value| value.enclosure()).collect();
            let constant = term.at(point);
            if term.value(&enclosure).is_ok() && constant.value(&[]).is_ok() {
                if depth < 3 {
                    pool.push(term.clone());
                }
                model.constrain(term, constant, rng);
            }
        }
        model
    }

    fn declare(&mut self, index: usize, value: Decimal, rng: &mut Rng) {
        let Shape { unknowns, .. } = self.shape;
        let (keyword, reach) = match index.checked_sub(unknowns) {
            None if self.whole[index] => ("int", 60),
            None => ("var", 60),
            Some(place) if place < self.shape.parameters => ("param", 3),
            Some(_) => ("const", 3),
        };
        let [lo, hi] = ["-", "+"].map(|sign| {
            if self.shape.unbounded && index < unknowns && rng.bool() {
                return if sign == "-" { "-inf" } else { "inf" }.to_owned();
            }
            // At times the planted value is the end of its range.
            let (digits, exponent) = (rng.i32(-reach / 6..=reach).max(0), -1);
            let margin = Term::Number(Decimal { digits, exponent });
            let end = Term::binary(sign, Term::Number(value), margin);
            let text = end.to_string();
            let (left, right) = match sign {
                "-" => (end, Term::Variable(index)),
                _ => (Term::Variable(index), end),
            };
            if index < unknowns {
                self.ranges.push(Comparison::new(&left, false, &right));
            }
            text
        });
        writeln!(self.head, "{keyword} v{index} in [{lo}, {hi}];").unwrap();
    }

    fn constrain(&mut self, term: Term, value: Term, rng: &mut Rng) {
        let [below, above] = ["-", "+"].map(|sign| {
            let (digits, exponent) = (rng.i32(1..=20), [0, -1, -1, -1, -4, -15][rng.usize(..6)]);
            let margin = Term::Number(Decimal { digits, exponent });
            Term::binary(sign, value.clone(), margin)
        });
        let less = |left, right| Comparison::new(left, true, right);
        let most = |left, right| Comparison::new(left, false, right);
        let (t, v, lo, hi) = (&term, &value, &below, &above);
        let (text, comparisons) = match rng.u8(..if self.shape.equalities { 12 } else { 7 }) {
            0 => (format!("{t} <= {v}"), vec![most(t, v)]),
            1 => (format!("{t} >= {v}"), vec![most(v, t)]),
            2 => (format!("{t} < {hi}"), vec![less(t, hi)]),
            3 => (format!("{t} > {lo}"), vec![less(lo, t)]),
            4 => (format!("{hi} >= {t}"), vec![most(t, hi)]),
            5 => (format!("{lo} < {t} <= {v}"), vec![less(lo, t), most(t, v)]),
            6 => (
                format!("{t} in [{lo}, {hi}]"),
                vec![most(lo, t), most(t, hi)],
            ),
            _ => (format!("{t} == {v}"), vec![most(t, v), most(v, t)]),
        };
        let label = self.constraints.len();
        self.constraints.push(format!("c{label}: {text};\n"));
        self.terms.push(term.to_string());
        self.values.push(value.to_string());
        self.comparisons.extend(comparisons);
    }

    /// One more random term, which has a value at the planted point.
    pub fn random_term(&self, rng: &mut Rng) -> Term {
        loop {
            let depth = rng.u32(1..=4);
            let term = Term::random(rng, self.point.len(), depth, self.shape.functions, &[]);
            if term.value(&self.point).is_ok() && self.constant_of(&term).value(&[]).is_ok() {
                return term;
            }
        }
    }

    /// A term's value at the planted point, written out in constants.
    pub fn constant_of(&self, term: &Term) -> Term {
        term.at(&self.decimals)
    }

    /// The whole model.
    pub fn text(&self) -> String {
        self.text_with(|_| true)
    }

    /// The model with some of its constraints.
    pub fn text_with(&self, keeps: impl Fn(usize) -> bool) -> String {
        let constraints = self.constraints.iter().enumerate();
        let kept = constraints.filter(|&(index, _)| keeps(index));
        kept.fold(self.head.clone(), |text, (_, line)| text + line)
    }

    /// Whether a box holds the planted values of the unknowns.
    pub fn is_in(&self, bounds: &[Interval]) -> bool {
        (0..self.shape.unknowns).all(|index| self.point[index].is_subset(bounds[index]))
    }

    /// Whether a point, with one value for each variable, is surely no solution.
    pub fn rejects(&self, point: &[Interval]) -> bool {
        let mut all = self.comparisons.iter().chain(&self.ranges);
        all.any(|comparison| comparison.fails(point))
    }

    /// A point of a box, often on its edge. Variables past the box's end get their planted values.
    pub fn sample(&self, bounds: &[Interval], rng: &mut Rng) -> Vec<Interval> {
        let mut point = self.point.clone();
        for ((value, domain), &whole) in point.iter_mut().zip(bounds).zip(&self.whole) {
            let (lo, hi) = (domain.lo().max(f64::MIN), domain.hi().min(f64::MAX));
            let share = rng.f64();
            let x = [lo, hi, 0.0, lo * share + hi * (1.0 - share)][rng.usize(..4)];
            let x = match whole {
                true => x.round().clamp(lo.ceil(), hi.floor()),
                false => x.clamp(lo, hi),
            };
            *value = Interval::point(x).unwrap();
        }
        point
    }
}

impl Comparison {
    fn new(left: &Term, strict: bool, right: &Term) -> Self {
        Self {
            left: left.clone(),
            strict,
            right: right.clone(),
        }
    }

    fn fails(&self, point: &[Interval]) -> bool {
        match (self.left.value(point), self.right.value(point)) {
            (Ok(left), Ok(right)) if self.strict => left.lo() >= right.hi(),
            (Ok(left), Ok(right)) => left.lo() > right.hi(),
            (left, right) => left == Err(Gap::Undefined) || right == Err(Gap::Undefined),
        }
    }
}

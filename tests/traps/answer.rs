//! A job's boxes, and checks of them against real numbers that are given exactly.

use icsp::Cover;
use icsp::prelude::*;
use num_bigint::BigInt;
use num_rational::BigRational;

pub struct Answer {
    pub boxes: Vec<(Kind, Vec<Interval>)>,
}

pub fn same_as_text<M: Model>(model: M, text: &str) -> M {
    let compiled = icsp_compiler::compile_text(text).unwrap();
    assert_eq!(
        format!("{:?}", M::tables()),
        format!("{:?}", compiled.tables())
    );
    model
}

/// A real number, or an infinity.
#[derive(PartialEq, PartialOrd)]
enum Real {
    Below,
    Finite(BigRational),
    Above,
}

fn float(x: f64) -> Real {
    let infinity = if x < 0.0 { Real::Below } else { Real::Above };
    BigRational::from_float(x).map_or(infinity, Real::Finite)
}

fn decimal(text: &str) -> Real {
    if text.ends_with("inf") {
        return float(text.parse().unwrap());
    }
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: BigInt = [whole, fraction].concat().parse().unwrap();
    let exponent = exponent.parse::<i32>().unwrap() - fraction.len() as i32;
    Real::Finite(BigRational::from(digits) * BigRational::from(BigInt::from(10)).pow(exponent))
}

fn holds(bounds: &[Interval], point: &[Real]) -> bool {
    assert_eq!(bounds.len(), point.len());
    (bounds.iter().zip(point)).all(|(side, x)| float(side.lo()) <= *x && *x <= float(side.hi()))
}

fn unknowns<M: Model>(model: &M) -> Vec<Interval> {
    let mut all = vec![Interval::EMPTY; M::tables().unknowns];
    model.write_fields(&mut all);
    all
}

/// The enclosure holds the optimum, and is no wider than the default tolerance.
pub fn has_optimum(model: impl Model, value: &str) {
    let optimum = model.optimize(&Options::default());
    let found = optimum.value();
    assert!(
        holds(&[found], &[decimal(value)]),
        "lost {value}: {optimum}"
    );
    assert!(found.width() <= 1e-6 * found.mig().max(1.0), "{optimum}");
    assert!(optimum.is_complete() && optimum.point().is_some());
}

impl Answer {
    pub fn contract(mut model: impl Model) -> Self {
        let kind = match model.contract() {
            Verdict::Infeasible => None,
            Verdict::Satisfied => Some(Kind::Inner),
            Verdict::Unknown => Some(Kind::Undecided),
        };
        Self {
            boxes: kind
                .map(|kind| (kind, unknowns(&model)))
                .into_iter()
                .collect(),
        }
    }

    pub fn solve(model: impl Model) -> Self {
        Self::of(&model.solve(&Options::default()))
    }

    pub fn pave(model: impl Model, tolerance: f64) -> Self {
        Self::of(&model.pave(&Options::default().tolerance(tolerance)))
    }

    fn of<M: Model>(cover: &Cover<M>) -> Self {
        assert!(cover.is_complete());
        let boxes = cover
            .boxes()
            .iter()
            .map(|piece| (piece.kind(), unknowns(piece.bounds())));
        Self {
            boxes: boxes.collect(),
        }
    }

    pub fn proved(&self) -> usize {
        self.boxes
            .iter()
            .filter(|(kind, _)| *kind == Kind::Proved)
            .count()
    }

    /// The kinds of the boxes that hold a point.
    fn kinds_at(&self, point: &[&str]) -> Vec<Kind> {
        let point: Vec<_> = point.iter().map(|x| decimal(x)).collect();
        let holding = self
            .boxes
            .iter()
            .filter(|(_, bounds)| holds(bounds, &point));
        holding.map(|(kind, _)| *kind).collect()
    }

    pub fn keeps(&self, points: &[&[&str]]) {
        for point in points {
            assert!(
                !self.kinds_at(point).is_empty(),
                "lost the solution {point:?}"
            );
        }
    }

    pub fn has_no_inner_box_at(&self, points: &[&[&str]]) {
        for point in points {
            assert!(
                !self.kinds_at(point).contains(&Kind::Inner),
                "a false inner box at {point:?}"
            );
        }
    }

    /// One box for each root, at most `width` wide, relative above 1.
    pub fn has_roots(&self, roots: &[&[&str]], width: f64) {
        self.keeps(roots);
        assert_eq!(self.boxes.len(), roots.len(), "{:?}", self.boxes);
        for side in self.boxes.iter().flat_map(|(_, bounds)| bounds) {
            assert!(
                side.width() <= width * side.mig().max(1.0),
                "{side:?} is too wide"
            );
        }
    }

    pub fn is_within(&self, limits: &[[&str; 2]]) {
        for (_, bounds) in &self.boxes {
            assert_eq!(bounds.len(), limits.len());
            for (side, [least, most]) in bounds.iter().zip(limits) {
                let is_inside =
                    decimal(least) <= float(side.lo()) && float(side.hi()) <= decimal(most);
                assert!(is_inside, "{side:?} is not narrowed to [{least}, {most}]");
            }
        }
    }

    /// The inner boxes fill from nine tenths of the area up to all of it, and all boxes cover it.
    pub fn has_area(&self, area: &str) {
        let area: f64 = area.parse().unwrap();
        let volume = |counts: fn(Kind) -> bool| -> f64 {
            let boxes = self.boxes.iter().filter(|(kind, _)| counts(*kind));
            boxes
                .map(|(_, bounds)| bounds.iter().map(|side| side.width()).product::<f64>())
                .sum()
        };
        let (inner, all) = (volume(|kind| kind == Kind::Inner), volume(|_| true));
        assert!(
            0.9 * area <= inner && inner <= area * (1.0 + 1e-12),
            "inner boxes have {inner}"
        );
        assert!(all >= area * (1.0 - 1e-12), "all boxes have {all}");
    }
}

//! Taylor models and convexity, against the values of random terms at random points.

use fastrand::Rng;
use icsp::Interval;
use icsp_runtime::primitive::{Path, Relation};
use icsp_solver::batch::Batch;
use icsp_solver::convexity::Shapes;
use icsp_solver::taylor::Taylor;

use crate::planted::{Term, seeds};

fn point(x: f64) -> Interval {
    Interval::point(x).unwrap()
}

/// A side that often ends at zero.
fn side(rng: &mut Rng, width: f64) -> Interval {
    let lo = [0.0, -width, 4.0 * rng.f64() - 2.0, 2.0 * rng.f64()][rng.usize(..4)];
    Interval::new(lo, lo + width).unwrap()
}

/// A point with few digits, so that the middle of two is exact.
fn sample(bounds: &[Interval], rng: &mut Rng) -> Vec<Interval> {
    let mut inside = |side: &Interval| {
        let x = ((side.lo() + rng.f64() * side.width()) * 1e9).round() / 1e9;
        point(f64::from(x as f32).clamp(side.lo(), side.hi()))
    };
    bounds.iter().map(&mut inside).collect()
}

/// The model of one term, and the slot of that.
fn model(count: usize, term: &str) -> Option<(icsp_compiler::Compiled, usize)> {
    let names: Vec<_> = (0..count).map(|it| format!("v{it}")).collect();
    let model =
        icsp_compiler::compile_text(&format!("var {}; {term} <= 1e300;", names.join(", "))).ok()?;
    let slot = model.tables().slots() - 1;
    Some((model, slot))
}

/// The value at a point, if it surely has one.
fn value(batch: &mut Batch<'_>, slot: usize, at: &[Interval]) -> Option<Interval> {
    batch.put(0, at);
    (batch.evaluate_terms(1).satisfied != 0).then(|| batch.slot(slot).get(0))
}

#[test]
fn a_taylor_model_keeps_each_point_whose_value_is_wanted() {
    let (mut tighter, mut narrowed) = (0, 0);
    for seed in seeds(3000) {
        let rng = &mut Rng::with_seed(seed);
        let (count, depth, width) = (
            rng.usize(1..=4),
            rng.u32(2..=4),
            [2.0, 0.25, 0.001][rng.usize(..3)],
        );
        let Some((model, slot)) = self::model(
            count,
            &Term::random(rng, count, depth, true, &[]).to_string(),
        ) else {
            continue;
        };
        let (tables, bounds) = (
            model.tables(),
            Vec::from_iter((0..count).map(|_| side(rng, width))),
        );
        let (mut batch, mut taylor) = (Batch::new(&tables, Path::best()), Taylor::new(&tables));
        let points: Vec<_> = (0..12).map(|_| sample(&bounds, rng)).collect();
        let values = points
            .iter()
            .filter_map(|at| Some((at, value(&mut batch, slot, at)?)));
        let values: Vec<_> = values.collect();
        batch.put(0, &bounds);
        let centre = |(it, side): (usize, &Interval)| {
            (
                it,
                if seed % 2 == 0 {
                    side.mid()
                } else {
                    side.mid().round()
                },
            )
        };
        let centre: Vec<_> = bounds.iter().enumerate().map(centre).collect();
        if batch.evaluate_terms(1).alive == 0 || taylor.expand(&batch, 0, &centre).is_none() {
            continue;
        }
        for (at, value) in values {
            let rays = [
                Interval::ZERO,
                Interval::new(0.0, f64::INFINITY).unwrap(),
                Interval::new(f64::NEG_INFINITY, 0.0).unwrap(),
            ];
            let wanted = Relation {
                outer: value + rays[rng.usize(..3)],
                ..Relation::NONE
            };
            let mut left = bounds.clone();
            let image = taylor.narrow(slot, &wanted, &mut left);
            assert!(
                !image.is_disjoint(value),
                "seed {seed}: {value} is not in {image}\n{model}"
            );
            assert!(
                at.iter().zip(&left).all(|(x, side)| x.is_subset(*side)),
                "seed {seed}\n{model}"
            );
            tighter += u64::from(image.width() < 0.5 * batch.slot(slot).get(0).width());
            narrowed += u64::from(left != bounds);
        }
    }
    assert!(
        tighter > seeds(300).end && narrowed > seeds(3000).end,
        "{tighter} {narrowed}"
    );
}

/// A term of the kinds that the rules of convexity cover, whether or not they apply.
fn curved(rng: &mut Rng, depth: u32) -> String {
    let mut number = || format!("({})", f64::from(rng.i32(-6..=12)) / 4.0);
    let (c, d) = (number(), number());
    if depth == 0 {
        let (x, y) = (rng.usize(..2), rng.usize(..2));
        return [
            format!("v{x}"),
            format!("v{x}"),
            format!("({c}*v{x} + {d})"),
            format!("(v{x} + {c}*v{y})"),
        ][rng.usize(..4)]
        .clone();
    }
    let below = |rng: &mut Rng| {
        let depth = rng.u32(..depth);
        curved(rng, depth)
    };
    let (a, b) = (below(rng), below(rng));
    match rng.u8(..22) {
        0..=2 => format!("({a} + {c}*{b})"),
        3 => format!("({a} * {b})"),
        4 => format!("({a} / {b})"),
        5 => format!("({c} / {a})"),
        6 => format!("({a})^2"),
        7..=8 => format!("({a})^{c}"),
        9 => format!("({a}^2 / {b})"),
        10 => format!("sqrt({a}^2 + {c}*{b}^2 + {d})"),
        11 => format!("({a} * ln({a} / {b}))"),
        12 => format!("({a} * ln({c} * {a}))"),
        13 => format!("ln(exp({a}) + {c}*exp({b}))"),
        14 => format!("({a}^2 + {c}*{a}*{b} + {d}*{b}^2)"),
        15 => format!("({a}^0.25 * {b}^{c})"),
        16 => format!("{}({a}, {b})", ["min", "max"][rng.usize(..2)]),
        17 => format!("(abs({c}) + 0.25)^({a})"),
        _ => format!(
            "{}({a})",
            [
                "sqrt", "ln", "exp", "abs", "sin", "cosh", "atan", "cbrt", "floor", "asin"
            ][rng.usize(..10)]
        ),
    }
}

#[test]
fn a_term_that_is_called_convex_lies_under_its_chords() {
    let mut curves = 0;
    for seed in seeds(4000) {
        let rng = &mut Rng::with_seed(seed);
        let (depth, width) = (rng.u32(1..=3), [0.5, 2.0, 6.0][rng.usize(..3)]);
        let term = curved(rng, depth);
        let Some((model, slot)) = model(2, &term) else {
            continue;
        };
        let (tables, bounds) = (model.tables(), [side(rng, width), side(rng, width)]);
        let mut batch = Batch::new(&tables, Path::best());
        batch.put(0, &bounds);
        if batch.evaluate_terms(1).alive == 0 {
            continue;
        }
        let shape = Shapes::new(&batch, 0).of(slot);
        curves += u64::from(shape.convex != shape.concave);
        for _ in 0..if shape.convex || shape.concave { 40 } else { 0 } {
            let ends = [sample(&bounds, rng), sample(&bounds, rng)];
            let [Some(a), Some(b)] = ends.each_ref().map(|at| value(&mut batch, slot, at)) else {
                continue;
            };
            batch.put(0, &[0, 1].map(|it| (ends[0][it] + ends[1][it]) / 2.0));
            let why = format!("seed {seed}: {term} on {bounds:?}, between {ends:?}");
            assert!(batch.evaluate_terms(1).alive != 0, "{why}");
            let gap = (a + b) / 2.0 - batch.slot(slot).get(0);
            assert!(
                (!shape.convex || gap.hi() >= 0.0) && (!shape.concave || gap.lo() <= 0.0),
                "{why}"
            );
        }
    }
    assert!(curves > seeds(1000).end, "{curves}");
}

//! Derivatives enclose difference quotients, and relaxations hold at every point.

use fastrand::Rng;
use icsp_runtime::primitive::Path;
use icsp_solver::batch::Batch;
use icsp_solver::derivative::{Jacobian, Sparsity};
use icsp_solver::relaxation::Relaxation;

use super::*;
use crate::planted::term::function;

/// A term in `x[0..3]`, which often repeats an earlier one so that the tables share it.
fn term(rng: &mut Rng, depth: u32, earlier: &mut Vec<String>) -> String {
    if depth == 0 {
        return format!("x[{}]", rng.usize(..3));
    } else if !earlier.is_empty() && rng.u8(..5) == 0 {
        return earlier[rng.usize(..earlier.len())].clone();
    }
    let (a, below) = (term(rng, depth - 1, earlier), rng.u32(..depth));
    let b = term(rng, below, earlier);
    let constant = ["2", "3", "-1", "0.3", "-2.5", "4"][rng.usize(..6)];
    let operator = ["+", "-", "*", "/", "*", "+"][rng.usize(..6)];
    let new = match rng.u8(..12) {
        0..=3 => format!("({a} {operator} {b})"),
        4 => format!("({a} {operator} {constant})"),
        5 => format!("({constant} {operator} -{a})"),
        6 => format!("({a}^{constant})"),
        7 if rng.u8(..4) == 0 => format!("({a}^{b})"),
        7 => format!("{}({a}, {b})", function(rng, 2)),
        _ => format!("{}({a})", function(rng, 1)),
    };
    earlier.push(new.clone());
    new
}

/// Random constraints, a box, and two points of it, which are often on its faces.
fn sample(rng: &mut Rng) -> (Vec<String>, [Interval; 3], [[f64; 3]; 2]) {
    let mut earlier = Vec::new();
    let terms = (0..3).map(|_| term(rng, 3, &mut earlier)).collect();
    let bounds = [(); 3].map(|()| {
        let lo = f64::from(rng.i32(-16..24)) / 8.0;
        let width = [0.0, 1e-6, 0.01, 0.25, 1.0, 4.0][rng.usize(..6)];
        Interval::new(lo, lo + width).unwrap()
    });
    let mut inside = |it: Interval| {
        [
            it.lo(),
            it.hi(),
            (it.lo() + rng.f64() * it.width()).min(it.hi()),
        ][rng.usize(..3)]
    };
    (
        terms,
        bounds,
        [bounds.map(&mut inside), bounds.map(&mut inside)],
    )
}

fn point(x: f64) -> Interval {
    Interval::point(x).unwrap()
}

#[test]
fn derivatives_enclose_difference_quotients() {
    let (mut rng, mut checked) = (Rng::with_seed(4), 0);
    for _ in 0..4000 {
        let (terms, bounds, [p, q]) = sample(&mut rng);
        let source = format!(
            "var x[3]; {}",
            terms
                .iter()
                .map(|it| format!("{it} <= 1e300;"))
                .collect::<String>()
        );
        let model = icsp_compiler::compile_text(&source).unwrap();
        let tables = model.tables();
        let (rows, mut batch) = (Sparsity::new(&tables), Batch::new(&tables, Path::best()));
        for (lane, state) in [bounds, p.map(point), q.map(point)].iter().enumerate() {
            batch.load(lane, state);
        }
        let known = batch.evaluate_terms(0b111);
        if known.continuous != 0b111 {
            continue;
        }
        let mut jacobian = Jacobian::new(&rows);
        jacobian.update(&batch, 1);
        for row in rows.constraints() {
            let change = row.unknowns.clone().fold(Interval::ZERO, |sum, entry| {
                let unknown = rows.index(entry);
                sum + jacobian.entries[entry].get(0) * (point(p[unknown]) - point(q[unknown]))
            });
            let difference = batch.slot(row.slot).get(1) - batch.slot(row.slot).get(2);
            assert!(
                !change.intersection(difference).is_empty(),
                "{source} on {bounds:?}, {p:?} and {q:?}"
            );
            checked += usize::from(change.is_bounded());
        }
    }
    assert!(checked > 1500, "{checked}");
}

#[test]
fn a_relaxation_keeps_a_planted_solution_and_narrows_around_it() {
    let (mut rng, mut narrowed) = (Rng::with_seed(5), 0);
    for _ in 0..4000 {
        let (terms, mut bounds, [planted, _]) = sample(&mut rng);
        // Each term equals a parameter, which is set to the term's enclosure at the planted point.
        let equations: String = terms
            .iter()
            .enumerate()
            .map(|(i, it)| format!("{it} - p[{i}] == 0;"))
            .collect();
        let model =
            icsp_compiler::compile_text(&format!("var x[3]; param p[3]; {equations}")).unwrap();
        let tables = model.tables();
        let (rows, mut batch) = (Sparsity::new(&tables), Batch::new(&tables, Path::best()));
        batch.load(0, &[planted.map(point), [Interval::ZERO; 3]].concat());
        if batch.evaluate_terms(1).continuous == 0 {
            continue;
        }
        let values: Vec<_> = rows
            .constraints()
            .iter()
            .map(|row| batch.slot(row.slot).get(0))
            .collect();
        batch.load(0, &[&bounds[..], &values].concat());
        assert_eq!(batch.evaluate(1).alive, 1, "{equations}");

        let mut relaxation = Relaxation::new(&rows, &tables, Path::best()).unwrap();
        let before = bounds;
        relaxation.update(&batch, 1);
        let alive = relaxation.load(0)
            && relaxation.contract(0, &mut bounds, &|_| true, [f64::INFINITY, 0.0, 0.04]);
        assert!(
            alive && holds(&bounds, &planted),
            "{equations} on {before:?} lost {planted:?}"
        );
        narrowed += usize::from(bounds != before);
    }
    assert!(narrowed > 800, "{narrowed}");
}

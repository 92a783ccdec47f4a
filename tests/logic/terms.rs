//! Tables, the functions that are written with other terms, vectors, and `diff`.

use icsp::Interval;
use icsp_compiler::term::Callee;
use icsp_runtime::interval::Raw;
use icsp_runtime::primitive::Arithmetic;
use icsp_runtime::rounding::Portable;

use crate::{closes, contracts, load, solves, value};

/// The value of a term at `x`, by propagation.
fn at(term: &str, x: f64) -> Interval {
    let mut model = load(&format!("var y, x; y == {term};"));
    model.set("x", Interval::point(x).unwrap()).unwrap();
    model.contract();
    model.bounds()[0]
}

#[test]
fn functions_are_rusts() {
    type Function = fn(f64) -> f64;
    let functions: [(&str, Function); 7] = [
        ("hypot(x, 3)", |x| x.hypot(3.0)),
        ("clamp(x, -1, 2)", |x| x.clamp(-1.0, 2.0)),
        ("round(x)", f64::round),
        ("rem_euclid(x, -2)", |x| x.rem_euclid(-2.0)),
        ("to_radians(x)", f64::to_radians),
        ("x.to_degrees()", f64::to_degrees),
        ("wrap(x)", |x| x.sin().atan2(x.cos())),
    ];
    for (term, function) in functions {
        for x in [-7.25, -2.5, -2.0, -0.5, 0.0, 0.49, 0.5, 1.5, 4.0] {
            let (found, folded) = (at(term, x), value(&term.replace('x', &format!("({x})"))));
            let is_near = |it: Interval| {
                !it.is_empty() && (it - function(x)).mag() < 1e-14 * (1.0 + function(x).abs())
            };
            assert!(
                is_near(found) && is_near(folded),
                "{term} at {x}: {found} and {folded}"
            );
        }
    }
    assert!(at("clamp(0, 1, x)", 0.5).is_empty() && at("rem_euclid(1, x)", 0.0).is_empty());
    assert_eq!(
        value("wrap(pi) - pi + rem_euclid(0.7, 0.1)"),
        Interval::ZERO
    );
    solves(
        "int n in [0, 20]; rem_euclid(n, 3) == 1; rem_euclid(n, 5) == 4;",
        &["4", "19"],
    );
    solves("var x in [0, 9]; erf(x) == erf(2.5);", &["2.5"]);
    solves(
        "var x in [0, 9]; fn hypot(a, b) = a + b; hypot(x, 1) == 3;",
        &["2"],
    );
    contracts("var x in [0.7, 10]; rem_euclid(x, 3) <= 0.5;", 3.0, 9.5);
}

#[test]
fn a_table_narrows_both_ways_as_far_as_it_can() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let ys: Vec<_> = (0..rng.usize(2..12)).map(|_| rng.i32(-3..4)).collect();
        let xs: Vec<_> = (0..ys.len()).map(|it| 2 * it).collect();
        let mut range = |lo: i32, hi: i32| {
            let ends = [rng.i32(lo..hi), rng.i32(lo..hi)].map(|it| f64::from(it) / 2.0);
            Interval::point(ends[0])
                .unwrap()
                .hull(Interval::point(ends[1]).unwrap())
        };
        let (x, y) = (range(-2, 46), range(-7, 8));
        // Every corner of the set is at a multiple of 1/120.
        let mut hull = [Interval::EMPTY; 2];
        for step in 0..=240 * (ys.len() - 1) {
            let (segment, share) = ((step / 240).min(ys.len() - 2), |it: usize| {
                (step - 240 * it) as i32
            });
            let height = 240 * ys[segment] + share(segment) * (ys[segment + 1] - ys[segment]);
            let point = [step as f64 / 120.0, f64::from(height) / 240.0];
            if x.contains(point[0]) && y.contains(point[1]) {
                hull = [0, 1].map(|it| hull[it].hull(Interval::point(point[it]).unwrap()));
            }
        }
        let mut model = load(&format!("var x, y; y == interp(x, {xs:?}, {ys:?});"));
        model.set("x", x).and(model.set("y", y)).unwrap();
        model.contract();
        for (found, hull) in model.bounds().iter().zip(hull) {
            let is_near =
                (found.lo() - hull.lo()).abs() < 1e-12 && (found.hi() - hull.hi()).abs() < 1e-12;
            assert!(
                is_near || found.is_empty() && hull.is_empty(),
                "{ys:?} on {x}, {y}: {found} for {hull}"
            );
        }
    }
}

#[test]
fn tables_are_searched() {
    let (xs, ys): (Vec<_>, Vec<_>) = (0..10_000_i64).map(|it| (it, it * it)).unzip();
    solves(
        &format!("var x; interp(x, {xs:?}, {ys:?}) == 1e7 + 0.5;"),
        &["3162 + 1756.5/6325"],
    );
    closes(
        "var x in [-9, 9]; minimize interp(x, [0, 1, 2, 3], [3, 1, 2, 0.5]) + x/2;",
        "1.5",
    );
    solves(
        "const A = [[1, 2], [3, 4], [5, 6]]; int i, j in [-1, 5]; A[i][j] == 4;",
        &["1"],
    );
    solves(
        "int k in [0, 5]; var v[3] in [0, 9]; v == [4, 1, 2]; v[k] >= 2;",
        &["0", "2"],
    );
    solves(
        "const T = [2, 0, 1]; int k in [0, 2]; T[T[k]] == 0;",
        &["2"],
    );
    solves(
        "const R = [0.1, 0.2, 0.3]; int k in [0, 2]; R[k] == 0.2;",
        &["1"],
    );
    for index in [
        "0*k + 5",
        "if k > k { k } else { -1 }",
        "floor(clamp(k, 1, 0))",
    ] {
        for array in ["[1, 2]", "[k, 2]"] {
            solves(
                &format!("int k in [0, 2]; k == 1 || {array}[{index}] >= 0;"),
                &["1"],
            );
        }
    }
    contracts(
        "const T = [5, 1, 7, 3]; var x; T[floor(x/2)] >= 6;",
        4.0,
        6.0,
    );
}

#[test]
fn arrays_have_arithmetic() {
    solves(
        "const A = [[1, 2], [3, 4]]; var v[2]; transpose(A) * A * v / 2 - [1, 1] == -[-4, -6];",
        &["1"],
    );
    solves(
        "var v[3] in [-9, 9]; cross([0, 0, 1], v) + [0, 0, 1] * v[2] == [1, 2, 3];",
        &["2"],
    );
    solves(
        "var v[2] in [0, 9]; norm(v) == 5; dot(v, [4, -3]) == 0;",
        &["3"],
    );
    contracts("var v[2]; v in [1, 2] +/- 0.5; 0 <= 2 * v <= 4;", 0.5, 1.5);
    contracts("var x; x in 100 ± 1;", 99.0, 101.0);
    contracts(
        "const P = [[1, 2], [4, 8], [2, 3]]; var x; x == min(i in 1..P.len(), P[i][1]);",
        3.0,
        3.0,
    );
}

#[test]
fn diff_agrees_with_each_rows_own_slopes() {
    for callee in Callee::all() {
        let (row, mut agreed) = (callee.function(), 0);
        for (x, y) in [(0.4, 1.7), (1.3, -0.6), (-0.3, -2.0), (2.2, 1.5)] {
            let [a, b] = [x, y].map(|it| Interval::point(it).unwrap().bounds());
            let image = (Portable::operators(row).image)(&a, &b);
            let slopes = (Portable::operators(row).slopes)(&a, &b, &image.value);
            let calls = [(format!("x, {y}"), x), (format!("{x}, x"), y)];
            for ((arguments, point), slope) in calls.into_iter().zip(slopes).take(row.arity) {
                let found = at(
                    &format!(
                        "diff({}({}), x)",
                        row.name,
                        if row.arity == 1 { "x" } else { &arguments }
                    ),
                    point,
                );
                assert_eq!(found.is_empty(), !image.defined, "{row:?} at {x}, {y}");
                assert!(
                    found.is_empty() || (found - slope.first()).mag() < 1e-12,
                    "{row:?} at {x}, {y}: {found}"
                );
                agreed += usize::from(image.defined);
            }
        }
        assert!(agreed > 0, "{row:?}");
    }
}

#[test]
fn diff_is_undefined_just_where_a_part_has_no_derivative() {
    for (term, x, slope) in [
        ("x^3 * x^-1 / (1 + x)", 1.0, Some(0.75)),
        ("x^x + 2^x", 1.0, Some(1.0 + 4_f64.ln())),
        ("x^1.5", 0.0, Some(0.0)),
        ("x^0.5", 0.0, None),
        ("abs(x) * 0", 0.0, None),
        ("abs(x - x^2) + abs(0)", 2.0, Some(3.0)),
        ("max(x, 1)", 1.0, None),
        ("floor(x)", 2.0, None),
        ("ln(x)", -1.0, None),
        ("atan2(x, -1)", 0.0, None),
        ("if x < 1 { x^2 } else { sqrt(x - 2) }", 0.5, Some(1.0)),
        ("if x < 1 { x^2 } else { x^2 + 1 }", 1.0, None),
        (
            "if x > 0 && sqrt(x) > 1 { x } else { 3*x }",
            -1.0,
            Some(3.0),
        ),
        ("interp(x, [0, 1, 3], [0, 2, 1])", 2.0, Some(-0.5)),
        ("interp(x, [0, 1, 3], [0, 2, 1])", 1.0, None),
        ("diff(abs(x) * x^2, x)", -2.0, Some(12.0)),
        ("clamp(3*x, 0, 2)", 0.5, Some(3.0)),
    ] {
        let found = at(&format!("diff({term}, x)"), x);
        assert!(
            slope.map_or(found.is_empty(), |it| (found - it).mag() < 1e-12
                && !found.is_empty()),
            "{term} at {x}: {found}"
        );
    }
}

//! `contract`, explanations and the types that use no heap.

use icsp::prelude::*;

use crate::{contracts, load, paves};

icsp! {
    model Vote {
        param reading[5] in [0, 10];
        var x in [0, 10];
        agree: at_least(4, i in 0..5, x in reading[i]);
        low: x <= 9;
    }

    model Away {
        param zone in [0, 10];
        var x in [2, 8];
        !(x in zone);
    }

    model Pieces {
        var x, y in [-3, 3];
        x^2 + y^2 <= 1 || sqrt(x - 1) >= 1 && (y <= -2 || y >= 2);
    }

    model Robust {
        var k in [0, 3];
        forall p in [1, 2] { exists u in [0, 1] { k*p + u in [2, 3]; } }
    }
}

fn around(x: f64) -> Interval {
    Interval::plus_minus(x, 0.25).unwrap()
}

fn votes(readings: [f64; 5]) -> Vote {
    Vote {
        reading: readings.map(around),
        ..Vote::DOMAIN
    }
}

#[test]
fn contract_takes_the_hull_of_the_branches() {
    contracts(
        "var x, y in [0, 9]; x + y == 3 && y >= 2.5 || x == 2*y && y <= 1; x >= y - 9;",
        0.0,
        2.0,
    );
    contracts(
        "var x in [-9, 9]; (if x < 0 { -2*x } else { x^2 }) <= 4;",
        -2.0,
        2.0,
    );
    contracts(
        "var x in [-9, 9]; var y in [0, 1]; if x < 0 { y == -x; } else { y == x/2; }",
        -1.0,
        2.0,
    );
    contracts("var x in [-9, 9]; !(x < 1 || x > 2);", 1.0, 2.0);
    contracts("var x in [0, 9]; !at_least(2, i in 1..4, x > i);", 0.0, 2.0);
    contracts("int n in [0, 5]; n != 0; n != 5;", 1.0, 4.0);
    contracts(
        "var x in [-9, 9]; let r = sqrt(x); x <= -8 || r <= 1; x <= 0 || r >= 0.5;",
        -9.0,
        1.0,
    );
}

#[test]
fn a_vote_is_the_q_intersection() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let count = rng.usize(1..14);
        let (needed, los) = (
            rng.usize(1..=count),
            Vec::from_iter((0..count).map(|_| rng.i32(0..12))),
        );
        let his = Vec::from_iter(los.iter().map(|lo| lo + rng.i32(0..8)));
        let agreed = (0..20).filter(|x| {
            (0..count)
                .filter(|&i| (los[i]..=his[i]).contains(x))
                .count()
                >= needed
        });
        let hull = agreed.fold(Interval::EMPTY, |hull, x| hull.hull(x.into()));
        let text = format!(
            "const L = {los:?}; const H = {his:?}; var x; at_least({needed}, i in 0..{count}, x in [L[i], H[i]]);"
        );
        let mut model = load(&text);
        model.contract();
        assert_eq!(model.bounds()[0], hull, "{text}");
    }
}

#[test]
fn outliers_are_named_and_a_missing_reading_is_a_vote() {
    let mut vote = votes([4.0, 4.25, 8.0, 4.0, 4.125]);
    assert!(vote.outliers().is_empty());
    assert_eq!(vote.contract(), Verdict::Satisfied);
    assert_eq!(vote.x, Interval::new(4.0, 4.25).unwrap());
    assert_eq!(Vec::from_iter(vote.outliers().indices()), [2]);
    assert_eq!(format!("{:?}", vote.outliers()), r#"{"agree (i = 2)"}"#);

    let mut vote = votes([4.0, 1.0, 8.0, 4.0, 4.125]);
    assert!(
        vote.explain()
            .is_some_and(|it| it.involves("agree") && !it.involves("low"))
    );
    vote.reading[1] = Vote::DOMAIN.reading[1];
    assert_eq!(vote.contract(), Verdict::Satisfied);
    assert_eq!(
        votes([9.5; 5])
            .explain()
            .map(|it| it.to_string())
            .as_deref(),
        Some("agree, low")
    );
}

#[test]
fn a_measurement_has_inner_boxes_and_is_still_a_parameter() {
    let mut model = load("param m[2]; var v[2] in [0, 9]; 2 * v in m;");
    model
        .set("m[0]", Interval::new(2.0, 4.0).unwrap())
        .and(model.set("m[1]", Interval::new(0.0, 6.0).unwrap()))
        .unwrap();
    paves(&model, 0.01, 3.0);
    paves(
        &load("const M in [1, 4]; var x in [-3, 3]; x^2 in M;"),
        0.01,
        2.0,
    );
    // Narrowing `m` as a number must not narrow the interval.
    contracts(
        "param m in [1, 4]; var x in [0, 9]; x in m; m <= 2;",
        1.0,
        4.0,
    );
}

/// The fewest steps that bring a propagator to its fixpoint.
fn steps<M: Model>(propagator: &mut Propagator<M>) -> usize {
    (1..)
        .find(|_| propagator.propagate(1) != Propagation::Interrupted)
        .unwrap()
}

#[test]
fn a_propagator_goes_on_from_a_narrower_reading_and_skips_dead_branches() {
    let (mut cut, mut whole) = (
        Propagator::<Vote>::new(),
        votes([4.0, 4.25, 8.0, 4.0, 4.125]),
    );
    cut.reset(&whole);
    let first = steps(&mut cut);
    whole.contract();
    assert_eq!(cut.bounds(), whole);

    cut.narrow(|it| &mut it.reading[2], around(7.9));
    assert_eq!(steps(&mut cut), 1);
    cut.narrow(|it| &mut it.reading[0], Interval::new(4.125, 9.0).unwrap());
    assert!(steps(&mut cut) < first);
    assert_eq!(cut.get(|it| &it.x), Interval::new(4.125, 4.25).unwrap());
}

#[test]
fn a_narrower_reading_under_a_negation_adds_solutions() {
    let mut away = Propagator::<Away>::new();
    assert_eq!(away.propagate(1000), Propagation::Infeasible);
    away.narrow(|it| &mut it.zone, Interval::new(0.0, 5.0).unwrap());
    assert_eq!(away.propagate(1000), Propagation::Fixpoint);
    assert_eq!(away.get(|it| &it.x), Interval::new(5.0, 8.0).unwrap());
}

#[test]
fn a_fixed_search_paves_branches_however_it_is_cut() {
    let boxes = |steps: u64| {
        let (mut search, mut all) = (FixedSearch::<Pieces, 32>::new(), Vec::new());
        search.start(&Pieces::DOMAIN, 0.05);
        while !search.is_complete() {
            all.extend(search.boxes(steps).map(|it| (it.kind(), *it.bounds())));
        }
        all
    };
    let all = boxes(u64::MAX);
    let area = |kinds: &[Kind]| {
        all.iter()
            .filter(|it| kinds.contains(&it.0))
            .map(|it| it.1.x.width() * it.1.y.width())
            .sum::<f64>()
    };
    let (inner, outer, exact) = (
        area(&[Kind::Inner]),
        area(&[Kind::Inner, Kind::Undecided]),
        std::f64::consts::PI + 2.0,
    );
    assert!(
        0.9 * exact < inner && inner < exact && exact < outer && outer < 1.1 * exact,
        "{inner}, {outer}"
    );
    assert_eq!(boxes(1), all);
}

#[test]
fn a_generated_model_has_its_quantifiers() {
    let hull = Robust::DOMAIN
        .enclose(&Options::default().tolerance(1e-4))
        .boxes()[0]
        .bounds()
        .k;
    assert!(
        (0.999..=1.0).contains(&hull.lo()) && (1.5..1.501).contains(&hull.hi()),
        "{hull}"
    );
}

#[test]
fn a_model_without_logic_refers_to_none() {
    let model = load(
        "param p; var x, v[2]; x >= p && v == [1, 2] && x in 3 +/- 1; if 1 < 2 { hypot(x, p) <= 9; }",
    );
    let compiled = model.compiled();
    assert!(compiled.tables().logic.is_none() && compiled.search_tables().logic.is_none());
}

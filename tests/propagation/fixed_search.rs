//! The search of fixed capacity.

use fastrand::Rng;
use icsp::Piece;
use icsp::prelude::*;
use icsp_runtime::compiled::Compiled as _;

use crate::any::Any;
use crate::compiled::range;
use crate::planted::Planted;
use crate::seeds;
use crate::soundness::assert_inner;

/// Searches in small calls, and checks after each that the solution is still covered.
fn keeps_the_solution<const CAPACITY: usize>(planted: &Planted, given: &Any, rng: &mut Rng) -> u32 {
    let text = planted.text();
    let tolerance = [0.0, 0.01, 1.0][rng.usize(..3)];
    let mut search = FixedSearch::<Any, CAPACITY>::new();
    search.start(given, tolerance);
    let mut whole = search.clone();
    let mut hull_only = search.clone();
    let (mut boxes, mut total, mut kept) = (Vec::new(), 0, false);
    while !search.is_complete() && total < 2000 {
        let steps = rng.u64(..40);
        total += steps;
        for piece in search.boxes(steps) {
            kept |= planted.is_in(&piece.bounds().0);
            boxes.push(piece);
        }
        assert!(
            kept || search.pending().any(|it| planted.is_in(&it.0)),
            "{text}"
        );
        assert!(search.pending().count() <= CAPACITY + 1);
        hull_only.refine_hull(steps);
        assert!(planted.is_in(&search.hull().unwrap().0), "{text}");
        assert!(planted.is_in(&hull_only.hull().unwrap().0), "{text}");
    }
    assert_eq!(whole.boxes(total).collect::<Vec<_>>(), boxes, "{text}");
    let coarse = boxes.iter().any(|piece| piece.kind() == Kind::Pending);
    assert_eq!(search.is_coarse(), coarse, "{text}");
    let mut inner = 0;
    for piece in boxes {
        assert_eq!(piece.bounds().0[3], given.0[3]);
        if matches!(piece.kind(), Kind::Inner | Kind::Proved) {
            assert_inner(planted, &piece.bounds().0, rng);
            inner += 1;
        }
    }
    inner
}

#[test]
fn any_capacity_and_budget_keep_the_planted_solution() {
    let mut inner = 0;
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let planted = Planted::new(Any::shape(&mut rng), &mut rng);
        let given = Any::load(&planted);
        inner += keeps_the_solution::<0>(&planted, &given, &mut rng);
        inner += keeps_the_solution::<1>(&planted, &given, &mut rng);
        inner += keeps_the_solution::<5>(&planted, &given, &mut rng);
        inner += keeps_the_solution::<64>(&planted, &given, &mut rng);
    }
    assert!(inner > 200, "{inner}");
}

icsp! {
    model Ring {
        var x, y in [-3, 3];
        1 <= x^2 + y^2 <= 4;
    }

    /// Propagation alone narrows nothing here.
    model Diamond {
        param r in [-1, 1];
        var x, y in [-1, 1];
        abs(x + y) + abs(x - y) <= r;
    }

    model Triples {
        int a, b, c in [1, 15];
        a <= b;
        a^2 + b^2 == c^2;
    }
}

fn area(pieces: &[Piece<Ring>], counts: impl Fn(Kind) -> bool) -> f64 {
    let counted = pieces.iter().filter(|piece| counts(piece.kind()));
    counted
        .map(|it| it.bounds().x.width() * it.bounds().y.width())
        .sum()
}

#[test]
fn a_paving_of_a_ring_brackets_its_area_and_a_full_stack_only_coarsens_it() {
    let exact = 3.0 * std::f64::consts::PI;
    let mut roomy = FixedSearch::<Ring, 20>::new();
    roomy.start(&Ring::DOMAIN, 0.01);
    let fine: Vec<_> = roomy.boxes(u64::MAX).collect();
    assert!(roomy.is_complete() && !roomy.is_coarse());
    assert!((exact - 0.2..exact).contains(&area(&fine, |kind| kind == Kind::Inner)));
    assert!((exact..exact + 0.2).contains(&area(&fine, |_| true)));
    for piece in fine.iter().filter(|piece| piece.kind() != Kind::Inner) {
        assert!(piece.bounds().x.width() <= 0.01 && piece.bounds().y.width() <= 0.01);
    }

    let mut cramped = FixedSearch::<Ring, 3>::new();
    cramped.start(&Ring::DOMAIN, 0.01);
    let coarse: Vec<_> = cramped.boxes(u64::MAX).collect();
    assert!(cramped.is_complete() && cramped.is_coarse());
    assert!(area(&coarse, |_| true) > area(&fine, |_| true));
}

#[test]
fn the_hull_is_tight_and_costs_less_than_the_boxes() {
    let given = Diamond {
        r: range(1.0, 1.0),
        ..Diamond::DOMAIN
    };
    let mut search = FixedSearch::<Diamond, 24>::new();
    let calls = |search: &mut FixedSearch<Diamond, 24>, hull_only: bool| {
        search.start(&given, 1e-3);
        let mut calls = 0;
        while !search.is_complete() {
            match hull_only {
                true => _ = search.refine_hull(100),
                false => search.boxes(100).for_each(drop),
            }
            calls += 1;
        }
        let hull = search.hull().unwrap();
        for side in [hull.x, hull.y] {
            assert!(
                range(-0.5, 0.5).is_subset(side) && side.mag() < 0.503,
                "{side}"
            );
        }
        calls
    };
    let (for_hull, for_boxes) = (calls(&mut search, true), calls(&mut search, false));
    assert!(for_hull < for_boxes, "{for_hull}, {for_boxes}");
}

#[test]
fn there_is_no_hull_only_once_no_solution_is_proved() {
    let mut search = FixedSearch::<Diamond, 8>::new();
    assert_eq!(search.hull(), Some(Diamond::DOMAIN));
    assert!(search.pending().eq([Diamond::DOMAIN]));
    let given = Diamond {
        r: range(-1.0, -0.5),
        ..Diamond::DOMAIN
    };
    search.start(&given, f64::NAN);
    assert!(!search.refine_hull(0));
    assert_eq!(search.hull(), Some(given));
    assert!(search.refine_hull(100));
    assert_eq!(search.hull(), None);
}

#[test]
fn whole_solutions_are_proved_points_whatever_the_tolerance() {
    let mut search = FixedSearch::<Triples, 12>::new();
    search.start(&Triples::DOMAIN, 100.0);
    let mut found = Vec::new();
    // An iterator that is dropped after one box loses none of the others.
    while let Some(piece) = { search.boxes(u64::MAX).next() } {
        assert_eq!(piece.kind(), Kind::Proved);
        let Triples { a, b, c } = *piece.bounds();
        found.push([a, b, c].map(|side| side.lo() as u8));
    }
    found.sort_unstable();
    assert_eq!(found, [[3, 4, 5], [5, 12, 13], [6, 8, 10], [9, 12, 15]]);
}

icsp! {
    model Chain {
        var x[100] in [0, 1];
        for i in 1..100 { x[i]^2 + x[i - 1] <= 1.5; }
    }
}

#[test]
fn the_state_has_the_size_that_the_manual_gives() {
    let (primitives, variables) = (Chain::tables().primitives.len(), 100);
    let stated = 16.4 * primitives as f64 + 32.0 * variables as f64;
    let beyond = size_of::<Propagator<Chain>>() as f64 - stated;
    assert!((0.0..250.0).contains(&beyond), "{beyond}");
    let beyond = size_of::<FixedSearch<Chain, 4>>() as f64 - stated - (16 * variables * 5) as f64;
    assert!((0.0..250.0).contains(&beyond), "{beyond}");
}

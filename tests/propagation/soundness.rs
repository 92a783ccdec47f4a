//! On random models, nothing is lost and nothing is claimed falsely, on any path.

use fastrand::Rng;
use icsp::{Interval, Kind, Options, Verdict};
use icsp_runtime::primitive::Path;
use icsp_runtime::propagate::test;
use icsp_solver::jobs::{self, Job, collect};
use icsp_solver::propagate::{Scratch, contract_fields};

use crate::compiled::compile;
use crate::planted::{Planted, Shape};
use crate::seeds;

/// Tries points of a box that is claimed to hold only solutions, for any value of the parameters.
pub fn assert_inner(planted: &Planted, bounds: &[Interval], rng: &mut Rng) {
    for _ in 0..4 {
        let point = planted.sample(bounds, rng);
        let text = || planted.text();
        assert!(
            !planted.rejects(&point),
            "{}{point:?} in {bounds:?}",
            text()
        );
    }
}

#[test]
fn the_generator_plants_solutions_and_can_tell_a_point_that_is_none() {
    let mut rejected = 0;
    for seed in seeds(300) {
        let planted = Planted::from_seed(seed);
        assert!(!planted.rejects(&planted.point), "{}", planted.text());
        let bounds = compile(&planted.text()).domain();
        let point = planted.sample(&bounds, &mut Rng::with_seed(seed));
        rejected += usize::from(planted.rejects(&point));
    }
    assert!(rejected > 150, "{rejected}");
}

#[test]
fn contract_keeps_the_planted_solution_with_the_same_bits_on_every_path() {
    let mut satisfied = 0;
    for seed in seeds(1500) {
        let (planted, mut rng) = (Planted::from_seed(seed), Rng::with_seed(seed));
        let text = planted.text();
        let model = compile(&text);
        let tables = &model.tables();
        let mut given = model.domain();
        // Ever smaller boxes around the solution, down to the solution itself.
        for _ in 0..4 {
            let results: Vec<_> = Path::available()
                .map(|path| {
                    let mut fields = given.clone();
                    (contract_fields(tables, &mut fields, path), fields)
                })
                .collect();
            let (verdict, fields) = &results[0];
            assert!(results.iter().all(|it| *it == results[0]), "{text}");
            assert!(planted.is_in(fields), "{text}{given:?} became {fields:?}");
            assert_eq!(fields[tables.unknowns..], given[tables.unknowns..]);
            if *verdict == Verdict::Satisfied {
                assert_inner(&planted, fields, &mut rng);
                satisfied += 1;
            }
            match test(
                tables,
                &mut Scratch::new(tables, &given).slots,
                Path::best(),
            ) {
                Verdict::Infeasible => panic!("{text}{given:?} was refuted"),
                Verdict::Satisfied => assert_inner(&planted, &given, &mut rng),
                Verdict::Unknown => {}
            }
            let other = planted.sample(&given, &mut rng);
            for (index, field) in given.iter_mut().enumerate() {
                let end = [other[index], Interval::EMPTY][usize::from(rng.u8(..3) == 0)];
                *field = planted.point[index].hull(end);
            }
        }
    }
    assert!(satisfied > 300, "{satisfied}");
}

/// Returns how many searches were complete, and how many inner boxes were tried.
fn search_on_every_path(search: Job, tolerance: f64, count: u64) -> (u64, u64) {
    let (mut complete, mut inner) = (0, 0);
    for seed in seeds(count) {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape {
            unknowns: rng.usize(1..=3),
            ..Shape::random(&mut rng)
        };
        let planted = Planted::new(shape, &mut rng);
        let text = planted.text();
        let model = compile(&text);
        let tables = &model.tables();
        let given = model.domain();
        let options = Options::default().tolerance(tolerance).threads(1);
        let options = options.max_steps(rng.u64(..200_000));
        let mut first = None;
        for path in Path::available() {
            let (boxes, outcome) = collect(search, tables, &given, &options.clone().path(path));
            let boxes: Vec<_> = boxes.iter().map(|(kind, it)| (kind, it.to_vec())).collect();
            assert!(boxes.iter().any(|(_, it)| planted.is_in(it)), "{text}");
            let first = first.get_or_insert_with(|| (boxes.clone(), outcome.stop));
            assert!(first.1.is_some() || first.0 == boxes, "{text}{path:?}");
        }
        let (boxes, stop) = first.unwrap();
        complete += u64::from(stop.is_none());
        let claims = boxes.iter().filter(|(kind, unknowns)| {
            *kind == Kind::Inner || *kind == Kind::Proved && unknowns.iter().all(|x| x.is_point())
        });
        for (_, unknowns) in claims.step_by(boxes.len() / 50 + 1) {
            let rest = tables.variables[tables.unknowns..].iter();
            // A parameter's declared range is rounded outward, and no claim is made on the excess.
            let rest = rest.map(|it| Some(it.inner).filter(|it| !it.is_empty()));
            let bounds: Vec<_> = unknowns
                .iter()
                .copied()
                .chain(rest.map_while(|it| it))
                .collect();
            assert_inner(&planted, &bounds, &mut rng);
            inner += 1;
        }
    }
    (complete, inner)
}

#[test]
fn solve_keeps_the_planted_solution_with_the_same_bits_on_every_path() {
    let (complete, inner) = search_on_every_path(jobs::solve, 1e-3, 200);
    assert!(complete > 60 && inner > 200, "{complete}, {inner}");
}

#[test]
fn pave_keeps_the_planted_solution_with_the_same_bits_on_every_path() {
    let (complete, inner) = search_on_every_path(jobs::pave, 0.1, 300);
    assert!(complete > 150 && inner > 500, "{complete}, {inner}");
}

#[test]
fn enclose_keeps_the_planted_solution_with_the_same_bits_on_every_path() {
    let (complete, _) = search_on_every_path(jobs::enclose, 1e-3, 100);
    assert!(complete > 50, "{complete}");
}

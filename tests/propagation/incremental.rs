//! The propagator that keeps its fixpoint.

use std::sync::Mutex;

use fastrand::Rng;
use icsp::IntervalError;
use icsp::prelude::*;

use crate::any::Any;
use crate::compiled::range;
use crate::planted::{Planted, Shape};
use crate::seeds;

/// A sample that needs more steps than this creeps, and is discarded.
const CAP: u64 = 20_000;

fn fresh(given: &Any, exact: bool) -> Propagator<Any> {
    let mut propagator = Propagator::new();
    propagator.set_exact(exact);
    propagator.reset(given);
    propagator
}

/// A part of a variable's declared range, which most often holds its planted value.
fn part(planted: &Planted, declared: &Any, index: usize, rng: &mut Rng) -> Interval {
    let [a, b] = [(); 2].map(|()| planted.sample(&declared.0, rng)[index]);
    match rng.u8(..8) {
        0 => declared.0[index],
        1 => a.hull(b),
        _ => a.hull(b).hull(planted.point[index]),
    }
}

#[test]
fn any_sequence_of_calls_ends_in_the_box_of_a_fresh_start() {
    let (mut fixpoints, mut refutations) = (0, 0);
    for seed in seeds(500) {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape {
            functions: seed % 3 == 0,
            ..Any::shape(&mut rng)
        };
        let planted = Planted::new(shape, &mut rng);
        let (declared, text) = (Any::load(&planted), planted.text());
        let (mut given, mut saved) = (declared, declared);
        let (mut propagator, mut snapshot) = (fresh(&given, true), Snapshot::new());
        propagator.save(&mut snapshot);
        for _ in 0..40 {
            let index = rng.usize(..4);
            let value = part(&planted, &declared, index, &mut rng);
            match rng.u8(..12) {
                0..=2 => {
                    given.0[index] = given.0[index].intersection(value);
                    propagator.narrow(|b| &mut b.0[index], value);
                }
                3 => {
                    given.0[index] = value;
                    propagator.set(|b| &mut b.0[index], value);
                }
                4 => {
                    given.0[index] = value;
                    propagator.update(&given);
                }
                5 => {
                    saved = given;
                    propagator.save(&mut snapshot);
                }
                6 => {
                    given = saved;
                    propagator.restore(&snapshot);
                }
                7..=9 => _ = propagator.propagate(rng.u64(..12)),
                _ => {
                    let mut reference = fresh(&given, true);
                    let outcomes = [propagator.propagate(CAP), reference.propagate(CAP)];
                    if outcomes.contains(&Propagation::Interrupted) {
                        break;
                    }
                    if shape.functions {
                        // They are not monotone in the last bit, so the order may pick the fixpoint.
                        continue;
                    }
                    assert_eq!(outcomes[0], outcomes[1], "{text}");
                    assert_eq!(propagator.bounds(), reference.bounds(), "{text}");
                    fixpoints += u32::from(outcomes[0] == Propagation::Fixpoint);
                    refutations += u32::from(outcomes[0] == Propagation::Infeasible);
                }
            }
            let bounds = propagator.bounds();
            assert_eq!(bounds.0[3], given.0[3]);
            assert_eq!(bounds.0[index], propagator.get(|b| &b.0[index]));
            if (0..4).all(|index| planted.point[index].is_subset(given.0[index])) {
                assert!(planted.is_in(&bounds.0), "{text}");
            }
        }
    }
    assert!(
        fixpoints > 800 && refutations > 100,
        "{fixpoints}, {refutations}"
    );
}

#[test]
fn cutting_a_run_into_calls_changes_nothing() {
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        let planted = Planted::new(Any::shape(&mut rng), &mut rng);
        let given = Any::load(&planted);
        let (mut whole, mut cut) = (fresh(&given, false), fresh(&given, false));
        let (mut total, mut outcome) = (0, Propagation::Interrupted);
        while outcome == Propagation::Interrupted && total < 1000 {
            let steps = rng.u64(..5);
            (total, outcome) = (total + steps, cut.propagate(steps));
        }
        assert_eq!(whole.propagate(total), outcome, "{}", planted.text());
        assert_eq!(whole.bounds(), cut.bounds(), "{}", planted.text());
    }
}

icsp! {
    model Lever {
        var near in [0, 10];
        param load[2] in [0, 100];
        var far in [0, 100];
        far == near * load[1];
    }

    model Chain {
        var x[1001] in [-10, 10];
        for i in 0..1000 { x[i]^2 + x[i + 1] <= 50; }
    }
}

#[test]
fn a_propagator_in_a_static_starts_on_the_declared_ranges() {
    static LEVER: Mutex<Propagator<Lever>> = Mutex::new(Propagator::new());
    let mut lever = LEVER.lock().unwrap();
    assert_eq!(lever.bounds(), Lever::DOMAIN);
    assert_eq!(lever.propagate(0), Propagation::Interrupted);

    lever.set(|b| &mut b.load[1], range(2.0, 3.0));
    assert_eq!(lever.propagate(100), Propagation::Fixpoint);
    assert_eq!(lever.get(|b| &b.far), range(0.0, 30.0));
    lever.narrow(|b| &mut b.far, range(12.0, 200.0));
    assert_eq!(lever.propagate(100), Propagation::Fixpoint);
    assert_eq!(lever.bounds().near, range(4.0, 10.0));

    lever.set(|b| &mut b.load[1], range(1.0, 1.0));
    assert_eq!(lever.propagate(100), Propagation::Infeasible);
    assert!(lever.bounds().near.is_empty() && lever.bounds().far.is_empty());
    lever.set(|b| &mut b.load[1], range(6.0, 6.0));
    assert_eq!(lever.propagate(100), Propagation::Fixpoint);
    assert_eq!(lever.bounds().near, range(2.0, 10.0));
}

#[test]
fn narrowing_one_variable_of_a_thousand_takes_a_few_steps() {
    let mut chain = Propagator::<Chain>::new();
    assert_eq!(chain.propagate(3000), Propagation::Interrupted);
    assert_eq!(chain.propagate(u64::MAX), Propagation::Fixpoint);
    chain.narrow(|b| &mut b.x[500], range(7.0, 10.0));
    assert_eq!(chain.propagate(40), Propagation::Fixpoint);
    assert_eq!(chain.get(|b| &b.x[501]).hi(), 1.0);
}

#[test]
fn a_measurement_is_rounded_outward() {
    let tiny = Interval::plus_minus(1.0, 1e-20).unwrap();
    assert_eq!(tiny, range(1.0_f64.next_down(), 1.0_f64.next_up()));
    let single = Interval::plus_minus(0.1_f32, 0.0_f32).unwrap();
    assert_eq!(single, Interval::point(f64::from(0.1_f32)).unwrap());
    let vast = Interval::plus_minus(f64::MAX, f64::MAX).unwrap();
    assert_eq!(vast, range(0.0, f64::INFINITY));
}

#[test]
fn a_bad_reading_is_an_error_that_names_its_cause() {
    use IntervalError::{NegativeError, NotANumber, Reversed, Unbounded};
    let (nan, inf) = (f32::NAN, f32::INFINITY);
    assert_eq!(Interval::plus_minus(nan, 1.0), Err(NotANumber));
    assert_eq!(Interval::plus_minus(1.0, nan), Err(NotANumber));
    assert_eq!(Interval::plus_minus(-inf, 1.0), Err(Unbounded));
    assert_eq!(Interval::plus_minus(1.0, inf), Err(Unbounded));
    assert_eq!(Interval::plus_minus(1.0, -0.5), Err(NegativeError));
    assert_eq!(Interval::bounded(2.0, 1.0), Err(Reversed));
    assert_eq!(Interval::bounded(1.0, inf), Err(Unbounded));
    assert_eq!(Interval::bounded(nan, 1.0), Err(NotANumber));
}

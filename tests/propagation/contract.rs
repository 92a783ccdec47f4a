//! What `contract` and `verdict` may claim.

use icsp::prelude::*;

use crate::compiled::range;

icsp! {
    model Below {
        param limit in [0.3, 2];
        var x in [0, 3];
        x <= limit;
    }

    #[icsp(allow(infeasible))]
    model Creep {
        var x, y in [0, 1e9];
        x >= y + 0.001;
        y >= x;
    }
}

fn below(x: Interval, limit: Interval) -> Below {
    Below { x, limit }
}

#[test]
fn a_claim_holds_for_every_value_of_a_parameter_and_a_loss_for_none() {
    let mut wide = below(range(1.5, 3.0), range(1.0, 2.0));
    assert_eq!(wide.contract(), Verdict::Unknown);
    assert_eq!(wide, below(range(1.5, 2.0), range(1.0, 2.0)));
    let mut safe = below(range(0.0, 0.25), Below::DOMAIN.limit);
    assert_eq!(safe.contract(), Verdict::Satisfied);
}

#[test]
fn nothing_is_claimed_for_a_parameter_that_leaves_its_range() {
    let x = range(0.0, 0.25);
    assert_eq!(below(x, range(1.0, 2.5)).contract(), Verdict::Unknown);
    // The float nearest to 0.3 is below three tenths.
    assert_ne!(below(x, range(0.3, 0.3)).contract(), Verdict::Satisfied);
    let mut outside = below(x, range(2.5, 3.0));
    assert_eq!(outside.verdict(), Verdict::Infeasible);
    assert_eq!(outside.contract(), Verdict::Infeasible);
    assert_eq!(outside, below(Interval::EMPTY, range(2.5, 3.0)));
    assert_eq!(below(x, Interval::EMPTY).contract(), Verdict::Infeasible);
}

#[test]
fn the_three_way_test_gives_each_answer() {
    let limit = range(1.0, 1.0);
    assert_eq!(below(range(0.0, 1.0), limit).verdict(), Verdict::Satisfied);
    assert_eq!(below(range(0.5, 1.5), limit).verdict(), Verdict::Unknown);
    assert_eq!(below(range(1.5, 2.0), limit).verdict(), Verdict::Infeasible);
    assert_eq!(below(range(-1.0, 1.0), limit).verdict(), Verdict::Unknown);
}

#[test]
fn nothing_is_claimed_at_a_strict_end_a_pole_or_a_rounded_range() {
    let mut strict = icsp! { var x in [0, 2]; x < 1; };
    assert_eq!(
        (strict.contract(), strict.x),
        (Verdict::Unknown, range(0.0, 1.0))
    );
    let mut pole = icsp! { var x in [-1, 1]; 1 / x >= 0; };
    assert_eq!(pole.contract(), Verdict::Unknown);
    let mut tenth = icsp! { var x in [0.1, 2]; x <= 1; };
    assert_eq!(tenth.contract(), Verdict::Unknown);
    let mut root = icsp! { var x in [-1, 9]; sqrt(x) <= 2; };
    assert_eq!(root.verdict(), Verdict::Unknown);
    assert_eq!(
        (root.contract(), root.x),
        (Verdict::Satisfied, range(0.0, 4.0))
    );
}

#[test]
fn of_an_integer_only_whole_values_count() {
    let mut teeth = icsp! { int n in [0, 1000]; 2 * n <= 1999; };
    assert_eq!(
        (teeth.contract(), teeth.n),
        (Verdict::Satisfied, range(0.0, 999.0))
    );
    teeth.n = range(-0.5, 999.9);
    assert_eq!(teeth.verdict(), Verdict::Satisfied);
    teeth.n = range(3.1, 3.9);
    assert_eq!(teeth.verdict(), Verdict::Infeasible);
    let mut strict = icsp! { int n in [0, 100]; n < 10; };
    assert_eq!(
        (strict.contract(), strict.n),
        (Verdict::Satisfied, range(0.0, 9.0))
    );
}

#[test]
fn creeping_bounds_wake_nobody_unless_the_exact_fixpoint_is_asked_for() {
    let mut creep = Propagator::<Creep>::new();
    assert_eq!(creep.propagate(5000), Propagation::Fixpoint);
    creep.set_exact(true);
    assert_eq!(creep.propagate(50_000), Propagation::Interrupted);
    assert_eq!({ Creep::DOMAIN }.contract(), Verdict::Unknown);
}

#[test]
fn contract_ends_at_its_budget_with_a_valid_box() {
    // Each round takes a fiftieth off, and the bounds reach zero after 36,000 rounds.
    let mut slow = icsp! { var x, y in [0, 1]; x <= 0.98 * y; y <= x; };
    assert_eq!(slow.contract(), Verdict::Unknown);
    assert!(slow.x.lo() == 0.0 && (1e-100..1e-3).contains(&slow.x.hi()));
}

#[test]
fn a_narrowing_that_is_tiny_beside_its_width_still_reaches_a_logarithm() {
    let mut growth = icsp! { var x in [-100, 100]; var y; y == exp(x); y >= 1; };
    growth.contract();
    assert_eq!(growth.x, range(0.0, 100.0));
}

#[test]
fn an_operator_that_is_not_idempotent_runs_again() {
    let mut pole = icsp! { var x in [-1, 1]; var z in [-0.5, 4]; z == 1 / x; };
    pole.contract();
    assert_eq!((pole.x, pole.z), (range(0.25, 1.0), range(1.0, 4.0)));
    let mut step = icsp! { var x in [0, 9]; var z in [0.5, 9]; z == floor(x); };
    step.contract();
    assert_eq!(step.z, range(1.0, 9.0));
}

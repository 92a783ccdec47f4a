//! Newton's method and shaving by themselves, on tables that are written by hand.

use alloc::vec::Vec;

use icsp_runtime::Interval;
use icsp_runtime::primitive::{Op, Relation};
use icsp_runtime::tables::{Role, Variable};

use crate::contractor::hc4::hc4;
use crate::contractor::shaving::Shaving;
use crate::contractor::{Combine, Context, Contractor, Effort};
use crate::newton::{Proof, Prover};
use crate::problem::{Options, Plan, Problem};
use crate::tables::Draft;

fn range(lo: f64, hi: f64) -> Interval {
    Interval::from_bounds(lo, hi)
}

/// `x[i]·x[i] + x[i + 1] == 6` around a ring. Each `x[i]` is 2 at one root.
fn on_ring(size: u32, bounds: Interval, test: impl FnOnce(&Plan<'_>)) {
    let (mut draft, six) = (Draft::default(), Interval::from(6));
    let variable = Variable {
        role: Role::Real,
        outer: bounds,
        inner: bounds,
    };
    draft.variables.resize(size as usize, variable);
    let equal = draft.relation(Relation {
        outer: six,
        inner: six,
        equality: true,
        ..Relation::NONE
    });
    for unknown in 0..size {
        let square = draft.push(Op::Mul, unknown, unknown);
        let sum = draft.push(Op::Add, square, (unknown + 1) % size);
        draft.push(Op::Within, sum, equal);
        draft.end_tree();
    }
    let (owner, options) = (draft.finish(0), Options::default());
    let (tables, limits) = (owner.lend(), options.limits(usize::MAX));
    let problem = Problem::new(&tables, &[], &options, &limits).unwrap();
    test(&Plan::new(&problem, problem.state(), 1e-8));
}

/// The larger system is solved by sparse elimination.
#[test]
fn newtons_method_proves_one_root_or_none_and_never_one_of_several() {
    for size in [2, 60] {
        for (bounds, wanted) in [
            (range(1.8, 2.3), Proof::OneRoot),
            (range(2.0, 2.1), Proof::OneRoot),
            (range(2.1, 2.3), Proof::NoRoot),
            (range(-4.0, 3.0), Proof::Unknown),
        ] {
            on_ring(size, bounds, |plan| {
                let mut prover = Prover::new(&plan.rows, || plan.problem.batch(), plan.tuning);
                let mut left = plan.root.clone();
                let proof = prover.isolate(plan.square.as_ref().unwrap(), &mut left, false);
                assert!(proof == wanted, "{size} unknowns in {bounds}");
                assert!(!bounds.contains(2.0) || left.iter().all(|it| it.contains(2.0)));
                let is_tight = |it: &Interval| it.contains(2.0) && it.width() < 1e-14;
                assert!(proof != Proof::OneRoot || prover.root.iter().all(is_tight));
            });
        }
    }
}

/// What a contractor leaves of the first box, in which every unknown has the same score.
fn left_by(plan: &Plan<'_>, mut contractor: impl Contractor) -> Option<Vec<Interval>> {
    let mut cx = Context::new(plan);
    let cell = &mut cx.cells[3];
    cell.state.clone_from(&plan.root);
    cell.scores.reset(plan.unknowns(), 1.0);
    cell.scores.weights.fill(1.0);
    (contractor.contract(&mut cx, 1 << 3) != 0).then(|| cx.cells[3].state.clone())
}

#[test]
fn shaving_narrows_and_refutes_where_propagation_cannot() {
    // The roots are (2, 2), (-3, -3), and (1 ± √21) / 2 in either order.
    on_ring(2, range(-50.0, 50.0), |plan| {
        assert_eq!(left_by(plan, hc4).unwrap(), plan.root);
        for side in left_by(
            plan,
            Shaving::once().then(Shaving::once()).then(Shaving::once()),
        )
        .unwrap()
        {
            assert!(
                range(-3.0, 2.8).is_subset(side) && side.mag() < 4.0,
                "{side}"
            );
        }
    });
    on_ring(2, range(-1.7, 1.9), |plan| {
        assert_eq!(left_by(plan, Shaving::once()), None)
    });
}

#[test]
fn shaving_stops_when_it_is_in_debt() {
    on_ring(6, range(-50.0, 50.0), |plan| {
        let [none, one_run, ample] =
            Effort::each(plan, [[0.0; 3], [0.0, 0.0, 1.0], [0.0, 0.0, 1e6]]);
        let left = |effort| left_by(plan, Shaving::once().while_it_pays(effort)).unwrap();
        let width = |effort| left(effort).iter().map(|it| it.width()).sum::<f64>();
        assert_eq!(left(none), plan.root);
        assert!(width(ample) < width(one_run) && width(one_run) < width(none));
    });
}

//! The claims of van Emden and Moa's §4 to §6.

use std::collections::HashSet;

use fastrand::Rng;
use icsp::{Interval, Propagation, Verdict};
use icsp_runtime::interval::split::halves;
use icsp_runtime::primitive::{Op, Path, is_seed};
use icsp_runtime::propagate::{Half, test};
use icsp_runtime::tables::Tables;
use icsp_solver::propagate::{Scratch, gpa};

use crate::compiled::{compile, range};
use crate::planted::{Planted, Shape};
use crate::seeds;

/// A sample that needs more steps than this creeps, and is discarded.
const CAP: u64 = 20_000;

#[test]
fn the_seeds_of_a_sum_of_sines_are_those_of_section_4() {
    let model = compile("var x1, x2; minimize sin(x1) + sin(x2);");
    let written = model.written();
    let tables = &written.tables();
    let ops: Vec<_> = tables.primitives.iter().map(|it| it.op).collect();
    assert_eq!(ops, [Op::Call(0), Op::Call(0), Op::Add]);
    let sine_of = |x| tables.watchers.get(x).next().unwrap();
    let (sin1, sin2, sum) = (sine_of(0), sine_of(1), 2);
    let seeds_with_unit = |unit: &[usize]| -> HashSet<_> {
        let domain = |slot| match unit.contains(&slot) {
            true => range(-1.0, 1.0),
            false => Interval::ENTIRE,
        };
        let operands = tables.operands();
        (0..3)
            .filter(|&p| is_seed(tables.primitives[p], tables.result(p), &operands, domain))
            .collect()
    };
    let (x1, u, v) = (0, tables.result(sin1), tables.result(sin2));
    assert_eq!(seeds_with_unit(&[]), [sin1, sin2].into());
    assert_eq!(seeds_with_unit(&[u, v]), [sum].into());
    assert_eq!(seeds_with_unit(&[x1, u, v]), [sum, sin1].into());

    let mut scratch = Scratch::new(tables, &model.domain());
    let mut psi = scratch.psi(tables);
    psi.start();
    assert!(psi.pending().eq([(0, Half::Up), (1, Half::Up)]));
    assert_eq!(psi.run(Path::best(), &mut 3), Propagation::Fixpoint);
    assert_eq!(psi.slots[tables.result(sum)], range(-2.0, 2.0));
}

/// Lemma 1 and Theorem 4.1, for terms that are defined on the whole box.
#[test]
fn psi_evaluates_a_term_and_selects_no_constraint_twice() {
    let mut compared = 0;
    for seed in seeds(600) {
        let planted = Planted::from_seed(seed);
        let text = format!("{}minimize {};", planted.head, planted.terms[0]);
        let model = compile(&text);
        let written = model.written();
        let tables = &written.tables();
        let fields = tables.variables[..tables.fields].iter();
        let fields: Vec<_> = fields.map(|variable| variable.inner).collect();
        let mut values = Scratch::new(tables, &fields).slots;
        if test(tables, &mut values, Path::PORTABLE) != Verdict::Satisfied {
            continue;
        }

        let mut scratch = Scratch::new(tables, &fields);
        let mut psi = scratch.psi(tables);
        psi.start();
        let mut reference = psi.slots.to_vec();
        let mut selected = HashSet::new();
        loop {
            let before: HashSet<_> = psi.pending().collect();
            let outcome = psi.run(Path::best(), &mut 1);
            for &(primitive, half) in before.difference(&psi.pending().collect()) {
                assert!(half == Half::Up && selected.insert(primitive), "{text}");
            }
            if outcome == Propagation::Fixpoint {
                break;
            }
            assert_eq!(outcome, Propagation::Interrupted, "{text}");
        }
        let outcome = gpa(tables, &mut reference, Path::best(), &mut { CAP });
        assert_eq!(outcome, Propagation::Fixpoint, "{text}");
        let root = tables.objective.unwrap() as usize;
        assert_eq!(psi.slots[root], values[root], "{text}");
        assert_eq!(reference[root], values[root], "{text}");
        compared += 1;
    }
    assert!(compared > 300, "only {compared} terms were defined");
}

/// Runs PSI from where it stands and GPA on the same domains, and compares their exact fixpoints.
/// Returns whether there was one to compare.
fn agree(tables: &Tables<'_>, scratch: &mut Scratch, monotone: bool, text: &str) -> bool {
    let path = Path::best();
    let mut reference = scratch.slots.clone();
    let by_gpa = gpa(tables, &mut reference, path, &mut { CAP });
    let by_psi = scratch.psi(tables).run(path, &mut { CAP });
    if by_gpa == Propagation::Interrupted || by_psi == Propagation::Interrupted {
        return false;
    }
    if monotone {
        assert_eq!(by_psi, by_gpa, "{text}");
        assert!(
            by_psi == Propagation::Infeasible || scratch.slots == reference,
            "{text}"
        );
    }
    // The functions are not monotone in the last bit, so there the order may pick the fixpoint.
    if by_psi == Propagation::Fixpoint {
        let mut again = scratch.slots.clone();
        assert_eq!(
            gpa(tables, &mut again, path, &mut { CAP }),
            by_psi,
            "{text}"
        );
        assert_eq!(again, scratch.slots, "{text}");
    }
    if by_gpa == Propagation::Fixpoint {
        let mut again = Scratch::new(tables, &[]);
        let mut psi = again.psi(tables);
        psi.sweep.exact = true;
        psi.start();
        for (slot, &domain) in reference.iter().enumerate() {
            psi.narrow(slot, domain);
        }
        assert_eq!(psi.run(path, &mut { CAP }), by_gpa, "{text}");
        assert_eq!(again.slots, reference, "{text}");
    }
    by_psi == Propagation::Fixpoint
}

/// Theorems 5.1 and 6.1.
#[test]
fn psi_reaches_the_fixpoint_of_gpa_from_the_start_and_after_each_split() {
    let (mut starts, mut splits) = (0, 0);
    for seed in seeds(800) {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape {
            functions: seed % 2 == 0,
            rival: seed % 5 == 0,
            ..Shape::random(&mut rng)
        };
        let text = Planted::new(shape, &mut rng).text();
        let model = compile(&text);
        let tables = &model.tables();
        let mut scratch = Scratch::new(tables, &model.domain());
        scratch.sweep.exact = true;
        scratch.psi(tables).start();
        if !agree(tables, &mut scratch, !shape.functions, &text) {
            continue;
        }
        starts += 1;
        for _ in 0..6 {
            let slot = rng.usize(..tables.unknowns);
            let Some(parts) = halves(scratch.slots[slot], false) else {
                continue;
            };
            scratch.psi(tables).narrow(slot, parts[rng.usize(..2)]);
            if !agree(tables, &mut scratch, !shape.functions, &text) {
                break;
            }
            splits += 1;
        }
    }
    assert!(starts > 600 && splits > 1500, "{starts}, {splits}");
}

fn chain(links: usize, link: &str) -> String {
    format!("var x[{links} + 1] in [0, 1e5]; for i in 0..{links} {{ {link}; }}")
}

#[test]
fn a_split_wakes_only_its_own_constraints() {
    let steps_of_a_split = |links| {
        let model = compile(&chain(links, "x[i]^2 + x[i + 1] <= 1e9"));
        let tables = &model.tables();
        let mut scratch = Scratch::new(tables, &model.domain());
        let mut psi = scratch.psi(tables);
        psi.start();
        assert_eq!(psi.run(Path::best(), &mut { CAP }), Propagation::Fixpoint);
        psi.narrow(links / 2, range(20_000.0, 30_000.0));
        let watchers = tables.watchers.get(links / 2);
        assert!(psi.pending().eq(watchers.map(|it| (it, Half::Up))));
        let mut left = CAP;
        assert_eq!(psi.run(Path::best(), &mut left), Propagation::Fixpoint);
        CAP - left
    };
    assert_eq!(steps_of_a_split(10), steps_of_a_split(1000));
}

#[test]
fn a_bound_crosses_a_chain_in_linear_time_in_either_direction() {
    const LINKS: usize = 500;
    for link in ["x[i + 1] >= x[i] + 100", "x[i] >= x[i + 1] + 100"] {
        let model = compile(&chain(LINKS, link));
        let tables = &model.tables();
        let mut scratch = Scratch::new(tables, &model.domain());
        let mut psi = scratch.psi(tables);
        psi.sweep.exact = true;
        psi.start();
        let mut steps = 10 * tables.primitives.len() as u64;
        assert_eq!(psi.run(Path::best(), &mut steps), Propagation::Fixpoint);
        assert!(psi.slots[..=LINKS].iter().all(|x| x.width() == 5e4));
    }
}

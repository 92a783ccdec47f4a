//! Inequalities side by side (§7) reach the fixpoint that PSI reaches.

use fastrand::Rng;
use icsp::{Interval, Propagation};
use icsp_runtime::primitive::Path;
use icsp_solver::propagate::{Packed, Scratch};

use crate::compiled::compile;
use crate::planted::{Planted, Shape};
use crate::seeds;

/// Runs both to the exact fixpoint. Returns how they ended, or `None` if the bounds creep.
fn agree(text: &str) -> Option<Propagation> {
    let model = compile(text);
    let tables = &model.tables();
    let mut scratch = Scratch::new(tables, &model.domain());
    let mut psi = scratch.psi(tables);
    psi.sweep.exact = true;
    psi.start();
    let ending = psi.run(Path::best(), &mut 100_000);
    let expected: Vec<_> = (0..tables.state_len())
        .map(|index| psi.slots[tables.state_slot(index)])
        .collect();

    let mut packed = Packed::new(tables);
    packed.exact = true;
    for path in Path::available() {
        let mut state: Vec<_> = tables
            .variables
            .iter()
            .map(|variable| variable.outer)
            .collect();
        state.resize(tables.state_len(), Interval::ENTIRE);
        let its_ending = packed.propagate(path, &mut state, 300);
        if [ending, its_ending].contains(&Propagation::Interrupted) {
            return None;
        }
        assert_eq!(its_ending, ending, "{text}");
        assert!(
            ending == Propagation::Infeasible || state == expected,
            "{text}"
        );
    }
    Some(ending)
}

#[test]
fn random_models_reach_the_same_bits() {
    let endings: Vec<_> = seeds(300)
        .filter_map(|seed| {
            let mut rng = Rng::with_seed(seed);
            let shape = Shape {
                functions: false,
                rival: seed % 4 == 0,
                ..Shape::random(&mut rng)
            };
            agree(&Planted::new(shape, &mut rng).text())
        })
        .collect();
    assert!(endings.len() > 200 && endings.contains(&Propagation::Infeasible));
}

#[test]
fn loops_fill_the_lanes_and_reach_the_same_bits() {
    let links = [
        "x[i + 1] >= x[i] + 1.1",
        "x[i] * x[i + 1] <= x[i + 2] - 3",
        "x[i]^2 - x[i + 1]^2 + x[i + 2] in [1, 2]",
        "x[i + 1] / x[i] >= 1.01; x[i] + x[i + 2] <= 150",
    ];
    let mut endings = Vec::new();
    for (link, count) in links
        .iter()
        .flat_map(|link| [5, 8, 37, 100].map(|count| (link, count)))
    {
        let text =
            format!("var x[{count} + 2] in [1, 100]; x[3] >= 7; for i in 0..{count} {{ {link}; }}");
        assert!(
            count < 37 || Packed::new(&compile(&text).tables()).fill() > 5.0,
            "{text}"
        );
        endings.extend(agree(&text));
    }
    assert!(
        endings.len() >= 12
            && endings.contains(&Propagation::Fixpoint)
            && endings.contains(&Propagation::Infeasible)
    );
}

//! Makes every call that needs no heap, on a model with every operator and function.
//!
//! That it links shows that no panic is within reach of any of them. It prints what they answer,
//! to be compared with the desktop.

#![cfg_attr(target_os = "none", no_std, no_main)]

use core::hint::black_box;

use icsp::prelude::*;
use icsp_firmware::Board;

icsp! {
    model Survey {
        const R in [0.9, 1.1];
        var x, y;
        int n in [-9, 9];
        var z[29];
        param p;

        sum: x + y < p * R + n;
        z[0] == (x - y) * -y / (3 - x) / 7 + x^2 * 0.1;
        z[1] == sqrt(x); z[2] == abs(y); z[3] == sign(y); z[4] == min(x, y); z[5] == max(x, y);
        z[6] == exp(y); z[7] == ln(x); z[8] == log2(x); z[9] == log10(x);
        z[10] == sin(y); z[11] == cos(y); z[12] == tan(y);
        z[13] == asin(x); z[14] == acos(x); z[15] == atan(y); z[16] == atan2(y, x);
        z[17] == sinh(y); z[18] == cosh(y); z[19] == tanh(y);
        z[20] == asinh(y); z[21] == acosh(x + 1); z[22] == atanh(x);
        z[23] == floor(y); z[24] == ceil(y); z[25] == y^-3; z[26] == x^y;
        z[27] == erf(y); z[28] == rem_euclid(y, x);
    }
}

struct State {
    propagator: Propagator<Survey>,
    snapshot: Snapshot<Survey>,
    search: FixedSearch<Survey, 4>,
}

impl State {
    const fn new() -> Self {
        Self {
            propagator: Propagator::new(),
            snapshot: Snapshot::new(),
            search: FixedSearch::new(),
        }
    }
}

/// Prints a box, with one word that depends on every bit of `z`.
fn print(board: &mut Board, bounds: &Survey, note: u64) {
    let bits = bounds.z.iter().flat_map(|z| [z.lo(), z.hi()]);
    let digest = bits.fold(note, |digest, bound| {
        (digest.rotate_left(7) ^ bound.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    });
    board.print(bounds.x, bounds.y, digest);
}

fn print_conflict(board: &mut Board, conflict: Option<icsp::Conflict<Survey>>) {
    let Some(conflict) = conflict else { return };
    for cause in conflict.causes() {
        board.write(cause.description().as_bytes());
        board.write(b"\n");
    }
    board.print_words(&[
        conflict.involves("sum").into(),
        conflict.is_minimal().into(),
    ]);
}

fn survey(board: &mut Board, state: &mut State, given: &Survey, steps: u64) {
    let mut contracted = *given;
    let verdict = contracted.contract();
    print(board, &contracted, verdict as u64);
    print(board, given, given.verdict() as u64);
    print_conflict(board, given.explain());

    let propagator = &mut state.propagator;
    propagator.set_exact(steps.is_multiple_of(2));
    propagator.reset(given);
    propagator.propagate(steps);
    propagator.save(&mut state.snapshot);
    // Each function in turn runs backward, from the lower half of its values.
    for z in 0..27 {
        let values = propagator.get(|b| &b.z[z]);
        let half = Interval::new(values.lo(), values.mid()).unwrap_or(values);
        propagator.narrow(|b| &mut b.z[z], half);
        // A cycle is one step here, so the worst is the cost of the dearest function.
        let mut outcomes = (0..steps).map(|_| board.cycle(|| propagator.propagate(1)));
        let outcome = outcomes.find(|&outcome| outcome != Propagation::Interrupted);
        let outcome = outcome.unwrap_or(Propagation::Interrupted);
        print(board, &propagator.bounds(), outcome as u64);
        propagator.restore(&state.snapshot);
    }
    propagator.update(&contracted);
    propagator.set(|b| &mut b.p, black_box(Interval::from(-1000)));
    propagator.propagate(steps);
    print_conflict(board, propagator.explain(steps));

    let search = &mut state.search;
    search.start(given, black_box(0.1));
    for piece in search.boxes(steps) {
        print(board, piece.bounds(), piece.kind() as u64);
    }
    let complete = search.refine_hull(steps);
    for bounds in search.pending().chain(search.hull()) {
        print(
            board,
            &bounds,
            u64::from(complete) + 2 * u64::from(search.is_coarse()),
        );
    }
}

fn run(board: &mut Board, state: &mut State) -> bool {
    let readings = [
        (0.5, 0.1, -2.5, 1.0),
        (0.1, 0.3, 0.0, 7.0),
        (1e-310, 1e-311, -1e-160, 1e-161),
        (0.9, 0.0, -700.0, 20.0),
        (0.25, 1e-9, -1e22, 1e7),
        (0.0, 1e308, 0.0, 1e308),
        (-2.0, 0.5, 1.0, 0.1),
    ];
    for (steps, (x, dx, y, dy)) in (2000..).zip(black_box(readings)) {
        let (Ok(x), Ok(y)) = (Interval::plus_minus(x, dx), Interval::plus_minus(y, dy)) else {
            return false;
        };
        survey(
            board,
            state,
            &black_box(Survey {
                x,
                y,
                ..Survey::DOMAIN
            }),
            black_box(steps),
        );
    }
    #[cfg(feature = "planted-panic")]
    black_box(state.propagator.get(|b| &b.z[black_box(0)]));
    Interval::bounded(black_box(f32::NAN), 1.0).is_err()
}

icsp_firmware::program!(run, State);

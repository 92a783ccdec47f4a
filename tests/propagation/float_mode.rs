//! A thread that flushes to zero, or rounds in one direction, gets the same answers as any other.

use std::arch::asm;
use std::hint::black_box;

use icsp::LoadedModel;
use icsp::prelude::*;

use crate::compiled::range;

#[cfg(target_arch = "x86_64")]
const MODES: [u64; 6] = [1 << 15, 1 << 6, 1 << 15 | 1 << 6, 1 << 13, 2 << 13, 3 << 13];
#[cfg(target_arch = "aarch64")]
const MODES: [u64; 4] = [1 << 24, 1 << 22, 2 << 22, 3 << 22];

/// Sets the mode, and gives the one that was set before.
fn swap_mode(mode: u64) -> u64 {
    let all = MODES.iter().fold(0, |all, mode| all | mode);
    let mut old = 0_u64;
    // SAFETY: it reads and writes the control register, and changes only the bits of the mode.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        {
            asm!("stmxcsr [{}]", in(reg) &raw mut old);
            asm!("ldmxcsr [{}]", in(reg) &(old & !all | mode));
        }
        #[cfg(target_arch = "aarch64")]
        {
            asm!("mrs {}, fpcr", inout(reg) old);
            asm!("msr fpcr, {}", in(reg) old & !all | mode);
        }
    }
    old & all
}

#[track_caller]
fn is_the_same_in_every_mode<T: std::fmt::Debug>(work: impl Fn() -> T) {
    let expected = format!("{:?}", work());
    for mode in MODES {
        swap_mode(mode);
        let found = black_box(black_box(&work)());
        assert_eq!(swap_mode(0), mode, "the caller's mode is not kept");
        assert_eq!(format!("{found:?}"), expected, "in mode {mode:#x}");
    }
}

icsp! {
    model Tiny {
        param p in [0, 1];
        var x in [0, 1];
        sign: x * p <= 0;
    }

    model Curve {
        var x, y in [-2, 2];
        x^2 + 3 * y^2 == 1.1;
        sin(x) / 3 == y;
        minimize x / 7 + exp(y);
    }

    model Ring {
        var x, y in [-3, 3];
        1.1 <= x^2 + y^2 / 3 <= 4.3;
    }
}

fn tiny() -> Tiny {
    Tiny {
        x: range(1e-110, 1e-110),
        p: range(1e-200, 1e-200),
    }
}

#[test]
fn a_product_that_is_flushed_to_zero_satisfies_nothing() {
    assert_eq!(tiny().verdict(), Verdict::Infeasible);
    is_the_same_in_every_mode(|| (tiny().verdict(), tiny().contract(), tiny().explain()));
    let options = Options::default();
    is_the_same_in_every_mode(|| {
        [
            tiny().solve(&options),
            tiny().pave(&options),
            tiny().enclose(&options),
        ]
    });
    is_the_same_in_every_mode(|| (tiny().optimize(&options), tiny().prove_bound(1.0, &options)));
}

#[test]
fn the_types_with_no_heap_compute_in_the_default_mode() {
    is_the_same_in_every_mode(|| {
        let mut propagator = Propagator::<Tiny>::new();
        propagator.propagate(100);
        propagator.narrow(|b| &mut b.x, range(1e-310, 1.0));
        let narrowed = propagator.bounds();
        propagator.update(&tiny());
        (
            narrowed,
            propagator.propagate(100),
            propagator.explain(1000),
        )
    });
    is_the_same_in_every_mode(|| {
        let mut search = FixedSearch::<Curve, 32>::new();
        search.start(&Curve::DOMAIN, 1e-3);
        (search.boxes(100_000).collect::<Vec<_>>(), search.hull())
    });
}

#[test]
fn the_searches_and_their_threads_compute_in_the_default_mode() {
    let options = Options::default().threads(2);
    is_the_same_in_every_mode(|| {
        (
            Curve::DOMAIN.solve(&options),
            Curve::DOMAIN.optimize(&options),
        )
    });
    let fine = options.tolerance(4e-4);
    is_the_same_in_every_mode(|| fingerprint(&Ring::DOMAIN.pave(&fine)));
}

fn fingerprint(paving: &icsp::Cover<Ring>) -> u64 {
    assert!(
        paving.steps() > 800_000,
        "it is too short to start a thread, or to report"
    );
    let bounds = paving.boxes().iter().map(|piece| piece.bounds().x.hi());
    bounds.fold(0, |hash, bound| hash.rotate_left(5) ^ bound.to_bits())
}

#[test]
fn a_callback_that_changes_the_mode_changes_no_box() {
    let options = Options::default().threads(1).tolerance(4e-4);
    let meddling = options.clone().progress(|_| {
        swap_mode(MODES[MODES.len() - 1]);
    });
    let found = fingerprint(&Ring::DOMAIN.pave(&meddling));
    swap_mode(0);
    assert_eq!(found, fingerprint(&Ring::DOMAIN.pave(&options)));
}

#[test]
fn intervals_compute_and_compare_as_in_the_default_mode() {
    let ends = [
        -3e-310,
        0.0,
        1e-310,
        2e-310,
        1e-200,
        1e-110,
        0.1,
        1.0 / 3.0,
        1e308,
    ];
    let all: Vec<_> = ends
        .windows(2)
        .flat_map(|it| [range(it[0], it[1]), range(it[1], it[1])])
        .collect();
    for &a in &all {
        is_the_same_in_every_mode(|| {
            let numbers = [
                a.lo(),
                a.hi(),
                a.mid(),
                a.width(),
                a.radius(),
                a.mag(),
                a.mig(),
            ];
            let images = [
                a.sqr(),
                a.recip(),
                a.sqrt(),
                a.exp(),
                a.ln(),
                a.sin(),
                a.ceil(),
                a.powi(3),
            ];
            (numbers, images, a.is_point(), a.contains(0.0))
        });
        is_the_same_in_every_mode(|| {
            (
                format!("{a} {a:.3} {a:.3e} {a:?}"),
                a.to_string().parse::<Interval>(),
            )
        });
        for &b in &all {
            is_the_same_in_every_mode(|| {
                let results = [
                    a + b,
                    a - b,
                    a * b,
                    a / b,
                    a.hull(b),
                    a.intersection(b),
                    a.max(b),
                ];
                let made = [
                    Interval::new(a.hi(), b.lo()),
                    Interval::plus_minus(a.lo(), b.hi()),
                ];
                (results, made, a.is_subset(b), a.is_disjoint(b))
            });
        }
    }
    let small = black_box(1e-40_f32);
    is_the_same_in_every_mode(|| {
        (
            Interval::plus_minus(small, small),
            Interval::bounded(small, small),
        )
    });
    is_the_same_in_every_mode(|| {
        ["0.1", "0.3", "1e-310", "[-1e-320, 7e22]"].map(str::parse::<Interval>)
    });
}

#[test]
#[cfg(feature = "serde")]
fn an_interval_is_stored_and_read_as_in_the_default_mode() {
    is_the_same_in_every_mode(|| serde_json::to_string(&range(-3e-310, 1e-320)).unwrap());
    for stored in [r#"["1e-310", "0.3"]"#, "[0.1, 0.7]"] {
        is_the_same_in_every_mode(|| serde_json::from_str::<Interval>(stored).unwrap());
    }
}

#[test]
fn a_model_is_loaded_as_in_the_default_mode() {
    is_the_same_in_every_mode(|| {
        let text = "var x in [1e-310, sqrt(2) / 3]; var y in [0, exp(-730)]; y > x / 1e9;";
        let mut model = LoadedModel::from_text(text).unwrap();
        (model.clone(), model.contract(), model)
    });
}

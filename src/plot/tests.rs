use super::grid::Patch;
use super::*;

fn range(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi).unwrap()
}

/// The kind that is painted last at a point of the frame.
fn seen(scene: &Scene, point: [f64; 2]) -> Option<Kind> {
    let covers = |area: &&scene::Area| {
        let [column, row] = point.map(|at| (at * area.cells as f64) as usize);
        area.blocks
            .iter()
            .any(|[across, down]| across.contains(&column) && down.contains(&row))
    };
    scene.areas.iter().rfind(covers).map(|area| area.kind)
}

#[test]
fn a_sliver_of_doubt_between_inner_boxes_shows() {
    let strip = |kind, lo, hi| (kind, [[lo, hi], [0.0, 0.5]]);
    let scene = Scene::new(&[
        strip(Kind::Inner, 0.0, 0.3001),
        strip(Kind::Undecided, 0.3001, 0.3001),
        strip(Kind::Inner, 0.3001, 1.0),
    ]);
    assert_eq!(seen(&scene, [0.3001, 0.2]), Some(Kind::Undecided));
    assert_eq!(seen(&scene, [0.7, 0.2]), Some(Kind::Inner));
    assert_eq!(seen(&scene, [0.7, 0.6]), None);
}

#[test]
fn in_a_shadow_an_inner_box_covers_the_undecided_ones() {
    let scene = Scene::new(&[
        (Kind::Inner, [[0.2, 0.8]; 2]),
        (Kind::Undecided, [[0.1, 0.9]; 2]),
    ]);
    assert_eq!(seen(&scene, [0.5, 0.5]), Some(Kind::Inner));
    assert_eq!(seen(&scene, [0.15, 0.5]), Some(Kind::Undecided));
}

#[test]
fn a_root_that_stands_alone_gets_a_dot() {
    let point = |at: f64| -> Patch { [[at, at]; 2] };
    let scene = Scene::new(&[(Kind::Proved, point(0.25)), (Kind::Undecided, point(1.0))]);
    assert_eq!(
        scene.dots,
        [(Kind::Undecided, [560, 560]), (Kind::Proved, [140, 140])]
    );
}

#[test]
fn among_many_tiny_boxes_only_one_that_is_apart_gets_a_dot() {
    let step = |k: u16| {
        (
            Kind::Undecided,
            [[f64::from(k) / 5e3, f64::from(k + 1) / 5e3]; 2],
        )
    };
    let apart = (Kind::Undecided, [[0.75; 2], [0.25; 2]]);
    let scene = Scene::new(&(0..1000).map(step).chain([apart]).collect::<Vec<_>>());
    assert_eq!(scene.dots, [(Kind::Undecided, [420, 140])]);
}

#[test]
fn a_million_scattered_boxes_give_a_small_file() {
    let boxes = (0..1_000_000_u32).map(|k| {
        let [x, y] = [0.754_877_666, 0.569_840_291].map(|step| (f64::from(k) * step).fract());
        let kind = [Kind::Inner, Kind::Undecided, Kind::Proved][k as usize % 3];
        (kind, range(x, x + 1e-9), range(y, y + 1e-9))
    });
    let svg = Plot::new("x", "y").svg(boxes);
    assert!(svg.len() < 1_500_000, "{} bytes", svg.len());
    assert!(svg.contains("inner (333334)"));
}

#[test]
fn names_stay_text() {
    let svg = Plot::new("<script>", "a&b\u{1}").title("</svg>").svg([]);
    assert!(svg.contains("&lt;script&gt;") && svg.contains("a&amp;b\u{fffd}"));
    assert_eq!(svg.matches("</svg>").count(), 1);
}

#[test]
fn a_title_holds_no_control_character() {
    let svg = Plot::new("x", "y")
        .title("a\x7f\u{9b}\u{202e}\u{2066}z")
        .svg([]);
    assert!(svg.contains("<title>a\u{fffd}\u{fffd}\u{fffd}\u{fffd}z</title>"));
}

#[test]
fn extreme_boxes_give_finite_coordinates() {
    let sides = [
        Interval::ENTIRE,
        Interval::ZERO,
        range(f64::MIN, f64::MAX),
        range(1.0, f64::INFINITY),
        range(0.0, 5e-324),
        range(1e149, 1e149_f64.next_up()),
    ];
    for side in sides {
        let svg = Plot::new("x", "y").svg([(Kind::Undecided, side, side)]);
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{side:?}");
        assert!(
            Axis::around([side].into_iter()).ticks().len() >= 2,
            "{side:?}"
        );
    }
}

#[test]
fn ticks_are_round_numbers() {
    let labels = |lo, hi| {
        Axis { lo, hi }
            .ticks()
            .into_iter()
            .map(|tick| tick.1)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        labels(-0.11, 0.61),
        ["−0.1", "0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.6"]
    );
    assert_eq!(labels(-1e7, 9.9e7), ["0", "2e7", "4e7", "6e7", "8e7"]);
}

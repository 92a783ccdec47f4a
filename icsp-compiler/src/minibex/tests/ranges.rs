//! The ranges of interval expressions, against the standard library's values at their points.

use std::f64::consts::{FRAC_PI_2, PI};

use fastrand::Rng;

use super::{assert_says, parse, read};

const INF: f64 = f64::INFINITY;
const ENDS: [f64; 11] = [-INF, -4.0, -2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 4.0, INF];

/// How an operation is written, with `$` for each argument, and its value, which is not finite where
/// it is undefined.
type Operation = (&'static str, fn(f64, f64) -> f64);

const CONTINUOUS: [Operation; 32] = [
    ("sqrt($)", |x, _| x.sqrt()),
    ("exp($)", |x, _| x.exp()),
    ("ln($)", |x, _| x.ln()),
    ("sin($)", |x, _| x.sin()),
    ("cos($)", |x, _| x.cos()),
    ("tan($)", |x, _| x.tan()),
    ("asin($)", |x, _| x.asin()),
    ("acos($)", |x, _| x.acos()),
    ("atan($)", |x, _| x.atan()),
    ("sinh($)", |x, _| x.sinh()),
    ("cosh($)", |x, _| x.cosh()),
    ("tanh($)", |x, _| x.tanh()),
    ("asinh($)", |x, _| x.asinh()),
    ("acosh($)", |x, _| x.acosh()),
    ("atanh($)", |x, _| x.atanh()),
    ("abs($)", |x, _| x.abs()),
    ("(-$)", |x, _| -x),
    ("sqr($)", |x, _| x * x),
    ("pow($, 0)", |_, _| 1.0),
    ("pow($, 3)", |x, _| x.powi(3)),
    ("pow($, -2)", |x, _| x.powi(-2)),
    ("pow($, -3)", |x, _| x.powi(-3)),
    ("pow($, 1.5)", |x, _| x.powf(1.5)),
    ("pow($, -0.5)", |x, _| x.powf(-0.5)),
    ("($ + $)", |x, y| x + y),
    ("($ - $)", |x, y| x - y),
    ("($ * $)", |x, y| x * y),
    ("($ / $)", |x, y| x / y),
    ("min($, $)", f64::min),
    ("max($, $)", f64::max),
    ("pow($, $)", f64::powf),
    ("atan2($, $)", |y, x| match (y, x) {
        (0.0, 0.0) => f64::NAN,
        _ => (y + 0.0).atan2(x),
    }),
];

/// Rounding in an argument would make these wrong by a whole step, so they are not nested.
const STEPS: [Operation; 3] = [
    ("floor($)", |x, _| x.floor()),
    ("ceil($)", |x, _| x.ceil()),
    ("sign($)", |x, _| {
        f64::from(i8::from(x > 0.0) - i8::from(x < 0.0))
    }),
];

/// An interval expression, and some of its values.
#[derive(Clone)]
struct Sampled {
    text: String,
    values: Vec<f64>,
}

/// Each interval between two of `ends`, with those of `points` that are in it.
fn intervals(ends: &[f64], points: &[f64]) -> Vec<Sampled> {
    let pairs = ends
        .iter()
        .flat_map(|&lo| ends.iter().map(move |&hi| (lo, hi)));
    let proper = pairs.filter(|&(lo, hi)| lo < hi || lo == hi && lo.is_finite());
    let sampled = proper.map(|(lo, hi)| {
        let inside = points.iter().chain(ends).copied();
        Sampled {
            text: format!("[{lo}, {hi}]").replace("inf", "oo"),
            values: inside
                .filter(|x| x.is_finite() && (lo..=hi).contains(x))
                .collect(),
        }
    });
    sampled.collect()
}

fn is_binary((form, _): Operation) -> bool {
    form.matches('$').count() == 2
}

fn apply(operation: Operation, x: &Sampled, y: &Sampled) -> Sampled {
    let (form, function) = operation;
    let seconds = if is_binary(operation) {
        &y.values[..]
    } else {
        &[0.0]
    };
    let row = |&x: &f64| seconds.iter().map(move |&y| function(x, y));
    Sampled {
        text: form.replacen('$', &x.text, 1).replacen('$', &y.text, 1),
        values: (x.values.iter().flat_map(row))
            .filter(|value| value.is_finite())
            .collect(),
    }
}

/// The range that an unknown gets, or `None` if it is refused.
fn range(text: &str) -> Option<[f64; 2]> {
    let (model, errors) = parse(&format!("variables x in {text}; minimize x"));
    let range = errors
        .is_empty()
        .then(|| crate::compile(&model).ok())??
        .domain()[0];
    Some([range.lo(), range.hi()])
}

#[track_caller]
fn assert_holds_all([lo, hi]: [f64; 2], sampled: &Sampled) {
    for value in &sampled.values {
        let slack = 1e-7 * (1.0 + value.abs());
        let is_kept = lo - slack <= *value && *value <= hi + slack;
        assert!(is_kept, "{} is [{lo}, {hi}], without {value}", sampled.text);
    }
}

#[test]
fn the_range_of_one_operation_is_the_hull_of_its_values() {
    // Near each pole, at each turn, and far out.
    let sizes = [
        1e-100,
        1e-9,
        1.0 - 1e-15,
        FRAC_PI_2,
        PI,
        3.0 * FRAC_PI_2,
        2.0 * PI,
        5.0 * FRAC_PI_2,
        3.0 * PI,
        99.0,
        1e100,
    ];
    let points: Vec<f64> = sizes.into_iter().flat_map(|size| [-size, size]).collect();
    let all = intervals(&ENDS, &points);
    let few = intervals(&[-INF, -2.0, 0.0, 0.5, 2.0, INF], &points);
    for operation in CONTINUOUS.into_iter().chain(STEPS) {
        let (firsts, seconds) = match is_binary(operation) {
            true => (&few, &few[..]),
            false => (&all, &few[..1]),
        };
        let mut accepted = 0;
        for (x, y) in firsts
            .iter()
            .flat_map(|x| seconds.iter().map(move |y| (x, y)))
        {
            let sampled = apply(operation, x, y);
            let (text, values) = (&sampled.text, &sampled.values);
            let Some([lo, hi]) = range(text) else {
                let has_gaps = ["tan(", "atan2", "/", "-3)", "pow($, $)"];
                let may_have_gap = has_gaps.iter().any(|part| operation.0.contains(part));
                assert!(values.is_empty() || may_have_gap, "{text} is refused");
                continue;
            };
            accepted += 1;
            assert_holds_all([lo, hi], &sampled);
            for end in [lo, hi] {
                let is_near = |value: &f64| match end.is_finite() {
                    true => (value - end).abs() < 1e-4,
                    false => value * end.signum() > 17.0,
                };
                assert!(values.iter().any(is_near), "{text} does not reach {end}");
            }
        }
        assert!(accepted >= 20, "{} takes only {accepted}", operation.0);
    }
}

fn nested(random: &mut Rng, leaves: &[Sampled], depth: usize) -> Sampled {
    if depth == 0 {
        return random.choice(leaves).unwrap().clone();
    }
    let operation = random.choice(CONTINUOUS).unwrap();
    let [x, y] = [depth - 1, random.usize(..depth)].map(|depth| nested(random, leaves, depth));
    let mut sampled = apply(operation, &x, &y);
    random.shuffle(&mut sampled.values);
    sampled.values.truncate(40);
    sampled
}

#[test]
fn the_range_of_a_random_expression_holds_its_value_at_each_point() {
    let points: Vec<f64> = (-20..=20).map(|k| f64::from(k) * 0.375).collect();
    let (leaves, mut random) = (intervals(&ENDS, &points), Rng::with_seed(1));
    let mut accepted = 0;
    for round in 0..3000 {
        let sampled = nested(&mut random, &leaves, 2 + round % 3);
        if let Some(range) = range(&sampled.text) {
            accepted += 1;
            assert_holds_all(range, &sampled);
        }
    }
    assert!(accepted > 1200, "only {accepted} are accepted");
}

#[test]
fn each_use_of_a_range_keeps_to_the_domain() {
    for (constraint, meaning) in [
        ("x in sqrt(c)", "x in [sqrt(0), sqrt(4)];"),
        ("x = inf(sqrt(c))", "x == sqrt(0);"),
        ("x = mid(sqrt(c))", "x == (sqrt(0) + sqrt(4)) / 2;"),
        ("x = mid(sqrt(c - 4))", "x == sqrt(0);"),
        ("x = sup(asin(c))", "x == asin(1);"),
        ("x = [ln(c), 9]", "x in [-inf, 9];"),
        ("x = <ln(c), 1>", "x in [-inf, ln(4) + 1];"),
        ("x in <0, acos(c)>", "x in [0 - radius_1, 0 + radius_1];"),
        ("x in <0, oo>", "x in [-inf, inf];"),
        ("(x;1)(1 + inf(sqrt(c))) = 0", "x == 0;"),
        (
            "for i=0:1; x in sqrt(c + i); end",
            "x in [sqrt(0), sqrt(4 + 0)]; x in [sqrt(-1 + 1), sqrt(4 + 1)];",
        ),
        (
            "for i=1:2; x in c/i; end",
            "x in [-1 / 1, 4 / 1]; x in [-1 / 2, 4 / 2];",
        ),
    ] {
        let model = read(&format!(
            "constants c in [-1,4]; variables x; constraints {constraint} end"
        ));
        assert!(model.ends_with(meaning), "{constraint}: {model}");
    }
    assert_eq!(
        read("constants k[2] = sqrt([-1,4]); variables x; minimize x*k(2)"),
        "const k_3 in [sqrt(0), sqrt(4)]; var x; minimize x * k_3;"
    );
}

#[test]
fn an_end_that_floats_cannot_place_is_still_exact() {
    for (text, lo, hi) in [
        ("sqrt([sin(pi), 4])", 0.0, 2.0),
        ("abs([sin(pi), 4])", 0.0, 4.0),
        ("sin([0, pi/2])", 0.0, 1.0),
        ("cos([-pi, 0])", -1.0, 1.0),
        ("<pi, 1e-20> - <pi, 0> + [0, 1]", 0.0, 1.0),
    ] {
        let [least, most] = range(text).unwrap();
        assert!((0.0..1e-7).contains(&(lo - least)), "{text} from {least}");
        assert!((0.0..1e-7).contains(&(most - hi)), "{text} to {most}");
    }
}

#[test]
fn a_range_with_no_exact_ends_is_refused_with_its_cause() {
    for (text, cause) in [
        ("[2,1]*[1,2]", "upper end first"),
        ("inf([2,1])", "upper end first"),
        ("<[1,5], -1>", "cannot be negative"),
        ("sqrt([-2,-1])", "defined nowhere"),
        ("ln([-1,0])", "defined nowhere"),
        ("[1,2]/0", "defined nowhere"),
        ("[-oo,oo] + sqrt(-1)", "may be undefined"),
        ("sup([1/0, 2])", "may be undefined"),
        ("tan([0, pi/2])", "too close"),
        ("tan([1,2])", "a pole"),
        ("[-1,1]^-1", "a pole"),
        ("atan2([-1,1], -1)", "a jump"),
        ("chi([-1,1], 2, 3)", "a jump"),
        ("[-2,2]^[1,3]", "only a whole exponent"),
        ("mid([0,oo])", "has no middle"),
    ] {
        assert_says(&format!("variables x; constraints x in {text}; end"), cause);
    }
}

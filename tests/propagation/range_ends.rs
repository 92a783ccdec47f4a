//! Boxes on, just inside and just outside the floats next to the exact ends of the ranges.
//!
//! Each constraint here is on one unknown, so for each value of the parameter the solutions are a
//! box with exact ends. Every claim of every call is held to that box.

use fastrand::Rng;
use icsp::prelude::*;
use icsp_runtime::compiled::Compiled as _;
use icsp_solver::jobs::optimize;
use num_rational::BigRational;

use crate::any::Any;
use crate::compiled::{compile, range};
use crate::seeds;

/// Fractions that are floats, that are not, and that lie closer to a float than the next one does.
const NUMBERS: [&str; 9] = [
    "-1/10",
    "1/10",
    "3/10",
    "30000000000000004/100000000000000000",
    "1/3",
    "1/2",
    "99999999999999999999/100000000000000000000",
    "1",
    "200000000000000000001/100000000000000000000",
];

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

/// The numbers from the first to the second, if there are any.
#[derive(Clone, Debug)]
struct Span(BigRational, BigRational);

impl Span {
    fn of(side: Interval) -> Self {
        match side.is_empty() {
            true => Self(exact(1.0), exact(0.0)),
            false => Self(exact(side.lo()), exact(side.hi())),
        }
    }

    fn meet(&self, other: &Self) -> Self {
        Self(
            (&self.0).max(&other.0).clone(),
            (&self.1).min(&other.1).clone(),
        )
    }

    fn is_empty(&self) -> bool {
        self.0 > self.1
    }

    fn holds(&self, x: &BigRational) -> bool {
        self.0 <= *x && *x <= self.1
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Free,
    IsNumber(usize),
    IsAtLeast(usize),
    IsParameter,
    IsAtMostParameter,
    IsWhole,
}

struct Case {
    /// Of the three unknowns and the parameter, as places in [`NUMBERS`].
    ranges: [[usize; 2]; 4],
    rules: [Rule; 3],
    /// Whether the objective is one part, and not a part for each unknown.
    is_coupled: bool,
    given: [Interval; 4],
}

fn number(place: usize) -> BigRational {
    NUMBERS[place].parse().unwrap()
}

/// A float within two of the one nearest to a number.
fn near(place: usize, rng: &mut Rng) -> f64 {
    let (top, bottom) = NUMBERS[place]
        .split_once('/')
        .unwrap_or((NUMBERS[place], "1"));
    let x = top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap();
    let shift = [-2, -1, -1, 0, 0, 0, 1, 1, 2][rng.usize(..9)];
    f64::from_bits(x.to_bits().wrapping_add_signed(shift))
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let mut ranges = [(); 4].map(|()| {
            let ends = [(); 3].map(|()| rng.usize(..NUMBERS.len()));
            [ends.into_iter().min(), ends.into_iter().max()].map(Option::unwrap)
        });
        // Only a system of equalities, or a box that is one point, can have a proved root.
        let is_square = rng.bool();
        let kinds = if is_square { 3 } else { 12 };
        // One unknown at an end is enough to test that, and three would leave little to prove.
        let is_plain = [false, is_square, is_square && rng.bool(), false];
        for slot in (0..3).filter(|&slot| is_plain[slot]) {
            ranges[slot] = [0, NUMBERS.len() - 1];
        }
        let rules = [0, 1, 2].map(|unknown| match rng.usize(..kinds) {
            _ if is_plain[unknown] => Rule::IsNumber(4),
            0 => Rule::IsNumber(ranges[unknown][rng.usize(..2)]),
            1 => Rule::IsNumber((ranges[unknown][0] + ranges[unknown][1]) / 2),
            5 => Rule::IsAtLeast(ranges[unknown][rng.usize(..2)]),
            2 => Rule::IsParameter,
            3 => Rule::IsAtMostParameter,
            4 => Rule::IsWhole,
            _ => Rule::Free,
        });
        let mut case = Self {
            ranges,
            rules,
            is_coupled: rng.bool(),
            given: [Interval::EMPTY; 4],
        };
        let declared = compile(&case.text()).domain();
        case.given = [0, 1, 2, 3].map(|slot| {
            let [lo, hi] = ranges[slot];
            let end = ranges[slot][rng.usize(..2)];
            let [a, b] = match rng.usize(..6) {
                _ if is_plain[slot] => return declared[slot],
                0..3 if slot < 3 || rng.bool() => return declared[slot],
                ..4 => [near(end, rng); 2],
                4 => [near(end, rng), near(end, rng)],
                _ => [near(lo, rng), near(hi, rng)],
            };
            range(a.min(b), a.max(b))
        });
        case
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for (slot, [lo, hi]) in self.ranges.iter().enumerate() {
            let declared = ["var x", "var y", "var z", "param p"][slot];
            text += &format!("{declared} in [{}, {}];\n", NUMBERS[*lo], NUMBERS[*hi]);
        }
        for (name, rule) in ["x", "y", "z"].into_iter().zip(self.rules) {
            text += &match rule {
                Rule::Free => continue,
                Rule::IsNumber(place) => format!("{name} == {};\n", NUMBERS[place]),
                Rule::IsAtLeast(place) => format!("{name} >= {};\n", NUMBERS[place]),
                Rule::IsParameter => format!("{name} == p;\n"),
                Rule::IsAtMostParameter => format!("{name} <= p;\n"),
                Rule::IsWhole => format!("floor({name}) == {name};\n"),
            };
        }
        text + ["minimize x + y + z;", "minimize max(x + y + z, -9);"][usize::from(self.is_coupled)]
    }

    fn allowed(&self, slot: usize) -> Span {
        let [lo, hi] = self.ranges[slot];
        Span(number(lo), number(hi)).meet(&Span::of(self.given[slot]))
    }

    /// A box's values of an unknown that count.
    fn values(&self, unknown: usize, span: Span) -> Span {
        match self.rules[unknown] {
            Rule::IsWhole => Span(span.0.ceil(), span.1.floor()),
            _ => span,
        }
    }

    /// The solutions for the ends of the parameter's values, and for each number between them.
    fn solutions(&self) -> Vec<Option<[Span; 3]>> {
        let allowed = self.allowed(3);
        let values = (0..NUMBERS.len())
            .map(number)
            .chain([allowed.0.clone(), allowed.1.clone()]);
        let at = |p: BigRational| {
            let sides = [0, 1, 2].map(|unknown| {
                let [least, most] = [exact(-9.0), exact(9.0)];
                let ruled = match self.rules[unknown] {
                    Rule::IsNumber(place) => Span(number(place), number(place)),
                    Rule::IsAtLeast(place) => Span(number(place), most),
                    Rule::IsParameter => Span(p.clone(), p.clone()),
                    Rule::IsAtMostParameter => Span(least, p.clone()),
                    _ => Span(least, most),
                };
                self.values(unknown, self.allowed(unknown).meet(&ruled))
            });
            (!sides.iter().any(Span::is_empty)).then_some(sides)
        };
        values.filter(|p| allowed.holds(p)).map(at).collect()
    }
}

/// The truth about one case, and how often each kind of claim was held to it.
struct Judge<'a> {
    case: &'a Case,
    solutions: Vec<Option<[Span; 3]>>,
    about: String,
    claims: &'a mut [u64; 4],
}

impl Judge<'_> {
    /// The solutions for each value of the parameter, as a claim needs them.
    fn claimed(&mut self, kind: usize, call: &str) -> Vec<[Span; 3]> {
        self.claims[kind] += 1;
        let all: Option<Vec<_>> = self.solutions.iter().cloned().collect();
        // Only the outward rounding of the declared range may stick out of it.
        let all = all.filter(|all| {
            !all.is_empty() && self.case.given[3].is_subset(Any::tables().variables[3].outer)
        });
        all.unwrap_or_else(|| panic!("{call} claims a solution\n{}", self.about))
    }

    fn piece(&mut self, call: &str, kind: Kind, bounds: &[Interval]) {
        if !matches!(kind, Kind::Inner | Kind::Proved) {
            return;
        }
        for sides in self.claimed(usize::from(kind == Kind::Proved), call) {
            for (unknown, solutions) in sides.iter().enumerate() {
                let own = self.case.values(unknown, Span::of(bounds[unknown]));
                let met = own.meet(solutions);
                let is_true = match kind {
                    Kind::Inner => solutions.holds(&own.0) && solutions.holds(&own.1),
                    _ => met.0 == met.1,
                };
                assert!(is_true, "{call}: {kind} {bounds:?}\n{}", self.about);
            }
        }
    }

    fn cover(&mut self, call: &str, pieces: &[(Kind, [Interval; 4])]) {
        self.claims[2] += u64::from(pieces.is_empty());
        pieces
            .iter()
            .for_each(|(kind, bounds)| self.piece(call, *kind, bounds));
        let spans: Vec<_> = pieces
            .iter()
            .map(|it| [0, 1, 2].map(|side| Span::of(it.1[side])))
            .collect();
        for (sides, corner) in self
            .solutions
            .iter()
            .flatten()
            .flat_map(|it| [(it, 0), (it, 5), (it, 7)])
        {
            let end =
                |unknown: usize| [&sides[unknown].0, &sides[unknown].1][corner >> unknown & 1];
            let holds =
                |piece: &[Span; 3]| (0..3).all(|unknown| piece[unknown].holds(end(unknown)));
            assert!(
                spans.iter().any(holds),
                "{call} loses a solution\n{}",
                self.about
            );
        }
    }

    fn verdict(&mut self, call: &str, verdict: Verdict, bounds: Any) {
        match verdict {
            Verdict::Infeasible => self.cover(call, &[]),
            Verdict::Satisfied => self.cover(call, &[(Kind::Inner, bounds.0)]),
            Verdict::Unknown => self.cover(call, &[(Kind::Undecided, bounds.0)]),
        }
    }

    /// A box that is said to hold a solution whose objective is at most `most`.
    fn point(&mut self, call: &str, point: &[Interval], most: f64) {
        for sides in self.claimed(3, call) {
            let met =
                [0, 1, 2].map(|it| self.case.values(it, Span::of(point[it])).meet(&sides[it]));
            let least: BigRational = met.iter().map(|side| &side.0).sum();
            let is_true = !met.iter().any(Span::is_empty) && least <= exact(most);
            assert!(is_true, "{call}: {point:?}\n{}", self.about);
        }
    }

    fn minima(&self) -> Vec<BigRational> {
        let all = self.solutions.iter().flatten();
        all.map(|sides| sides.iter().map(|side| &side.0).sum())
            .collect()
    }

    fn optimize(&mut self, options: &Options) {
        let model = compile(&self.case.text());
        let (tables, given) = (model.objective_tables().unwrap(), self.case.given);
        let optimum = optimize::optimize(&tables, &given, options);
        let value = optimum.value();
        let finite = value.intersection(range(-99.0, 99.0));
        let is_enclosed = self.minima().iter().all(|it| Span::of(finite).holds(it));
        assert!(is_enclosed, "{optimum}\n{}", self.about);
        match optimum.point() {
            Some(point) => self.point("optimize", point, value.hi()),
            None => assert!(optimum.ending() != Ending::Optimal && !optimum.is_attained()),
        }
        for bound in [value.lo(), value.hi(), 9.0]
            .into_iter()
            .filter(|it| it.is_finite())
        {
            match optimize::prove_bound(&tables, &given, bound, options) {
                BoundProof::Reached(point) => self.point("prove_bound", &point, bound),
                BoundProof::Proved => {
                    let is_true = self.minima().iter().all(|it| *it > exact(bound));
                    assert!(is_true, "prove_bound({bound})\n{}", self.about);
                }
                _ => {}
            }
        }
    }
}

#[test]
fn every_claim_keeps_to_the_exact_ranges() {
    let mut claims = [0; 4];
    for seed in seeds(1500) {
        let case = Case::random(&mut Rng::with_seed(seed));
        let mut judge = Judge {
            case: &case,
            solutions: case.solutions(),
            about: format!("seed {seed}\n{}\non {:?}", case.text(), case.given),
            claims: &mut claims,
        };
        Any::of_text(&case.text());
        let given = Any(case.given);
        let options = Options::default().threads(1).max_steps(3_000);

        judge.verdict("verdict", given.verdict(), given);
        let mut contracted = given;
        judge.verdict("contract", contracted.contract(), contracted);
        if given.explain().is_some() {
            judge.cover("explain", &[]);
        }
        let mut propagator = Propagator::<Any>::new();
        propagator.reset(&given);
        match propagator.propagate(10_000) {
            Propagation::Infeasible => judge.cover("propagate", &[]),
            _ => judge.verdict(
                "propagate",
                propagator.bounds().verdict(),
                propagator.bounds(),
            ),
        }
        let mut search = FixedSearch::<Any, 8>::new();
        search.start(&given, 1.0);
        let mut pieces: Vec<_> = search
            .boxes(3_000)
            .map(|it| (it.kind(), it.bounds().0))
            .collect();
        pieces.extend(search.pending().map(|it| (Kind::Pending, it.0)));
        judge.cover("FixedSearch", &pieces);

        let coarse = options.clone().tolerance(1.0);
        for (call, cover) in [
            ("solve", given.solve(&coarse)),
            ("pave", given.pave(&coarse)),
            ("enclose", given.enclose(&options)),
        ] {
            let pieces = cover.boxes().iter().map(|it| (it.kind(), it.bounds().0));
            judge.cover(call, &pieces.collect::<Vec<_>>());
        }
        judge.optimize(&options);
    }
    assert!(claims.iter().all(|&count| count > 40), "{claims:?}");
}

//! Random models with a planted solution, whose rows repeat, cancel, pinch and overflow.

use std::fmt::Write;

use fastrand::Rng;
use icsp::Interval;

/// Its variables are `v0`, `v1`, …, with any parameter last. It has an objective.
pub struct Model {
    pub text: String,
    /// The planted solution, enclosed.
    pub point: Vec<Interval>,
    /// The same in tenths, and which variables are integers.
    tenths: Vec<i32>,
    whole: Vec<bool>,
}

/// A term, in which `@0`, `@1`, … stand for the variables.
type Template = String;

fn decimal(rng: &mut Rng) -> String {
    format!(
        "({}/{})",
        [-7, -3, -1, 1, 1, 2, 3, 5][rng.usize(..8)],
        [1, 1, 2, 10, 10, 3][rng.usize(..6)]
    )
}

impl Model {
    pub fn random(rng: &mut Rng) -> Self {
        let (unknowns, integers) = (rng.usize(1..=3), [0, 0, 3, 8][rng.usize(..4)]);
        let count = unknowns + usize::from(rng.u8(..5) == 0);
        let whole: Vec<_> = (0..count)
            .map(|it| it < unknowns && rng.u8(..8) < integers)
            .collect();
        let tenths: Vec<_> = whole
            .iter()
            .map(|&whole| {
                rng.i32(-3..=4)
                    * if whole {
                        10
                    } else {
                        [1, 5, 10][rng.usize(..3)]
                    }
            })
            .collect();
        let point = tenths.iter().map(|&it| Interval::from(it) / 10.0).collect();
        let mut model = Self {
            text: String::new(),
            point,
            tenths,
            whole,
        };
        for it in 0..count {
            let [lo, hi] = ["-", "+"].map(|sign| match rng.u8(..7) {
                0 if it < unknowns => format!("{sign}inf").replace('+', ""),
                reach => format!(
                    "{}/10 {sign} {}",
                    model.tenths[it],
                    ["0", "0", "0.3", "1", "2", "2", "9"][usize::from(reach)]
                ),
            });
            let keyword = if it >= unknowns {
                "param"
            } else if model.whole[it] {
                "int"
            } else {
                "var"
            };
            writeln!(model.text, "{keyword} v{it} in [{lo}, {hi}];").unwrap();
        }
        let mut rows: Vec<Template> = Vec::new();
        for _ in 0..rng.usize(1..=unknowns + 2) {
            let row = model.row(&rows, rng);
            model.constrain(&row, rng);
            rows.push(row);
        }
        let objective = model.row(&rows, rng);
        writeln!(model.text, "minimize {};", model.with(&objective, false)).unwrap();
        model
    }

    /// A template with the variables, or with their planted values.
    fn with(&self, template: &str, values: bool) -> String {
        let each = |text: String, (it, tenths): (usize, &i32)| {
            text.replace(
                &format!("@{it}"),
                &if values {
                    format!("({tenths}/10)")
                } else {
                    format!("v{it}")
                },
            )
        };
        self.tenths
            .iter()
            .enumerate()
            .fold(template.to_owned(), each)
    }

    /// A term that is defined at the planted point, and often not everywhere.
    fn atom(&self, rng: &mut Rng) -> Template {
        let [i, j] = [(); 2].map(|()| rng.usize(..self.tenths.len()));
        let (x, y, c) = (format!("@{i}"), format!("@{j}"), decimal(rng));
        // It is zero at the planted point.
        let offset = format!("({x} - {}/10)", self.tenths[i]);
        let sign = ["", "-"][rng.usize(..2)];
        match rng.u8(..26) {
            0 => format!("{x}^2"),
            1 => format!("{x}*{y}"),
            2 => format!("sqrt({sign}{offset} + {})", rng.u8(..2)),
            3 => format!("ln({sign}{offset} + 1)"),
            4 => format!("({c}/({offset} + {sign}1) + {y}/({offset} + {sign}1)^2)"),
            5 => format!(
                "{}({c}*{x} + 0.1*{y})",
                ["floor", "ceil", "abs", "sign"][rng.usize(..4)]
            ),
            6 => format!("max({c}*{x}, 0.3*{y})"),
            7 => format!("exp({sign}{}*{offset})", [1, 400, 900][rng.usize(..3)]),
            8 => format!(
                "{}*abs({offset})^{}",
                [offset.clone(), format!("sign{offset}")][rng.usize(..2)],
                ["0.852", "0.5", "1.5"][rng.usize(..3)]
            ),
            9 => format!("({x}^2 + {sign}2*{x}*{y} + {y}^2)"),
            10 => format!("(({x} + {c})^2 - {x}^2)"),
            11 => format!("exp(400*{offset})/({sign}2 + exp(400*{offset}))"),
            12 => format!("(cosh(9*{x})^2 - sinh(9*{x})^2)"),
            13 => format!("{x}*({offset} + 1)/({offset} + 1)"),
            14 => format!("(tan({offset}) + {c}/cos({offset}))"),
            _ => x,
        }
    }

    fn row(&self, before: &[Template], rng: &mut Rng) -> Template {
        let old =
            |rng: &mut Rng| format!("{}*({})", decimal(rng), before[rng.usize(..before.len())]);
        let new = |rng: &mut Rng| format!("{}*{}", decimal(rng), self.atom(rng));
        match rng.u8(..if before.is_empty() { 5 } else { 10 }) {
            0 => new(rng),
            1..=2 => format!("{} + {}", new(rng), new(rng)),
            3..=4 => format!("{} + {} + {}", new(rng), new(rng), new(rng)),
            5..=7 => old(rng),
            8 => format!("{} + {}", old(rng), old(rng)),
            _ => format!("{} + {}", old(rng), new(rng)),
        }
    }

    fn constrain(&mut self, row: &str, rng: &mut Rng) {
        let (term, value, other) = (
            self.with(row, false),
            self.with(row, true),
            self.with(&format!("({})", self.atom(rng)), false),
        );
        let line = match (rng.u8(..16), ["==", "==", "<=", ">="][rng.usize(..4)]) {
            (0, _) => format!("{term} < {value} + 0.1"),
            (1, _) => format!("{term} in [{value} - 1, {value}]"),
            (2, op) => format!("{term} + {other} + 5 {op} 5 + {value} + {other}"),
            (3, op) => format!("({term})*exp({other}) {op} ({value})*exp({other})"),
            (4, _) => format!("({term})*{other} == ({value})*{other}"),
            (5, op) => format!("({term})/({other}^2 + 1) {op} ({value})/({other}^2 + 1)"),
            (6, _) => format!("atan2({term} - ({value}), -1 - ({other})^2) == pi"),
            (_, op) => format!("{term} {op} {value}"),
        };
        writeln!(self.text, "{line};").unwrap();
    }

    /// A point of floats near the planted one, which has some of its values.
    pub fn nearby(&self, rng: &mut Rng) -> Vec<Interval> {
        let mut near = |(value, &whole): (&Interval, &bool)| {
            let step = f64::from(rng.i32(-2..=2))
                * if whole {
                    1.0
                } else {
                    [0.0, 1e-9, 0.125, 0.5, 1.0][rng.usize(..5)]
                };
            Interval::point(value.mid() + step).unwrap()
        };
        self.point.iter().zip(&self.whole).map(&mut near).collect()
    }

    /// A box that a caller might set, which holds the planted point.
    pub fn around(&self, domain: &[Interval], rng: &mut Rng) -> Vec<Interval> {
        let mut side = |(&all, &value): (&Interval, &Interval)| match rng.u8(..6) {
            0 => value,
            1 => all.intersection(value + Interval::new(0.0, rng.f64()).unwrap()),
            2 => all.intersection(value + Interval::new(-rng.f64(), 1.0).unwrap()),
            _ => all,
        };
        domain.iter().zip(&self.point).map(&mut side).collect()
    }
}

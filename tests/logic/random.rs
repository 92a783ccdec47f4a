//! Seeded random formulas against a plain three-valued evaluator.

use fastrand::Rng;
use icsp::{Interval, Kind, Verdict};

use crate::{load, options};

/// A term is `None` where it is undefined, and a formula too. The grid keeps every value exact but for
/// roots and quotients, which are used only where they are.
type Meaning<T> = Box<dyn Fn([f64; 2]) -> Result<Option<T>, Inexact>>;
struct Inexact;

fn constant(rng: &mut Rng) -> (String, Meaning<f64>) {
    let value = f64::from(rng.i32(-4..5)) / 2.0;
    (format!("({value})"), Box::new(move |_| Ok(Some(value))))
}

fn term(rng: &mut Rng, depth: u32) -> (String, Meaning<f64>) {
    if depth == 0 {
        let axis = rng.usize(0..2);
        return (
            ["x", "y"][axis].into(),
            Box::new(move |point| Ok(Some(point[axis]))),
        );
    }
    let ((a, first), (b, second)) = (
        term(rng, depth - 1),
        if rng.bool() {
            constant(rng)
        } else {
            term(rng, depth - 1)
        },
    );
    let exact = |value: f64| {
        if (value * 1024.0).fract() == 0.0 {
            Ok(Some(value))
        } else {
            Err(Inexact)
        }
    };
    match rng.u8(0..8) {
        0 | 1 => {
            let (condition, truth) = formula(rng, depth - 1);
            let value = move |point| {
                truth(point)?.map_or(Ok(None), |it| if it { first(point) } else { second(point) })
            };
            (
                format!("(if {condition} {{ {a} }} else {{ {b} }})"),
                Box::new(value),
            )
        }
        2 | 3 => (
            format!("sqrt({a})"),
            Box::new(move |point| {
                first(point)?
                    .filter(|&it| it >= 0.0)
                    .map_or(Ok(None), |it| exact(it.sqrt()))
            }),
        ),
        kind => {
            let value = move |point| match (first(point)?.zip(second(point)?), kind) {
                (None | Some((_, 0.0)), 7) | (None, _) => Ok(None),
                (Some((a, b)), _) => exact([a + b, a - b, a * b, a / b][usize::from(kind - 4)]),
            };
            (
                format!("({a} {} {b})", ["+", "-", "*", "/"][usize::from(kind - 4)]),
                Box::new(value),
            )
        }
    }
}

fn formula(rng: &mut Rng, depth: u32) -> (String, Meaning<bool>) {
    if depth == 0 || rng.u8(0..5) == 0 {
        let size = rng.u32(0..=depth + 1).min(2) * u32::from(depth > 0 || rng.bool());
        let ((a, first), (b, second), kind) = (term(rng, size), constant(rng), rng.usize(0..6));
        let truth = move |point| {
            Ok(first(point)?
                .zip(second(point)?)
                .map(|(a, b)| [a < b, a <= b, a > b, a >= b, a == b, a != b][kind]))
        };
        return (
            format!("{a} {} {b}", ["<", "<=", ">", ">=", "==", "!="][kind]),
            Box::new(truth),
        );
    }
    let (texts, members): (Vec<_>, Vec<_>) = (0..rng.usize(2..5))
        .map(|_| formula(rng, depth - 1))
        .unzip();
    let (count, is_negated) = (texts.len(), rng.u8(0..3) == 0);
    let needed = [1, 1, count, rng.usize(0..count + 2)][rng.usize(0..4)];
    let index = format!("i{}", rng.u32(..));
    let text = match needed {
        1 => texts.join(") || ("),
        _ if needed == count => texts.join(") && ("),
        _ => {
            let chosen = texts
                .iter()
                .enumerate()
                .map(|(place, it)| format!("{index} == {place} && ({it})"));
            format!(
                "at_least({needed}, {index} in 0..{count}, {})",
                Vec::from_iter(chosen).join(" || ")
            )
        }
    };
    let truth = move |point| {
        let truths = members
            .iter()
            .map(|it| it(point))
            .collect::<Result<Vec<_>, _>>()?;
        let [yes, no] =
            [true, false].map(|value| truths.iter().filter(|&&it| it == Some(value)).count());
        Ok((yes >= needed || count - no < needed).then_some((yes >= needed) != is_negated))
    };
    (
        format!("{}(({text}))", if is_negated { "!" } else { "" }),
        Box::new(truth),
    )
}

#[test]
fn every_job_agrees_with_kleenes_logic() {
    let (mut kept, mut claimed, mut decided) = (0, 0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let [(condition, taken), (yes, if_so), (no, if_not)] = [(); 3].map(|()| {
            let depth = rng.u32(0..3);
            formula(rng, depth)
        });
        let is_choice = rng.u8(0..3) == 0;
        let statement = if is_choice {
            format!("if {condition} {{ {yes}; }} else {{ {no}; }}")
        } else {
            format!("{yes};")
        };
        let text = format!(
            "#![icsp(allow(unused))] var x in [-2, 2]; {} y in [-2, 2]; {statement}",
            ["var", "int"][usize::from(seed % 4 == 0)]
        );
        let holds = |point| match if is_choice { taken(point)? } else { Some(true) } {
            Some(taken) => {
                Ok::<_, Inexact>(if taken { if_so(point)? } else { if_not(point)? } == Some(true))
            }
            None => Ok(false),
        };

        let (model, limits) = (load(&text), options().max_steps(200_000).tolerance(0.25));
        let mut contracted = model.clone();
        contracted.contract();
        let covers = [
            model.pave(&limits),
            model.solve(&limits),
            model.enclose(&limits),
        ];
        for point in (0..81)
            .map(|it| [it / 9, it % 9].map(|it| f64::from(it) / 2.0 - 2.0))
            .filter(|it| seed % 4 != 0 || it[1].fract() == 0.0)
        {
            let Ok(is_solution) = holds(point) else {
                continue;
            };
            let has =
                |bounds: &[Interval]| bounds.iter().zip(point).all(|(side, x)| side.contains(x));
            assert!(
                !is_solution || has(contracted.bounds()),
                "{text}: contract loses {point:?}"
            );
            for cover in &covers {
                let kinds = Vec::from_iter(
                    cover
                        .boxes()
                        .iter()
                        .filter(|it| has(it.bounds()))
                        .map(|it| it.kind()),
                );
                assert!(
                    if is_solution {
                        !kinds.is_empty()
                    } else {
                        !kinds.contains(&Kind::Inner)
                    },
                    "{text} at {point:?}: {kinds:?}"
                );
                claimed += usize::from(kinds.contains(&Kind::Inner));
            }
            let mut at = model.clone();
            for (name, x) in ["x", "y"].into_iter().zip(point) {
                at.set(name, Interval::point(x).unwrap()).unwrap();
            }
            // All is exact at such a point, so it is decided.
            assert_eq!(
                at.contract(),
                if is_solution {
                    Verdict::Satisfied
                } else {
                    Verdict::Infeasible
                },
                "{text} at {point:?}"
            );
            (kept, decided) = (kept + usize::from(is_solution), decided + 1);
        }
    }
    assert!(
        kept > 5000 && claimed > 5000 && decided > 20_000,
        "{kept}, {claimed}, {decided}"
    );
}

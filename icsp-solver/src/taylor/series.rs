//! The Taylor coefficients of the elementary functions, from their differential equations.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::function::{Equation, Form};
use icsp_runtime::primitive::{Arithmetic, Function};
use icsp_runtime::rounding::{Mask, Portable};

/// A function's value and its partial derivatives on a box, if it is continuous there.
pub(crate) fn slopes(function: &Function, x: Interval, y: Interval) -> Option<[Interval; 3]> {
    let (operators, x, y) = (Portable::operators(function), x.bounds(), y.bounds());
    let image = (operators.image)(&x, &y);
    image.continuous.any().then(|| {
        let [by_x, by_y] = (operators.slopes)(&x, &y, &image.value);
        [image.value, by_x, by_y].map(|it| it.first())
    })
}

/// Enclosures of `f⁽ʲ⁾(x) / j!` for each `j` up to an order of at least 1, if the function is
/// continuous on `x`. They end at the first derivative if no more are known.
pub(super) fn series(
    function: &Function,
    x: Interval,
    y: Interval,
    order: u32,
) -> Option<Vec<Interval>> {
    let [value, slope, _] = slopes(function, x, y)?;
    let mut all = vec![value, slope];
    let exponent = match function.facts.form {
        Form::Logarithm => Some(Interval::ZERO),
        Form::Root(degree) => Some(Interval::ONE / f64::from(degree)),
        Form::WholePower | Form::RealPower => Some(y),
        _ => None,
    };
    for j in 2..=order as usize {
        let (n, last, before) = (j as f64, all[j - 1], all[j - 2]);
        all.push(match (exponent, function.facts.equation) {
            // x·f″ = (p - 1)·f′
            (Some(p), _) if !x.contains(0.0) => last * (p - (n - 1.0)) / (n * x),
            (_, Equation::Wave(sign)) => before * f64::from(sign) / (n * (n - 1.0)),
            (_, Equation::Riccati(sign)) => {
                let square: Interval = (0..j).map(|it| all[it] * all[j - 1 - it]).sum();
                square * f64::from(sign) / n
            }
            // (a + b·x²)·f″ = -m·b·x·f′
            (_, Equation::Slope([a, b], m)) => {
                let [a, b, m] = [a.into(), b.into(), f64::from(m)];
                let near = x * last * ((n - 1.0) * (2.0 * n - 4.0 + m));
                let far = before * ((n - 2.0) * (n - 3.0 + m));
                (near + far) * -b / ((a + b * x.sqr()) * (n * (n - 1.0)))
            }
            _ => break,
        });
    }
    Some(all)
}

#[cfg(test)]
mod tests {
    use icsp_runtime::primitive::function::ALL;

    use super::*;

    #[test]
    fn each_series_encloses_its_function_nearby() {
        let (point, mut long) = (|x: f64| Interval::from_bounds(x, x), 0);
        for function in ALL {
            let y = point(if function.facts.form == Form::WholePower {
                -3.0
            } else {
                1.3
            });
            for (x, h) in [(0.4375, 0.015625), (-0.6875, 0.0078125), (2.5, -0.03125)] {
                let around = point(x).hull(point(x + h));
                let Some(rest) = series(function, around, y, 7) else {
                    continue;
                };
                let at = series(function, point(x), y, 7).unwrap();
                let terms = at[..rest.len() - 1].iter().rev();
                let sum = terms.fold(rest[rest.len() - 1], |sum, &it| sum * h + it);
                assert!(
                    !sum.is_disjoint(function.values(point(x + h), y)),
                    "{function:?} at {x}"
                );
                assert!(
                    rest.len() == 2 || sum.width() < 1e-7,
                    "{function:?} at {x}: {sum}"
                );
                long += usize::from(rest.len() > 2);
            }
        }
        assert!(long > 40, "{long}");
    }
}

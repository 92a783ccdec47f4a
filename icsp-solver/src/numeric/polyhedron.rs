//! Bounds on the unbounded variables of linear inequalities, by programs that need a bounded box.
//!
//! Widen each row until the origin meets it. Then every solution can be scaled towards the origin, so
//! one outside a large box would give one on its surface. If programs on that box keep off its faces,
//! no solution is outside it.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Path;

use super::simplex::Program;
use crate::limits::Alarm;

/// The most numbers in a dense tableau.
const LARGEST: usize = 1 << 18;
/// The first box is this many times as large as the rows' bounds suggest.
const MARGIN: f64 = 1e14;

/// For some member of each coefficient, the sum of the variables times those is in the range.
#[derive(Clone)]
pub struct Row {
    pub terms: Vec<(usize, Interval)>,
    pub range: Interval,
}

/// Narrows the ranges of the variables that it can bound. Gives `None` if there is no solution. It
/// adds its work to `steps`, and starts no program once they pass `most` or the alarm rings.
pub fn bound(
    path: Path,
    mut rows: Vec<Row>,
    ranges: &mut [Interval],
    (steps, most): (&mut u64, u64),
    alarm: &Alarm<'_>,
) -> Option<()> {
    let is_usable = |it: &Interval| it.is_bounded() && !it.is_empty();
    rows.retain(|row| !row.range.is_entire() && row.terms.iter().all(|it| is_usable(&it.1)));
    let own = ranges.iter().enumerate().filter(|it| !it.1.is_entire());
    rows.extend(own.map(|(it, &range)| Row {
        terms: vec![(it, Interval::ONE)],
        range,
    }));
    let size = (rows.len() + 1).saturating_mul(ranges.len());
    let mut shrink = |rows: &[Row], radii: &[f64], is_widened: bool| {
        let mut program = Program::new(path, rows.len(), radii.len());
        program.clear();
        for row in rows {
            let mut range = if is_widened {
                row.range.hull(Interval::ZERO)
            } else {
                row.range
            };
            let mut terms = Vec::new();
            for &(column, coefficient) in &row.terms {
                let scaled = coefficient * radii[column];
                let error = scaled - scaled.mid();
                range += error.hull(-error);
                terms.push((column, scaled.mid()));
            }
            program.add_row(terms.into_iter(), range).then_some(())?;
        }
        let alive = program.shrink(
            radii.len(),
            |_| true,
            [most.saturating_sub(*steps) as f64, 0.0, 1e-3],
            alarm,
        );
        *steps += program.take_steps() + size as u64 / 8;
        alive.then(|| Vec::from_iter((0..radii.len()).map(|it| program.range(it))))
    };
    while size <= LARGEST && rows.iter().any(|row| row.terms.len() > 1) {
        let mut radii = radii(&rows, ranges.len());
        let shares = shrink(&rows, &radii, true)?;
        // A variable that is not bounded takes its rows with it, and so leaves less for the others.
        let before = rows.len();
        rows.retain(|row| row.terms.iter().all(|it| shares[it.0].mag() < 1.0));
        if rows.len() < before {
            continue;
        }
        let bounded: Vec<_> = (0..ranges.len())
            .filter(|&it| shares[it].mag() < 1.0)
            .collect();
        // A program's bounds are sharp only beside the size of its box.
        let mut shares = shares;
        for round in 0..3 {
            for &it in &bounded {
                ranges[it] = ranges[it].intersection(shares[it] * radii[it]);
                (!ranges[it].is_empty()).then_some(())?;
                radii[it] = ranges[it].mag();
            }
            if round < 2 {
                shares = shrink(&rows, &radii, false)?;
            }
        }
        break;
    }
    Some(())
}

/// A radius for each variable, so that the terms of a row are alike in size, and far above its bounds.
fn radii(rows: &[Row], count: usize) -> Vec<f64> {
    let mut scales = vec![1.0; count];
    let norm = |row: &Row, scales: &[f64]| {
        row.terms
            .iter()
            .fold(1e-100, |most: f64, it| most.max(it.1.mag() * scales[it.0]))
    };
    for _ in 0..3 {
        let mut largest = vec![0.0_f64; count];
        for row in rows.iter().filter(|row| row.terms.len() > 1) {
            let norm = norm(row, &scales);
            for &(column, coefficient) in &row.terms {
                largest[column] = largest[column].max(coefficient.mag() * scales[column] / norm);
            }
        }
        for (scale, largest) in scales.iter_mut().zip(largest).filter(|it| it.1 > 1e-30) {
            *scale /= largest;
        }
    }
    let reach = |row: &Row| {
        let ends = [row.range.inf(), row.range.sup()].into_iter().map(f64::abs);
        ends.filter(|end| *end < 1e50).fold(0.0, f64::max) / norm(row, &scales)
    };
    let radius = MARGIN * rows.iter().map(reach).fold(1e-30, f64::max);
    scales
        .iter()
        .map(|scale| (scale * radius).min(1e90))
        .collect()
}

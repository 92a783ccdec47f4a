//! A broken line through constant points.

use std::cmp::Ordering;

use icsp_runtime::Interval;
use icsp_runtime::primitive::table;

use super::Constant;

/// Two points or more, whose `x` rise.
#[derive(Clone, Debug)]
pub struct Table {
    /// The points.
    pub points: Vec<[Constant; 2]>,
    /// Whether its value is whole wherever its argument is.
    pub is_whole: bool,
    /// It, as the runtime's constants.
    pub constants: Vec<Interval>,
}

impl Table {
    /// The line through some points.
    pub fn new(points: Vec<[Constant; 2]>) -> Self {
        // Each run: its last point, its slopes, and whether it rises. One segment is monotone even if
        // that is not known.
        let mut runs: Vec<(usize, Interval, Option<Ordering>)> = Vec::new();
        for (end, pair) in (1..).zip(points.windows(2)) {
            let [run, rise] =
                [0, 1].map(|axis| pair[1][axis].enclosure() - pair[0][axis].enclosure());
            let (slope, order) = (rise / run, pair[1][1].compare(&pair[0][1]));
            match (runs.last_mut(), order) {
                (Some((last, slopes, Some(so_far))), Some(order))
                    if order.is_eq() || *so_far != order.reverse() =>
                {
                    (*last, *slopes, *so_far) = (end, slopes.hull(slope), so_far.then(order));
                }
                _ => runs.push((end, slope, order)),
            }
        }
        let number = |count: usize| Interval::from_bounds(count as f64, count as f64);
        let mut constants = vec![number(points.len()), number(runs.len())];
        for axis in [0, 1] {
            constants.extend(points.iter().map(|point| point[axis].enclosure()));
        }
        constants.extend(runs.iter().map(|run| number(run.0)));
        constants.extend(runs.iter().map(|run| run.1));
        let is_whole = (0..)
            .zip(&points)
            .all(|(place, [x, y])| x.whole() == Some(place) && y.is_whole() == Some(true));
        Self {
            points,
            is_whole,
            constants,
        }
    }

    /// It, for the runtime.
    pub fn lend(&self) -> table::Table<'_> {
        table::Table::at(&self.constants, 0)
    }

    /// Its value at a number, if that is proved to be defined.
    pub fn at(&self, x: &Constant) -> Option<Constant> {
        let after = self
            .points
            .partition_point(|point| point[0].compare(x) == Some(Ordering::Less));
        let [right, to] = self.points.get(after)?;
        if right.compare(x) == Some(Ordering::Equal) {
            return Some(to.clone());
        }
        let [left, from] = &self.points[after.checked_sub(1)?];
        if left.compare(x) == Some(Ordering::Less) && right.compare(x) == Some(Ordering::Greater) {
            return Some(from.add(&x.sub(left).mul(&to.sub(from)).div(&right.sub(left))?));
        }
        let (table, x) = (self.lend(), x.enclosure());
        x.is_subset(table.inner_domain())
            .then(|| Constant::enclosed(table.image(x)))
    }
}

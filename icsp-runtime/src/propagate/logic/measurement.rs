//! The ends of each measurement, which follow the interval that its parameter is set to.

use super::super::Psi;
use super::super::slots::domain;
use super::store;
use crate::interval::{Interval, Raw};
use crate::primitive::Op;
use crate::tables::{Mark, Tables, ends};

/// The interval between two ends, rounded outward and inward.
pub(super) fn range(slots: &[Interval], ends: u32) -> [Interval; 2] {
    let (lo, hi) = (
        domain(slots, ends as usize),
        domain(slots, ends as usize + 1),
    );
    [
        Interval::from_bounds(lo.inf(), hi.sup()),
        Interval::or_empty(lo.sup(), hi.inf()),
    ]
}

fn set(tables: &Tables<'_>, slots: &mut [Interval], parameter: u32, first: u32, value: Interval) {
    if let Some(variable) = tables.variables.get(parameter as usize) {
        let [lo, hi] = ends(variable, value);
        store(slots, first as usize, lo);
        store(slots, first as usize + 1, hi);
    }
}

/// Sets all the ends, from parameters that are not empty.
pub(super) fn measure(tables: &Tables<'_>, slots: &mut [Interval]) {
    for &mark in tables.marks {
        if let Mark::Measurement { parameter, ends } = mark {
            set(
                tables,
                slots,
                parameter,
                ends,
                domain(slots, parameter as usize),
            );
        }
    }
}

/// Moves the ends of a parameter that has narrowed. Says whether all that is found so far stands.
pub(super) fn remeasure(psi: &mut Psi<'_>, slot: usize, value: Interval) -> bool {
    let tables = psi.tables;
    let before = |it: &Mark| !matches!(it, Mark::Measurement { parameter, .. } if *parameter as usize >= slot);
    let Some(&Mark::Measurement { parameter, ends }) =
        tables.marks.get(tables.marks.partition_point(before))
    else {
        return true;
    };
    if parameter as usize != slot {
        return true;
    }
    let mut readers = [ends, ends + 1]
        .into_iter()
        .flat_map(|it| tables.watchers.get(it as usize));
    let is_monotone = readers.all(|it| {
        tables
            .primitives
            .get(it)
            .is_some_and(|it| it.op == Op::Between)
    });
    if is_monotone && !psi.sweep.refuted {
        set(tables, psi.slots, parameter, ends, value);
        psi.wake(ends as usize);
    }
    is_monotone
}

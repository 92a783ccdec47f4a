//! A witness for `exists` under equalities: a box that holds a root for every value of the inputs.
//!
//! That is the parametric interval Newton method, as in Goldsztejn and Jaulin's inner approximation of
//! the range of a function.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::Interval;
use icsp_runtime::interval::split::halves;
use icsp_runtime::tables::Tables;

use super::Setting;
use super::piece::Piece;
use crate::derivative::Sparsity;
use crate::newton::{Proof, Prover, Square};

pub(super) struct Roots<'r> {
    setting: Setting<'r>,
    tables: &'r Tables<'r>,
    rows: &'r Sparsity,
    square: Square,
    /// It is set up when it is first needed.
    prover: Option<Prover<'r>>,
}

impl<'r> Roots<'r> {
    pub fn new(setting: Setting<'r>, tables: &'r Tables<'r>, rows: &'r Sparsity) -> Self {
        let equalities = (0..rows.constraints).filter(|&it| rows.all[it].relation.equality);
        let square = Square {
            rows: equalities.collect(),
            unknowns: Vec::new(),
        };
        Self {
            setting,
            tables,
            rows,
            square,
            prover: None,
        }
    }

    /// Whether there are equalities, and bound variables enough to solve them for.
    pub fn is_possible(&self) -> bool {
        (1..=self.tables.unknowns).contains(&self.square.rows.len())
    }

    /// Tries to prove a solution near a piece's point. Variables to spare stay fixed there, and each
    /// `turn` prefers others. The inputs are halved up to `splits` times.
    pub fn exists(
        &mut self,
        piece: &Piece<'_, '_>,
        turn: usize,
        splits: usize,
        steps: &mut u64,
    ) -> bool {
        let (rows, lane, chosen) = (self.rows, piece.lane, &mut self.square.unknowns);
        chosen.clear();
        for row in self.square.rows.iter().map(|&it| &rows.all[it]) {
            let size = |&entry: &usize| {
                let weight = if (rows.index(entry) + turn).is_multiple_of(3) {
                    0.1
                } else {
                    1.0
                };
                weight * piece.jacobian.entries[entry].get(lane).mid().abs()
            };
            let free = row
                .unknowns
                .clone()
                .filter(|&it| !chosen.contains(&rows.index(it)));
            let best = free
                .max_by(|a, b| size(a).total_cmp(&size(b)))
                .map(|it| rows.index(it));
            chosen
                .extend(best.or_else(|| (0..self.tables.unknowns).find(|it| !chosen.contains(it))));
        }
        chosen.sort_unstable();
        let (setting, tables) = (self.setting, self.tables);
        let prover = self
            .prover
            .get_or_insert_with(|| Prover::new(rows, || setting.batch(tables), setting.tuning));
        let start: Vec<Interval> = piece.points.slots[..tables.variables.len()]
            .iter()
            .map(|it| it.get(lane))
            .collect();
        let mut parts = vec![(start, 0)];
        let is_proved = loop {
            let Some((mut part, depth)) = parts.pop() else {
                break true;
            };
            if prover.approach(&self.square, &part) == Proof::OneRoot {
                let root = prover.root.clone();
                let is_inside = piece
                    .split
                    .iter()
                    .all(|(slot, range)| root[*slot].is_subset(range.inner));
                if is_inside
                    && prover.evaluate(&root).alive != 0
                    && prover.others_hold(&self.square)
                {
                    continue;
                }
            }
            // Narrower inputs move the root less, and each part of them may have a root of its own.
            let widest = (tables.unknowns..part.len())
                .max_by(|&a, &b| part[a].width().total_cmp(&part[b].width()));
            let halves = widest
                .filter(|_| depth < splits)
                .and_then(|it| Some((it, halves(part[it], false)?)));
            let Some((input, sides)) = halves else {
                break false;
            };
            for side in sides {
                part[input] = side;
                parts.push((part.clone(), depth + 1));
            }
        };
        *steps += prover.take_steps();
        is_proved
    }
}

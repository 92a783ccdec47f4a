//! The tables of one part of a problem.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::Interval;
use icsp_runtime::primitive::{Op, Primitive};

use crate::problem::Problem;
use crate::tables::{Draft, OwnedTables};

const NONE: u32 = u32::MAX;

pub(crate) struct Model {
    /// Its variables keep their declared ranges, which say where a claim may be made.
    pub tables: OwnedTables,
    /// The caller's box, with every variable as a field.
    pub start: Vec<Interval>,
}

impl Model {
    /// About the steps that setting it up takes.
    pub fn cost(&self) -> u64 {
        1000 + 20 * self.tables.lend().primitives.len() as u64
    }
}

/// Copies parts out of a problem, each in a time that follows its own size.
pub(crate) struct Extractor<'a> {
    problem: &'a Problem<'a>,
    /// By slot of the whole, its slot in the part in hand.
    slots: Vec<u32>,
}

impl<'a> Extractor<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let slots = vec![NONE; problem.tables.slots()];
        Self { problem, slots }
    }

    /// The model of some unknowns and constraints, by their slots, that minimises a weighted sum.
    pub fn extract(&mut self, members: &[usize], terms: &[(usize, Interval)]) -> Model {
        let (problem, whole) = (self.problem, self.problem.tables);
        let (mut kept, mut wanted) = (Vec::new(), members.to_vec());
        wanted.extend(terms.iter().map(|&(slot, _)| slot));
        while let Some(slot) = wanted.pop() {
            if core::mem::replace(&mut self.slots[slot], 0) == NONE {
                kept.push(slot);
                wanted.extend(
                    whole
                        .primitive(slot)
                        .into_iter()
                        .flat_map(Primitive::arguments),
                );
            }
        }
        kept.sort_unstable();

        let (mut draft, mut start) = (Draft::default(), Vec::new());

        for (new, &slot) in (0..).zip(&kept) {
            self.slots[slot] = new;
            let Some(primitive) = whole.primitive(slot) else {
                draft.variables.push(whole.variables[slot]);
                start.push(problem.start[slot]);
                continue;
            };
            draft.copy(whole, primitive.moved(|it| self.slots[it]));
        }
        let sum = terms.iter().fold(None, |sum, &(slot, factor)| {
            let term = product(&mut draft, factor, self.slots[slot]);
            Some(sum.map_or(term, |sum| draft.push(Op::Add, sum, term)))
        });
        let objective = sum.unwrap_or_else(|| {
            let zero = draft.constant(Interval::ZERO);
            draft.push(Op::Const, 0, zero)
        });
        draft.objective = Some(objective);
        draft.cut_into_trees();
        kept.into_iter().for_each(|slot| self.slots[slot] = NONE);
        Model {
            tables: draft.finish(start.len()),
            start,
        }
    }
}

fn product(draft: &mut Draft, factor: Interval, term: u32) -> u32 {
    if factor == Interval::from(1) {
        return term;
    }
    let number = draft.constant(factor);
    if factor.is_bounded() && !factor.contains(0.0) {
        return draft.push(Op::MulConst, term, number);
    }
    let factor = draft.push(Op::Const, 0, number);
    draft.push(Op::Mul, factor, term)
}

//! Where an evaluation asks a search of its own for the truth of a quantifier.

use alloc::vec::Vec;

use icsp_runtime::Interval;
use icsp_runtime::interval::Raw;
use icsp_runtime::primitive::{Op, Primitive, unpack};
use icsp_runtime::tables::Tables;

use super::{Batch, Column, LaneSet, lanes};

pub(crate) trait Oracle {
    /// The lanes on which a block is true for all these values of its inputs, those on which it is
    /// false for all, and the steps that it took.
    fn decide(
        &mut self,
        block: usize,
        inputs: &mut dyn Iterator<Item = &Column>,
        lanes: LaneSet,
    ) -> ([LaneSet; 2], u64);

    /// Sets the most steps for each later question.
    fn allow(&mut self, steps: u64);
}

/// The slots of a quantifier's inputs, last first.
fn links<'t>(tables: &'t Tables<'t>, quantifier: Primitive) -> impl Iterator<Item = usize> + 't {
    let link = |slot: u32| {
        tables
            .primitive(slot as usize)
            .filter(|it| it.op == Op::Link)
    };
    core::iter::successors(link(quantifier.b), move |it| link(it.a)).map(|it| it.b as usize)
}

/// The slots of a quantifier's inputs, in order.
pub(crate) fn inputs(tables: &Tables<'_>, quantifier: Primitive) -> Vec<usize> {
    let mut all: Vec<_> = links(tables, quantifier).collect();
    all.reverse();
    all
}

impl Batch<'_> {
    /// Narrows the truth of a quantifier that has just been evaluated. The oracle gets its inputs last first.
    #[inline(never)]
    pub(super) fn consult(&mut self, at: usize, lanes: LaneSet) {
        let (tables, slot) = (self.tables, self.tables.result(at));
        let open = lanes::filter(lanes, |lane| {
            self.slots[slot].get(lane).inf() < self.slots[slot].get(lane).sup()
        });
        let quantifier = tables.primitives[at];
        if let (Some(oracle), Op::Quantified(block), true) =
            (&mut self.oracle, quantifier.op, open != 0)
        {
            let mut inputs = links(tables, quantifier).map(|it| &self.slots[it]);
            let ([yes, no], steps) = oracle.decide(unpack(block) as usize, &mut inputs, open);
            self.steps += steps;
            for lane in lanes::each(yes | no) {
                self.slots[slot].set(
                    lane,
                    if lanes::holds(yes, lane) {
                        Interval::ONE
                    } else {
                        Interval::ZERO
                    },
                );
            }
        }
    }
}
